//! Krylov solvers.

use std::{cell::Cell, ptr};

use super::{
    DistributedVector, Operator, Shell, World,
    ffi::{self, raw},
    shell::{self, Context},
};
use crate::error::Result;

/// A solve that stays short of what is required goes on from its true residual, at most so often.
const MOST_ROUNDS: usize = 20;

/// A KSP, configured by the options under its prefix.
pub struct LinearSolver {
    handle: raw::KSP,
    preconditioner: raw::PC,
    /// Kept alive by the solver.
    matrix: raw::Mat,
    prefix: String,
    world: World,
    /// The reduction that the true residual must show, if the solver's own word is not to be taken.
    required: Option<f64>,
    /// After an error PETSc leaves borrowed vectors in a multigrid's levels, and destroying it would free them twice.
    has_failed: Cell<bool>,
}

/// How a solve ended.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub iterations: usize,
    pub usable: bool,
}

impl Outcome {
    /// A solve that gives up is still usable if it has cut the residual to this share.
    pub const USABLE: f64 = 0.1;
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
            required: None,
            has_failed: Cell::new(false),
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

    /// Makes each solve show this reduction in its true residual. Options can make PETSc stop on any other norm, or none.
    pub fn require(&mut self, reduction: f64) {
        self.required = Some(reduction);
    }

    /// The reduction at which solves stop, and their most iterations.
    pub fn tolerances(&self) -> Result<(f64, usize)> {
        let (mut relative, mut iterations, unwanted) = (0.0, 0, ptr::null_mut());
        // SAFETY: the handle is live, and PETSc skips what is null.
        self.check(unsafe { raw::KSPGetTolerances(self.handle, &mut relative, unwanted, unwanted, &mut iterations) })?;
        Ok((relative, iterations as usize))
    }

    /// Multiplies that reduction, unless the user does more than watch the solves.
    pub fn scale_tolerance(&mut self, factor: f64) -> Result<()> {
        if self.required.is_some() {
            return Ok(());
        }
        let reduction = factor * self.tolerances()?.0;
        // SAFETY: the handle is live.
        self.check(unsafe { raw::SpindriftSetReduction(self.handle, reduction) })
    }

    pub fn solve(&mut self, right_side: &DistributedVector, solution: &mut DistributedVector) -> Result<Outcome> {
        let first = if self.required.is_some() { self.norm(right_side)? } else { 0.0 };
        if !first.is_finite() {
            // That is no fault of the options.
            solution.write().fill(f64::NAN);
            return Ok(Outcome { iterations: 0, usable: true });
        }
        let (reason, mut iterations) = self.iterate(right_side, solution)?;
        let Some(required) = self.required else {
            let mut last = 0.0;
            // SAFETY: the handle is live.
            self.check(unsafe { raw::KSPGetResidualNorm(self.handle, &mut last) })?;
            return Ok(Outcome {
                iterations,
                usable: reason > 0 || (iterations > 0 && last < Outcome::USABLE * self.norm(right_side)?),
            });
        };
        let (residual, mut correction) = (self.like(solution)?, self.like(solution)?);
        let mut before = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            // SAFETY: all handles are live and distinct, and the borrows keep views of the vectors away.
            unsafe {
                self.check(raw::MatMult(self.matrix, solution.handle, residual.handle))?;
                self.check(raw::VecAYPX(residual.handle, -1.0, right_side.handle))?;
            }
            let left = self.norm(&residual)?;
            if left <= required * first {
                return Ok(Outcome { iterations, usable: true });
            } else if !left.is_finite() || left > 0.9 * std::mem::replace(&mut before, left) {
                break;
            }
            correction.write().fill(0.0);
            iterations += self.iterate(&residual, &mut correction)?.1;
            // SAFETY: likewise.
            self.check(unsafe { raw::VecAXPY(solution.handle, 1.0, correction.handle) })?;
        }
        Ok(Outcome { iterations, usable: false })
    }

    /// PETSc's reason for stopping, and the iterations.
    fn iterate(
        &self,
        right_side: &DistributedVector,
        solution: &mut DistributedVector,
    ) -> Result<(raw::KSPConvergedReason, usize)> {
        let (mut reason, mut iterations) = (0, 0);
        // SAFETY: all handles are live, and the borrows keep views of the vectors away.
        unsafe {
            self.check(raw::KSPSolve(self.handle, right_side.handle, solution.handle))?;
            self.check(raw::KSPGetConvergedReason(self.handle, &mut reason))?;
            self.check(raw::KSPGetIterationNumber(self.handle, &mut iterations))?;
        }
        Ok((reason, iterations as usize))
    }

    fn norm(&self, vector: &DistributedVector) -> Result<f64> {
        let mut norm = 0.0;
        // SAFETY: the handle is live.
        self.check(unsafe { raw::VecNorm(vector.handle, raw::NORM_2, &mut norm) }).map(|()| norm)
    }

    fn like(&self, vector: &DistributedVector) -> Result<DistributedVector> {
        let mut handle = ptr::null_mut();
        // SAFETY: the new vector's only reference passes to its owner.
        unsafe {
            self.check(raw::VecDuplicate(vector.handle, &mut handle))
                .map(|()| DistributedVector::adopt(&self.world, handle))
        }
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
        self.world.check_under(&self.prefix, code).inspect_err(|_| self.has_failed.set(true))
    }
}

impl Drop for LinearSolver {
    fn drop(&mut self) {
        if !self.has_failed.get() {
            // SAFETY: the handle is live or null.
            unsafe { raw::KSPDestroy(&mut self.handle) };
        }
    }
}
