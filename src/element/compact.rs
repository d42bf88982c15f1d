//! Blocks of a matrix in single precision.

use bytemuck::{Pod, Zeroable};

/// Four columns of four numbers in single precision, which fill one cache line.
pub type CompactBlock = [[f32; 4]; 4];

/// The index of a compact block, and whether a term is the first of its sum and so replaces what it holds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Destination(u32);

impl Destination {
    pub fn new(index: usize, is_first: bool) -> Self {
        Self((index as u32) << 1 | u32::from(is_first))
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    /// What the term is added to. Selecting spares a pass over the matrix to clear it.
    #[inline(always)]
    pub(super) fn sum_so_far(self, block: &CompactBlock) -> &CompactBlock {
        std::hint::select_unpredictable(self.0 & 1 == 1, &[[0.0; 4]; 4], block)
    }
}
