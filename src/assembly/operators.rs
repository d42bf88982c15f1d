//! The mass and gradient matrices, for averages and derivatives at the nodes.

use std::{collections::BTreeMap, iter::zip, rc::Rc};

use bytemuck::{Pod, Zeroable};

use super::{Batches, Graph, Packed, element_sums::OperatorKernel, padded};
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
    /// For each edge, the integral of `grad N_a . grad N_b`.
    stiffness: Vec<f32>,
    /// The lumped volume of each owned node.
    pub volumes: Vec<f64>,
    /// For each owned node, the tensor that is `1 / h^2` along each axis of a mesh of boxes: xx, yy, zz, yz, zx, xy.
    metrics: Vec<[f32; 6]>,
    wraps: BTreeMap<usize, Vector>,
    /// For the sums in double precision; empty until the mesh moves.
    scratch: Vec<[f64; 4]>,
}

impl Operators {
    pub fn new(graph: &Rc<Graph>, batches: &Batches, blocks: &[ElementBlock], coordinates: &[Vector]) -> Self {
        let (slots, rows) = (graph.pattern.slot_count(), graph.rows());
        let mut operators = Self {
            graph: graph.clone(),
            weights: Buffer::filled([0.0; 4], slots),
            stiffness: vec![0.0; graph.edge_count()],
            volumes: vec![0.0; rows],
            metrics: vec![[0.0; 6]; rows],
            wraps: BTreeMap::new(),
            scratch: Vec::new(),
        };
        operators.refresh(batches, &coordinates.iter().map(|&at| padded(at)).collect::<Vec<_>>());
        operators.find_wraps(blocks, coordinates);
        operators.scratch = Vec::new();
        operators
    }

    /// Follows the nodes. Those on periodic sides must not have moved.
    pub fn refresh(&mut self, batches: &Batches, positions: &Packed) {
        let (slots, rows) = (self.weights.len(), self.graph.rows());
        self.scratch.resize(slots + 1 + 2 * (rows + 1) + (slots + 1).div_ceil(4), [0.0; 4]);
        let (couplings, by_row) = self.scratch.split_at_mut(slots + 1);
        let (squares, rest) = by_row.split_at_mut(rows + 1);
        let (products, stiffness) = rest.split_at_mut(rows + 1);
        let stiffness = stiffness.as_flattened_mut();
        batches.run(&mut OperatorKernel { positions, couplings, stiffness, squares, products });
        for (rounded, &sum) in self.weights.as_flattened_mut().iter_mut().zip(couplings.as_flattened()) {
            *rounded = sum as f32;
        }
        for row in 0..rows {
            let ([xx, yy, zz, volume], [yz, zx, xy, _]) = (squares[row], products[row]);
            let [[xx, xy, zx], [_, yy, yz], [.., zz]] = metric([[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]], volume);
            (self.volumes[row], self.metrics[row]) =
                (volume, [xx as f32, yy as f32, zz as f32, yz as f32, zx as f32, xy as f32]);
            for (edges, slots) in zip(self.graph.edges(row..row + 1), self.graph.edge_slots(row)) {
                zip(&mut self.stiffness[edges], &stiffness[slots]).for_each(|(rounded, &sum)| *rounded = sum as f32);
            }
        }
    }

    /// On a mesh of one or two cells between periodic sides, a slot stands for several edges and has their mean.
    fn find_wraps(&mut self, blocks: &[ElementBlock], coordinates: &[Vector]) {
        let graph = &*self.graph;
        // Only a ghost can be a periodic image.
        let has_ghosts = |element: &&[u32]| element.iter().any(|&node| node as usize >= graph.rows());
        for (shape, element) in
            blocks.iter().flat_map(|block| block.elements().filter(has_ghosts).map(|nodes| (block.shape, nodes)))
        {
            let corners = corners_of(element, coordinates);
            for (a, &node) in element.iter().enumerate().filter(|(_, node)| graph.row(**node) < graph.rows()) {
                for (b, &other) in element.iter().enumerate() {
                    let (row, slot) = (graph.row(node), graph.slot(node, other));
                    if (node as usize, other) != (row, graph.column_nodes()[slot]) {
                        let masses =
                            integration_points(shape, &corners).map(|at| at.weight * at.values[a] * at.values[b]);
                        let direct = vector::sub(coordinates[graph.column_nodes()[slot] as usize], coordinates[row]);
                        let (wrap, share) =
                            (self.wraps.entry(slot).or_default(), masses.sum::<f64>() / self.scratch[slot][3]);
                        *wrap =
                            vector::add_scaled(*wrap, share, vector::sub(vector::sub(corners[b], corners[a]), direct));
                    }
                }
            }
        }
    }

