//! Elements in groups that fill the SIMD lanes, and the loop that runs a kernel over them.
//!
//! Only the way along each edge of an element is stored. Nodes, rows and places in a matrix are worked out for each batch,
//! as they would take four times the memory.

use std::{iter::zip, mem, rc::Rc};

use super::{
    Graph,
    batch::{Batch, Destinations, Indices, Kernel, Target, Way, Ways, pair_of_nodes},
};
use crate::{
    buffer::Buffer,
    element::{Destination, Instructions, MAX_LANES, MAX_NODES, Real, Shape, Vectorised, prefetch},
    mesh::ElementBlock,
};

/// How many batches ahead their indices are fetched.
const LOOK_AHEAD: usize = 6;
/// The edges are sorted like the elements, so later batches need those about so far past the edges of this one.
const EDGES_AHEAD: usize = 64;

/// The indices of all batches, which stay as they are when nodes move.
pub struct Batches {
    graph: Rc<Graph>,
    groups: Vec<Group>,
    /// By way: the position of the block in the row from which it leads.
    positions: Vec<u32>,
    instructions: Instructions,
}

/// The batches of one shape. Spare lanes of the last repeat an element and add to no row.
struct Group {
    shape: Shape,
    /// Those of the mesh, element after element.
    nodes: Rc<Vec<u32>>,
    ways: Buffer<Ways>,
    /// For each batch, one past the last row that it uses.
    reach: Vec<u32>,
}

impl Batches {
    pub fn new(blocks: &[ElementBlock], graph: &Rc<Graph>, instructions: Instructions) -> Self {
        let mut groups: Vec<_> = blocks.iter().map(|block| Group::new(block, graph)).collect();
        let mut begun = vec![false; 2 * graph.edge_count()];
        groups.iter_mut().for_each(|group| group.mark_firsts(instructions.lanes(), &mut begun));
        Self { graph: graph.clone(), groups, positions: graph.positions_by_way(), instructions }
    }

