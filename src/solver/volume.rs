//! Keeping phi within its bounds and the volume at its target.

use super::{State, space::Space};

/// Clips phi, then shifts the interface along its normal until the volume is right. Records the volume moved.
pub fn correct(space: &Space, state: &mut State) {
    let phi = &mut state.phi;
    let clipped = space.integrate(|row| 0.5 * (phi[row].abs() - 1.0).max(0.0));
    phi.iter_mut().for_each(|phi| *phi = phi.clamp(-1.0, 1.0));
    let volume = space.integrate(|row| 0.5 * (1.0 + phi[row]));
    let [clipped, volume, room] =
        space.world().sum([clipped, volume, space.integrate(|row| 0.5 * (1.0 - phi[row] * phi[row]))]);
    // Up to a half, `phi + shift (1 - phi^2)` stays within the bounds. A larger need is met over the next steps.
    let shift = if room > 0.0 { ((state.volume_target - volume) / room).clamp(-0.5, 0.5) } else { 0.0 };
    phi.iter_mut().for_each(|phi| *phi = (*phi + shift * (1.0 - *phi * *phi)).clamp(-1.0, 1.0));
    state.volume_corrected += clipped + shift.abs() * room;
}