    /// From an owned node to the neighbour in one of its slots, even across periodic sides.
    #[inline]
    pub fn offset(&self, coordinates: &[Vector], row: usize, slot: usize) -> Vector {
        let direct = vector::sub(coordinates[self.graph.column_nodes()[slot] as usize], coordinates[row]);
        self.wraps.get(&slot).map_or(direct, |&wrap| vector::add(direct, wrap))
    }

    /// By slot, for those that reach across periodic sides: what their offset has beyond that of their two local nodes.
    pub fn wraps(&self) -> &BTreeMap<usize, Vector> {
        &self.wraps
    }

    /// The integral of `N_a N_b`.
    #[inline(always)]
    pub fn mass(&self, slot: usize) -> f32 {
        self.weights[slot][3]
    }

    /// Calls `visit` with each neighbour of an owned node, the node itself included, and their coupling.
    #[inline(always)]
    pub fn for_neighbours(&self, row: usize, mut visit: impl FnMut(usize, Coupling)) {
        for slots in self.graph.pattern.slots(row) {
            for (&node, weights) in self.graph.column_nodes()[slots.clone()].iter().zip(&self.weights[slots]) {
                visit(node as usize, bytemuck::cast(f64::widen(*weights)));
            }
        }
    }

    /// For every row, the sum of its couplings, each times the excess of a field at the neighbour over the row's own.
    pub fn apply(&self, field: &[f64], sums: &mut [Coupling]) {
        Instructions::chosen().run(CouplingSums { operators: self, field, sums });
    }

    /// The same for one row, within work that is `Vectorised`.
    #[inline(always)]
    pub fn apply_to_row<R: Real>(&self, row: usize, field: &[f64]) -> Coupling {
        const SLOTS_AHEAD: usize = 256;
        let (graph, weights, own) = (&*self.graph, &*self.weights, field[row]);
        // Two sums, so that a term need not wait for the one before.
        let mut sums = [[0.0; 4]; 2];
        for slots in graph.pattern.slots(row) {
            prefetch(graph.column_nodes(), slots.start + SLOTS_AHEAD);
            let ((nodes, last_node), (weights, last_weights)) =
                (graph.column_nodes()[slots.clone()].as_chunks::<2>(), weights[slots].as_chunks::<2>());
            for (nodes, weights) in nodes.iter().zip(weights) {
                prefetch(weights, SLOTS_AHEAD);
                for k in 0..2 {
                    sums[k] = R::add_scaled(sums[k], field[nodes[k] as usize] - own, R::widen(weights[k]));
                }
            }
            if let ([node], [weights]) = (last_node, last_weights) {
                sums[0] = R::add_scaled(sums[0], field[*node as usize] - own, R::widen(*weights));
            }
        }
        bytemuck::cast(R::add_scaled(sums[0], 1.0, sums[1]))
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
        let ([x, y, z], metric) = (velocity, &self.metrics[row]);
        let products = [x * x, y * y, z * z, 2.0 * y * z, 2.0 * z * x, 2.0 * x * y];
        zip(products, metric).map(|(product, &entry)| product * f64::from(entry)).sum::<f64>().abs().sqrt()
    }

    /// The sum of `1 / h^2` over the axes, at an owned node.
    pub fn fineness(&self, row: usize, dim: usize) -> f64 {
        (0..dim).map(|axis| f64::from(self.metrics[row][axis])).sum()
    }

    /// This rank's share of the integral of `|grad field|^2`.
    pub fn gradient_energy(&self, field: &[f64]) -> f64 {
        let (graph, mut energy) = (&*self.graph, 0.0);
        let far_ends = &graph.sweep_order.column_nodes[graph.sweep_order.first_edge()..];
        for row in 0..graph.rows() {
            // An edge to another rank counts there too.
            for (edges, share) in zip(graph.edges(row..row + 1), [1.0, 0.5]) {
                let terms = zip(&far_ends[edges.clone()], &self.stiffness[edges]);
                energy -= share
                    * terms
                        .map(|(&node, &weight)| f64::from(weight) * (field[node as usize] - field[row]).powi(2))
                        .sum::<f64>();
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
    sums: &'a mut [Coupling],
}

impl Vectorised for CouplingSums<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        for (row, sum) in self.sums[..self.operators.graph.rows()].iter_mut().enumerate() {
            *sum = self.operators.apply_to_row::<R>(row, self.field);
        }
    }
}
