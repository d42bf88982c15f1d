//! Memory that the parts of a step use in turn, so that a run needs only the greatest of their wants.

use std::cell::{RefCell, RefMut};

use bytemuck::{Pod, cast_slice_mut};

#[derive(Default)]
pub struct Scratch(RefCell<Vec<f64>>);

/// What is left of a loan.
pub struct Pieces<'a>(pub &'a mut [f64]);

impl Scratch {
    /// At least so many numbers, which hold whatever the last user left. There can be one loan at a time.
    pub fn lend(&self, length: usize) -> RefMut<'_, Vec<f64>> {
        let mut numbers = self.0.borrow_mut();
        Self::extend(&mut numbers, length);
        numbers
    }

    /// Makes a loan at least so long.
    pub fn extend(numbers: &mut Vec<f64>, length: usize) {
        if numbers.len() < length {
            numbers.reserve_exact(length - numbers.len());
            numbers.resize(length, 0.0);
        }
    }

    /// Makes room for work that allocates much by itself.
    pub fn release(&self) {
        self.0.take();
    }
}

impl<'a> Pieces<'a> {
    /// A table of values that are made of numbers.
    pub fn take<T: Pod>(&mut self, length: usize) -> &'a mut [T] {
        let (piece, rest) = std::mem::take(&mut self.0).split_at_mut(length * size_of::<T>() / size_of::<f64>());
        self.0 = rest;
        cast_slice_mut(piece)
    }
}
