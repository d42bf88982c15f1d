//! Moving values between the nodes and the lanes of a batch of elements.

use std::ops::Range;

use super::{Block, Blocks, Graph};
use crate::{
    element::{CompactBlock, Destination, MAX_LANES, Real, prefetch, unrolled},
    petsc::Entries,
};

pub type Indices = [u32; MAX_LANES];
pub type Destinations = [Destination; MAX_LANES];

/// How many batches ahead their indices are fetched.
pub const LOOK_AHEAD: usize = 4;

/// A weak form on the elements with `N` nodes in `D` dimensions, whose mapping differs at `G` quadrature points.
pub trait Kernel {
    /// Whether a batch with these nodes needs any work.
    fn wants(&self, _nodes: &[u32]) -> bool {
        true
    }

    /// Zeroes these rows of a matrix of PETSc's. Each is named once, just before its first use, so that it stays in cache.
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
    /// From each node to each later one, in the order of the later.
    pub(super) ways: &'a [Indices],
    /// Those of the positions.
    pub(super) slots: &'a [u32],
    /// In the compact matrix, for each pair of nodes, numbered `a N + b`: of this batch and of the next.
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
        for (lane, &destination) in self.lanes::<R, _>(self.destinations, pair).iter().enumerate() {
            let slot = self.slot(destination);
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
            for (lane, &destination) in self.lanes::<R, _>(self.destinations, pair).iter().enumerate() {
                let slot = self.slot(destination);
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
                let ways = self.lanes::<R, _>(self.ways, b * (b - 1) / 2 + a);
                for (lane, value) in values[a][b].as_slice().iter().enumerate() {
                    table[ways[lane] as usize] += value;
                }
            }
        }
    }

    /// Starts to fetch the next batch's blocks, for one row of the element matrix so that the waits overlap with work.
    #[inline(always)]
    pub fn prefetch_blocks<R: Real, const N: usize>(&self, blocks: &[CompactBlock], a: usize) {
        for destinations in &self.next_destinations[a * N..][..N] {
            for destination in &destinations[self.first_lane..][..R::LANES] {
                prefetch(blocks, destination.index());
            }
        }
    }

    /// Adds to the block of a pair of nodes, in a matrix with `D + 1` unknowns a node. A kernel calls this for each
    /// pair in ascending order, as the first term of a compact block replaces what it held.
    #[inline(always)]
    pub fn add_to_block<R: Real, const D: usize>(&self, matrix: &mut Blocks, pair: usize, block: &Block<R>) {
        match matrix {
            Blocks::Compact(blocks) => R::add_rounded(blocks, self.lanes::<R, _>(self.destinations, pair), block),
            Blocks::Exact(entries, _) => {
                let (size, mut columns) = (D + 1, [[[0.0; 4]; MAX_LANES]; 4]);
                for j in 0..size {
                    columns[j] = R::by_lane(block[j]);
                }
                for (lane, &destination) in self.lanes::<R, _>(self.destinations, pair).iter().enumerate() {
                    let Some(values) = entries.block(self.slot(destination), size * size) else { continue };
                    for j in 0..size {
                        for i in 0..size {
                            values[j * size + i] += columns[j][lane][i];
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn slot(&self, destination: Destination) -> usize {
        self.slots[destination.index()] as usize
    }

    /// This batch's lanes of one entry of a list. Starts to fetch the same entry of a later batch.
    #[inline(always)]
    fn lanes<'a, R: Real, T>(&self, list: &'a [[T; MAX_LANES]], entry: usize) -> &'a [T] {
        prefetch(list, LOOK_AHEAD * list.len() + entry);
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
