//! Memory that the parts of a step use in turn, so that a run needs only the greatest of their wants.

use std::cell::{RefCell, RefMut};

use bytemuck::{Pod, cast_slice_mut};

use crate::{buffer::Buffer, petsc};

/// What a step usually wants at most, in numbers for each node.
const USUAL: usize = 64;
/// On fewer nodes, getting memory back from the system takes longer than it is worth.
const WORTH_RELEASING: usize = 50_000;

pub struct Scratch {
    numbers: RefCell<Buffer<f64>>,
    nodes: usize,
}

/// What is left of a loan.
pub struct Pieces<'a>(pub &'a mut [f64]);

impl Scratch {
    pub fn new(nodes: usize) -> Self {
        Self { numbers: RefCell::new(Buffer::zeroed(USUAL * nodes)), nodes }
    }

    /// At least so many numbers, which hold whatever the last user left. There can be one loan at a time.
    pub fn lend(&self, length: usize) -> RefMut<'_, Buffer<f64>> {
        let mut numbers = self.numbers.borrow_mut();
        if numbers.len() < length {
            *numbers = Buffer::zeroed(2 * length);
        }
        numbers
    }

    /// Makes a loan at least so long, and keeps what it holds.
    pub fn extend(loan: &mut Buffer<f64>, length: usize) {
        if loan.len() < length {
            let earlier = std::mem::replace(loan, Buffer::zeroed(2 * length));
            loan[..earlier.len()].copy_from_slice(&earlier);
        }
    }

    /// Hands the memory back for work that takes much by itself, and afterwards what that has freed.
    pub fn make_room_for<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.nodes < WORTH_RELEASING {
            return work();
        }
        self.numbers.replace(Buffer::zeroed(USUAL * self.nodes));
        let result = work();
        petsc::return_freed_memory();
        result
    }
}

impl<'a> Pieces<'a> {
    /// How many numbers a value takes up.
    pub const fn width<T>() -> usize {
        size_of::<T>() / size_of::<f64>()
    }

    /// A table of values that are made of numbers.
    pub fn take<T: Pod>(&mut self, length: usize) -> &'a mut [T] {
        let (piece, rest) = std::mem::take(&mut self.0).split_at_mut(length * Self::width::<T>());
        self.0 = rest;
        cast_slice_mut(piece)
    }
}
