//! The two-stage preconditioner of the flow: a pressure projection, then one smoothing of the whole system.

use super::{
    compact_matrix::CompactMatrix, flow_matrix::FlowMatrix, gauss_seidel::GaussSeidel, space::Space, stage::Stage,
};
use crate::{
    assembly::{LaplacianKernel, Table},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix, Shell},
    vector,
};

/// Added to the pressure's diagonal, relatively, so that a closed domain's matrices can be factorised.
pub const REGULARISATION: f64 = 1e-11;

/// What a set-up of the first stage costs, in iterations.
const SET_UP_COST: f64 = 7.0;
/// Charged to the set-up at every step, so that one which started badly does not stay.
const AGEING: f64 = 0.2;

pub struct TwoStage {
    laplacian: Matrix,
    pressure: LinearSolver,
    smoother: LinearSolver,
    /// Stands in for `smoother` unless an option configures that one.
    sweeps: Option<GaussSeidel>,
    divergence: DistributedVector,
    potential: DistributedVector,
    /// The potential and the correction at the local nodes, ghosts included.
    local_potential: Vec<f64>,
    local_correction: Vec<[f64; 4]>,
    wear: Wear,
}

/// Decides when the set-up of the first stage has cost more in extra iterations than a new one would.
#[derive(Default)]
struct Wear {
    /// The iterations of the first step after the last set-up, for each pass; `None` until that step has ended.
    when_fresh: Option<f64>,
    extra_iterations: f64,
    set_up: bool,
}

impl TwoStage {
    pub fn new(space: &Space, system: &FlowMatrix) -> Result<Self> {
        let laplacian = Matrix::new(space.world(), "pressure_", 1, &space.graph().pattern)?;
        Ok(Self {
            pressure: LinearSolver::new(space.world(), "pressure_", &laplacian.operator, &[])?,
            smoother: LinearSolver::new(space.world(), "smoother_", system.operator(), &[])?,
            sweeps: system.compact().map(|_| GaussSeidel::new(space)),
            divergence: laplacian.operator.vector()?,
            potential: laplacian.operator.vector()?,
            local_potential: vec![0.0; space.nodes()],
            local_correction: vec![[0.0; 4]; space.nodes()],
            laplacian,
            wear: Wear::default(),
        })
    }

    /// Takes note of what a step cost.
    pub fn record(&mut self, iterations: usize, passes: usize) {
        let (wear, per_pass) = (&mut self.wear, iterations as f64 / passes as f64);
        let fresh = wear.when_fresh.map_or(per_pass, |fresh| fresh.min(per_pass));
        wear.when_fresh = Some(fresh);
        wear.extra_iterations += (per_pass - fresh) * passes as f64 + AGEING;
        wear.set_up = wear.extra_iterations < SET_UP_COST;
    }

    pub fn discard(&mut self) {
        self.wear.set_up = false;
    }

    /// Follows a new matrix: the smoother always, and the first stage when it is due.
    pub fn refresh(&mut self, space: &Space, stage: &Stage, system: &FlowMatrix, row_factors: &Table) -> Result<()> {
        if let Some((sweeps, matrix)) = self.sweeps.as_mut().zip(system.compact()) {
            let _timed = space.events.flow_solve.begin();
            sweeps.update(space.graph(), matrix, row_factors);
        }
        if self.wear.set_up {
            return Ok(());
        }
        let _timed = space.events.pressure_setup.begin();
        self.wear = Wear { set_up: true, ..Wear::default() };
        let (graph, mixture, fields) = (space.graph(), space.setup.mixture, &stage.fields);
        // A boundary that sets the pressure holds it at zero half a cell away.
        let mut open_areas = vec![0.0; space.rows() + 1];
        for (face, _) in space.setup.surface.iter().filter(|(_, rule)| rule.sets_pressure()) {
            face.nodal_areas().for_each(|(node, area)| open_areas[graph.row(node)] += vector::norm(area));
        }
        self.laplacian.fill(|matrix| {
            space.assemble(&mut LaplacianKernel { mixture, fields, matrix });
            for (row, volume) in space.operators.volumes.iter().enumerate() {
                let diagonal = &mut matrix.inner[graph.diagonal(row)];
                *diagonal *= 1.0 + REGULARISATION;
                *diagonal += open_areas[row].powi(2) / (volume * mixture.density(fields.phi(row)));
            }
        })?;
        self.pressure.set_up()
    }

