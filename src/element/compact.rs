//! Blocks of a matrix in single precision.

use bytemuck::{Pod, Zeroable};

/// The most lanes that any instruction set has.
pub const MAX_LANES: usize = 8;

/// Four columns of four numbers in single precision, which fill one cache line.
pub type CompactBlock = [[f32; 4]; 4];

/// The index of a compact block, and whether a term is the first of its sum and so replaces what it holds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Destination(u32);

impl Destination {
    #[inline(always)]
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

/// What the blocks of a matrix are worked out in.
pub trait Ring: Copy {
    fn nought() -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// Adds `left right`.
    fn accumulate(&mut self, left: Self, right: Self);
}

/// The entries of `WIDTH` compact blocks for each of the lanes of `R`. Single precision is enough for them, and fits two.
pub trait Rough<R>: Ring {
    const WIDTH: usize;

    /// With a width of 1, the second is left out.
    fn of(first: R, second: R) -> Self;
    /// Adds the first part of the terms to the lanes of the first `destinations`, and then any second part to the second.
    fn add_to(
        blocks: &mut [CompactBlock],
        destinations: &[[Destination; MAX_LANES]],
        first_lane: usize,
        terms: &[[Self; 4]; 4],
    );
}
