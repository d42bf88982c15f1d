//! Matrices and preconditioners written in Rust, as PETSc calls them.

use std::{ffi::c_void, ptr};

use super::{DistributedVector, World, ffi::raw};
use crate::error::{Error, Result};

/// What a solve calls where the type of its matrix or of its preconditioner is `shell`.
pub trait Shell {
    fn multiply(&mut self, vector: &DistributedVector, product: &mut DistributedVector) -> Result<()>;
    fn precondition(&mut self, residual: &DistributedVector, correction: &mut DistributedVector) -> Result<()>;
}

/// What PETSc holds on to during one solve.
pub(super) struct Context<'a> {
    pub shell: &'a mut dyn Shell,
    pub world: &'a World,
    pub error: Option<Error>,
}

pub(super) unsafe extern "C" fn multiply(matrix: raw::Mat, input: raw::Vec, output: raw::Vec) -> raw::PetscErrorCode {
    let mut context: *mut c_void = ptr::null_mut();
    // SAFETY: PETSc passes the live matrix and two distinct live vectors, and only `solve_with` sets the context.
    unsafe {
        raw::MatShellGetContext(matrix, (&raw mut context).cast());
        call(context, [input, output], |shell, input, output| shell.multiply(input, output))
    }
}

pub(super) unsafe extern "C" fn precondition(pc: raw::PC, input: raw::Vec, output: raw::Vec) -> raw::PetscErrorCode {
    let mut context: *mut c_void = ptr::null_mut();
    // SAFETY: as in `multiply`.
    unsafe {
        raw::PCShellGetContext(pc, (&raw mut context).cast());
        call(context, [input, output], |shell, input, output| shell.precondition(input, output))
    }
}

/// # Safety
/// `context` is null or points to the `Context` of a running solve, and the vectors are live and distinct.
unsafe fn call(
    context: *mut c_void,
    vectors: [raw::Vec; 2],
    method: impl FnOnce(&mut dyn Shell, &DistributedVector, &mut DistributedVector) -> Result<()>,
) -> raw::PetscErrorCode {
    const FAILED_IN_A_LIBRARY: raw::PetscErrorCode = 76;
    // SAFETY: promised by the caller.
    let Some(context) = (unsafe { context.cast::<Context>().as_mut() }) else { return FAILED_IN_A_LIBRARY };
    // SAFETY: each vector gains the reference that its owner gives up.
    let [input, mut output] = vectors.map(|vector| unsafe {
        raw::PetscObjectReference(vector.cast());
        DistributedVector::adopt(context.world, vector)
    });
    match method(context.shell, &input, &mut output) {
        Ok(()) => 0,
        Err(error) => {
            context.error = Some(error);
            FAILED_IN_A_LIBRARY
        }
    }
}
