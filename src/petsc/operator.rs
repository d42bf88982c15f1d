//! What a Krylov solver needs of a matrix, which may have no entries that PETSc can see.

use std::ptr;

use super::{
    DistributedVector, World,
    ffi::{self, raw},
};
use crate::error::Result;

/// A counted reference to a PETSc matrix of any type.
pub struct Operator {
    pub(super) handle: raw::Mat,
    pub(super) world: World,
}

impl Operator {
    /// A square matrix of this type, unless the option `<prefix>mat_type` names another.
    pub(super) fn new(world: &World, prefix: &str, kind: &str, block_size: usize, rows: usize) -> Result<Self> {
        let [all_rows] = world.sum([rows as f64]);
        world.agree(ffi::index(all_rows as usize * block_size))?;
        let (size, check) = ((rows * block_size) as raw::PetscInt, |code| world.check_under(prefix, code));
        let (prefix, kind) = (ffi::c_string(prefix)?, ffi::c_string(kind)?);
        let mut operator = Self { handle: ptr::null_mut(), world: world.clone() };
        // SAFETY: the handle is live after the first call, and PETSc copies the strings.
        unsafe {
            check(raw::MatCreate(raw::SpindriftCommWorld(), &mut operator.handle))?;
            let handle = operator.handle;
            check(raw::MatSetOptionsPrefix(handle, prefix.as_ptr()))?;
            check(raw::MatSetSizes(handle, size, size, ffi::DETERMINE, ffi::DETERMINE))?;
            check(raw::MatSetBlockSize(handle, block_size as raw::PetscInt))?;
            check(raw::MatSetType(handle, kind.as_ptr()))?;
            check(raw::MatSetFromOptions(handle))?;
        }
        Ok(operator)
    }

    /// A matrix whose products are those of the `Shell` in `LinearSolver::solve_with`.
    pub fn shell(world: &World, prefix: &str, block_size: usize, rows: usize) -> Result<Self> {
        let operator = Self::new(world, prefix, "shell", block_size, rows)?;
        // SAFETY: the handle is live.
        unsafe {
            world.runtime.check(raw::SpindriftShellSetMultiply(operator.handle, Some(super::shell::multiply)))?;
            world.runtime.check(raw::MatSetUp(operator.handle))?;
        }
        operator.finish()?;
        Ok(operator)
    }

    /// A vector of zeros that fits the matrix.
    pub fn vector(&self) -> Result<DistributedVector> {
        let mut handle = ptr::null_mut();
        // SAFETY: the new vector's only reference passes to its owner.
        unsafe {
            self.world.runtime.check(raw::MatCreateVecs(self.handle, &mut handle, ptr::null_mut()))?;
            Ok(DistributedVector::adopt(&self.world, handle))
        }
    }

    /// For a matrix whose entries PETSc holds.
    pub fn multiply(&self, vector: &DistributedVector, product: &mut DistributedVector) -> Result<()> {
        // SAFETY: the handles are live and distinct, and the borrows keep views of the product away.
        self.world.runtime.check(unsafe { raw::MatMult(self.handle, vector.handle, product.handle) })
    }

    /// Tells PETSc that the values have changed.
    pub fn finish(&self) -> Result<()> {
        // SAFETY: the handle is live.
        unsafe {
            self.world.runtime.check(raw::MatAssemblyBegin(self.handle, raw::MAT_FINAL_ASSEMBLY))?;
            self.world.runtime.check(raw::MatAssemblyEnd(self.handle, raw::MAT_FINAL_ASSEMBLY))
        }
    }
}

impl Drop for Operator {
    fn drop(&mut self) {
        // SAFETY: the handle is live or null, and solvers count their own references to it.
        unsafe { raw::MatDestroy(&mut self.handle) };
    }
}