    pub fn run(&self, kernel: &mut impl Kernel) {
        let (graph, positions, mut cleared) = (&*self.graph, &self.positions[..], 0);
        for group in &self.groups {
            let pass = Pass { kernel: &mut *kernel, group, graph, positions, cleared: &mut cleared };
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
        let (batches, pairs) = (block.elements().len().div_ceil(MAX_LANES), pair_of_nodes(0, count));
        let mut ways = Buffer::filled([Way::new(graph.way_to_nowhere()); MAX_LANES], batches * pairs);
        for (index, element) in block.elements().enumerate() {
            for (a, b) in (1..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
                ways[index / MAX_LANES * pairs + pair_of_nodes(a, b)][index % MAX_LANES] =
                    Way::new(graph.way(element[a], element[b]));
            }
        }
        let reach = |nodes: &[u32]| {
            let owned = nodes.iter().map(|&node| graph.row(node)).filter(|&row| row < graph.rows());
            owned.max().map_or(0, |row| row as u32 + 1)
        };
        let reach = block.nodes.chunks(MAX_LANES * count).map(reach).collect();
        Self { shape: block.shape, nodes: block.nodes.clone(), ways, reach }
    }

    /// Marks the first term of each block off the diagonal, in the order in which a kernel with so many lanes adds them.
    fn mark_firsts(&mut self, lanes: usize, begun: &mut [bool]) {
        let count = self.shape.node_count();
        let blocks = (0..count).flat_map(|a| (0..count).filter(move |&b| b != a).map(move |b| (a, b)));
        let order: Vec<_> = blocks.map(|(a, b)| (pair_of_nodes(a.min(b), a.max(b)), a > b)).collect();
        for batch in self.ways.chunks_exact_mut(pair_of_nodes(0, count)) {
            for first_lane in (0..MAX_LANES).step_by(lanes) {
                for &(pair, is_back) in &order {
                    for way in &mut batch[pair][first_lane..][..lanes] {
                        if begun.get_mut(way.index(is_back)).is_some_and(|begun| !mem::replace(begun, true)) {
                            way.mark_as_first(is_back);
                        }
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
    positions: &'a [u32],
    /// How many rows of the matrix have been cleared.
    cleared: &'a mut usize,
}

struct ShapeLoop<'a, K, const D: usize, const N: usize, const G: usize>(Pass<'a, K>);

impl<K: Kernel, const D: usize, const N: usize, const G: usize> Vectorised for ShapeLoop<'_, K, D, N, G> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Pass { kernel, group, graph, positions, cleared } = self.0;
        let (all_ways, pairs, target) = (&*group.ways, pair_of_nodes(0, N), kernel.target());
        // For the even and the odd batches, so that those of the next can be fetched.
        let mut destinations = [[[[Destination::new(0, false); MAX_LANES]; N]; N]; 2];
        let (mut slots, mut aimed) = ([[[0; MAX_LANES]; N]; N], None);
        for (batch, elements) in group.nodes.chunks(MAX_LANES * N).enumerate() {
            for line in 0..N.div_ceil(2) {
                prefetch(elements, (LOOK_AHEAD * N + 2 * line) * MAX_LANES);
            }
            if !kernel.wants(elements) {
                continue;
            }
            let (reach, ways) = (group.reach[batch] as usize, &all_ways[batch * pairs..][..pairs]);
            if *cleared < reach {
                kernel.clear(graph, mem::replace(cleared, reach)..reach);
            }
            for line in 0..pairs.div_ceil(2) {
                prefetch(ways, LOOK_AHEAD * pairs + 2 * line);
            }
            let (nodes, rows) = by_lane::<N>(elements, graph);
            if target != Target::Nothing {
                let own = &mut destinations[batch % 2];
                if aimed != Some(batch) {
                    aim(own, ways, positions);
                }
                aim_at_diagonal(own, &rows, graph);
            }
            if target == Target::Slots {
                find_slots(&mut slots, &destinations[batch % 2], &rows, graph);
            } else if target == Target::CompactBlocks && batch + 1 < group.reach.len() {
                aim(&mut destinations[(batch + 1) % 2], &all_ways[(batch + 1) * pairs..][..pairs], positions);
                aimed = Some(batch + 1);
            }
            for part in 0..MAX_LANES / R::LANES {
                kernel.assemble::<R, D, N, G>(Batch {
                    nodes: &nodes,
                    rows: &rows,
                    ways,
                    slots: slots.as_flattened(),
                    destinations: destinations[batch % 2].as_flattened(),
                    next_destinations: destinations[(batch + 1) % 2].as_flattened(),
                    filled: elements.len() / N,
                    first_lane: part * R::LANES,
                });
            }
        }
    }
}

/// The nodes of a batch's elements, and their rows.
#[inline(always)]
fn by_lane<const N: usize>(elements: &[u32], graph: &Graph) -> ([Indices; N], [Indices; N]) {
    let (elements, mut nodes, mut rows) = (elements.as_chunks::<N>().0, [[0; MAX_LANES]; N], [[0; MAX_LANES]; N]);
    if let Ok(elements) = <&[[u32; N]; MAX_LANES]>::try_from(elements) {
        for a in 0..N {
            for lane in 0..MAX_LANES {
                nodes[a][lane] = elements[lane][a];
            }
        }
        // An owned node is its own row.
        if (elements.as_flattened().iter().fold(0, |most, &node| node.max(most)) as usize) < graph.rows() {
            return (nodes, nodes);
        }
        for (row, &node) in zip(rows.as_flattened_mut(), nodes.as_flattened()) {
            *row = graph.row(node) as u32;
        }
        return (nodes, rows);
    }
    let (spare_nodes, spare_rows) = by_lane_with_spares(elements.as_flattened(), N, graph);
    nodes.copy_from_slice(&spare_nodes[..N]);
    rows.copy_from_slice(&spare_rows[..N]);
    (nodes, rows)
}

#[cold]
fn by_lane_with_spares(elements: &[u32], count: usize, graph: &Graph) -> ([Indices; MAX_NODES], [Indices; MAX_NODES]) {
    let (mut nodes, mut rows) = ([[0; MAX_LANES]; MAX_NODES], [[graph.rows() as u32; MAX_LANES]; MAX_NODES]);
    for (lane, element) in elements.chunks_exact(count).enumerate() {
        for (a, &node) in element.iter().enumerate() {
            nodes[a][lane..].fill(node);
            rows[a][lane] = graph.row(node) as u32;
        }
    }
    (nodes, rows)
}

/// Off the diagonal.
#[inline(always)]
fn aim<const N: usize>(destinations: &mut [[Destinations; N]; N], ways: &[Ways], positions: &[u32]) {
    let both_ways = positions.as_chunks::<2>().0;
    // No edge lies beyond it, and saying so spares a branch for each.
    let Some(last) = both_ways.len().checked_sub(1) else { return };
    for b in 1..N {
        for a in 0..b {
            let (ways, mut found) = (ways[pair_of_nodes(a, b)], [[0; 2]; MAX_LANES]);
            prefetch(both_ways, ways[0].edge() + EDGES_AHEAD);
            for lane in 0..MAX_LANES {
                found[lane] = both_ways[ways[lane].edge().min(last)];
            }
            let (mut there, mut back) = (destinations[a][b], destinations[b][a]);
            for lane in 0..MAX_LANES {
                (there[lane], back[lane]) = ways[lane].destinations(found[lane]);
            }
            (destinations[a][b], destinations[b][a]) = (there, back);
        }
    }
}

#[inline(always)]
fn aim_at_diagonal<const N: usize>(destinations: &mut [[Destinations; N]; N], rows: &[Indices; N], graph: &Graph) {
    let [first, count, nowhere] =
        [graph.sweep_order.diagonal(0..0).start, graph.rows(), graph.pattern.slot_count()].map(|index| index as u32);
    for a in 0..N {
        for lane in 0..MAX_LANES {
            let row = rows[a][lane];
            destinations[a][a][lane] =
                Destination::new(if row < count { first + row } else { nowhere } as usize, false);
        }
    }
}

#[inline(always)]
fn find_slots<const N: usize>(
    slots: &mut [[Indices; N]; N],
    destinations: &[[Destinations; N]; N],
    rows: &[Indices; N],
    graph: &Graph,
) {
    let (order, inner) = (&graph.sweep_order, graph.pattern.inner.count() as u32);
    let (first_diagonal, first_edge) = (order.diagonal(0..0).start as u32, order.first_edge() as u32);
    for a in 0..N {
        let mut shifts = [[0; MAX_LANES]; 3];
        for lane in 0..MAX_LANES {
            [shifts[0][lane], shifts[1][lane], shifts[2][lane]] = order.shifts(&graph.pattern, rows[a][lane] as usize);
        }
        for b in 0..N {
            for lane in 0..MAX_LANES {
                let position = destinations[a][b][lane].index() as u32;
                let shift = if position < first_diagonal { shifts[0][lane] } else { shifts[1][lane] };
                let shift = if position < first_edge { shift } else { shifts[2][lane] };
                slots[a][b][lane] = position.wrapping_add(if position < inner { shift } else { 0 });
            }
        }
    }
}
