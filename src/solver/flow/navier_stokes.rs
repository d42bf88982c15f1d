//! The velocity and the pressure, and with them the free motions of bodies, by one linear solve in each pass.

use bytemuck::cast_slice_mut;

use super::{
    border::{Border, Ends},
    discharge,
    gauge::{set_gauge, spread_leaks},
    hulls,
    inflow::Inflow,
    section::Section,
    tailwater,
};
use crate::{
    assembly::{Ambient, Beyond, Constraint, Coupling, Equations, FlowKernel, FlowResidual, RowScales},
    case::Condition,
    error::Result,
    petsc::{DistributedVector, Outcome},
    solver::{
        domain::{Domain, Pieces},
        linear::{FlowMatrix, FlowSolve, Krylov, REGULARISATION, TwoStage},
        setup::{Constants, inlet_velocity},
        stage::{Correction, Stage, Step, System},
        state::State,
    },
    vector,
};

/// Against a flow at rest, a change is measured by the speed that moves the fluid by this share of a cell in a step.
const CREEP: f64 = 1e-2;

pub struct NavierStokes {
    inflow: Inflow,
    /// The boundaries with a flow rate or a level.
    sections: Vec<Section>,
    /// By rule.
    beyond: Vec<Option<Beyond>>,
    matrix: FlowMatrix,
    krylov: Krylov,
    /// Absent when the options choose one of PETSc's preconditioners for the whole system.
    two_stage: Option<TwoStage>,
    /// Absent unless a body has a free motion.
    border: Option<Border>,
    right_side: DistributedVector,
    increment: DistributedVector,
    /// By row, and one more for other ranks' rows.
    scales: Vec<RowScales>,
    /// In the attempt under way.
    passes: usize,
    iterations: usize,
}

impl System for NavierStokes {
    fn predict(&mut self, step: &mut Step) -> Result<()> {
        let (constants, domain, old, next) = (step.constants, step.domain, step.old, &mut *step.next);
        let (_timed, dt) = (constants.timers.fields.begin(), step.stage.scheme.dt);
        (self.passes, self.iterations) = (0, 0);
        let reach = if constants.problem.scheme.extrapolate { dt } else { 0.0 };
        for node in 0..domain.mesh.nodes() {
            next.velocity[node] = vector::add_scaled(old.velocity[node], reach, old.velocity_rate[node]);
            next.pressure[node] = old.pressure[node] + reach * old.pressure_rate[node];
        }
        let (inlet, rules) =
            (inlet_velocity(constants.tank.as_ref(), old.time + dt), &domain.topology.conditions.rules);
        for constraint in domain.geometry.constraints.iter().filter(|constraint| constraint.body.is_none()) {
            let row = constraint.row;
            let wanted =
                constraint.given.map_or(next.velocity[row], |rule| inlet(&rules[rule], domain.mesh.coordinates[row]));
            next.velocity[row] = constraint.along_walls(wanted);
        }
        hulls::follow(domain, step.stage, old, next);
        self.inflow.make_up(domain, old.time + dt, &mut next.velocity);
        next.memory.clear();
        for section in &self.sections {
            match &rules[section.rule].condition {
                Condition::FlowRate(rate) => discharge::deliver(section, rate, step),
                Condition::Level(level) => self.beyond[section.rule] = Some(tailwater::beyond(section, level, step)),
                _ => {}
            }
        }
        domain.mesh.update_ghosts(&mut step.next.velocity);
        step.stage.update_flow(old, step.next);
        Ok(())
    }

    /// The hulls have been placed anew since the pass before.
    fn begin_pass(&mut self, Step { domain, old, stage, next, .. }: &mut Step) {
        if self.passes > 0 && domain.deformation.is_some() {
            hulls::follow(domain, stage, old, next);
            domain.mesh.update_ghosts(&mut next.velocity);
            stage.update_flow(old, next);
        }
    }

    fn correct(&mut self, step: &mut Step) -> Result<Correction> {
        let (constants, domain, timers) = (step.constants, step.domain, &step.constants.timers);
        step.stage.form.cross_terms = constants.problem.scheme.cross_terms && self.passes > 0;
        timers.fields.time(|| step.stage.update_mixture(constants, domain, step.old, step.next));
        step.stage.freeze();
        timers.flow_assembly.time(|| self.assemble(constants, domain, step.old, step.stage))?;
        if let Some(two_stage) = &mut self.two_stage {
            two_stage.refresh(constants, domain, step.stage, &self.matrix, &self.scales)?;
        }
        let [outcome, for_bodies] = timers.flow_solve.time(|| self.solve(step))?;
        let change = timers.flow_solve.time(|| self.add_increment(step));
        timers.fields.time(|| step.stage.update_flow(step.old, step.next));
        (self.passes, self.iterations) = (self.passes + 1, self.iterations + outcome.iterations);
        step.report.flow_iterations += outcome.iterations + for_bodies.iterations;
        Ok(Correction { usable: outcome.usable && for_bodies.usable, change })
    }

