//! Elements in groups that fill the SIMD lanes, and the loop that runs a kernel over them.

use super::{Graph, Table};
use crate::{
    element::{Instructions, MAX_LANES, Real, Shape, Vectorised, prefetch},
    mesh::ElementBlock,
    petsc::Entries,
};

type Indices = [u32; MAX_LANES];

/// A weak form on the elements with `N` nodes in `D` dimensions, whose geometry differs at `G` quadrature points.
pub trait Kernel {
    /// Whether a batch with these nodes needs any work.
    fn wants(&self, _nodes: &[u32]) -> bool {
        true
    }

    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch);
}

pub struct Batches {
    groups: Vec<Group>,
    pub instructions: Instructions,
}

/// The batches of one shape. Spare lanes of the last repeat an element and add to no row.
struct Group {
    shape: Shape,
    nodes: Vec<Indices>,
    rows: Vec<Indices>,
    slots: Vec<Indices>,
}

/// As many elements as a `Real` has lanes.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    nodes: &'a [Indices],
    rows: &'a [Indices],
    slots: &'a [Indices],
    first_lane: usize,
}

impl Batches {
    pub fn new(blocks: &[ElementBlock], graph: &Graph) -> Self {
        let groups = blocks.iter().map(|block| Group::new(block, graph)).collect();
        Self { groups, instructions: Instructions::chosen() }
    }

    pub fn run(&self, kernel: &mut impl Kernel) {
        for group in &self.groups {
            match group.shape {
                Shape::Triangle => self.instructions.run((&mut *kernel, Sweep::<2, 3, 1>(group))),
                Shape::Quad => self.instructions.run((&mut *kernel, Sweep::<2, 4, 4>(group))),
                Shape::Tet => self.instructions.run((&mut *kernel, Sweep::<3, 4, 1>(group))),
                Shape::Hex => self.instructions.run((&mut *kernel, Sweep::<3, 8, 8>(group))),
                Shape::Prism => self.instructions.run((&mut *kernel, Sweep::<3, 6, 6>(group))),
                Shape::Pyramid => self.instructions.run((&mut *kernel, Sweep::<3, 5, 8>(group))),
            }
        }
    }
}

impl Group {
    fn new(block: &ElementBlock, graph: &Graph) -> Self {
        let count = block.shape.node_count();
        let batches = block.elements().len().div_ceil(MAX_LANES);
        let mut nodes = vec![[0; MAX_LANES]; batches * count];
        let mut rows = vec![[graph.rows() as u32; MAX_LANES]; batches * count];
        let mut slots = vec![[graph.pattern.slot_count() as u32; MAX_LANES]; batches * count * count];
        for (index, element) in block.elements().enumerate() {
            let (first, lane) = (index / MAX_LANES * count, index % MAX_LANES);
            for (a, &node) in element.iter().enumerate() {
                nodes[first + a][lane..].fill(node);
                rows[first + a][lane] = graph.row(node) as u32;
                for (b, &other) in element.iter().enumerate() {
                    slots[(first + a) * count + b][lane] = graph.slot(node, other) as u32;
                }
            }
        }
        Self { shape: block.shape, nodes, rows, slots }
    }
}

struct Sweep<'a, const D: usize, const N: usize, const G: usize>(&'a Group);

impl<K: Kernel, const D: usize, const N: usize, const G: usize> Vectorised for (&mut K, Sweep<'_, D, N, G>) {
    #[inline(always)]
    fn run<R: Real>(self) {
        let (kernel, Sweep(group)) = self;
        for first in (0..group.nodes.len()).step_by(N) {
            let (nodes, rows) = (&group.nodes[first..][..N], &group.rows[first..][..N]);
            if kernel.wants(nodes.as_flattened()) {
                let slots = &group.slots[first * N..][..N * N];
                for part in 0..MAX_LANES / R::LANES {
                    kernel.assemble::<R, D, N, G>(Batch { nodes, rows, slots, first_lane: part * R::LANES });
                }
            }
        }
    }
}

impl Batch<'_> {
    /// The four columns of a table at the nodes.
    #[inline(always)]
    pub fn gather<R: Real, const N: usize>(&self, table: &Table) -> [[R; N]; 4] {
        let mut columns = [[R::zero(); N]; 4];
        for a in 0..N {
            [columns[0][a], columns[1][a], columns[2][a], columns[3][a]] =
                R::gather(table, &self.nodes[a][self.first_lane..]);
        }
        columns
    }

    /// The entry for node `a` in a table by row.
    #[inline(always)]
    pub fn gather_row<R: Real>(&self, table: &Table, a: usize) -> [R; 4] {
        R::gather(table, &self.rows[a][self.first_lane..])
    }

    /// Adds to the row of node `a`.
    #[inline(always)]
    pub fn add_to_row<R: Real>(&self, table: &mut Table, a: usize, values: [R; 4]) {
        let by_lane = R::by_lane(values);
        for lane in 0..R::LANES {
            add::<R>(&mut table[self.rows[a][self.first_lane + lane] as usize], &by_lane[lane]);
        }
    }

    /// Starts to fetch the blocks of one row of the element matrix, which are scattered through memory.
    #[inline(always)]
    pub fn prefetch_blocks<R: Real, const N: usize>(&self, entries: &Entries, a: usize, size: usize) {
        for slots in &self.slots[a * N..][..N] {
            for &slot in &slots[self.first_lane..][..R::LANES] {
                prefetch(entries.inner, slot as usize * size);
                prefetch(entries.inner, slot as usize * size + 8);
            }
        }
    }

    /// Adds the first `size` values to the block of a pair of nodes, numbered `a N + b`.
    #[inline(always)]
    pub fn add_to_block<R: Real>(&self, entries: &mut Entries, pair: usize, values: &[R; 16], size: usize) {
        let mut quartets = [[[0.0; 4]; MAX_LANES]; 4];
        for k in 0..size / 4 {
            quartets[k] = R::by_lane([values[4 * k], values[4 * k + 1], values[4 * k + 2], values[4 * k + 3]]);
        }
        // Blocks have 1, 9 or 16 values, so at most one is left over.
        let last = values[size - 1].to_array();
        for lane in 0..R::LANES {
            if let Some(block) = entries.block(self.slots[pair][self.first_lane + lane] as usize, size) {
                for k in 0..size / 4 {
                    add::<R>(&mut block[4 * k..4 * k + 4], &quartets[k][lane]);
                }
                if size % 4 == 1 {
                    block[size - 1] += last[lane];
                }
            }
        }
    }

    /// Adds to a matrix with one unknown a node.
    #[inline(always)]
    pub fn add_to_entry<R: Real>(&self, entries: &mut Entries, pair: usize, value: R) {
        self.add_to_block(entries, pair, &[value; 16], 1);
    }
}

#[inline(always)]
fn add<R: Real>(sum: &mut [f64], term: &[f64; 4]) {
    sum.copy_from_slice(&R::add_scaled([sum[0], sum[1], sum[2], sum[3]], 1.0, *term));
}
