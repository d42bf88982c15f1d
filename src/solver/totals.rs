//! Integrals and extremes of a state.

use super::{State, Totals, space::Space};
use crate::vector;

/// `well_energy` is this rank's share of the integral of the double well.
pub fn measure(space: &Space, state: &State, well_energy: f64) -> Totals {
    let gradient_energy = if space.has_interface() { space.operators.gradient_energy(&state.phi) } else { 0.0 };
    let mut sums = [0.0, 0.0, 0.0, well_energy + 0.5 * space.setup.thickness.powi(2) * gradient_energy];
    let mut extremes = [f64::MIN; 3];
    for (row, &volume) in space.operators.volumes.iter().enumerate() {
        let (phi, speed_squared) = (state.phi[row], vector::dot(state.velocity[row], state.velocity[row]));
        let mass = volume * space.setup.mixture.density(phi.clamp(-1.0, 1.0));
        sums[0] += 0.5 * volume * (1.0 + phi);
        sums[1] += 0.5 * mass * speed_squared;
        sums[2] -= mass * vector::dot(space.problem.gravity, space.mesh.coordinates[row]);
        extremes = [extremes[0].max(-phi), extremes[1].max(phi), extremes[2].max(speed_squared)];
    }
    let [volume, kinetic_energy, potential_energy, free_energy] = space.world().sum(sums);
    let [lowest, phi_max, speed_squared] = space.world().max(extremes);
    Totals {
        volume,
        phi_min: -lowest,
        phi_max,
        max_speed: speed_squared.sqrt(),
        kinetic_energy,
        potential_energy,
        free_energy,
    }
}
