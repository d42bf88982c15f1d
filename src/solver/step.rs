//! One attempt at a step, as in the paper: predict, then correct each system in turn until none changes.

use super::stage::{Correction, Step, System};
use crate::error::Result;

/// A last pass that still changes the fields by this much, relatively, has not found a solution.
const HOPELESS_CHANGE: f64 = 0.3;

/// Why an attempt at a step was given up.
pub type Setback = &'static str;
pub const UNSOLVED: Setback = "a linear solve does not converge";

/// Works out `step.next`, in no fewer and no more passes than given.
pub fn attempt(
    systems: &mut [Box<dyn System>],
    step: &mut Step,
    [fewest, most]: [usize; 2],
) -> Result<Result<(), Setback>> {
    for system in systems.iter_mut() {
        system.predict(step)?;
    }
    let mut change = 0.0;
    for pass in 1..=most {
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
    systems.iter_mut().for_each(|system| system.conclude(step));
    Ok(Ok(()))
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
