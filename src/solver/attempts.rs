//! The start of a run, and steps that are repeated with a shorter one when they fail.

use std::mem;

use super::{
    Solver,
    linear::options::{FLOW, PHASE},
    measure::step_size,
    setup::describe,
    stage::{StepReport, System},
    state::{State, TimeScheme},
    step::{self, Attempt, Purpose, Setback, UNSOLVED},
};
use crate::{
    error::{Error, Result},
    vector,
};

/// The start has no rates to predict from, and so takes more passes than a step.
const STARTING_PASSES: [usize; 2] = [5, 5];
/// In a step that is this share of a real one, only the constraints act.
const PROJECTION_STEP: f64 = 1e-6;
/// What is left of a step after a failure.
const SHORTENING: f64 = 0.5;
/// With the user's own solver options, one failed solve is borne for so many steps.
const STEPS_FOR_A_FAILED_SOLVE: u64 = 20;

impl Solver {
    /// Makes the initial velocity free of divergence, and finds the pressure and the rates that go with it.
    pub fn start(&mut self) -> Result<()> {
        if !self.constants.problem.has_given_flow() {
            self.project()?;
        }
        let mut dt = self.propose();
        while let Err(setback) =
            self.attempt(TimeScheme::backward_euler(dt), Purpose::Trial, STARTING_PASSES, &mut StepReport::default())?
        {
            dt = self.shorten(dt, setback)?;
        }
        let (state, trial) = (&mut self.state, &mut self.next);
        mem::swap(&mut state.velocity_rate, &mut trial.velocity_rate);
        mem::swap(&mut state.phi_rate, &mut trial.phi_rate);
        mem::swap(&mut state.pressure, &mut trial.pressure);
        state.volume_rate = trial.volume_rate;
        state.bodies.iter_mut().zip(&trial.bodies).for_each(|(body, trial)| body.acceleration = trial.acceleration);
        self.measure();
        Ok(())
    }

    /// Takes one step towards the time `landing`, which some step reaches exactly. A failure leaves the state as it was.
    pub fn step(&mut self, landing: f64) -> Result<StepReport> {
        let (settings, remaining) = (self.constants.problem.scheme, landing - self.state.time);
        let (mut report, mut longest) = (StepReport::default(), self.propose());
        if longest < self.shortest_step() {
            self.next.clone_from(&self.state);
            return Err(self.breakdown("the speed keeps growing", longest));
        }
        let dt = loop {
            let dt = step_size::divide(remaining, longest);
            let scheme = TimeScheme::generalised_alpha(settings.rho_inf, dt);
            match self.attempt(scheme, Purpose::Advance, [settings.min_passes, settings.max_passes], &mut report)? {
                Ok(()) => break dt,
                Err(setback) => longest = self.shorten(dt, setback)?,
            }
            report.retries += 1;
        };

        let (old, next) = (&self.state, &mut self.next);
        (next.step, next.dt, next.proposed_dt) = (old.step + 1, dt, longest);
        next.time = if dt == remaining { landing } else { old.time + dt };
        mem::swap(&mut self.state, &mut self.next);
        self.measure();
        Ok(report)
    }

    /// Takes the divergence out of the initial velocity, if the fluid, an inlet or a body moves at all.
    fn project(&mut self) -> Result<()> {
        let (dt, report) = (self.propose(), &mut StepReport::default());
        let instant = TimeScheme::backward_euler(PROJECTION_STEP * dt);
        let (systems, mut attempt) = self.begin(instant, Purpose::Projection, report);
        attempt.predict(systems)?;
        if self.domain.world().any(self.next.velocity.iter().any(|&velocity| velocity != [0.0; 3])) {
            if let Err(setback) = self.attempt(instant, Purpose::Projection, STARTING_PASSES, report)? {
                self.blame_options(setback)?;
                return Err(self.breakdown(setback, dt));
            }
            self.state.velocity.clone_from(&self.next.velocity);
            self.measure();
        }
        Ok(())
    }

    /// Works out `next`, and leaves `state` alone.
    fn attempt(
        &mut self,
        scheme: TimeScheme,
        purpose: Purpose,
        passes: [usize; 2],
        report: &mut StepReport,
    ) -> Result<Result<(), Setback>> {
        let (systems, mut attempt) = self.begin(scheme, purpose, report);
        step::attempt(systems, &mut attempt, passes)
    }

    fn begin<'a>(
        &'a mut self,
        scheme: TimeScheme,
        purpose: Purpose,
        report: &'a mut StepReport,
    ) -> (&'a mut [Box<dyn System>], Attempt<'a>) {
        let Self { constants, domain, state: old, next, stage, systems, motion, .. } = self;
        (systems, Attempt { constants, domain, old, motion: *motion, stage, next, report, scheme, purpose })
    }

    fn propose(&self) -> f64 {
        step_size::propose(&self.constants, &self.state, &self.motion, self.crossing_rate)
    }

    fn shortest_step(&self) -> f64 {
        self.constants.scales.shortest_step(&self.constants.problem)
    }

    /// The step to try after one of `dt` has failed, or the error that ends the run.
    fn shorten(&mut self, dt: f64, setback: Setback) -> Result<f64> {
        self.systems.iter_mut().for_each(|system| system.discard());
        log::debug!("a step of {dt:.3e} from t = {} failed: {setback}", self.state.time);
        self.blame_options(setback)?;
        match SHORTENING * dt {
            shorter if shorter >= self.shortest_step() => Ok(shorter),
            _ => Err(self.breakdown(setback, dt)),
        }
    }

    /// Refuses the user's solver options if their solves fail more often than a hard step explains. Ever shorter steps
    /// would hide that, and change the answer.
    fn blame_options(&mut self, setback: Setback) -> Result<()> {
        if setback != UNSOLVED {
            return Ok(());
        }
        let problem = &self.constants.problem;
        let solves = [
            (!problem.has_given_flow(), FLOW.prefixes),
            (problem.has_interface() && !problem.has_local_transport(), PHASE.prefixes),
        ];
        let prefixes: Vec<&str> =
            solves.iter().filter(|(is_made, _)| *is_made).flat_map(|(_, prefixes)| *prefixes).copied().collect();
        let options = self.domain.world().quote_options(&prefixes);
        self.unsolved += 1;
        if options.is_empty() || self.unsolved <= self.state.step / STEPS_FOR_A_FAILED_SOLVE {
            return Ok(());
        }
        Err(Error::input(format!(
            "at t = {}, {UNSOLVED} with the PETSc options `{options}`; change or remove them. `spindrift tune` lists some that work",
            self.state.time
        )))
    }

    fn breakdown(&self, setback: Setback, dt: f64) -> Error {
        let mesh = &self.domain.mesh;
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
