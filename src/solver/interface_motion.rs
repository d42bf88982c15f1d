//! How fast the interface moves and is strained, and the mobility that this calls for.

use super::{State, space::Space};
use crate::vector;

/// Root mean squares over the interface; zero without one.
#[derive(Clone, Copy, Default)]
pub struct InterfaceMotion {
    /// The rate of strain along the normal.
    strain: f64,
    speed: f64,
    pub normal_speed: f64,
}

impl InterfaceMotion {
    /// Collective.
    pub fn measure(space: &Space, state: &State) -> Self {
        if !space.has_interface() {
            return Self::default();
        }
        let mut sums = [0.0; 4];
        for (row, &volume) in space.operators.volumes.iter().enumerate() {
            let (weight, velocity) = (volume * (0.81 - state.phi[row].powi(2)), state.velocity[row]);
            if weight > 0.0 {
                let normal = vector::unit(space.operators.gradient(row, |node| state.phi[node]));
                let along_normal = space.operators.gradient(row, |node| vector::dot(normal, state.velocity[node]));
                sums[0] += weight * vector::dot(normal, along_normal).powi(2);
                sums[1] += weight * vector::dot(velocity, velocity);
                sums[2] += weight * vector::dot(normal, velocity).powi(2);
                sums[3] += weight;
            }
        }
        let [squares @ .., weights] = space.world().sum(sums);
        let [strain, speed, normal_speed] = squares.map(|sum| if weights > 0.0 { (sum / weights).sqrt() } else { 0.0 });
        Self { strain, speed, normal_speed }
    }

    /// The mobility for the next step: enough to hold the profile against the strain.
    pub fn mobility(&self, space: &Space, dt: f64) -> f64 {
        let scheme = &space.problem.scheme;
        let mut floor = 0.8 / space.setup.scales.slowest;
        if space.problem.surface_tension == 0.0 && space.problem.gravity != [0.0; 3] {
            // Still water needs none, and on an irregular mesh any at all wrinkles its surface and so stirs it.
            floor = floor.min(self.speed / space.setup.thickness);
        }
        scheme.mobility.unwrap_or((self.strain / scheme.eta).max(floor).min(0.5 / dt))
    }
}
