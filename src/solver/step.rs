//! One attempt at a step, as in the paper: predict, then correct each system in turn until none changes.

use super::{
    body,
    domain::{Domain, LEAST_ROOM},
    measure::InterfaceMotion,
    placement,
    setup::Constants,
    stage::{Correction, Stage, Step, StepReport, System},
    state::{State, TimeScheme},
};
use crate::error::Result;

/// A last pass that still changes the fields by this much, relatively, has not found a solution.
const HOPELESS_CHANGE: f64 = 0.3;

/// Why an attempt at a step was given up.
pub type Setback = &'static str;
pub const UNSOLVED: Setback = "a linear solve does not converge";

/// What an attempt is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// To take the divergence out of the velocity, while the bodies keep theirs.
    Projection,
    /// To find the rates. Like a projection, it leaves the mesh where it is.
    Trial,
    Advance,
}

/// The parts of a `Step`, with the right to move the mesh between the systems' turns.
pub struct Attempt<'a> {
    pub constants: &'a Constants,
    pub domain: &'a mut Domain,
    pub old: &'a State,
    pub motion: InterfaceMotion,
    pub stage: &'a mut Stage,
    pub next: &'a mut State,
    pub report: &'a mut StepReport,
    pub scheme: TimeScheme,
    pub purpose: Purpose,
}

impl Attempt<'_> {
    fn step(&mut self) -> Step<'_> {
        let Self { constants, domain, old, motion, stage, next, report, .. } = self;
        Step { constants, domain, old, motion: *motion, stage, next, report }
    }

    /// The bodies come first, since all else happens on their mesh.
    pub fn predict(&mut self, systems: &mut [Box<dyn System>]) -> Result<()> {
        let Self { constants, domain, old, stage, next, scheme, .. } = self;
        stage.begin(constants, *scheme, old.time);
        stage.holds_bodies = self.purpose == Purpose::Projection;
        if constants.problem.has_bodies() {
            let _timed = constants.timers.mesh_motion.begin();
            let reach = if constants.problem.scheme.extrapolate { scheme.dt } else { 0.0 };
            body::predict(&constants.problem.bodies, old, next, *scheme, reach);
            stage.aim(domain, next);
            stage.place(domain, old, next);
            stage.mesh_moved(constants, domain);
        }
        constants.timers.fields.time(|| stage.update_forcing(constants));
        systems.iter_mut().try_for_each(|system| system.predict(&mut self.step()))
    }

    /// Moves the mesh to the end of the step, if its elements can follow.
    fn move_mesh(&mut self) -> Result<Result<(), Setback>> {
        let Self { constants, domain, old, stage, next, .. } = self;
        let Some(deformation) = domain.deformation.as_ref().filter(|_| self.purpose == Purpose::Advance) else {
            return Ok(Ok(()));
        };
        let _timed = constants.timers.mesh_motion.begin();
        if deformation.squeeze(&domain.mesh, &stage.end).0 < LEAST_ROOM {
            return placement::give_up_if_cramped(constants, domain, old, &stage.end)
                .map(|()| Err("the mesh cannot follow the bodies"));
        }
        domain.move_nodes(&next.bodies, &stage.end);
        next.mesh_fingerprint = placement::fingerprint(domain)[0];
        Ok(Ok(()))
    }
}

/// Works out `next`, in no fewer and no more passes than given.
pub fn attempt(
    systems: &mut [Box<dyn System>],
    attempt: &mut Attempt,
    [fewest, most]: [usize; 2],
) -> Result<Result<(), Setback>> {
    attempt.predict(systems)?;
    let mut change = 0.0;
    for pass in 1..=most {
        if pass > 1 && attempt.constants.problem.has_bodies() {
            let Attempt { constants, domain, old, stage, next, .. } = attempt;
            constants.timers.mesh_motion.time(|| stage.place(domain, old, next));
        }
        let step = &mut attempt.step();
        systems.iter_mut().for_each(|system| system.begin_pass(step));
        let corrections = systems.iter_mut().map(|system| system.correct(step)).collect::<Result<Vec<_>>>()?;
        step.report.passes += 1;
        change = match largest_change(step, &corrections) {
            Ok(change) => change,
            Err(setback) => return Ok(Err(setback)),
        };
        log::trace!("pass {pass} from t = {}: relative change {change:.2e}", step.old.time);
        if pass >= fewest && change < step.constants.problem.scheme.tolerance {
            break;
        }
    }
    if most > 1 && change > HOPELESS_CHANGE {
        return Ok(Err("the passes do not converge"));
    }
    let moved = attempt.move_mesh()?;
    Ok(moved.map(|()| systems.iter_mut().for_each(|system| system.conclude(&mut attempt.step()))))
}

/// Collective. The largest relative change that any system made in a pass.
fn largest_change(step: &Step, corrections: &[Correction]) -> Result<f64, Setback> {
    let mut sums: Vec<_> = corrections.iter().map(|correction| correction.change).collect();
    step.domain.world().sum_each(sums.as_flattened_mut());
    if !corrections.iter().all(|correction| correction.usable) {
        return Err(UNSOLVED);
    }
    if !sums.as_flattened().iter().all(|sum| sum.is_finite()) {
        return Err("the fields are no longer finite");
    }
    Ok(sums.iter().map(|[change, scale]| change / scale).fold(0.0, f64::max).sqrt())
}
