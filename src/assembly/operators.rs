//! The mass and gradient matrices, for averages and derivatives at the nodes.

use std::{collections::BTreeMap, rc::Rc};

use bytemuck::{Pod, Zeroable};

use super::{Graph, Packed};
use crate::{
    buffer::Buffer,
    element::{Instructions, Real, Vectorised, integration_points, prefetch},
    mesh::{ElementBlock, corners_of},
    vector::{self, Vector},
};

/// What ties a node `a` to a neighbour `b`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Coupling {
    /// The integral of `N_a grad N_b`.
    pub gradient: Vector,
    /// The integral of `N_a N_b`.
    pub mass: f64,
}

pub struct Operators {
    graph: Rc<Graph>,
    /// The `Coupling` of each slot. Nothing that is conserved depends on it, so single precision is enough.
    weights: Buffer<[f32; 4]>,
    /// For each slot, the integral of `grad N_a . grad N_b`.
    stiffness: Vec<f64>,
    /// The lumped volume of each owned node.
    pub volumes: Vec<f64>,
    /// For each owned node, the tensor that is `1 / h^2` along each axis of a mesh of boxes.
    metrics: Vec<[Vector; 3]>,
    /// For the slots that reach across periodic sides, what their offset has beyond that of their two local nodes.
    wraps: BTreeMap<usize, Vector>,
}

impl Operators {
    pub fn new(graph: &Rc<Graph>, blocks: &[ElementBlock], coordinates: &[Vector]) -> Self {
        let (slots, rows) = (graph.pattern.slot_count(), graph.rows());
        let mut operators = Self {
            graph: graph.clone(),
            weights: Buffer::filled([0.0; 4], slots),
            stiffness: vec![0.0; slots],
            volumes: vec![0.0; rows],
            metrics: vec![[[0.0; 3]; 3]; rows],
            wraps: BTreeMap::new(),
        };
        operators.refresh(blocks, coordinates, &vec![true; coordinates.len()]);
        operators
    }

    /// Sums anew the rows of each element with a node that has `moved`, and no others.
    pub fn refresh(&mut self, blocks: &[ElementBlock], coordinates: &[Vector], moved: &[bool]) {
        let graph = &*self.graph;
        let mut stale = vec![false; graph.rows() + 1];
        for element in blocks.iter().flat_map(ElementBlock::elements) {
            if element.iter().any(|&node| moved[node as usize]) {
                element.iter().for_each(|&node| stale[graph.row(node)] = true);
            }
        }
        stale[graph.rows()] = false;
        let stale_rows = || (0..graph.rows()).filter(|&row| stale[row]);
        for row in stale_rows() {
            (self.volumes[row], self.metrics[row]) = Default::default();
            graph.pattern.slots(row).into_iter().for_each(|slots| self.stiffness[slots].fill(0.0));
        }

        // The system maps no memory for the rows that stay untouched. The metrics hold the spreads until the end.
        let (mut weights, spreads, mut points) = (vec![[0.0; 4]; self.weights.len()], &mut self.metrics, Vec::new());
        let mut wraps = BTreeMap::<usize, Vector>::new();
        for block in blocks {
            for element in block.elements().filter(|element| element.iter().any(|&node| stale[graph.row(node)])) {
                let corners = corners_of(element, coordinates);
                points.clear();
                points.extend(integration_points(block.shape, &corners));
                for (a, &node) in element.iter().enumerate().filter(|(_, node)| stale[graph.row(**node)]) {
                    let row = graph.row(node);
                    for (b, &other) in element.iter().enumerate() {
                        let (mut gradient, mut mass, slot) = ([0.0; 3], 0.0, graph.slot(node, other));
                        for point in &points {
                            gradient = vector::add_scaled(gradient, point.weight * point.values[a], point.gradients[b]);
                            mass += point.weight * point.values[a] * point.values[b];
                            self.stiffness[slot] += point.weight * vector::dot(point.gradients[a], point.gradients[b]);
                        }
                        let offset = vector::sub(corners[b], corners[a]);
                        for i in 0..3 {
                            weights[slot][i] += gradient[i];
                            spreads[row][i] = vector::add_scaled(spreads[row][i], mass * offset[i], offset);
                        }
                        if (node as usize, other) != (row, graph.column_nodes[slot]) {
                            let direct = vector::sub(coordinates[graph.column_nodes[slot] as usize], coordinates[row]);
                            let wrap = wraps.entry(slot).or_default();
                            *wrap = vector::add_scaled(*wrap, mass, vector::sub(offset, direct));
                        }
                        weights[slot][3] += mass;
                        self.volumes[row] += mass;
                    }
                }
            }
        }
        // On a mesh of one or two cells between periodic sides, a slot stands for several edges and has their mean.
        self.wraps.extend(wraps.into_iter().map(|(slot, sum)| (slot, vector::scale(sum, 1.0 / weights[slot][3]))));
        for row in stale_rows() {
            spreads[row] = metric(spreads[row], self.volumes[row]);
            for slot in graph.pattern.slots(row).into_iter().flatten() {
                self.weights[slot] = weights[slot].map(|weight| weight as f32);
            }
        }
    }

