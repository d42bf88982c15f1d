//! The volume, centroid, mean velocity and roundness of all of one fluid.

use std::f64::consts::PI;

use crate::{
    element::integration_points,
    mesh::Mesh,
    output::contour::{Moments, Vertex, clip_element, facet_size},
    solver::State,
    vector::Vector,
};

pub struct Body {
    /// The sign of phi inside the fluid.
    sign: f64,
    /// For each block, the integral of each shape function of each element that counts on this rank.
    weights: Vec<Vec<f64>>,
}

impl Body {
    pub fn new(mesh: &Mesh, fluid: usize) -> Self {
        let weights = mesh.blocks.iter().map(|block| {
            let mut weights = Vec::with_capacity(block.owned * block.shape.node_count());
            for nodes in block.elements().take(block.owned) {
                let corners: Vec<Vector> = nodes.iter().map(|&node| mesh.coordinates[node as usize]).collect();
                let first = weights.len();
                weights.resize(first + nodes.len(), 0.0);
                for point in integration_points(block.shape, &corners) {
                    weights[first..].iter_mut().zip(point.values).for_each(|(sum, value)| *sum += point.weight * value);
                }
            }
            weights
        });
        Self { sign: if fluid == 0 { 1.0 } else { -1.0 }, weights: weights.collect() }
    }

    /// This rank's share of the volume, of the size of the contour, and of the integrals of position and velocity.
    pub fn integrals(&self, mesh: &Mesh, state: &State) -> [f64; 8] {
        let vertex = |node: usize| Vertex {
            position: mesh.coordinates[node],
            velocity: state.velocity[node],
            level: self.sign * state.phi[node],
        };
        let (mut region, mut surface) = (Moments::default(), 0.0);
        for (block, weights) in mesh.blocks.iter().zip(&self.weights) {
            for (nodes, weights) in block.elements().zip(weights.chunks_exact(block.shape.node_count())) {
                let inner = nodes.iter().filter(|&&node| self.sign * state.phi[node as usize] > 0.0).count();
                if inner == nodes.len() {
                    for (&node, &weight) in nodes.iter().zip(weights) {
                        region.add_point(weight, mesh.coordinates[node as usize], state.velocity[node as usize]);
                    }
                } else if inner > 0 {
                    clip_element(block.shape, nodes, vertex, &mut region, |facet| surface += facet_size(facet));
                }
            }
        }
        let Moments { volume, position: [x, y, z], velocity: [u, v, w] } = region;
        [volume, surface, x, y, z, u, v, w]
    }
}

/// The probe's columns from the integrals of all ranks. What an absent fluid or contour leaves undefined is NaN.
pub fn readings(integrals: [f64; 8], dim: usize) -> Vec<f64> {
    let [volume, surface, ..] = integrals;
    let means = [&integrals[2..2 + dim], &integrals[5..5 + dim]].concat().into_iter().map(|moment| moment / volume);
    let round_surface = if dim == 2 { 2.0 * (PI * volume).sqrt() } else { (36.0 * PI * volume * volume).cbrt() };
    let roundness = if surface > 0.0 { round_surface / surface } else { f64::NAN };
    [volume].into_iter().chain(means).chain([roundness]).collect()
}
