//! Elements in groups that fill the SIMD lanes, and the loop that runs a kernel over them.

use std::{mem, rc::Rc};

use super::{
    Graph,
    batch::{Batch, Destinations, Indices, Kernel, LOOK_AHEAD},
};
use crate::{
    buffer::Buffer,
    element::{Destination, Instructions, MAX_LANES, Real, Shape, Vectorised, prefetch},
    mesh::ElementBlock,
};

/// The indices of all batches, which stay as they are when nodes move.
pub struct Batches {
    graph: Rc<Graph>,
    groups: Vec<Group>,
    instructions: Instructions,
}

/// The batches of one shape. Spare lanes of the last repeat an element and add to no row.
struct Group {
    shape: Shape,
    elements: usize,
    nodes: Buffer<Indices>,
    rows: Buffer<Indices>,
    ways: Buffer<Indices>,
    destinations: Buffer<Destinations>,
    /// For each batch, one past the last row that it uses.
    reach: Vec<u32>,
}

impl Batches {
    pub fn new(blocks: &[ElementBlock], graph: &Rc<Graph>, instructions: Instructions) -> Self {
        let mut groups: Vec<_> = blocks.iter().map(|block| Group::new(block, graph)).collect();
        let mut begun = vec![false; graph.pattern.slot_count() + 1];
        groups.iter_mut().for_each(|group| group.mark_firsts(instructions.lanes(), &mut begun));
        Self { graph: graph.clone(), groups, instructions }
    }

    pub fn run(&self, kernel: &mut impl Kernel) {
        let (graph, mut cleared) = (&*self.graph, 0);
        for group in &self.groups {
            let pass = Pass { kernel: &mut *kernel, group, graph, cleared: &mut cleared };
            match group.shape {
                Shape::Triangle => self.instructions.run(ShapeLoop::<_, 2, 3, 1>(pass)),
                Shape::Quad => self.instructions.run(ShapeLoop::<_, 2, 4, 4>(pass)),
                Shape::Tet => self.instructions.run(ShapeLoop::<_, 3, 4, 1>(pass)),
                Shape::Hex => self.instructions.run(ShapeLoop::<_, 3, 8, 8>(pass)),
                Shape::Prism => self.instructions.run(ShapeLoop::<_, 3, 6, 6>(pass)),
                Shape::Pyramid => self.instructions.run(ShapeLoop::<_, 3, 5, 8>(pass)),
            }
        }
        kernel.clear(graph, cleared..graph.rows());
    }
}

impl Group {
    fn new(block: &ElementBlock, graph: &Graph) -> Self {
        let count = block.shape.node_count();
        let batches = block.elements().len().div_ceil(MAX_LANES);
        let mut nodes = Buffer::filled([0; MAX_LANES], batches * count);
        let mut rows = Buffer::filled([graph.rows() as u32; MAX_LANES], batches * count);
        let (nowhere, edges) = (Destination::new(graph.pattern.slot_count(), false), count * (count - 1) / 2);
        let mut destinations = Buffer::filled([nowhere; MAX_LANES], batches * count * count);
        let mut ways = Buffer::filled([2 * graph.edge_count() as u32; MAX_LANES], batches * edges);
        for (index, element) in block.elements().enumerate() {
            let (batch, lane) = (index / MAX_LANES, index % MAX_LANES);
            let first = batch * count;
            for (a, &node) in element.iter().enumerate() {
                nodes[first + a][lane..].fill(node);
                rows[first + a][lane] = graph.row(node) as u32;
                for (b, &other) in element.iter().enumerate() {
                    destinations[(first + a) * count + b][lane] =
                        Destination::new(graph.position_of(node, other), false);
                }
            }
            let position = |a: usize, b: usize| destinations[(first + a) * count + b][lane].index();
            for (pair, (a, b)) in (1..count).flat_map(|b| (0..b).map(move |a| (a, b))).enumerate() {
                ways[batch * edges + pair][lane] = graph.way([position(a, b), position(b, a)]) as u32;
            }
        }
        let reach = |batch: &[Indices]| {
            let owned = batch.as_flattened().iter().filter(|&&row| (row as usize) < graph.rows());
            owned.max().map_or(0, |row| row + 1)
        };
        let reach = rows.chunks_exact(count).map(reach).collect();
        Self { shape: block.shape, elements: block.elements().len(), nodes, rows, ways, destinations, reach }
    }

    /// Marks the first term of each block, in the order in which a kernel with so many lanes adds them.
    fn mark_firsts(&mut self, lanes: usize, begun: &mut [bool]) {
        for batch in self.destinations.chunks_exact_mut(self.shape.node_count().pow(2)) {
            for first_lane in (0..MAX_LANES).step_by(lanes) {
                for destination in batch.iter_mut().flat_map(|pair| &mut pair[first_lane..][..lanes]) {
                    let position = destination.index();
                    *destination = Destination::new(position, !mem::replace(&mut begun[position], true));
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

struct ShapeLoop<'a, K, const D: usize, const N: usize, const G: usize>(Pass<'a, K>);

impl<K: Kernel, const D: usize, const N: usize, const G: usize> Vectorised for ShapeLoop<'_, K, D, N, G> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Pass { kernel, group, graph, cleared } = self.0;
        let (nodes, rows) = (&*group.nodes, &*group.rows);
        let (ways, destinations) = (&*group.ways, &*group.destinations);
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
            let (pairs, edges, next) = (N * N, N * (N - 1) / 2, (batch + 1).min(group.reach.len() - 1));
            for part in 0..MAX_LANES / R::LANES {
                kernel.assemble::<R, D, N, G>(Batch {
                    nodes,
                    rows: &rows[batch * N..][..N],
                    ways: &ways[batch * edges..][..edges],
                    slots: &graph.sweep_order.slots,
                    destinations: &destinations[batch * pairs..][..pairs],
                    next_destinations: &destinations[next * pairs..][..pairs],
                    filled: (group.elements - batch * MAX_LANES).min(MAX_LANES),
                    first_lane: part * R::LANES,
                });
            }
        }
    }
}
