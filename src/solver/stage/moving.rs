//! The stage's own position of a mesh that moves with bodies. Each node goes straight from where the step finds it to
//! where the latest guess of the bodies puts it.

use std::array::from_fn;

use super::fields::Stage;
use crate::{
    assembly::padded,
    solver::{body, domain::Domain, state::State},
    vector::Vector,
};

impl Stage {
    /// Sets where the nodes end the step, and so what the transport of phi sees.
    pub fn aim(&mut self, domain: &Domain, next: &State) {
        let Some(deformation) = &domain.deformation else { return };
        deformation.positions(next.bodies.iter().map(|body| body.position), &mut self.end);
        for (middle, (end, &start)) in self.fields.middle.iter_mut().zip(self.end.iter().zip(&domain.mesh.coordinates))
        {
            *middle = padded(from_fn(|i| 0.5 * (start[i] + end[i])));
        }
    }

    /// The mean velocity of a node over the step.
    #[inline]
    pub fn sweep(&self, domain: &Domain, node: usize) -> Vector {
        let start = domain.mesh.coordinates[node];
        from_fn(|i| (self.end[node][i] - start[i]) * (1.0 / self.scheme.dt))
    }

    /// Puts the nodes and the hulls where that aim has them at the time of the stage, for the flow to be solved there.
    pub fn place(&mut self, domain: &mut Domain, old: &State, next: &State) {
        let scheme = self.scheme;
        for (node, start) in domain.mesh.coordinates.iter().enumerate() {
            let (first, mean) = (domain.mesh_velocity[node], self.sweep(domain, node));
            self.fields.sites[node].position = from_fn(|i| scheme.stage_value(start[i], self.end[node][i]));
            self.fields.mesh_velocity[node] =
                padded(from_fn(|i| scheme.stage_value(first[i], 2.0 * mean[i] - first[i])));
        }
        self.poses =
            old.bodies.iter().zip(&next.bodies).map(|(old, end)| body::at_stage(old, end, scheme).position).collect();
        self.update_hulls(domain, old, next);
        domain.geometry.refresh_boundaries(&domain.topology, |node| self.fields.position(node));
    }

    /// Takes over the velocities of the bodies, and leaves them where they were placed.
    pub fn update_hulls(&mut self, domain: &Domain, old: &State, next: &State) {
        let Some(deformation) = &domain.deformation else { return };
        let twist = |index: usize| {
            let velocity = body::at_stage(&old.bodies[index], &next.bodies[index], self.scheme).velocity;
            deformation.twist(index, &self.poses[index], &velocity)
        };
        self.fields.hulls = (0..old.bodies.len()).map(twist).collect();
    }
}
