//! The staggered predictor-corrector step.

use std::mem;

use super::{
    Solver, State, StepReport,
    checks::describe,
    flow_system::{Correction, set_gauge},
    interface,
    setup::{evaluate, inlet_velocity},
    step_size,
    time_scheme::TimeScheme,
    volume,
};
use crate::{
    case::Flow,
    error::{Error, Result},
    vector,
};

/// A last pass that still changes the fields by this much, relatively, has not found a solution.
const HOPELESS_CHANGE: f64 = 0.3;

/// Why an attempt at a step was given up.
type Setback = &'static str;

impl Solver {
    /// Makes the initial velocity free of divergence, and finds the pressure and the rates that go with it.
    pub fn start(&mut self) -> Result<()> {
        const PASSES: [usize; 2] = [5, 5];
        let dt = step_size::propose(&self.space, &self.state);
        self.state.mobility = interface::mobility(&self.space, &self.state, dt);
        // In so short a step only the constraints act.
        self.predict(TimeScheme::backward_euler(1e-6 * dt));
        let moves = self.space.world().any(self.next.velocity.iter().any(|&velocity| velocity != [0.0; 3]));
        if moves && self.flow.is_some() {
            self.iterate(PASSES, &mut StepReport::default())?.map_err(|setback| self.breakdown(setback, dt))?;
            self.state.velocity.clone_from(&self.next.velocity);
        }
        let mut dt = step_size::propose(&self.space, &self.state);
        while let Err(setback) = self.attempt(TimeScheme::backward_euler(dt), PASSES, &mut StepReport::default())? {
            dt = self.shorten(dt, setback)?;
        }
        let (state, trial) = (&mut self.state, &mut self.next);
        mem::swap(&mut state.velocity_rate, &mut trial.velocity_rate);
        mem::swap(&mut state.phi_rate, &mut trial.phi_rate);
        mem::swap(&mut state.pressure, &mut trial.pressure);
        state.volume_rate = trial.volume_rate;
        self.measure();
        Ok(())
    }

    /// Takes one step towards the time `landing`, which some step reaches exactly. A failure leaves the state as it was.
    pub fn step(&mut self, landing: f64) -> Result<StepReport> {
        let (settings, remaining) = (self.space.problem.scheme, landing - self.state.time);
        let mut report = StepReport::default();
        let mut longest = {
            let _timed = self.space.events.fields.begin();
            step_size::propose(&self.space, &self.state)
        };
        if longest < self.space.setup.scales.shortest_step(&self.space.problem.time) {
            self.next.clone_from(&self.state);
            return Err(self.breakdown("the speed keeps growing", longest));
        }
        let dt = loop {
            let dt = step_size::divide(remaining, longest);
            let scheme = TimeScheme::generalised_alpha(settings.rho_inf, dt);
            match self.attempt(scheme, [settings.min_passes, settings.max_passes], &mut report)? {
                Ok(()) => break dt,
                Err(setback) => longest = self.shorten(dt, setback)?,
            }
            report.retries += 1;
        };

        let (old, next) = (&self.state, &mut self.next);
        (next.step, next.dt, next.proposed_dt) = (old.step + 1, dt, longest);
        next.time = if dt == remaining { landing } else { old.time + dt };
        if settings.volume_correction && self.phase.is_some() {
            let _timed = self.space.events.fields.begin();
            volume::correct(&self.space, next);
        }
        mem::swap(&mut self.state, &mut self.next);
        self.measure();
        Ok(report)
    }

    /// Works out `next`, and leaves `state` alone.
    fn attempt(
        &mut self,
        scheme: TimeScheme,
        passes: [usize; 2],
        report: &mut StepReport,
    ) -> Result<Result<(), Setback>> {
        self.predict(scheme);
        let verdict = self.iterate(passes, report)?;
        if verdict.is_ok() {
            self.conclude();
        }
        Ok(verdict)
    }

    fn predict(&mut self, scheme: TimeScheme) {
        let (space, old, next) = (&self.space, &self.state, &mut self.next);
        let _timed = space.events.fields.begin();
        let end = old.time + scheme.dt;
        let reach = if space.problem.scheme.extrapolate { scheme.dt } else { 0.0 };
        for node in 0..space.nodes() {
            next.velocity[node] = match &space.problem.flow {
                Flow::Given(velocity) => evaluate(velocity, space.mesh.coordinates[node], end),
                _ => vector::add_scaled(old.velocity[node], reach, old.velocity_rate[node]),
            };
            next.phi[node] = old.phi[node];
            if reach > 0.0 {
                next.phi[node] = (old.phi[node] + reach * old.phi_rate[node]).clamp(-1.0, 1.0);
            }
        }
        for node in 0..space.nodes() {
            next.pressure[node] = old.pressure[node] + reach * old.pressure_rate[node];
        }
        let inlet = inlet_velocity(space.setup.tank.as_ref(), end);
        for constraint in space.constraints.iter().filter(|_| self.flow.is_some()) {
            let (row, rules) = (constraint.row, &space.setup.surface.rules);
            let wanted =
                constraint.given.map_or(next.velocity[row], |rule| inlet(&rules[rule], space.mesh.coordinates[row]));
            next.velocity[row] = constraint.along_walls(wanted);
        }
        space.mesh.update_ghosts(next.velocity.as_flattened_mut(), 3);
        next.mobility = if self.phase.is_some() { interface::mobility(space, old, scheme.dt) } else { 0.0 };
        self.stage.begin(space, scheme, old.time);
        self.stage.update_flow(old, next);
    }

