//! How fast the phase field restores its profile.

use super::{State, space::Space};
use crate::vector;

/// The mobility for the next step: enough to hold the profile against the strain along its normal.
pub fn mobility(space: &Space, state: &State, dt: f64) -> f64 {
    let (scheme, scales) = (&space.problem.scheme, &space.setup.scales);
    if let Some(fixed) = scheme.mobility {
        return fixed;
    }
    let mut sums = [0.0; 3];
    for (row, &volume) in space.operators.volumes.iter().enumerate() {
        let weight = volume * (0.81 - state.phi[row].powi(2));
        if weight > 0.0 {
            let normal = vector::unit(space.operators.gradient(row, |node| state.phi[node]));
            let along_normal = space.operators.gradient(row, |node| vector::dot(normal, state.velocity[node]));
            sums[0] += weight * vector::dot(normal, along_normal).powi(2);
            sums[1] += weight * vector::dot(state.velocity[row], state.velocity[row]);
            sums[2] += weight;
        }
    }
    let [strain, speed, weights] = space.world().sum(sums);
    let [strain, speed] = [strain, speed].map(|squares| if weights > 0.0 { (squares / weights).sqrt() } else { 0.0 });
    let mut floor = 0.8 / scales.slowest;
    if space.problem.surface_tension == 0.0 && space.problem.gravity != [0.0; 3] {
        // Still water needs none, and on an irregular mesh any at all wrinkles its surface and so stirs it.
        floor = floor.min(speed / space.setup.thickness);
    }
    (strain / scheme.eta).max(floor).min(0.5 / dt)
}
