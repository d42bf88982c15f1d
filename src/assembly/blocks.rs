//! The two forms in which a matrix can be assembled.

use std::ops::{Add, Mul};

use super::Graph;
use crate::{
    element::{CompactBlock, Real, prefetch},
    petsc::Entries,
};

/// Up to four columns of up to four equations.
pub type Block<T = f64> = [[T; 4]; 4];

pub enum Blocks<'a> {
    /// In PETSc's storage by slot, with so many unknowns a node.
    Exact(Entries<'a>, usize),
    /// In single precision by position, with one more block at the end for other ranks' rows.
    Compact(&'a mut [CompactBlock]),
}

impl Blocks<'_> {
    /// Lets `change` work on a block, unless it belongs to another rank's row.
    #[inline(always)]
    pub fn edit(&mut self, graph: &Graph, row: usize, slot: usize, change: impl FnOnce(&mut Block)) {
        match self {
            Self::Exact(entries, size) => {
                let Some(values) = entries.block(slot, *size * *size) else { return };
                let mut block = unpack(values, *size);
                change(&mut block);
                values.chunks_exact_mut(*size).zip(block).for_each(|(to, from)| to.copy_from_slice(&from[..*size]));
            }
            Self::Compact(blocks) => {
                let stored = &mut blocks[graph.position(row, slot)];
                let mut block = widen(stored);
                change(&mut block);
                *stored = round(block);
            }
        }
    }

    /// Multiplies the blocks of a row by `factors` from the left.
    pub fn combine_equations(&mut self, graph: &Graph, row: usize, factors: &Block) {
        if let Self::Compact(blocks) = self {
            let factors = round(*factors);
            for positions in graph.positions(row..row + 1) {
                blocks[positions].iter_mut().for_each(|block| multiply(&factors, block));
            }
        } else {
            for slot in graph.pattern.slots(row).into_iter().flatten() {
                self.edit(graph, row, slot, |block| multiply(factors, block));
            }
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, graph: &Graph, row: usize) {
        if let Self::Compact(blocks) = self {
            for positions in graph.positions(row..row + 1) {
                positions.for_each(|position| prefetch(blocks, position));
            }
        }
    }
}

/// Copies a matrix with `size` unknowns a node into its compact form.
pub fn compact(graph: &Graph, entries: &mut Entries, size: usize, blocks: &mut [CompactBlock]) {
    for row in 0..graph.rows() {
        for slot in graph.pattern.slots(row).into_iter().flatten() {
            if let Some(values) = entries.block(slot, size * size) {
                blocks[graph.position(row, slot)] = round(unpack(values, size));
            }
        }
    }
}

#[inline(always)]
pub fn round(block: Block) -> CompactBlock {
    let mut rounded = [[0.0; 4]; 4];
    rounded.as_flattened_mut().iter_mut().zip(block.as_flattened()).for_each(|(to, &from)| *to = from as f32);
    rounded
}

#[inline(always)]
pub fn widen([a, b, c, d]: &CompactBlock) -> Block {
    [f64::widen(*a), f64::widen(*b), f64::widen(*c), f64::widen(*d)]
}

#[inline(always)]
fn multiply<T: Copy + Add<Output = T> + Mul<Output = T>>(left: &Block<T>, right: &mut Block<T>) {
    for column in right {
        let [a, b, c, d] = *column;
        for i in 0..4 {
            column[i] = left[0][i] * a + left[1][i] * b + left[2][i] * c + left[3][i] * d;
        }
    }
}

#[inline(always)]
fn unpack(values: &[f64], size: usize) -> Block {
    let mut block = [[0.0; 4]; 4];
    block.iter_mut().zip(values.chunks_exact(size)).for_each(|(to, from)| to[..size].copy_from_slice(from));
    block
}
