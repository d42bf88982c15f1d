//! Krylov solvers.

use std::ptr;

use super::{
    DistributedVector, Operator, Shell, World,
    ffi::{self, raw},
    shell::{self, Context},
};
use crate::error::{Error, Result};

/// A KSP, configured by the options under its prefix.
pub struct LinearSolver {
    handle: raw::KSP,
    preconditioner: raw::PC,
    /// Kept alive by the solver.
    matrix: raw::Mat,
    prefix: String,
    world: World,
}

/// How a solve ended.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub iterations: usize,
    /// Whether the solve converged, or at least cut the residual to a tenth before it gave up.
    pub usable: bool,
}

impl LinearSolver {
    /// `fields` names groups of a block's components, for `<prefix>pc_type fieldsplit`.
    pub fn new(world: &World, prefix: &str, matrix: &Operator, fields: &[(&str, &[usize])]) -> Result<Self> {
        let mut solver = Self {
            handle: ptr::null_mut(),
            preconditioner: ptr::null_mut(),
            matrix: matrix.handle,
            prefix: prefix.into(),
            world: world.clone(),
        };
        let prefix = ffi::c_string(prefix)?;
        // SAFETY: the handles are live once created, and PETSc copies the strings and lists.
        unsafe {
            world.runtime.check(raw::KSPCreate(raw::SpindriftCommWorld(), &mut solver.handle))?;
            world.runtime.check(raw::KSPGetPC(solver.handle, &mut solver.preconditioner))?;
            solver.check(raw::KSPSetOptionsPrefix(solver.handle, prefix.as_ptr()))?;
            solver.check(raw::KSPSetOperators(solver.handle, matrix.handle, matrix.handle))?;
            solver.check(raw::KSPSetFromOptions(solver.handle))?;
            match solver.preconditioner_type().as_str() {
                "shell" => solver.check(raw::PCShellSetApply(solver.preconditioner, Some(shell::precondition)))?,
                "fieldsplit" => {
                    let block_size = fields.iter().map(|(_, components)| components.len() as raw::PetscInt).sum();
                    for (name, components) in fields {
                        let list: Vec<_> = components.iter().map(|&component| component as raw::PetscInt).collect();
                        let (name, count, list) = (ffi::c_string(name)?, list.len() as _, list.as_ptr());
                        solver.check(raw::PCFieldSplitSetBlockSize(solver.preconditioner, block_size))?;
                        solver.check(raw::PCFieldSplitSetFields(
                            solver.preconditioner,
                            name.as_ptr(),
                            count,
                            list,
                            list,
                        ))?;
                    }
                }
                _ => {}
            }
        }
        Ok(solver)
    }

    fn preconditioner_type(&self) -> String {
        let mut kind = ptr::null();
        // SAFETY: PETSc returns null or a terminated string.
        unsafe {
            raw::PCGetType(self.preconditioner, &mut kind);
            ffi::text(kind)
        }
    }

    /// Sets the preconditioner up now instead of in the next solve.
    pub fn set_up(&mut self) -> Result<()> {
        // SAFETY: the handle is live.
        self.check(unsafe { raw::KSPSetUp(self.handle) })?;
        // SAFETY: likewise.
        self.check(unsafe { raw::PCSetUp(self.preconditioner) })
    }

    pub fn solve(&mut self, right_side: &DistributedVector, solution: &mut DistributedVector) -> Result<Outcome> {
        let (mut reason, mut iterations) = (0, 0);
        // SAFETY: all handles are live, and the borrows keep views of the vectors away.
        unsafe {
            self.check(raw::KSPSolve(self.handle, right_side.handle, solution.handle))?;
            self.check(raw::KSPGetConvergedReason(self.handle, &mut reason))?;
            self.check(raw::KSPGetIterationNumber(self.handle, &mut iterations))?;
        }
        let (mut first, mut last) = (0.0, 0.0);
        if reason < 0 {
            // SAFETY: likewise.
            unsafe {
                self.check(raw::VecNorm(right_side.handle, raw::NORM_2, &mut first))?;
                self.check(raw::KSPGetResidualNorm(self.handle, &mut last))?;
            }
        }
        Ok(Outcome { iterations: iterations as usize, usable: reason > 0 || (iterations > 0 && last < 0.1 * first) })
    }

    /// Solves with `shell` standing in for whichever of the matrix and the preconditioner has that type.
    pub fn solve_with(
        &mut self,
        right_side: &DistributedVector,
        solution: &mut DistributedVector,
        shell: &mut dyn Shell,
    ) -> Result<Outcome> {
        let (world, matrix, preconditioner) = (self.world.clone(), self.matrix, self.preconditioner);
        let mut context = Context { shell, world: &world, error: None };
        // SAFETY: the handles are live, other types ignore the calls, and the context is withdrawn while it lives.
        let lend = |context: *mut Context| unsafe {
            raw::PCShellSetContext(preconditioner, context.cast());
            raw::MatShellSetContext(matrix, context.cast());
        };
        lend(&raw mut context);
        let outcome = self.solve(right_side, solution);
        lend(ptr::null_mut());
        context.error.map_or(outcome, Err)
    }

    fn check(&self, code: raw::PetscErrorCode) -> Result<()> {
        self.world.runtime.check(code).map_err(|error| {
            Error::new(error.kind(), format!("{error}; check the PETSc options that start with -{}", self.prefix))
        })
    }
}

impl Drop for LinearSolver {
    fn drop(&mut self) {
        // SAFETY: the handle is live or null.
        unsafe { raw::KSPDestroy(&mut self.handle) };
    }
}
