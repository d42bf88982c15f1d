//! Elements in groups that fill the SIMD lanes, and the loop that runs a kernel over them.

use std::{mem, ops::Range};

use super::{Graph, batch::Batch};
use crate::{
    buffer::Buffer,
    element::{Instructions, MAX_LANES, MAX_NODES, Real, Shape, Target, Vectorised, integration_points, prefetch},
    mesh::ElementBlock,
    vector::Vector,
};

pub type Indices = [u32; MAX_LANES];
pub type Targets = [Target; MAX_LANES];

/// How many batches ahead their indices are fetched.
pub const LOOK_AHEAD: usize = 4;

/// A weak form on the elements with `N` nodes in `D` dimensions, whose geometry differs at `G` quadrature points.
pub trait Kernel {
    /// Whether a batch with these nodes needs any work.
    fn wants(&self, _nodes: &[u32]) -> bool {
        true
    }

    /// Zeroes these rows of a matrix of PETSc's. Each is named once, just before its first use, so that it stays in cache.
    fn clear(&mut self, _graph: &Graph, _rows: Range<usize>) {}

    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch);
}

pub struct Batches {
    groups: Vec<Group>,
    instructions: Instructions,
}

/// The batches of one shape. Spare lanes of the last repeat an element and add to no row.
struct Group {
    shape: Shape,
    nodes: Buffer<Indices>,
    rows: Buffer<Indices>,
    slots: Buffer<Indices>,
    /// The same blocks in the compact matrix.
    targets: Buffer<Targets>,
    /// For each geometry of a batch.
    weights: Buffer<[f64; MAX_LANES]>,
    /// For each batch, one past the last row that it uses.
    reach: Vec<u32>,
}

impl Batches {
    pub fn new(blocks: &[ElementBlock], graph: &Graph, coordinates: &[Vector], instructions: Instructions) -> Self {
        let mut groups: Vec<_> = blocks.iter().map(|block| Group::new(block, graph, coordinates)).collect();
        let mut begun = vec![false; graph.pattern.slot_count() + 1];
        groups.iter_mut().for_each(|group| group.aim(graph, instructions.lanes(), &mut begun));
        Self { groups, instructions }
    }

    pub fn run(&self, graph: &Graph, kernel: &mut impl Kernel) {
        let mut cleared = 0;
        for group in &self.groups {
            let pass = Pass { kernel: &mut *kernel, group, graph, cleared: &mut cleared };
            match group.shape {
                Shape::Triangle => self.instructions.run(Sweep::<_, 2, 3, 1>(pass)),
                Shape::Quad => self.instructions.run(Sweep::<_, 2, 4, 4>(pass)),
                Shape::Tet => self.instructions.run(Sweep::<_, 3, 4, 1>(pass)),
                Shape::Hex => self.instructions.run(Sweep::<_, 3, 8, 8>(pass)),
                Shape::Prism => self.instructions.run(Sweep::<_, 3, 6, 6>(pass)),
                Shape::Pyramid => self.instructions.run(Sweep::<_, 3, 5, 8>(pass)),
            }
        }
        kernel.clear(graph, cleared..graph.rows());
    }
}

impl Group {
    fn new(block: &ElementBlock, graph: &Graph, coordinates: &[Vector]) -> Self {
        let count = block.shape.node_count();
        let batches = block.elements().len().div_ceil(MAX_LANES);
        let mut nodes = Buffer::filled([0; MAX_LANES], batches * count);
        let mut rows = Buffer::filled([graph.rows() as u32; MAX_LANES], batches * count);
        let mut slots = Buffer::filled([graph.pattern.slot_count() as u32; MAX_LANES], batches * count * count);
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
                    slots[(first + a) * count + b][lane] = graph.slot(node, other) as u32;
                }
            }
            for (g, point) in integration_points(block.shape, &corners).take(geometries).enumerate() {
                weights[batch * geometries + g][lane] = point.weight;
            }
        }
        let reach = |batch: &[Indices]| {
            let owned = batch.as_flattened().iter().filter(|&&row| (row as usize) < graph.rows());
            owned.max().map_or(0, |row| row + 1)
        };
        let reach = rows.chunks_exact(count).map(reach).collect();
        let targets = Buffer::filled([Target::new(0, false); MAX_LANES], slots.len());
        Self { shape: block.shape, nodes, rows, slots, targets, weights, reach }
    }

    /// Sets the targets, in the order in which a kernel with so many lanes adds to them.
    fn aim(&mut self, graph: &Graph, lanes: usize, begun: &mut [bool]) {
        let (count, rows, slots, targets) = (self.shape.node_count(), &*self.rows, &*self.slots, &mut *self.targets);
        for first in (0..slots.len()).step_by(count * count) {
            for first_lane in (0..MAX_LANES).step_by(lanes) {
                for pair in first..first + count * count {
                    for lane in first_lane..first_lane + lanes {
                        let place = graph.place(rows[pair / count][lane] as usize, slots[pair][lane] as usize);
                        targets[pair][lane] = Target::new(place, !mem::replace(&mut begun[place], true));
                    }
                }
            }
        }
    }
}

struct Pass<'a, K> {
    kernel: &'a mut K,
    group: &'a Group,
    graph: &'a Graph,
    /// How many rows of the matrix have been cleared.
    cleared: &'a mut usize,
}

struct Sweep<'a, K, const D: usize, const N: usize, const G: usize>(Pass<'a, K>);

impl<K: Kernel, const D: usize, const N: usize, const G: usize> Vectorised for Sweep<'_, K, D, N, G> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Pass { kernel, group, graph, cleared } = self.0;
        let (nodes, rows, weights) = (&*group.nodes, &*group.rows, &*group.weights);
        let (slots, targets) = (&*group.slots, &*group.targets);
        for (batch, &reach) in group.reach.iter().enumerate() {
            let nodes = &nodes[batch * N..][..N];
            for a in (0..N).step_by(2) {
                prefetch(nodes, 2 * LOOK_AHEAD * N + a);
            }
            if !kernel.wants(nodes.as_flattened()) {
                continue;
            }
            if *cleared < reach as usize {
                kernel.clear(graph, mem::replace(cleared, reach as usize)..reach as usize);
            }
            let (pairs, next) = (N * N, (batch + 1).min(group.reach.len() - 1));
            for part in 0..MAX_LANES / R::LANES {
                kernel.assemble::<R, D, N, G>(Batch {
                    nodes,
                    rows: &rows[batch * N..][..N],
                    slots: &slots[batch * pairs..][..pairs],
                    targets: &targets[batch * pairs..][..pairs],
                    next_targets: &targets[next * pairs..][..pairs],
                    weights: &weights[batch * G..][..G],
                    first_lane: part * R::LANES,
                });
            }
        }
    }
}
