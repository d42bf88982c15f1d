//! The two-stage preconditioner of the flow: a pressure projection, then one smoothing of the whole system.
//!
//! Where viscosity matters it smooths twice. Where it dominates, a diffusion of the momentum and a second projection go
//! between the two.

use super::{
    compact_matrix::CompactMatrix,
    flow_matrix::FlowMatrix,
    gauss_seidel::GaussSeidel,
    gmres::Preconditioned,
    projection::Projection,
    set_up_age::SetUpAge,
    viscous::{self, ViscousStage},
};
use crate::{
    assembly::{Packed, RowScales},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Shell},
    solver::{domain::Domain, setup::Constants, stage::Stage},
};

/// The `stiffness` from which viscosity matters, and from which it dominates.
const VISCOUS: [f64; 2] = [0.25, 10.0];
/// It is measured anew with each set-up, and when the step has changed by this factor.
const STEP_CHANGE: f64 = 1.5;

pub struct TwoStage {
    projection: Projection,
    smoother: LinearSolver,
    /// Stands in for `smoother` unless an option configures that one.
    sweeps: Option<GaussSeidel>,
    /// Whether viscosity matters, and the step for which that was found. Only `sweeps` make use of it.
    is_viscous: bool,
    judged_step: f64,
    viscous: Option<ViscousStage>,
    /// By local node.
    local_correction: Vec<[f64; 4]>,
    age: SetUpAge,
}

impl TwoStage {
    pub fn new(domain: &Domain, system: &FlowMatrix) -> Result<Self> {
        Ok(Self {
            projection: Projection::new(domain)?,
            smoother: LinearSolver::new(domain.world(), "smoother_", system.operator(), &[])?,
            sweeps: system.compact().map(|_| GaussSeidel::new(&domain.mesh, &domain.geometry.operators)),
            is_viscous: false,
            judged_step: 0.0,
            viscous: None,
            local_correction: vec![[0.0; 4]; domain.mesh.nodes()],
            age: SetUpAge::default(),
        })
    }

    /// Takes note of what a step cost.
    pub fn record(&mut self, iterations: usize, passes: usize) {
        self.age.record(iterations, passes, self.viscous.is_some());
    }

    pub fn discard(&mut self) {
        self.age.expire();
    }

    /// Follows a new matrix: the smoother always, and the first stage when it is due.
    pub fn refresh(
        &mut self,
        constants: &Constants,
        domain: &Domain,
        stage: &Stage,
        system: &FlowMatrix,
        scales: &[RowScales],
    ) -> Result<()> {
        let is_due = !self.age.is_usable() || (stage.scheme.dt / self.judged_step).ln().abs() > STEP_CHANGE.ln();
        if let Some(sweeps) = self.sweeps.as_mut().filter(|_| is_due) {
            if domain.deformation.is_some() {
                sweeps.measure_couplings(&domain.geometry.operators);
            }
            constants.timers.pressure_setup.time(|| self.set_up_for_viscosity(domain, stage, scales))?;
        }
        if let Some((sweeps, matrix)) = self.sweeps.as_mut().zip(system.compact()) {
            let _timed = constants.timers.flow_solve.begin();
            match self.is_viscous {
                true => sweeps.update_for_viscosity(domain, matrix, scales),
                false => sweeps.update(domain.graph(), matrix, scales),
            }
        }
        if self.age.is_usable() {
            return Ok(());
        }
        let _timed = constants.timers.pressure_setup.begin();
        self.age.renew();
        self.projection.set_up(domain, stage)
    }

    fn set_up_for_viscosity(&mut self, domain: &Domain, stage: &Stage, scales: &[RowScales]) -> Result<()> {
        let (stiffness, kept) = (viscous::stiffness(domain, scales), self.viscous.take());
        (self.is_viscous, self.judged_step) = (stiffness > VISCOUS[0], stage.scheme.dt);
        // The stress of a divergence has twice the viscosity, which is worth heeding only where that matters.
        self.projection.resistance = if self.is_viscous { 2.0 } else { 1.0 };
        if stiffness > VISCOUS[1] {
            self.viscous.insert(kept.map_or_else(|| ViscousStage::new(domain), Ok)?).set_up(domain, stage, scales)?;
        }
        Ok(())
    }

    /// Sets `local_correction`: by all stages if the smoother is our own, and by the first otherwise.
    fn correct(
        &mut self,
        (domain, stage, scales): (&Domain, &Stage, &[RowScales]),
        matrix: Option<&CompactMatrix>,
        right_side: &[f64],
    ) -> Result<()> {
        self.projection.apply((domain, stage, scales), right_side, &mut self.local_correction)?;
        let Some(matrix) = matrix else { return Ok(()) };
        if self.is_viscous {
            self.smooth(domain, matrix, right_side);
            match self.viscous {
                Some(_) => self.diffuse(domain, stage, scales, matrix, right_side)?,
                None => domain.mesh.update_ghosts(&mut self.local_correction),
            }
        }
        self.smooth(domain, matrix, right_side);
        Ok(())
    }

