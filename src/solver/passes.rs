//! One attempt at a step: the predictor and the staggered passes.

use super::{
    Solver, StepReport,
    band::Purpose,
    flow_system::{Correction, set_gauge},
    setup::{evaluate, inlet_velocity},
    time_scheme::TimeScheme,
};
use crate::{case::Flow, error::Result, vector};

/// A last pass that still changes the fields by this much, relatively, has not found a solution.
const HOPELESS_CHANGE: f64 = 0.3;

/// Why an attempt at a step was given up.
pub type Setback = &'static str;

impl Solver {
    /// Works out `next`, and leaves `state` alone.
    pub(super) fn attempt(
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

    pub(super) fn predict(&mut self, scheme: TimeScheme) {
        let (space, old, next) = (&self.space, &self.state, &mut self.next);
        let _timed = space.events.fields.begin();
        let end = old.time + scheme.dt;
        let reach = if space.problem.scheme.extrapolate { scheme.dt } else { 0.0 };
        for node in 0..space.nodes() {
            next.velocity[node] = match &space.problem.flow {
                Flow::Given(velocity) => evaluate(velocity, space.mesh.coordinates[node], end),
                _ => vector::add_scaled(old.velocity[node], reach, old.velocity_rate[node]),
            };
            next.pressure[node] = old.pressure[node] + reach * old.pressure_rate[node];
            next.phi[node] = old.phi[node];
            if reach > 0.0 {
                next.phi[node] = (old.phi[node] + reach * old.phi_rate[node]).clamp(-1.0, 1.0);
            }
        }
        let inlet = inlet_velocity(space.setup.tank.as_ref(), end);
        for constraint in space.constraints.iter().filter(|_| self.flow.is_some()) {
            let (row, rules) = (constraint.row, &space.setup.surface.rules);
            let wanted =
                constraint.given.map_or(next.velocity[row], |rule| inlet(&rules[rule], space.mesh.coordinates[row]));
            next.velocity[row] = constraint.along_walls(wanted);
        }
        space.mesh.update_ghosts(next.velocity.as_flattened_mut(), 3);
        next.mobility = if self.phase.is_some() { self.motion.mobility(space, scheme.dt) } else { 0.0 };
        self.stage.begin(space, scheme, old.time);
        self.stage.update_flow(old, next);
    }

    /// The passes: the flow with the latest phi, then phi with the latest flow, until neither changes.
    pub(super) fn iterate(
        &mut self,
        [fewest, most]: [usize; 2],
        report: &mut StepReport,
    ) -> Result<Result<(), Setback>> {
        let (space, stage, old, next) = (&self.space, &mut self.stage, &self.state, &mut self.next);
        let (settings, before) = (&space.problem.scheme, *report);
        let mut change = 0.0;
        if let Some(phase) = self.phase.as_mut().filter(|_| settings.extrapolate && self.flow.is_some()) {
            // An extrapolated phi is too rough for the density; carrying it with the predicted velocity is not.
            report.phase_iterations += phase.correct(space, stage, old, next, Purpose::Prediction)?.outcome.iterations;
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
                let correction = corrections[1].insert(phase.correct(space, stage, old, next, Purpose::Correction)?);
                report.phase_iterations += correction.outcome.iterations;
            }
            report.passes += 1;

            let [flow, phase] = corrections.each_ref().map(|made| made.as_ref().map_or([0.0, 1.0], |made| made.change));
            let sums = space.world().sum([flow[0], flow[1], phase[0], phase[1]]);
            if !sums.iter().all(|sum| sum.is_finite()) {
                return Ok(Err("the fields are no longer finite"));
            }
            if corrections.iter().flatten().any(|made| !made.outcome.usable) {
                return Ok(Err("a linear solve does not converge"));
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
            for i in 0..3 {
                next.velocity_rate[node][i] =
                    scheme.new_rate(old.velocity[node][i], old.velocity_rate[node][i], next.velocity[node][i]);
            }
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
}