    /// From an owned node to the neighbour in one of its slots, even across periodic sides.
    #[inline]
    pub fn offset(&self, coordinates: &[Vector], row: usize, slot: usize) -> Vector {
        let direct = vector::sub(coordinates[self.graph.column_nodes[slot] as usize], coordinates[row]);
        self.wraps.get(&slot).map_or(direct, |&wrap| vector::add(direct, wrap))
    }

    /// The integral of `N_a N_b`.
    #[inline]
    pub fn mass(&self, slot: usize) -> f64 {
        bytemuck::cast::<_, Coupling>(f64::widen(self.weights[slot])).mass
    }

    /// Calls `visit` with each neighbour of an owned node, the node itself included, and their coupling.
    #[inline(always)]
    pub fn for_neighbours(&self, row: usize, mut visit: impl FnMut(usize, Coupling)) {
        for slots in self.graph.pattern.slots(row) {
            for (&node, weights) in self.graph.column_nodes[slots.clone()].iter().zip(&self.weights[slots]) {
                visit(node as usize, bytemuck::cast(f64::widen(*weights)));
            }
        }
    }

    /// For every row, the sum of its couplings, each times the excess of a field at the neighbour over the row's own.
    pub fn apply(&self, field: &[f64], sums: &mut [Coupling]) {
        Instructions::chosen().run(CouplingSums { operators: self, field, sums: bytemuck::cast_slice_mut(sums) });
    }

    /// The mean gradient of a field around an owned node.
    #[inline(always)]
    pub fn gradient(&self, row: usize, field: impl Fn(usize) -> f64) -> Vector {
        let (mut sum, own) = ([0.0; 3], field(row));
        self.for_neighbours(row, |node, coupling| sum = vector::add_scaled(sum, field(node) - own, coupling.gradient));
        vector::scale(sum, 1.0 / self.volumes[row])
    }

    /// The mean divergence of a field around an owned node.
    #[inline(always)]
    pub fn divergence(&self, row: usize, field: impl Fn(usize) -> Vector) -> f64 {
        let mut sum = 0.0;
        self.for_neighbours(row, |node, coupling| sum += vector::dot(coupling.gradient, field(node)));
        sum / self.volumes[row]
    }

    /// How many cells a velocity crosses in unit time at an owned node.
    #[inline]
    pub fn crossing_rate(&self, row: usize, velocity: Vector) -> f64 {
        let [x, y, z] = self.metrics[row];
        vector::dot(velocity, [vector::dot(x, velocity), vector::dot(y, velocity), vector::dot(z, velocity)]).sqrt()
    }

    /// The sum of `1 / h^2` over the axes, at an owned node.
    pub fn fineness(&self, row: usize, dim: usize) -> f64 {
        (0..dim).map(|axis| self.metrics[row][axis][axis]).sum()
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

struct CouplingSums<'a> {
    operators: &'a Operators,
    field: &'a [f64],
    sums: &'a mut Packed,
}

impl Vectorised for CouplingSums<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        const SLOTS_AHEAD: usize = 256;
        let (graph, weights, field) = (&self.operators.graph, &*self.operators.weights, self.field);
        for (row, total) in self.sums[..graph.rows()].iter_mut().enumerate() {
            let (mut sum, own) = ([0.0; 4], field[row]);
            prefetch(&graph.column_nodes, graph.diagonal(row) + SLOTS_AHEAD);
            for slots in graph.pattern.slots(row) {
                for (&node, weights) in graph.column_nodes[slots.clone()].iter().zip(&weights[slots]) {
                    prefetch(std::slice::from_ref(weights), SLOTS_AHEAD);
                    sum = R::add_scaled(sum, field[node as usize] - own, R::widen(*weights));
                }
            }
            *total = sum;
        }
    }
}