    /// Turns the potential into a pressure, and into the velocity that its gradient drives.
    fn project(&mut self, space: &Space, stage: &Stage, row_factors: &Table) {
        let (dim, rate_factor) = (space.mesh.dim, stage.form.rate_factor);
        self.local_potential[..space.rows()].copy_from_slice(&self.potential.read());
        space.mesh.update_ghosts(&mut self.local_potential, 1);
        space.operators.moments(&self.local_potential, &mut self.local_correction);
        let divergence = self.divergence.read();
        let mut constraints = space.constraints.iter().peekable();
        for (row, unknowns) in self.local_correction[..space.rows()].iter_mut().enumerate() {
            let [x, y, z, _] = *unknowns;
            let mut velocity = vector::scale([x, y, z], -rate_factor * row_factors[row][0]);
            if let Some(constraint) = constraints.next_if(|constraint| constraint.row == row) {
                velocity = constraint.free(velocity);
            }
            unknowns[..3].copy_from_slice(&velocity);
            // The second term is the viscous part of the Schur complement (Cahouet and Chabard).
            unknowns[dim] = rate_factor * self.local_potential[row] + row_factors[row][2] * divergence[row];
        }
    }
}

/// The preconditioner with all that it needs during one solve.
pub struct Application<'a> {
    pub two_stage: &'a mut TwoStage,
    pub space: &'a Space,
    pub stage: &'a Stage,
    pub matrix: Option<&'a CompactMatrix>,
    pub row_factors: &'a Table,
    /// Whether the preconditioner was the last to be applied.
    pub just_smoothed: bool,
}

impl Shell for Application<'_> {
    fn multiply(&mut self, vector: &DistributedVector, product: &mut DistributedVector) -> Result<()> {
        let (space, TwoStage { sweeps, local_correction: local, .. }) = (self.space, &mut *self.two_stage);
        let (sweeps, matrix) = sweeps.as_mut().zip(self.matrix).expect("only the compact matrix is a shell");
        // Krylov methods mostly multiply what they have just preconditioned, and that product is cheaper.
        let (dim, mut is_smoothed) = (space.mesh.dim, std::mem::take(&mut self.just_smoothed));
        for (local, unknowns) in local.iter_mut().zip(vector.read().chunks_exact(dim + 1)) {
            is_smoothed &= (local[0] == unknowns[0]) & (local[1] == unknowns[1]);
            is_smoothed &= (local[2] == unknowns[2]) & (local[dim] == unknowns[dim]);
            *local = [unknowns[0], unknowns[1], unknowns[2], unknowns[dim]];
        }
        sweeps.update_ghosts(space, local);
        match is_smoothed {
            true => sweeps.product(space.graph(), matrix, &mut product.write()),
            false => matrix.multiply(space.graph(), local, &mut product.write()),
        }
        Ok(())
    }

    fn precondition(&mut self, residual: &DistributedVector, correction: &mut DistributedVector) -> Result<()> {
        let Self { two_stage, space, stage, matrix, row_factors, just_smoothed } = self;
        *just_smoothed = true;
        let (dim, right_side) = (space.mesh.dim, residual.read());
        for (row, divergence) in two_stage.divergence.write().iter_mut().enumerate() {
            *divergence = right_side[row * (dim + 1) + dim] / row_factors[row][1];
        }
        two_stage.pressure.solve(&two_stage.divergence, &mut two_stage.potential)?;
        two_stage.project(space, stage, row_factors);
        if let Some((sweeps, matrix)) = two_stage.sweeps.as_mut().zip(*matrix) {
            space.mesh.update_ghosts(two_stage.local_correction.as_flattened_mut(), 4);
            sweeps.smooth(space, matrix, &right_side, &mut two_stage.local_correction);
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
