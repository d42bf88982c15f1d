//! Distributed vectors.

use std::{
    ops::{Deref, DerefMut},
    ptr,
};

use super::{
    World,
    ffi::{self, raw},
};

/// A counted reference to a PETSc vector; `Operator::vector` makes one.
pub struct DistributedVector {
    pub(super) handle: raw::Vec,
    length: usize,
    _world: World,
}

/// This rank's values, to read.
pub struct Reading<'a> {
    handle: raw::Vec,
    values: &'a [f64],
}

/// This rank's values, to change.
pub struct Writing<'a> {
    handle: raw::Vec,
    values: &'a mut [f64],
}

impl DistributedVector {
    /// # Safety
    /// `handle` is a live vector, of whose references one passes to the result.
    pub(super) unsafe fn adopt(world: &World, handle: raw::Vec) -> Self {
        let mut length = 0;
        // SAFETY: promised by the caller.
        unsafe { raw::VecGetLocalSize(handle, &mut length) };
        Self { handle, length: length as usize, _world: world.clone() }
    }

    pub fn read(&self) -> Reading<'_> {
        let mut values = ptr::null();
        // SAFETY: PETSc lends `length` values until the guard restores them.
        unsafe {
            assert!(raw::VecGetArrayRead(self.handle, &mut values) == 0, "a live vector can be read");
            let values = if self.length == 0 { &[] } else { std::slice::from_raw_parts(values, self.length) };
            Reading { handle: self.handle, values }
        }
    }

    pub fn write(&mut self) -> Writing<'_> {
        let mut values = ptr::null_mut();
        // SAFETY: as in `read`; the exclusive borrow keeps other views away.
        unsafe {
            assert!(raw::VecGetArray(self.handle, &mut values) == 0, "a live vector can be written");
            Writing { handle: self.handle, values: ffi::slice_mut(values, self.length) }
        }
    }
}

impl Drop for DistributedVector {
    fn drop(&mut self) {
        // SAFETY: gives up the one reference that this value holds.
        unsafe { raw::VecDestroy(&mut self.handle) };
    }
}

impl Deref for Reading<'_> {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.values
    }
}

impl Drop for Reading<'_> {
    fn drop(&mut self) {
        // SAFETY: returns what `read` borrowed.
        unsafe { raw::VecRestoreArrayRead(self.handle, &mut self.values.as_ptr()) };
    }
}

impl Deref for Writing<'_> {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.values
    }
}

impl DerefMut for Writing<'_> {
    fn deref_mut(&mut self) -> &mut [f64] {
        self.values
    }
}

impl Drop for Writing<'_> {
    fn drop(&mut self) {
        // SAFETY: returns what `write` borrowed.
        unsafe { raw::VecRestoreArray(self.handle, &mut self.values.as_mut_ptr()) };
    }
}
