//! How fast the interface moves and is strained, and the mobility that this calls for.

use crate::{
    solver::{domain::Domain, setup::Constants, state::State},
    vector,
};

/// The interface is where phi lies within this bound. Its tails have gradients too faint to give a normal.
const CORE: f64 = 0.9;
/// The least mobility, times the time in which the flow acts across the domain: enough to heal the profile meanwhile.
const LEAST_MOBILITY: f64 = 0.8;
/// The greatest mobility times the step. Beyond it the linearised reaction overshoots.
const GREATEST_MOBILITY: f64 = 0.5;

/// Root mean squares over the interface, with speeds relative to the mesh; zero without one.
#[derive(Clone, Copy, Default)]
pub struct InterfaceMotion {
    /// The rate of strain along the normal.
    strain: f64,
    speed: f64,
    pub normal_speed: f64,
}

impl InterfaceMotion {
    /// This rank's share of the sums.
    pub fn shares(domain: &Domain, state: &State) -> [f64; 4] {
        let mut sums = [0.0; 4];
        for (row, &volume) in domain.volumes().iter().enumerate() {
            let (weight, velocity) =
                (volume * (CORE * CORE - state.phi[row].powi(2)), domain.relative(row, state.velocity[row]));
            if weight > 0.0 {
                let normal = vector::unit(domain.geometry.operators.gradient(row, |node| state.phi[node]));
                let along_normal =
                    domain.geometry.operators.gradient(row, |node| vector::dot(normal, state.velocity[node]));
                sums[0] += weight * vector::dot(normal, along_normal).powi(2);
                sums[1] += weight * vector::dot(velocity, velocity);
                sums[2] += weight * vector::dot(normal, velocity).powi(2);
                sums[3] += weight;
            }
        }
        sums
    }

    pub fn of([squares @ .., weights]: [f64; 4]) -> Self {
        let [strain, speed, normal_speed] = squares.map(|sum| if weights > 0.0 { (sum / weights).sqrt() } else { 0.0 });
        Self { strain, speed, normal_speed }
    }

    /// The mobility for the next step: enough to hold the profile against the strain.
    pub fn mobility(&self, constants: &Constants, dt: f64) -> f64 {
        let scheme = &constants.problem.scheme;
        let mut floor = LEAST_MOBILITY / constants.scales.slowest;
        if constants.problem.surface_tension == 0.0 && constants.problem.gravity != [0.0; 3] {
            // Still water needs none, and on an irregular mesh any at all wrinkles its surface and so stirs it.
            floor = floor.min(self.speed / constants.thickness);
        }
        scheme.mobility.unwrap_or((self.strain / scheme.eta).max(floor).min(GREATEST_MOBILITY / dt))
    }
}
