//! The account of the first fluid's volume, which both transports keep.

use crate::solver::{domain::Domain, state::State};

/// Up to this, `phi + shift (1 - phi^2)` stays within the bounds. A larger need is met over the next steps.
const LARGEST_SHIFT: f64 = 0.5;

/// A change of phi is measured against the volume of the interface, or this share of the domain's if it has none.
const LEAST_INTERFACE: f64 = 1e-6;

/// This rank's shares of the square of a change of phi, and of the volume that it is measured against.
pub fn change(domain: &Domain, phi: &[f64], increments: impl Iterator<Item = f64>) -> [f64; 2] {
    domain.volumes().iter().zip(phi).zip(increments).fold([0.0; 2], |[change, scale], ((volume, phi), increment)| {
        [change + volume * increment * increment, scale + volume * ((1.0 - phi * phi).abs() + LEAST_INTERFACE)]
    })
}

/// Collective. Books the volume that a step has added and the rate at its end, and corrects phi to match if asked.
pub fn settle(domain: &Domain, old: &State, next: &mut State, [added, rate]: [f64; 2], with_correction: bool) {
    (next.volume_target, next.volume_added) = (old.volume_target + added, old.volume_added + added);
    (next.volume_rate, next.volume_corrected) = (rate, old.volume_corrected);
    if with_correction {
        correct(domain, next);
    }
}

/// Clips phi, then shifts the interface along its normal until the volume is right. Records the volume moved.
fn correct(domain: &Domain, state: &mut State) {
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
