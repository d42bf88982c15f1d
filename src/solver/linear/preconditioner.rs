//! The two-stage preconditioner of the flow: a pressure projection, then one smoothing of the whole system.
//!
//! Where viscosity matters it smooths twice. Where it dominates, a diffusion of the momentum and a second projection go
//! between the two.

use super::{
    compact_matrix::CompactMatrix,
    flow_matrix::FlowMatrix,
    gauss_seidel::GaussSeidel,
    pressure::assemble_pressure_laplacian,
    viscous::{self, ViscousStage},
};
use crate::{
    assembly::{Coupling, RowScales},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix, Shell},
    solver::{domain::Domain, setup::Constants, stage::Stage},
    vector,
};

/// What a set-up of the first stage costs, in iterations.
const SET_UP_COST: f64 = 7.0;
/// Charged to the set-up at every step, so that one which started badly does not stay.
const AGEING: f64 = 0.2;
/// The `stiffness` from which viscosity matters, and from which it dominates.
const VISCOUS: [f64; 2] = [0.25, 10.0];
/// It is measured anew with each set-up, and when the step has changed by this factor.
const STEP_CHANGE: f64 = 1.5;

pub struct TwoStage {
    laplacian: Matrix,
    pressure: LinearSolver,
    smoother: LinearSolver,
    /// Stands in for `smoother` unless an option configures that one.
    sweeps: Option<GaussSeidel>,
    /// Whether viscosity matters, and the step for which that was found. Only `sweeps` make use of it.
    is_viscous: bool,
    judged_step: f64,
    viscous: Option<ViscousStage>,
    divergence: DistributedVector,
    potential: DistributedVector,
    /// The potential and the correction at the local nodes, ghosts included.
    local_potential: Vec<f64>,
    local_correction: Vec<[f64; 4]>,
    age: SetUpAge,
}

/// Decides when the set-up of the first stage has cost more in extra iterations than a new one would.
#[derive(Default)]
struct SetUpAge {
    /// The iterations of the first step after the last set-up, for each pass; `None` until that step has ended.
    when_fresh: Option<f64>,
    extra_iterations: f64,
    set_up: bool,
}

impl TwoStage {
    pub fn new(domain: &Domain, system: &FlowMatrix) -> Result<Self> {
        let laplacian = Matrix::new(domain.world(), "pressure_", 1, &domain.graph().pattern)?;
        Ok(Self {
            pressure: LinearSolver::new(domain.world(), "pressure_", &laplacian.operator, &[])?,
            smoother: LinearSolver::new(domain.world(), "smoother_", system.operator(), &[])?,
            sweeps: system.compact().map(|_| GaussSeidel::new(&domain.mesh, &domain.geometry.operators)),
            is_viscous: false,
            judged_step: 0.0,
            viscous: None,
            divergence: laplacian.operator.vector()?,
            potential: laplacian.operator.vector()?,
            local_potential: vec![0.0; domain.mesh.nodes()],
            local_correction: vec![[0.0; 4]; domain.mesh.nodes()],
            laplacian,
            age: SetUpAge::default(),
        })
    }

    /// Takes note of what a step cost.
    pub fn record(&mut self, iterations: usize, passes: usize) {
        let (age, per_pass) = (&mut self.age, iterations as f64 / passes as f64);
        let fresh = age.when_fresh.map_or(per_pass, |fresh| fresh.min(per_pass));
        age.when_fresh = Some(fresh);
        age.extra_iterations += (per_pass - fresh) * passes as f64 + AGEING;
        age.set_up = age.extra_iterations < SET_UP_COST;
    }

    pub fn discard(&mut self) {
        self.age.set_up = false;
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
        let is_due = !self.age.set_up || (stage.scheme.dt / self.judged_step).ln().abs() > STEP_CHANGE.ln();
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
        if self.age.set_up {
            return Ok(());
        }
        let _timed = constants.timers.pressure_setup.begin();
        self.age = SetUpAge { set_up: true, ..SetUpAge::default() };
        assemble_pressure_laplacian(domain, constants.mixture, &stage.fields, &mut self.laplacian)?;
        self.pressure.set_up()
    }

    fn set_up_for_viscosity(&mut self, domain: &Domain, stage: &Stage, scales: &[RowScales]) -> Result<()> {
        let (stiffness, kept) = (viscous::stiffness(domain, scales), self.viscous.take());
        (self.is_viscous, self.judged_step) = (stiffness > VISCOUS[0], stage.scheme.dt);
        if stiffness > VISCOUS[1] {
            self.viscous.insert(kept.map_or_else(|| ViscousStage::new(domain), Ok)?).set_up(domain, stage, scales)?;
        }
        Ok(())
    }

