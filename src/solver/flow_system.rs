//! One correction of the velocity and the pressure.

use super::{
    State,
    flow_matrix::FlowMatrix,
    preconditioner::{Application, REGULARISATION, TwoStage},
    space::Space,
    stage::Stage,
};
use crate::{
    assembly::{Constraint, FlowKernel, System},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Outcome},
    vector,
};

pub struct FlowSystem {
    matrix: FlowMatrix,
    krylov: LinearSolver,
    /// Absent when the options choose one of PETSc's preconditioners for the whole system.
    pub two_stage: Option<TwoStage>,
    right_side: DistributedVector,
    increment: DistributedVector,
    residual: Vec<[f64; 4]>,
    /// Of the stage, by local node.
    phi: Vec<f64>,
    /// For each row, what turns its momentum and its continuity residual into velocities, so that air counts as much
    /// as water; then its viscosity over its volume, for the preconditioner.
    row_factors: Vec<[f64; 4]>,
}

/// How a correction went.
pub struct Correction {
    pub outcome: Outcome,
    /// This rank's share of the squared change, and of what it is measured against.
    pub change: [f64; 2],
}

impl FlowSystem {
    pub fn new(space: &Space) -> Result<Self> {
        let dim = space.mesh.dim;
        let two_stages = space.world().option("flow_pc_type").is_some_and(|kind| kind == "shell");
        let matrix = FlowMatrix::new(space, two_stages && !space.world().has_users_option("smoother_"))?;
        let fields = [("velocity", &[0, 1, 2][..dim]), ("pressure", &[dim])];
        let krylov = LinearSolver::new(space.world(), "flow_", matrix.operator(), &fields)?;
        let two_stage = two_stages.then(|| TwoStage::new(space, &matrix)).transpose()?;
        let cross_sections = space.operators.volumes.iter().map(|volume| volume.powf(1.0 - 1.0 / dim as f64));
        Ok(Self {
            right_side: matrix.operator().vector()?,
            increment: matrix.operator().vector()?,
            residual: vec![[0.0; 4]; space.rows() + 1],
            phi: vec![0.0; space.nodes()],
            row_factors: cross_sections.chain([1.0]).map(|area| [0.0, 1.0 / area, 0.0, 0.0]).collect(),
            matrix,
            krylov,
            two_stage,
        })
    }

    /// Linearises about the stage, solves, and corrects `next`.
    pub fn correct(&mut self, space: &Space, stage: &Stage, next: &mut State) -> Result<Correction> {
        self.assemble(space, stage)?;
        if let Some(two_stage) = &mut self.two_stage {
            two_stage.refresh(space, stage, &self.matrix, &self.row_factors)?;
        }
        let _timed = space.events.flow_solve.begin();
        let outcome = match &mut self.two_stage {
            Some(two_stage) => {
                let (matrix, row_factors) = (self.matrix.compact(), &self.row_factors[..]);
                let shell = &mut Application { two_stage, space, stage, matrix, row_factors, just_smoothed: false };
                self.krylov.solve_with(&self.right_side, &mut self.increment, shell)?
            }
            None => self.krylov.solve(&self.right_side, &mut self.increment)?,
        };
        Ok(Correction { outcome, change: self.add_increment(space, stage, next) })
    }