    /// The passes: the flow with the latest phi, then phi with the latest flow, until neither changes.
    fn iterate(&mut self, [fewest, most]: [usize; 2], report: &mut StepReport) -> Result<Result<(), Setback>> {
        let (space, stage, old, next) = (&self.space, &mut self.stage, &self.state, &mut self.next);
        let (settings, before) = (&space.problem.scheme, *report);
        let mut change = 0.0;
        if let Some(phase) = self.phase.as_mut().filter(|_| settings.extrapolate && self.flow.is_some()) {
            // An extrapolated phi is too rough for the density; carrying it with the predicted velocity is not.
            report.phase_iterations += phase.correct(space, stage, old, next, false)?.outcome.iterations;
        }
        for pass in 1..=most {
            let mut corrections: [Option<Correction>; 2] = [None, None];
            stage.form.cross_terms = settings.cross_terms && pass > 1;
            {
                let _timed = space.events.fields.begin();
                stage.update_mixture(space, old, next);
            }
            if let Some(flow) = &mut self.flow {
                let correction = corrections[0].insert(flow.correct(space, stage, next)?);
                report.flow_iterations += correction.outcome.iterations;
                let _timed = space.events.fields.begin();
                stage.update_flow(old, next);
            }
            if let Some(phase) = &mut self.phase {
                let correction =
                    corrections[1].insert(phase.correct(space, stage, old, next, settings.fine_scale_advection)?);
                report.phase_iterations += correction.outcome.iterations;
            }
            report.passes += 1;

            let [flow, phase] = corrections.each_ref().map(|made| made.as_ref().map_or([0.0, 1.0], |made| made.change));
            let sums = space.world().sum([flow[0], flow[1], phase[0], phase[1]]);
            if !sums.iter().all(|sum| sum.is_finite()) {
                return Ok(Err("the fields are no longer finite"));
            }
            if corrections.iter().flatten().any(|made| !made.outcome.usable) {
                return Ok(Err("a linear solve breaks down"));
            }
            change = f64::max(sums[0] / sums[1], sums[2] / sums[3]).sqrt();
            log::trace!("pass {pass} from t = {}: relative change {change:.2e}", old.time);
            if pass >= fewest && change < settings.tolerance {
                break;
            }
        }
        if let Some(two_stage) = self.flow.as_mut().and_then(|flow| flow.two_stage.as_mut()) {
            two_stage.record(report.flow_iterations - before.flow_iterations, report.passes - before.passes);
        }
        Ok(if most > 1 && change > HOPELESS_CHANGE { Err("the passes do not converge") } else { Ok(()) })
    }

    /// Derives the rates, the volume account and the level of the pressure from the values that the passes found.
    fn conclude(&mut self) {
        let (space, scheme, old, next) = (&self.space, self.stage.scheme, &self.state, &mut self.next);
        let _timed = space.events.fields.begin();
        for node in 0..space.nodes() {
            let rate =
                |i: usize| scheme.new_rate(old.velocity[node][i], old.velocity_rate[node][i], next.velocity[node][i]);
            next.velocity_rate[node] = [0, 1, 2].map(rate);
            next.phi_rate[node] = scheme.new_rate(old.phi[node], old.phi_rate[node], next.phi[node]);
        }
        let [gain] = space.world().sum([self.phase.as_ref().map_or(0.0, |phase| phase.gain)]);
        let (added, rate) = scheme.integrate(old.volume_rate, gain);
        (next.volume_target, next.volume_added) = (old.volume_target + added, old.volume_added + added);
        (next.volume_rate, next.volume_corrected) = (rate, old.volume_corrected);
        if space.setup.surface.closed {
            set_gauge(space, &mut next.pressure);
        }
        for node in 0..space.nodes() {
            next.pressure_rate[node] = (next.pressure[node] - old.pressure[node]) / scheme.dt;
        }
    }

    /// The step to try after one of `dt` has failed, or the error that ends the run.
    fn shorten(&mut self, dt: f64, setback: Setback) -> Result<f64> {
        if let Some(two_stage) = self.flow.as_mut().and_then(|flow| flow.two_stage.as_mut()) {
            two_stage.discard();
        }
        log::debug!("a step of {dt:.3e} from t = {} failed: {setback}", self.state.time);
        match 0.5 * dt {
            shorter if shorter >= self.space.setup.scales.shortest_step(&self.space.problem.time) => Ok(shorter),
            _ => Err(self.breakdown(setback, dt)),
        }
    }

    fn breakdown(&self, setback: Setback, dt: f64) -> Error {
        let mesh = &self.space.mesh;
        let speed =
            |state: &State, row: usize| Some(vector::norm(state.velocity[row])).filter(|speed| speed.is_finite());
        let speeds =
            (0..mesh.owned_nodes).map(|row| (speed(&self.next, row).or(speed(&self.state, row)).unwrap_or(0.0), row));
        let (speed, row) = speeds.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((-1.0, 0));
        let message = || {
            Error::solution(format!(
                "the solution failed at t = {}, in step {}: {setback} even with a step of {dt:.2e}. The speed is highest, \
                 {speed:.3e}, at {}; look at the mesh, the boundary conditions and the last fields there",
                self.state.time,
                self.state.step + 1,
                describe(mesh.coordinates[row], mesh.dim)
            ))
        };
        let is_fastest = mesh.world.max([speed]) == [speed];
        mesh.world
            .agree(if is_fastest { Err(message()) } else { Ok(()) })
            .err()
            .unwrap_or_else(|| Error::solution(setback))
    }
}
