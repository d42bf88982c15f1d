//! Keeping phi within its bounds and the volume at its target.

use crate::solver::{domain::Domain, state::State};

/// Up to this, `phi + shift (1 - phi^2)` stays within the bounds. A larger need is met over the next steps.
const LARGEST_SHIFT: f64 = 0.5;

/// Clips phi, then shifts the interface along its normal until the volume is right. Records the volume moved.
pub fn correct(domain: &Domain, state: &mut State) {
    let phi = &mut state.phi;
    let clipped = domain.integrate(|row| 0.5 * (phi[row].abs() - 1.0).max(0.0));
    phi.iter_mut().for_each(|phi| *phi = phi.clamp(-1.0, 1.0));
    let volume = domain.integrate(|row| 0.5 * (1.0 + phi[row]));
    let [clipped, volume, room] =
        domain.world().sum([clipped, volume, domain.integrate(|row| 0.5 * (1.0 - phi[row] * phi[row]))]);
    let shift =
        if room > 0.0 { ((state.volume_target - volume) / room).clamp(-LARGEST_SHIFT, LARGEST_SHIFT) } else { 0.0 };
    phi.iter_mut().for_each(|phi| *phi = (*phi + shift * (1.0 - *phi * *phi)).clamp(-1.0, 1.0));
    state.volume_corrected += clipped + shift.abs() * room;
}
