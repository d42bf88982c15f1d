//! Integrals and extremes of a state.

use crate::{
    physics::profile,
    solver::{domain::Domain, setup::Constants, state::State},
    vector,
};

/// Integrals and extremes over the whole domain.
#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub volume: f64,
    pub phi_min: f64,
    pub phi_max: f64,
    pub max_speed: f64,
    pub kinetic_energy: f64,
    pub potential_energy: f64,
    pub free_energy: f64,
    /// Kinetic and potential, with heights from the lowest corner of the box around the mesh.
    pub mechanical_energy: f64,
    pub surface_energy: f64,
}

impl Totals {
    /// This rank's share of the sums and of the maxima. `well_energy` is that of the integral of the double well.
    pub fn shares(constants: &Constants, domain: &Domain, state: &State, well_energy: f64) -> ([f64; 5], [f64; 3]) {
        let gradient_energy =
            if constants.problem.has_interface() { domain.geometry.operators.gradient_energy(&state.phi) } else { 0.0 };
        let mut sums = [0.0, 0.0, 0.0, well_energy + 0.5 * constants.thickness.powi(2) * gradient_energy, 0.0];
        let mut extremes = [f64::MIN; 3];
        for (row, &volume) in domain.volumes().iter().enumerate() {
            let (phi, speed_squared) = (state.phi[row], vector::dot(state.velocity[row], state.velocity[row]));
            let mass = volume * constants.mixture.density(phi.clamp(-1.0, 1.0));
            sums[0] += 0.5 * volume * (1.0 + phi);
            sums[1] += 0.5 * mass * speed_squared;
            sums[2] -= mass * vector::dot(constants.problem.gravity, domain.mesh.coordinates[row]);
            sums[4] += mass;
            extremes = [extremes[0].max(-phi), extremes[1].max(phi), extremes[2].max(speed_squared)];
        }
        (sums, extremes)
    }

    pub fn of(
        constants: &Constants,
        domain: &Domain,
        sums: [f64; 5],
        [lowest, phi_max, speed_squared]: [f64; 3],
    ) -> Self {
        let [volume, kinetic_energy, potential_energy, free_energy, mass] = sums;
        let (gravity, whole) = (constants.problem.gravity, &domain.mesh.whole);
        let floor: f64 = (0..3).map(|i| (gravity[i] * whole.lower[i]).max(gravity[i] * whole.upper[i])).sum();
        Self {
            volume,
            phi_min: -lowest,
            phi_max,
            max_speed: speed_squared.sqrt(),
            kinetic_energy,
            potential_energy,
            free_energy,
            mechanical_energy: kinetic_energy + potential_energy + mass * floor,
            surface_energy: constants.problem.surface_tension * profile::area(free_energy, constants.thickness),
        }
    }
}