    fn conclude(&mut self, Step { constants, domain, old, stage, next, .. }: &mut Step) {
        let _timed = constants.timers.fields.begin();
        self.two_stage.iter_mut().for_each(|two_stage| two_stage.record(self.iterations, self.passes));
        stage.scheme.new_rates(&old.velocity, &old.velocity_rate, &next.velocity, &mut next.velocity_rate);
        if domain.topology.conditions.any_closed() {
            set_gauge(domain, constants.problem.gravity, constants.spacing.overall, &mut next.pressure);
        }
        for node in 0..domain.mesh.nodes() {
            next.pressure_rate[node] = (next.pressure[node] - old.pressure[node]) / stage.scheme.dt;
        }
    }

    fn discard(&mut self) {
        self.two_stage.iter_mut().for_each(TwoStage::discard);
        self.border.iter_mut().for_each(Border::discard);
    }
}

impl NavierStokes {
    pub fn new(constants: &Constants, domain: &Domain) -> Result<Self> {
        let (problem, rules) = (&constants.problem, &domain.topology.conditions.rules);
        let ends = (0..rules.len())
            .filter(|&rule| matches!(rules[rule].condition, Condition::FlowRate(_) | Condition::Level(_)));
        // An opening at zero pressure would draw the air of a channel like a chimney.
        let has_still_air = problem.is_a_channel() && problem.has_interface() && problem.motion.is_none();
        let beyond = rules
            .iter()
            .map(|rule| (has_still_air && matches!(rule.condition, Condition::Open)).then_some(Beyond::AIR));
        let world = domain.world();
        let two_stages = world.option("flow_pc_type").is_some_and(|kind| kind == "shell");
        let matrix = FlowMatrix::new(domain, two_stages && !world.has_users_option("smoother_"))?;
        let mut system = Self {
            krylov: Krylov::new(domain, &matrix)?,
            two_stage: two_stages.then(|| TwoStage::new(domain, &matrix)).transpose()?,
            border: Border::new(constants, domain, &matrix)?,
            right_side: matrix.operator().vector()?,
            increment: matrix.operator().vector()?,
            scales: vec![RowScales::default(); domain.rows() + 1],
            inflow: Inflow::new(domain),
            sections: ends.filter_map(|rule| Section::new(domain, rule, constants.hydrostatics())).collect(),
            beyond: beyond.collect(),
            matrix,
            passes: 0,
            iterations: 0,
        };
        system.scale_continuity(domain);
        Ok(system)
    }

    /// By the cross-section of each node.
    fn scale_continuity(&mut self, domain: &Domain) {
        for (scales, volume) in self.scales.iter_mut().zip(domain.volumes()) {
            scales.continuity = 1.0 / volume.powf(1.0 - 1.0 / domain.mesh.dim as f64);
        }
    }

    /// By the mass of each node, as the momentum equation counts it.
    fn scale_momentum(&mut self, domain: &Domain, Stage { form, fields, .. }: &Stage) {
        let mut loan = domain.scratch.lend(domain.mesh.nodes() + 4 * domain.rows());
        let mut scratch = Pieces(&mut loan);
        let (phi, excess) = (scratch.take::<f64>(domain.mesh.nodes()), scratch.take::<Coupling>(domain.rows()));
        phi.iter_mut().enumerate().for_each(|(node, phi)| *phi = fields.phi(node));
        domain.geometry.operators.apply(phi, excess);
        for (row, &volume) in domain.volumes().iter().enumerate() {
            let mean_phi = phi[row] + excess[row].mass / volume;
            self.scales[row].momentum = 1.0 / (form.rate_factor * form.mixture.density(mean_phi) * volume);
            self.scales[row].viscosity_over_volume = fields.viscosity(&form.mixture, row) / volume;
        }
    }

