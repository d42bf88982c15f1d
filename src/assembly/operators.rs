//! The mass and gradient matrices, for averages and derivatives at the nodes.

use super::{Graph, Table};
use crate::{
    buffer::Buffer,
    element::{Instructions, MAX_NODES, Real, Vectorised, integration_points, prefetch},
    mesh::ElementBlock,
    vector::{self, Vector},
};

pub struct Operators {
    pub graph: Graph,
    /// For each slot, the integrals of `N_a grad N_b` and of `N_a N_b`. Nothing that is conserved depends on them, so
    /// single precision is enough.
    weights: Buffer<[f32; 4]>,
    /// For each slot, the integral of `grad N_a . grad N_b`.
    stiffness: Vec<f64>,
    /// The lumped volume of each owned node.
    pub volumes: Vec<f64>,
    /// For each owned node, the tensor that is `1 / h^2` along each axis of a mesh of boxes.
    metrics: Vec<[Vector; 3]>,
}

impl Operators {
    pub fn new(graph: Graph, blocks: &[ElementBlock], coordinates: &[Vector]) -> Self {
        let slots = graph.pattern.slot_count();
        let (mut weights, mut stiffness) = (vec![[0.0; 4]; slots + 1], vec![0.0; slots + 1]);
        let (mut volumes, mut spreads) = (vec![0.0; graph.rows()], vec![[[0.0; 3]; 3]; graph.rows()]);
        let mut points = Vec::new();
        for block in blocks {
            for element in block.elements() {
                let mut corners = [[0.0; 3]; MAX_NODES];
                element.iter().zip(&mut corners).for_each(|(&node, corner)| *corner = coordinates[node as usize]);
                points.clear();
                points.extend(integration_points(block.shape, &corners));
                for (a, &node) in element.iter().enumerate().filter(|(_, node)| graph.row(**node) < graph.rows()) {
                    let row = graph.row(node);
                    for (b, &other) in element.iter().enumerate() {
                        let (mut gradient, mut mass, slot) = ([0.0; 3], 0.0, graph.slot(node, other));
                        for point in &points {
                            gradient = vector::add_scaled(gradient, point.weight * point.values[a], point.gradients[b]);
                            mass += point.weight * point.values[a] * point.values[b];
                            stiffness[slot] += point.weight * vector::dot(point.gradients[a], point.gradients[b]);
                        }
                        let offset = vector::sub(corners[b], corners[a]);
                        for i in 0..3 {
                            weights[slot][i] += gradient[i];
                            spreads[row][i] = vector::add_scaled(spreads[row][i], mass * offset[i], offset);
                        }
                        weights[slot][3] += mass;
                        volumes[row] += mass;
                    }
                }
            }
        }
        let mut rounded = Buffer::filled([0.0; 4], slots);
        rounded.iter_mut().zip(weights).for_each(|(to, from)| *to = from.map(|weight| weight as f32));
        let metrics = spreads.into_iter().zip(&volumes).map(|(spread, &volume)| metric(spread, volume)).collect();
        Self { graph, weights: rounded, stiffness, volumes, metrics }
    }

    /// Calls `visit` with each neighbour of an owned node, the node itself included, and the weights of the pair.
    #[inline(always)]
    pub fn for_neighbours(&self, row: usize, mut visit: impl FnMut(usize, &[f64; 4])) {
        for slots in self.graph.pattern.slots(row) {
            for (&node, weights) in self.graph.column_nodes[slots.clone()].iter().zip(&self.weights[slots]) {
                visit(node as usize, &f64::widen(*weights));
            }
        }
    }

    /// For every row, the integrals of a field's gradient and of its excess over the row's own value, against the row's
    /// shape function.
    pub fn moments(&self, field: &[f64], moments: &mut Table) {
        Instructions::chosen().run(Moments { operators: self, field, moments });
    }

    /// The mean gradient of a field around an owned node.
    #[inline(always)]
    pub fn gradient(&self, row: usize, field: impl Fn(usize) -> f64) -> Vector {
        let (mut sum, own) = ([0.0; 3], field(row));
        self.for_neighbours(row, |node, &[x, y, z, _]| sum = vector::add_scaled(sum, field(node) - own, [x, y, z]));
        vector::scale(sum, 1.0 / self.volumes[row])
    }

    /// The mean divergence of a field around an owned node.
    #[inline(always)]
    pub fn divergence(&self, row: usize, field: impl Fn(usize) -> Vector) -> f64 {
        let mut sum = 0.0;
        self.for_neighbours(row, |node, &[x, y, z, _]| sum += vector::dot([x, y, z], field(node)));
        sum / self.volumes[row]
    }

    /// How many cells a velocity crosses in unit time at an owned node.
    #[inline]
    pub fn crossing_rate(&self, row: usize, velocity: Vector) -> f64 {
        let [x, y, z] = self.metrics[row];
        vector::dot(velocity, [vector::dot(x, velocity), vector::dot(y, velocity), vector::dot(z, velocity)]).sqrt()
    }

    /// This rank's share of the integral of `|grad field|^2`.
    pub fn gradient_energy(&self, field: &[f64]) -> f64 {
        let mut energy = 0.0;
        for row in 0..self.graph.rows() {
            for slots in self.graph.pattern.slots(row) {
                let neighbours = self.graph.column_nodes[slots.clone()].iter().zip(&self.stiffness[slots]);
                energy += field[row] * neighbours.map(|(&node, weight)| weight * field[node as usize]).sum::<f64>();
            }
        }
        energy
    }
}

/// From the spread of a node's neighbours, weighted by the mass matrix. A sliver has no volume and so no say, and with
/// any shape of element the length comes close to the spacing of the nodes.
fn metric(spread: [Vector; 3], volume: f64) -> [Vector; 3] {
    let mut squares = spread.map(|line| vector::scale(line, 3.0 / volume));
    if squares[2][2] == 0.0 {
        // A plane mesh has no third length, and any will do.
        squares[2][2] = squares[0][0];
    }
    vector::invert(squares)
}

struct Moments<'a> {
    operators: &'a Operators,
    field: &'a [f64],
    moments: &'a mut Table,
}

impl Vectorised for Moments<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        const SLOTS_AHEAD: usize = 256;
        let (graph, weights, field) = (&self.operators.graph, &*self.operators.weights, self.field);
        for (row, moments) in self.moments[..graph.rows()].iter_mut().enumerate() {
            let (mut sum, own) = ([0.0; 4], field[row]);
            prefetch(&graph.column_nodes, graph.diagonal(row) + SLOTS_AHEAD);
            for slots in graph.pattern.slots(row) {
                for (&node, weights) in graph.column_nodes[slots.clone()].iter().zip(&weights[slots]) {
                    prefetch(std::slice::from_ref(weights), SLOTS_AHEAD);
                    sum = R::add_scaled(sum, field[node as usize] - own, R::widen(*weights));
                }
            }
            *moments = sum;
        }
    }
}