    fn assemble(&mut self, space: &Space, stage: &Stage) -> Result<()> {
        let _timed = space.events.flow_assembly.begin();
        let (graph, dim, form, fields) = (space.graph(), space.mesh.dim, stage.form, &stage.fields);
        self.phi.iter_mut().enumerate().for_each(|(node, phi)| *phi = fields.phi(node));
        let moments = &mut self.residual;
        space.operators.moments(&self.phi, moments);
        for (row, &volume) in space.operators.volumes.iter().enumerate() {
            let phi = self.phi[row] + moments[row][3] / volume;
            self.row_factors[row][0] = 1.0 / (form.rate_factor * form.mixture.density(phi) * volume);
            self.row_factors[row][2] = form.mixture.viscosity(fields.phi(row)) / volume;
        }
        self.residual.fill([0.0; 4]);
        let (residual, row_factors) = (&mut self.residual[..], &self.row_factors[..]);
        self.matrix.fill(space, |matrix| {
            space.assemble(&mut FlowKernel { form, fields, residual, matrix: Some((matrix, row_factors)), only: None });
            let mut system = System { graph, residual, matrix, row_factors };
            space.setup.surface.add_flow_terms(&mut system, &form, fields, dim, stage.time);
            if form.surface_stress > 0.0 {
                space.setup.surface.add_wall_tension(&mut system, space.problem.surface_tension, fields, dim);
            }
            Constraint::apply_all(&space.constraints, matrix, graph, dim);
            if space.setup.surface.closed && self.two_stage.is_none() {
                for row in 0..space.rows() {
                    matrix.edit(graph, row, graph.diagonal(row), |block| block[dim][dim] *= 1.0 + REGULARISATION);
                }
            }
        })?;
        self.set_right_side(space);
        Ok(())
    }

    fn set_right_side(&mut self, space: &Space) {
        let (dim, residual) = (space.mesh.dim, &mut self.residual[..space.rows()]);
        for constraint in &space.constraints {
            let [x, y, z, _] = residual[constraint.row];
            residual[constraint.row][..3].copy_from_slice(&constraint.free([x, y, z]));
        }
        // Inlets of a closed domain balance only as well as the mesh resolves them; the rest is spread evenly.
        let leak = match space.setup.surface.closed {
            true => space.world().sum([residual.iter().map(|equations| equations[3]).sum()])[0] / space.volume,
            false => 0.0,
        };
        for (row, equations) in self.right_side.write().chunks_exact_mut(dim + 1).enumerate() {
            let [momentum_factor, continuity_factor, ..] = self.row_factors[row];
            (0..dim).for_each(|i| equations[i] = -momentum_factor * residual[row][i]);
            equations[dim] = -continuity_factor * (residual[row][3] - leak * space.operators.volumes[row]);
        }
    }

    fn add_increment(&self, space: &Space, stage: &Stage, next: &mut State) -> [f64; 2] {
        let (dim, mut change) = (space.mesh.dim, [0.0; 2]);
        // Against a flow at rest, a change is measured by how far it moves the fluid in a step.
        let creep = 1e-2 * space.setup.spacing.typical() / stage.scheme.dt;
        let mut constraints = space.constraints.iter().peekable();
        for (row, unknowns) in self.increment.read().chunks_exact(dim + 1).enumerate() {
            let mut step = [unknowns[0], unknowns[1], if dim == 3 { unknowns[2] } else { 0.0 }];
            if let Some(constraint) = constraints.next_if(|constraint| constraint.row == row) {
                step = constraint.free(step);
            }
            next.velocity[row] = vector::add_scaled(next.velocity[row], 1.0 / stage.scheme.alpha, step);
            next.pressure[row] += unknowns[dim];
            let mass = space.operators.volumes[row] * stage.form.mixture.density(stage.fields.phi(row));
            change[0] += mass * vector::dot(step, step);
            change[1] += mass * (vector::dot(next.velocity[row], next.velocity[row]) + creep * creep);
        }
        space.mesh.update_ghosts(next.velocity.as_flattened_mut(), 3);
        space.mesh.update_ghosts(&mut next.pressure, 1);
        change
    }
}

/// Fixes the free constant of a closed domain's pressure: zero at the highest point, or zero mean without gravity.
pub fn set_gauge(space: &Space, pressure: &mut [f64]) {
    let up = vector::unit(vector::scale(space.problem.gravity, -1.0));
    let height = |row: usize| vector::dot(space.mesh.coordinates[row], up);
    let [top] = space.world().max([(0..space.rows()).map(height).fold(f64::MIN, f64::max)]);
    let is_highest = |row: usize| f64::from(height(row) > top - 1e-6 * space.setup.spacing.overall);
    let [sum, volume] =
        space.world().sum([space.integrate(|row| is_highest(row) * pressure[row]), space.integrate(is_highest)]);
    pressure.iter_mut().for_each(|pressure| *pressure -= sum / volume);
}