    /// Linearises about the stage.
    fn assemble(&mut self, constants: &Constants, domain: &Domain, old: &State, stage: &Stage) -> Result<()> {
        let (graph, dim, form, fields) = (domain.graph(), domain.mesh.dim, stage.form, &stage.fields);
        self.scale_momentum(domain, stage);
        let mut loan = domain.scratch.lend(4 * (domain.rows() + 1));
        let residual = Pieces(&mut loan).take(domain.rows() + 1);
        residual.fill(FlowResidual::default());
        let (scales, surface) = (&self.scales[..], &domain.geometry.surface);
        let row_scale =
            &|row: usize, equation: usize| if equation < dim { scales[row].momentum } else { scales[row].continuity };
        self.matrix.fill(domain, |matrix| {
            domain.assemble(&mut FlowKernel { form, fields, residual, matrix: Some((matrix, scales)), only: None });
            let mut equations = Equations { graph, residual: cast_slice_mut(residual), width: 4, matrix, row_scale };
            surface.add_flow_terms(&mut equations, &form, fields, dim, stage.time);
            Ambient { still: constants.hydrostatics(), beyond: &self.beyond, old_velocity: &old.velocity }.add_terms(
                &mut equations,
                surface,
                fields,
                dim,
            );
            surface.add_hull_terms(&mut equations, fields, dim);
            if let Some(border) = &mut self.border {
                border
                    .hulls
                    .read(domain, stage, &mut equations, |body| constants.problem.bodies[body].free.contains(&true));
            }
            domain.geometry.walls.add_friction(&mut equations, &form.mixture, fields, dim);
            if form.surface_stress > 0.0 {
                surface.add_wall_tension(&mut equations, constants.problem.surface_tension, fields, dim);
            }
            Constraint::apply_all(&domain.geometry.constraints, matrix, graph, dim);
            if self.two_stage.is_none() {
                for row in (0..domain.rows()).filter(|&row| domain.topology.conditions.is_closed_at(row)) {
                    matrix.edit(graph, row, graph.diagonal(row), |block| block[dim][dim] *= 1.0 + REGULARISATION);
                }
            }
        })?;
        self.set_right_side(domain, residual);
        Ok(())
    }

    fn set_right_side(&mut self, domain: &Domain, residual: &mut [FlowResidual]) {
        let dim = domain.mesh.dim;
        for constraint in &domain.geometry.constraints {
            residual[constraint.row].momentum = constraint.free(residual[constraint.row].momentum);
        }
        let mut right_side = self.right_side.write();
        for (row, equations) in right_side.chunks_exact_mut(dim + 1).enumerate() {
            let (scales, residual) = (self.scales[row], residual[row]);
            (0..dim).for_each(|i| equations[i] = -scales.momentum * residual.momentum[i]);
            equations[dim] = -scales.continuity * residual.continuity;
        }
        spread_leaks(domain, &self.scales, &mut right_side);
    }

    /// How the flow's own solve went, and how those for the bodies did.
    fn solve(&mut self, Step { constants, domain, old, stage, next, .. }: &mut Step) -> Result<[Outcome; 2]> {
        let Self { matrix, scales, krylov, two_stage, border, right_side, increment, .. } = self;
        let flow = &mut FlowSolve { domain, stage, matrix, scales, krylov, two_stage: two_stage.as_mut() };
        let own = flow.solve(right_side, increment)?;
        let for_bodies = match border.as_mut().filter(|_| own.usable && !stage.holds_bodies) {
            Some(border) => border.correct(flow, Ends { constants, old, next }, right_side, increment)?,
            None => Outcome { iterations: 0, usable: true },
        };
        Ok([own, for_bodies])
    }

    fn add_increment(&self, Step { constants, domain, old, stage, next, .. }: &mut Step) -> [f64; 2] {
        let (dim, mut change) = (domain.mesh.dim, [0.0; 2]);
        let creep = CREEP * constants.spacing.typical() / stage.scheme.dt;
        let mut constraints = domain.geometry.constraints.iter().peekable();
        for (row, unknowns) in self.increment.read().chunks_exact(dim + 1).enumerate() {
            let mut step = [unknowns[0], unknowns[1], if dim == 3 { unknowns[2] } else { 0.0 }];
            if let Some(constraint) = constraints.next_if(|constraint| constraint.row == row) {
                step = constraint.free(step);
            }
            next.velocity[row] = vector::add_scaled(next.velocity[row], 1.0 / stage.scheme.alpha, step);
            next.pressure[row] += unknowns[dim];
            let mass = domain.volumes()[row] * stage.form.mixture.density(stage.fields.phi(row));
            change[0] += mass * vector::dot(step, step);
            change[1] += mass * (vector::dot(next.velocity[row], next.velocity[row]) + creep * creep);
        }
        if self.border.is_some() {
            stage.update_hulls(domain, old, next);
            stage.aim(domain, next);
            hulls::follow(domain, stage, old, next);
        }
        domain.mesh.update_ghosts(&mut next.velocity);
        domain.mesh.update_ghosts(&mut next.pressure);
        change
    }
}
