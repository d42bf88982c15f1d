//! The order in which the compact matrix keeps its blocks.
//!
//! PETSc keeps a matrix row by row. A Gauss-Seidel sweep mostly needs only the blocks on one side of the diagonal, and
//! would skip half of each row. So the compact matrix has four runs, each row by row: all blocks before the diagonal, the
//! diagonal, all blocks after it, and the columns of other ranks. Reading without gaps takes a third of the time.

use std::ops::Range;

use crate::petsc::Pattern;

/// A block's *position* is its index in this order, as its *slot* is its index in PETSc's. For the columns of other ranks
/// the two are equal.
pub struct SweepOrder {
    lower_starts: Vec<u32>,
    upper_starts: Vec<u32>,
    first_diagonal: usize,
    /// For each position, a local node that carries the values of its column.
    pub column_nodes: Vec<u32>,
}

impl SweepOrder {
    pub fn new(pattern: &Pattern, diagonal_slots: &[u32]) -> Self {
        let column_nodes = &pattern.inner.columns;
        let (offsets, mut lower_starts) = (&pattern.inner.offsets, vec![0]);
        for (row, diagonal) in diagonal_slots.iter().enumerate() {
            lower_starts.push(lower_starts[row] + diagonal - offsets[row]);
        }
        let (rows, first_diagonal) = (pattern.rows(), lower_starts[pattern.rows()]);
        let upper_start = |row: usize| first_diagonal + (rows - row) as u32 + offsets[row] - lower_starts[row];
        let upper_starts = (0..=rows).map(upper_start).collect();
        let mut sweep_order = Self {
            lower_starts,
            upper_starts,
            first_diagonal: first_diagonal as usize,
            column_nodes: column_nodes.to_vec(),
        };
        for row in 0..rows {
            for slot in pattern.inner.range(row) {
                let position = sweep_order.position(pattern, row, slot);
                sweep_order.column_nodes[position] = column_nodes[slot];
            }
        }
        sweep_order
    }

    /// The positions of the columns before the diagonal, for a range of rows.
    #[inline(always)]
    pub fn lower(&self, rows: Range<usize>) -> Range<usize> {
        self.lower_starts[rows.start] as usize..self.lower_starts[rows.end] as usize
    }

    #[inline(always)]
    pub fn diagonal(&self, rows: Range<usize>) -> Range<usize> {
        self.first_diagonal + rows.start..self.first_diagonal + rows.end
    }

    #[inline(always)]
    fn upper(&self, rows: Range<usize>) -> Range<usize> {
        self.upper_starts[rows.start] as usize..self.upper_starts[rows.end] as usize
    }

    /// The first position after the diagonal. From there on, each stands for an edge of its own.
    #[inline(always)]
    pub fn first_edge(&self) -> usize {
        self.upper_starts[0] as usize
    }

    /// All positions of a range of rows.
    #[inline(always)]
    pub fn positions(&self, pattern: &Pattern, rows: Range<usize>) -> [Range<usize>; 4] {
        let [_, outer] = pattern.slots_of_rows(rows.clone());
        [self.lower(rows.clone()), self.diagonal(rows.clone()), self.upper(rows), outer]
    }

    /// What takes a position before, on and after the diagonal to its slot, with wrapping. The row may be the one past
    /// the last.
    #[inline(always)]
    pub fn shifts(&self, pattern: &Pattern, row: usize) -> [u32; 3] {
        let (start, next) = (pattern.inner.offsets[row], (row + 1).min(pattern.rows()));
        let diagonal = start + self.lower_starts[next] - self.lower_starts[row];
        [
            start.wrapping_sub(self.lower_starts[row]),
            diagonal.wrapping_sub((self.first_diagonal + row) as u32),
            (diagonal + 1).wrapping_sub(self.upper_starts[row]),
        ]
    }

    /// The position of a slot in this row, or of the one past the last slot in any.
    #[inline]
    pub fn position(&self, pattern: &Pattern, row: usize, slot: usize) -> usize {
        if slot >= pattern.inner.count() {
            return slot;
        }
        let (offset, lower) = (slot - pattern.inner.range(row).start, self.lower(row..row + 1));
        match offset.checked_sub(lower.len()) {
            None => lower.start + offset,
            Some(0) => self.first_diagonal + row,
            Some(past) => self.upper_starts[row] as usize + past - 1,
        }
    }
}
