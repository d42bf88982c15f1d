//! Elements in groups that fill the SIMD lanes, and the loop that runs a kernel over them.

use std::ops::Range;

use super::{Graph, batch::Batch};
use crate::{
    buffer::Buffer,
    element::{Instructions, MAX_LANES, MAX_NODES, Real, Shape, Vectorised, integration_points, prefetch},
    mesh::ElementBlock,
    vector::Vector,
};

pub type Indices = [u32; MAX_LANES];

/// How many batches ahead their indices are fetched.
pub const LOOK_AHEAD: usize = 3;

/// A weak form on the elements with `N` nodes in `D` dimensions, whose geometry differs at `G` quadrature points.
pub trait Kernel {
    /// Whether a batch with these nodes needs any work.
    fn wants(&self, _nodes: &[u32]) -> bool {
        true
    }

    /// Zeroes these rows of the matrix. Each is named once, just before its first use, so that it stays in the cache.
    fn clear(&mut self, _graph: &Graph, _rows: Range<usize>) {}

    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch);
}

pub struct Batches {
    groups: Vec<Group>,
    pub instructions: Instructions,
}

/// The batches of one shape. Spare lanes of the last repeat an element and add to no row.
struct Group {
    shape: Shape,
    nodes: Buffer<Indices>,
    rows: Buffer<Indices>,
    slots: Buffer<Indices>,
    /// The places of the slots in the compact matrix.
    places: Buffer<Indices>,
    /// For each geometry of a batch.
    weights: Buffer<[f64; MAX_LANES]>,
    /// One past the last row that has been used before the group, and after each of its batches.
    reach: Vec<u32>,
}

impl Batches {
    pub fn new(blocks: &[ElementBlock], graph: &Graph, coordinates: &[Vector]) -> Self {
        let mut reach = 0;
        let groups = blocks.iter().map(|block| Group::new(block, graph, coordinates, &mut reach)).collect();
        Self { groups, instructions: Instructions::chosen() }
    }

    pub fn run(&self, graph: &Graph, kernel: &mut impl Kernel) {
        for group in &self.groups {
            match group.shape {
                Shape::Triangle => self.instructions.run((&mut *kernel, Sweep::<2, 3, 1>(group, graph))),
                Shape::Quad => self.instructions.run((&mut *kernel, Sweep::<2, 4, 4>(group, graph))),
                Shape::Tet => self.instructions.run((&mut *kernel, Sweep::<3, 4, 1>(group, graph))),
                Shape::Hex => self.instructions.run((&mut *kernel, Sweep::<3, 8, 8>(group, graph))),
                Shape::Prism => self.instructions.run((&mut *kernel, Sweep::<3, 6, 6>(group, graph))),
                Shape::Pyramid => self.instructions.run((&mut *kernel, Sweep::<3, 5, 8>(group, graph))),
            }
        }
    }
}

impl Group {
    fn new(block: &ElementBlock, graph: &Graph, coordinates: &[Vector], reach: &mut u32) -> Self {
        let count = block.shape.node_count();
        let batches = block.elements().len().div_ceil(MAX_LANES);
        let mut nodes = Buffer::filled([0; MAX_LANES], batches * count);
        let mut rows = Buffer::filled([graph.rows() as u32; MAX_LANES], batches * count);
        let mut slots = Buffer::filled([graph.pattern.slot_count() as u32; MAX_LANES], batches * count * count);
        let mut places = Buffer::filled([graph.pattern.slot_count() as u32; MAX_LANES], slots.len());
        let geometries = if count == block.shape.dim() + 1 { 1 } else { block.shape.quadrature().len() };
        let mut weights = Buffer::filled([0.0; MAX_LANES], batches * geometries);
        for (index, element) in block.elements().enumerate() {
            let (batch, lane) = (index / MAX_LANES, index % MAX_LANES);
            let (first, mut corners) = (batch * count, [[0.0; 3]; MAX_NODES]);
            for (a, &node) in element.iter().enumerate() {
                corners[a] = coordinates[node as usize];
                nodes[first + a][lane..].fill(node);
                rows[first + a][lane] = graph.row(node) as u32;
                for (b, &other) in element.iter().enumerate() {
                    let (pair, slot) = ((first + a) * count + b, graph.slot(node, other));
                    (slots[pair][lane], places[pair][lane]) = (slot as u32, graph.place(graph.row(node), slot) as u32);
                }
            }
            for (g, point) in integration_points(block.shape, &corners).take(geometries).enumerate() {
                weights[batch * geometries + g][lane] = point.weight;
            }
        }
        let mut reaches = vec![*reach];
        for batch in rows.chunks_exact(count) {
            let owned = batch.as_flattened().iter().filter(|&&row| (row as usize) < graph.rows());
            *reach = owned.fold(*reach, |reach, row| reach.max(row + 1));
            reaches.push(*reach);
        }
        Self { shape: block.shape, nodes, rows, slots, places, weights, reach: reaches }
    }
}

struct Sweep<'a, const D: usize, const N: usize, const G: usize>(&'a Group, &'a Graph);

impl<K: Kernel, const D: usize, const N: usize, const G: usize> Vectorised for (&mut K, Sweep<'_, D, N, G>) {
    #[inline(always)]
    fn run<R: Real>(self) {
        let (kernel, Sweep(group, graph)) = self;
        let (all_nodes, all_rows) = (&*group.nodes, &*group.rows);
        let (all_slots, all_places, all_weights) = (&*group.slots, &*group.places, &*group.weights);
        for (batch, reach) in group.reach.windows(2).enumerate() {
            if reach[0] < reach[1] {
                kernel.clear(graph, reach[0] as usize..reach[1] as usize);
            }
            let (nodes, rows) = (&all_nodes[batch * N..][..N], &all_rows[batch * N..][..N]);
            for a in (0..N).step_by(2) {
                prefetch(nodes, 2 * LOOK_AHEAD * N + a);
            }
            if kernel.wants(nodes.as_flattened()) {
                let (slots, places) = (&all_slots[batch * N * N..][..N * N], &all_places[batch * N * N..][..N * N]);
                let weights = &all_weights[batch * G..][..G];
                for part in 0..MAX_LANES / R::LANES {
                    kernel.assemble::<R, D, N, G>(Batch {
                        nodes,
                        rows,
                        slots,
                        places,
                        weights,
                        first_lane: part * R::LANES,
                    });
                }
            }
        }
    }
}