    fn smooth(&mut self, domain: &Domain, matrix: &CompactMatrix, right_side: &[f64]) {
        if let Some(sweeps) = &mut self.sweeps {
            sweeps.smooth(&domain.mesh, domain.graph(), matrix, right_side, &mut self.local_correction);
        }
    }

    /// What the correction leaves of a right side.
    fn remainder(&mut self, domain: &Domain, matrix: &CompactMatrix, right_side: &[f64]) -> Vec<f64> {
        let mut remainder = vec![0.0; right_side.len()];
        domain.mesh.update_ghosts(&mut self.local_correction);
        matrix.multiply(domain.graph(), &self.local_correction, &mut remainder);
        remainder.iter_mut().zip(right_side).for_each(|(product, wanted)| *product = wanted - *product);
        remainder
    }

    /// Improves the correction by the viscous stage, and takes out the divergence that this brings.
    fn diffuse(
        &mut self,
        domain: &Domain,
        stage: &Stage,
        scales: &[RowScales],
        matrix: &CompactMatrix,
        right_side: &[f64],
    ) -> Result<()> {
        let remainder = self.remainder(domain, matrix, right_side);
        self.viscous
            .iter_mut()
            .try_for_each(|viscous| viscous.add_to(&mut self.local_correction, domain, scales, &remainder))?;
        let (remainder, so_far) = (self.remainder(domain, matrix, right_side), self.local_correction.clone());
        self.projection.apply((domain, stage, scales), &remainder, &mut self.local_correction)?;
        let sums = self.local_correction.as_flattened_mut().iter_mut().zip(so_far.as_flattened());
        sums.for_each(|(projection, before)| *projection += before);
        Ok(())
    }
}

/// The preconditioner with all that it needs during one solve.
pub struct Application<'a> {
    pub two_stage: &'a mut TwoStage,
    pub domain: &'a Domain,
    pub stage: &'a Stage,
    pub matrix: Option<&'a CompactMatrix>,
    pub scales: &'a [RowScales],
}

impl Preconditioned for Application<'_> {
    fn apply(&mut self, residual: &[f64], product: &mut [f64]) -> Result<()> {
        let Self { two_stage, domain, stage, matrix, scales } = self;
        two_stage.correct((domain, stage, scales), *matrix, residual)?;
        let (sweeps, matrix) = two_stage.sweeps.as_mut().zip(*matrix).expect("our own GMRES needs our own smoother");
        product.copy_from_slice(residual);
        sweeps.finish_product(domain, matrix, &mut two_stage.local_correction, product);
        Ok(())
    }

    fn correction(&self) -> &Packed {
        &self.two_stage.local_correction
    }
}

/// The same for PETSc's Krylov methods.
pub struct Callbacks<'a> {
    pub application: Application<'a>,
    /// The residual of the last call, if that was of the preconditioner; else empty.
    pub just_smoothed: Vec<f64>,
}

impl Shell for Callbacks<'_> {
    fn multiply(&mut self, vector: &DistributedVector, product: &mut DistributedVector) -> Result<()> {
        let Application { two_stage, domain, matrix, .. } = &mut self.application;
        let (TwoStage { sweeps, local_correction: local, .. }, product) = (two_stage, &mut *product.write());
        let (sweeps, matrix) = sweeps.as_mut().zip(*matrix).expect("only the compact matrix is a shell");
        // Krylov methods mostly multiply what they have just preconditioned, and that product is cheaper.
        let (dim, mut is_smoothed) = (domain.mesh.dim, !self.just_smoothed.is_empty());
        for (local, unknowns) in local.iter_mut().zip(vector.read().chunks_exact(dim + 1)) {
            is_smoothed &= (local[0] == unknowns[0]) & (local[1] == unknowns[1]);
            is_smoothed &= (local[2] == unknowns[2]) & (local[dim] == unknowns[dim]);
            *local = [unknowns[0], unknowns[1], unknowns[2], unknowns[dim]];
        }
        if is_smoothed {
            product.copy_from_slice(&self.just_smoothed);
            sweeps.finish_product(domain, matrix, local, product);
        } else {
            // Ranks may differ in which way they go, so both make the same kind of exchange.
            domain.mesh.update_ghosts_during(local, |_| ());
            matrix.multiply(domain.graph(), local, product);
        }
        self.just_smoothed.clear();
        Ok(())
    }

    fn precondition(&mut self, residual: &DistributedVector, correction: &mut DistributedVector) -> Result<()> {
        let Application { two_stage, domain, stage, matrix, scales } = &mut self.application;
        two_stage.correct((domain, stage, scales), *matrix, &residual.read())?;
        if matrix.is_some() {
            self.just_smoothed.clear();
            self.just_smoothed.extend_from_slice(&residual.read());
        }
        let dim = domain.mesh.dim;
        for (unknowns, local) in correction.write().chunks_exact_mut(dim + 1).zip(&two_stage.local_correction) {
            (unknowns[0], unknowns[1], unknowns[2], unknowns[dim]) = (local[0], local[1], local[2], local[dim]);
        }
        if two_stage.sweeps.is_none() {
            two_stage.smoother.solve(residual, correction)?;
        }
        Ok(())
    }
}
