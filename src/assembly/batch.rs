//! Moving values between the nodes and the lanes of a batch of elements.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::{Block, Graph};
use crate::{
    element::{CompactBlock, Destination, MAX_LANES, Real, Rough, prefetch, unrolled},
    petsc::Entries,
};

pub type Indices = [u32; MAX_LANES];
pub type Destinations = [Destination; MAX_LANES];
pub type Ways = [Way; MAX_LANES];

/// A way in the graph between two nodes of an element. Its two lowest bits say whether the element is the first to add to
/// the block for that way, and to the one for the way back.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Way(u32);

impl Way {
    pub(super) fn new(index: usize) -> Self {
        Self((index as u32) << 2)
    }

    #[inline(always)]
    pub(super) fn index(self, is_back: bool) -> usize {
        (self.0 >> 2) as usize ^ usize::from(is_back)
    }

    pub(super) fn mark_as_first(&mut self, is_back: bool) {
        self.0 |= 1 << u32::from(is_back);
    }

    #[inline(always)]
    pub(super) fn edge(self) -> usize {
        self.index(false) / 2
    }

    /// There and back, given the positions of both ways of its edge. Free of branches, so that lanes go together.
    #[inline(always)]
    pub(super) fn destinations(self, [first, second]: [u32; 2]) -> (Destination, Destination) {
        let swap = (first ^ second) & (self.0 >> 2 & 1).wrapping_neg();
        (
            Destination::new((first ^ swap) as usize, self.0 & 1 != 0),
            Destination::new((second ^ swap) as usize, self.0 & 2 != 0),
        )
    }
}

/// The number of the pair `a < b` among the nodes of an element.
#[inline(always)]
pub const fn pair_of_nodes(a: usize, b: usize) -> usize {
    b * (b - 1) / 2 + a
}

/// The kind of matrix that a kernel adds to.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Nothing,
    Slots,
    CompactBlocks,
}

/// A weak form on the elements with `N` nodes in `D` dimensions, whose mapping differs at `G` quadrature points.
pub trait Kernel {
    /// Whether a batch with these nodes needs any work.
    fn wants(&self, _nodes: &[u32]) -> bool {
        true
    }

    fn target(&self) -> Target {
        Target::Nothing
    }

    /// Zeroes what it adds to in these rows. Each is named once, just before its first use, so that it stays in cache.
    fn clear(&mut self, _graph: &Graph, _rows: Range<usize>) {}

    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch);
}

/// The elements are sorted by their nodes, so later batches need the nodes about so far past those of this one.
const NODES_AHEAD: usize = 24;

/// Four numbers for each local node, or for each row and one more that stands for other ranks' rows. Vectors of a
/// struct with four named numbers are cast to this.
pub type Packed = [[f64; 4]];

/// The four columns of a table, each at the `N` nodes of the elements.
pub type Columns<R, const N: usize> = [[R; N]; 4];

/// As many elements as a `Real` has lanes.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub(super) nodes: &'a [Indices],
    pub(super) rows: &'a [Indices],
    /// By `pair_of_nodes`.
    pub(super) ways: &'a [Ways],
    /// For each pair of nodes, numbered `a N + b`, if the kernel's target is slots.
    pub(super) slots: &'a [Indices],
    /// The same if it is the compact matrix: for this batch, and off the diagonal for the next.
    pub(super) destinations: &'a [Destinations],
    pub(super) next_destinations: &'a [Destinations],
    /// How many of the `MAX_LANES` lanes hold an element of their own.
    pub(super) filled: usize,
    pub(super) first_lane: usize,
}

