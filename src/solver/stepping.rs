//! The start of a run, and steps that are repeated with a shorter one when they fail.

use std::mem;

use super::{Solver, State, StepReport, checks::describe, passes::Setback, step_size, time_scheme::TimeScheme, volume};
use crate::{
    error::{Error, Result},
    vector,
};

impl Solver {
    /// Makes the initial velocity free of divergence, and finds the pressure and the rates that go with it.
    pub fn start(&mut self) -> Result<()> {
        const PASSES: [usize; 2] = [5, 5];
        let dt = step_size::propose(&self.space, &self.state, &self.motion);
        // In so short a step only the constraints act.
        self.predict(TimeScheme::backward_euler(1e-6 * dt));
        let moves = self.space.world().any(self.next.velocity.iter().any(|&velocity| velocity != [0.0; 3]));
        if moves && self.flow.is_some() {
            self.iterate(PASSES, &mut StepReport::default())?.map_err(|setback| self.breakdown(setback, dt))?;
            self.state.velocity.clone_from(&self.next.velocity);
            self.measure();
        }
        let mut dt = step_size::propose(&self.space, &self.state, &self.motion);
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
            step_size::propose(&self.space, &self.state, &self.motion)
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
