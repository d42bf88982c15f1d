//! The terms of boundaries beyond which the fluids lie still.

use super::{Equations, FlowFields, Surface};
use crate::{
    physics::hydrostatics::Hydrostatics,
    vector::{self, Vector},
};

/// What lies beyond one boundary during a step.
#[derive(Debug, Clone, Copy)]
pub struct Beyond {
    /// Minus infinity for air alone.
    pub level: f64,
    /// The speed of the water that comes in, which so loses no head on its way.
    pub inflow_speed: f64,
    /// That of long waves, if the level follows the outflow to let them pass; else zero.
    pub wave_speed: f64,
}

impl Beyond {
    pub const AIR: Self = Self { level: f64::NEG_INFINITY, inflow_speed: 0.0, wave_speed: 0.0 };
}

pub struct Ambient<'a> {
    pub still: Hydrostatics,
    /// By rule.
    pub beyond: &'a [Option<Beyond>],
    /// That from which the levels were worked out, by local node.
    pub old_velocity: &'a [Vector],
}

impl Ambient<'_> {
    /// Adds to the terms of an open boundary.
    pub fn add_terms(&self, equations: &mut Equations, surface: &Surface, fields: &FlowFields, dim: usize) {
        let mixture = self.still.mixture;
        for (face, beyond) in surface.faces.iter().filter_map(|face| Some((face, self.beyond[face.rule]?))) {
            for point in &face.points {
                // From the nodes, as the pressure inside is, so that still water balances it exactly.
                let pressure = face.scalar_at(point, |node| self.still.pressure(fields.position(node), beyond.level));
                let (phi, normal) = (face.scalar_at(point, |node| fields.phi(node)), vector::unit(point.area));
                let velocity = face.vector_at(point, |node| fields.velocity(node));
                let drag = 0.5 * mixture.density(phi) * (-vector::dot(velocity, point.area)).max(0.0);
                let arriving = drag * beyond.inflow_speed * mixture.heavy_mass_fraction(phi);
                // The level answers the outflow of the step before. This is its answer to the change since.
                let impedance = mixture.density(phi) * beyond.wave_speed * vector::norm(point.area);
                let change = vector::sub(velocity, face.vector_at(point, |node| self.old_velocity[node]));
                let push = pressure * vector::norm(point.area) + arriving + impedance * vector::dot(change, normal);
                let ([x, y, z], mut slope) = (vector::scale(normal, push), [[0.0; 4]; 4]);
                (0..dim).for_each(|i| (0..dim).for_each(|j| slope[i][j] = impedance * normal[i] * normal[j]));
                equations.add(face, point, [x, y, z, 0.0], dim + 1, slope);
            }
        }
    }
}