impl Batch<'_> {
    /// The four columns of each table at the nodes.
    #[inline(always)]
    pub fn gather<R: Real, const N: usize, const T: usize>(&self, tables: [&Packed; T]) -> [Columns<R, N>; T] {
        // With one length for all, each index is checked once.
        let (length, mut gathered) = (tables[0].len(), [[[R::zero(); N]; 4]; T]);
        unrolled!(for a in 0..(N) {
            let nodes = &self.nodes[a][self.first_lane..];
            for t in 0..T {
                let columns = &mut gathered[t];
                [columns[0][a], columns[1][a], columns[2][a], columns[3][a]] = R::gather(&tables[t][..length], nodes);
                prefetch(tables[t], nodes[0] as usize + NODES_AHEAD);
            }
        });
        gathered
    }

    /// The entry for node `a` in a table by row.
    #[inline(always)]
    pub fn gather_row<R: Real>(&self, table: &Packed, a: usize) -> [R; 4] {
        R::gather(table, self.lanes::<R, _>(self.rows, a))
    }

    /// One, but zero in spare lanes.
    #[inline(always)]
    pub fn presence<R: Real>(&self) -> R {
        const STEP: [[f64; MAX_LANES]; 2] = [[1.0; MAX_LANES], [0.0; MAX_LANES]];
        R::load(&STEP.as_flattened()[MAX_LANES - self.filled + self.first_lane..])
    }

    /// Adds to the row of node `a`.
    #[inline(always)]
    pub fn add_to_row<R: Real>(&self, table: &mut Packed, a: usize, values: [R; 4]) {
        let by_lane = R::by_lane(values);
        for (lane, &row) in self.lanes::<R, _>(self.rows, a).iter().enumerate() {
            add::<R>(&mut table[row as usize], &by_lane[lane]);
        }
    }

    /// Adds four numbers and a fifth to the slot of a pair of nodes, in tables with one more entry for other ranks' rows.
    #[inline(always)]
    pub fn add_to_slot<R: Real>(
        &self,
        (fours, fifths): (&mut Packed, &mut [f64]),
        pair: usize,
        four: [R; 4],
        fifth: R,
    ) {
        let by_lane = R::by_lane(four);
        for (lane, &slot) in self.lanes::<R, _>(self.slots, pair).iter().enumerate() {
            let slot = slot as usize;
            add::<R>(&mut fours[slot], &by_lane[lane]);
            fifths[slot] += fifth.as_slice()[lane];
        }
    }

    /// Adds to the nodes' rows of a vector with one unknown a node.
    #[inline(always)]
    pub fn add_to_rows<R: Real, const N: usize>(&self, vector: &mut [f64], values: &[R; N]) {
        for a in 0..N {
            let by_lane = values[a].as_slice();
            for (lane, &row) in self.lanes::<R, _>(self.rows, a).iter().enumerate() {
                vector[row as usize] += by_lane[lane];
            }
        }
    }

    /// Adds to a matrix with one unknown a node.
    #[inline(always)]
    pub fn add_to_entries<R: Real, const N: usize>(&self, entries: &mut Entries, values: &[[R; N]; N]) {
        let entries = entries.reborrow();
        for (pair, value) in values.as_flattened().iter().enumerate() {
            let by_lane = value.as_slice();
            for (lane, &slot) in self.lanes::<R, _>(self.slots, pair).iter().enumerate() {
                let slot = slot as usize;
                match entries.inner.get_mut(slot) {
                    Some(entry) => *entry += by_lane[lane],
                    None => add_outside(entries.outer, slot - entries.inner.len(), by_lane[lane]),
                }
            }
        }
    }

    /// Adds the values above the diagonal to a table by way.
    #[inline(always)]
    pub fn add_to_ways<R: Real, const N: usize>(&self, table: &mut [f64], values: &[[R; N]; N]) {
        for b in 1..N {
            for a in 0..b {
                let ways = self.lanes::<R, _>(self.ways, pair_of_nodes(a, b));
                for (lane, value) in values[a][b].as_slice().iter().enumerate() {
                    table[ways[lane].index(false)] += value;
                }
            }
        }
    }

    /// Starts to fetch the next batch's blocks, for one row of the element matrix so that the waits overlap with work.
    #[inline(always)]
    pub fn prefetch_blocks<R: Real, const N: usize>(&self, blocks: &[CompactBlock], a: usize) {
        for b in (0..N).filter(|&b| b != a) {
            for destination in self.lanes::<R, _>(self.next_destinations, a * N + b) {
                prefetch(blocks, destination.index());
            }
        }
    }

    /// Adds to the block of a pair of nodes, in a matrix of PETSc's with `D + 1` unknowns a node.
    #[inline(always)]
    pub fn add_to_block<R: Real, const D: usize>(&self, entries: &mut Entries, pair: usize, block: &Block<R>) {
        let (size, mut columns) = (D + 1, [[[0.0; 4]; MAX_LANES]; 4]);
        for j in 0..size {
            columns[j] = R::by_lane(block[j]);
        }
        for (lane, &slot) in self.lanes::<R, _>(self.slots, pair).iter().enumerate() {
            let Some(values) = entries.block(slot as usize, size * size) else { continue };
            for j in 0..size {
                for i in 0..size {
                    values[j * size + i] += columns[j][lane][i];
                }
            }
        }
    }

    /// Adds to the compact blocks of `count` pairs from this one on, which are the first parts of the `terms`. A kernel
    /// takes the pairs in ascending order, as the first term of a block off the diagonal replaces what it held.
    #[inline(always)]
    pub fn add_to_compact<R: Real>(
        &self,
        blocks: &mut [CompactBlock],
        pair: usize,
        count: usize,
        terms: &Block<R::Rough>,
    ) {
        R::Rough::add_to(blocks, &self.destinations[pair..pair + count], self.first_lane, terms);
    }

    /// This batch's lanes of one entry of a list.
    #[inline(always)]
    fn lanes<'a, R: Real, T>(&self, list: &'a [[T; MAX_LANES]], entry: usize) -> &'a [T] {
        &list[entry][self.first_lane..][..R::LANES]
    }
}

#[inline(always)]
fn add<R: Real>(sum: &mut [f64; 4], term: &[f64; 4]) {
    *sum = R::add_scaled(*sum, 1.0, *term);
}

/// Adds to a column of another rank. Past the last lie other ranks' rows, which get nothing.
#[inline(always)]
fn add_outside(outer: &mut [f64], index: usize, value: f64) {
    if let Some(entry) = outer.get_mut(index) {
        *entry += value;
    }
}
