//! The two-stage preconditioner of the flow: a pressure projection, then one smoothing of the whole system.

use super::{gauss_seidel::GaussSeidel, space::Space, stage::Stage};
use crate::{
    assembly::{LaplacianKernel, Table},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix},
    vector,
};

/// Added to the pressure's diagonal, relatively, so that a closed domain's matrices can be factorised.
pub const REGULARISATION: f64 = 1e-11;

/// What a set-up of the first stage costs, in iterations.
const SET_UP_COST: f64 = 4.0;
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
    pub fn new(space: &Space, system: &Matrix) -> Result<Self> {
        let laplacian = Matrix::new(space.world(), "pressure_", 1, &space.graph().pattern)?;
        let configured = space.world().has_users_option("smoother_");
        Ok(Self {
            pressure: LinearSolver::new(space.world(), "pressure_", &laplacian, &[])?,
            smoother: LinearSolver::new(space.world(), "smoother_", system, &[])?,
            sweeps: (!configured).then(|| GaussSeidel::new(&space.operators, space.mesh.dim + 1)),
            divergence: laplacian.vector()?,
            potential: laplacian.vector()?,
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
    pub fn refresh(&mut self, space: &Space, stage: &Stage, system: &mut Matrix, row_factors: &Table) -> Result<()> {
        if let Some(sweeps) = &mut self.sweeps {
            let _timed = space.events.flow_solve.begin();
            system.view(|entries| sweeps.update(entries, row_factors))?;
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
            matrix.clear();
            space.batches.run(&mut LaplacianKernel { mixture, fields, matrix });
            for (row, volume) in space.operators.volumes.iter().enumerate() {
                let diagonal = &mut matrix.inner[graph.diagonal(row)];
                *diagonal *= 1.0 + REGULARISATION;
                *diagonal += open_areas[row].powi(2) / (volume * mixture.density(fields.phi(row)));
            }
        })?;
        self.pressure.set_up()
    }

    pub fn apply(
        &mut self,
        space: &Space,
        stage: &Stage,
        system: &mut Matrix,
        row_factors: &Table,
        residual: &DistributedVector,
        correction: &mut DistributedVector,
    ) -> Result<()> {
        let (dim, right_side) = (space.mesh.dim, residual.read());
        for (row, divergence) in self.divergence.write().iter_mut().enumerate() {
            *divergence = right_side[row * (dim + 1) + dim] / row_factors[row][1];
        }
        self.pressure.solve(&self.divergence, &mut self.potential)?;
        self.project(space, stage, row_factors);
        if let Some(sweeps) = &mut self.sweeps {
            space.mesh.update_ghosts(self.local_correction.as_flattened_mut(), 4);
            system.view(|entries| sweeps.smooth(space.graph(), entries, &right_side, &mut self.local_correction))?;
        }
        for (unknowns, local) in correction.write().chunks_exact_mut(dim + 1).zip(&self.local_correction) {
            (unknowns[0], unknowns[1], unknowns[2], unknowns[dim]) = (local[0], local[1], local[2], local[dim]);
        }
        drop(right_side);
        if self.sweeps.is_none() {
            self.smoother.solve(residual, correction)?;
        }
        Ok(())
    }

    /// Turns the potential into a pressure, and into the velocity that its gradient drives.
    fn project(&mut self, space: &Space, stage: &Stage, row_factors: &Table) {
        let (dim, rate_factor) = (space.mesh.dim, stage.form.rate_factor);
        self.local_potential[..space.rows()].copy_from_slice(&self.potential.read());
        space.mesh.update_ghosts(&mut self.local_potential, 1);
        let divergence = self.divergence.read();
        let mut constraints = space.constraints.iter().peekable();
        for (row, unknowns) in self.local_correction[..space.rows()].iter_mut().enumerate() {
            let [x, y, z, _] = space.operators.moments(row, |node| self.local_potential[node]);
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