    /// Sets the correction to the pressure that answers the continuity rows of a residual, and the velocity that it drives.
    fn project(&mut self, domain: &Domain, stage: &Stage, scales: &[RowScales], residual: &[f64]) -> Result<()> {
        let (dim, rate_factor) = (domain.mesh.dim, stage.form.rate_factor);
        for (row, divergence) in self.divergence.write().iter_mut().enumerate() {
            *divergence = residual[row * (dim + 1) + dim] / scales[row].continuity;
        }
        self.pressure.solve(&self.divergence, &mut self.potential)?;
        // The stress of a divergence has twice the viscosity, which is worth heeding only where that matters.
        let resistance = if self.is_viscous { 2.0 } else { 1.0 };
        self.local_potential[..domain.rows()].copy_from_slice(&self.potential.read());
        domain.mesh.update_ghosts(&mut self.local_potential);
        domain.geometry.operators.apply(&self.local_potential, bytemuck::cast_slice_mut(&mut self.local_correction));
        let divergence = self.divergence.read();
        let mut constraints = domain.geometry.constraints.iter().peekable();
        for (row, unknowns) in self.local_correction[..domain.rows()].iter_mut().enumerate() {
            let Coupling { gradient, .. } = bytemuck::cast(*unknowns);
            let mut velocity = vector::scale(gradient, -rate_factor * scales[row].momentum);
            if let Some(constraint) = constraints.next_if(|constraint| constraint.row == row) {
                velocity = constraint.free(velocity);
            }
            unknowns[..3].copy_from_slice(&velocity);
            // The second term is the viscous part of the Schur complement (Cahouet and Chabard).
            unknowns[dim] = rate_factor * self.local_potential[row]
                + resistance * scales[row].viscosity_over_volume * divergence[row];
        }
        Ok(())
    }

    fn smooth(&mut self, domain: &Domain, matrix: &CompactMatrix, right_side: &[f64]) {
        domain.mesh.update_ghosts(&mut self.local_correction);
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
        self.project(domain, stage, scales, &remainder)?;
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
    /// Whether the preconditioner was the last to be applied.
    pub just_smoothed: bool,
}

impl Shell for Application<'_> {
    fn multiply(&mut self, vector: &DistributedVector, product: &mut DistributedVector) -> Result<()> {
        let (domain, TwoStage { sweeps, local_correction: local, .. }) = (self.domain, &mut *self.two_stage);
        let (sweeps, matrix) = sweeps.as_mut().zip(self.matrix).expect("only the compact matrix is a shell");
        // Krylov methods mostly multiply what they have just preconditioned, and that product is cheaper.
        let (dim, mut is_smoothed) = (domain.mesh.dim, std::mem::take(&mut self.just_smoothed));
        for (local, unknowns) in local.iter_mut().zip(vector.read().chunks_exact(dim + 1)) {
            is_smoothed &= (local[0] == unknowns[0]) & (local[1] == unknowns[1]);
            is_smoothed &= (local[2] == unknowns[2]) & (local[dim] == unknowns[dim]);
            *local = [unknowns[0], unknowns[1], unknowns[2], unknowns[dim]];
        }
        sweeps.update_ghosts(&domain.mesh, local);
        match is_smoothed {
            true => sweeps.product(domain.graph(), matrix, &mut product.write()),
            false => matrix.multiply(domain.graph(), local, &mut product.write()),
        }
        Ok(())
    }

    fn precondition(&mut self, residual: &DistributedVector, correction: &mut DistributedVector) -> Result<()> {
        let Self { two_stage, domain, stage, matrix, scales, just_smoothed } = self;
        *just_smoothed = true;
        let (dim, right_side) = (domain.mesh.dim, residual.read());
        two_stage.project(domain, stage, scales, &right_side)?;
        if let Some(matrix) = *matrix {
            if two_stage.is_viscous {
                two_stage.smooth(domain, matrix, &right_side);
            }
            if two_stage.viscous.is_some() {
                two_stage.diffuse(domain, stage, scales, matrix, &right_side)?;
            }
            two_stage.smooth(domain, matrix, &right_side);
        }
        for (unknowns, local) in correction.write().chunks_exact_mut(dim + 1).zip(&two_stage.local_correction) {
            (unknowns[0], unknowns[1], unknowns[2], unknowns[dim]) = (local[0], local[1], local[2], local[dim]);
        }
        drop(right_side);
        if two_stage.sweeps.is_none() {
            two_stage.smoother.solve(residual, correction)?;
        }
        Ok(())
    }
}
