//! The mass and gradient matrices, for averages and derivatives at the nodes.

use super::Graph;
use crate::{
    element::{MAX_NODES, integration_points},
    mesh::ElementBlock,
    vector::{self, Vector},
};

pub struct Operators {
    pub graph: Graph,
    /// For each slot, the integrals of `N_a grad N_b` and of `N_a N_b`.
    weights: Vec<[f64; 4]>,
    /// For each slot, the integral of `grad N_a . grad N_b`.
    stiffness: Vec<f64>,
    /// The lumped volume of each owned node.
    pub volumes: Vec<f64>,
}

impl Operators {
    pub fn new(graph: Graph, blocks: &[ElementBlock], coordinates: &[Vector]) -> Self {
        let slots = graph.pattern.slot_count();
        let (mut weights, mut stiffness) = (vec![[0.0; 4]; slots + 1], vec![0.0; slots + 1]);
        let mut points = Vec::new();
        for block in blocks {
            for element in block.elements() {
                let mut corners = [[0.0; 3]; MAX_NODES];
                element.iter().zip(&mut corners).for_each(|(&node, corner)| *corner = coordinates[node as usize]);
                points.clear();
                points.extend(integration_points(block.shape, &corners));
                for (a, &row) in element.iter().enumerate() {
                    for (b, &column) in element.iter().enumerate() {
                        let slot = graph.slot(row, column);
                        for point in &points {
                            let [x, y, z] = point.gradients[b];
                            let trial = [x, y, z, point.values[b]];
                            (0..4).for_each(|k| weights[slot][k] += point.weight * point.values[a] * trial[k]);
                            stiffness[slot] += point.weight * vector::dot(point.gradients[a], point.gradients[b]);
                        }
                    }
                }
            }
        }
        let mut operators = Self { graph, weights, stiffness, volumes: Vec::new() };
        operators.volumes = (0..operators.graph.rows()).map(|row| operators.moments(row, |_| 1.0)[3]).collect();
        operators
    }

    /// Calls `visit` with each neighbour of an owned node, the node itself included, and the weights of the pair.
    #[inline(always)]
    pub fn for_neighbours(&self, row: usize, mut visit: impl FnMut(usize, &[f64; 4])) {
        for slots in self.graph.pattern.slots(row) {
            for (&node, weights) in self.graph.column_nodes[slots.clone()].iter().zip(&self.weights[slots]) {
                visit(node as usize, weights);
            }
        }
    }

    /// The integrals of a field's gradient and of the field, against the shape function of an owned node.
    #[inline(always)]
    pub fn moments(&self, row: usize, field: impl Fn(usize) -> f64) -> [f64; 4] {
        let mut sum = [0.0; 4];
        self.for_neighbours(row, |node, weights| {
            let value = field(node);
            sum = [0, 1, 2, 3].map(|k| sum[k] + weights[k] * value);
        });
        sum
    }

    /// The mean gradient of a field around an owned node.
    #[inline(always)]
    pub fn gradient(&self, row: usize, field: impl Fn(usize) -> f64) -> Vector {
        let [x, y, z, _] = self.moments(row, field);
        vector::scale([x, y, z], 1.0 / self.volumes[row])
    }

    /// The mean divergence of a field around an owned node.
    #[inline(always)]
    pub fn divergence(&self, row: usize, field: impl Fn(usize) -> Vector) -> f64 {
        let mut sum = 0.0;
        self.for_neighbours(row, |node, &[x, y, z, _]| sum += vector::dot([x, y, z], field(node)));
        sum / self.volumes[row]
    }

    /// How many cells a velocity crosses in unit time at an owned node. A single thin element does not decide it.
    pub fn crossing_rate(&self, row: usize, velocity: Vector) -> f64 {
        let mut sum = 0.0;
        self.for_neighbours(row, |node, &[x, y, z, _]| {
            sum += if node == row { 0.0 } else { vector::dot([x, y, z], velocity).abs() };
        });
        sum / self.volumes[row]
    }

    /// This rank's share of the integral of `|grad field|^2`.
    pub fn gradient_energy(&self, field: &[f64]) -> f64 {
        let row_sum = |row: usize| {
            let slots = self.graph.pattern.slots(row).into_iter().flatten();
            slots.map(|slot| self.stiffness[slot] * field[self.graph.column_nodes[slot] as usize]).sum::<f64>()
        };
        (0..self.graph.rows()).map(|row| field[row] * row_sum(row)).sum()
    }
}
