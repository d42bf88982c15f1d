//! What inlets, outlets and wall laws ask of the rest of a case.

use crate::{
    Error, Result,
    case::{
        BoundaryRule, Condition, Flow, Formula, Region,
        spec::{CaseFile, Turbulence},
    },
    vector::{Vector, scale, unit},
};

pub fn check(file: &CaseFile, rules: &[&BoundaryRule], flow: &Flow, gravity: Vector) -> Result<()> {
    for rule in rules {
        let cause = match (&rule.condition, flow) {
            (Condition::FlowRate(_) | Condition::Level(_) | Condition::Law { .. }, Flow::Given(_)) => {
                "has no effect in a given `velocity`; remove it, or give `fluids` instead"
            }
            (Condition::Level(_), _) if first_outweighs(flow).is_none() => {
                "a level needs two `fluids` of different density; add the air, or use `open` or `traction`"
            }
            (Condition::Level(_), _) if gravity == [0.0; 3] => "a level needs gravity; add `gravity`, or use `open`",
            (Condition::Level(_), _) if file.motion.is_some() => {
                "still water cannot lie beyond a tank that moves; remove `motion`, or give a `traction`"
            }
            _ => continue,
        };
        return Err(Error::input(format!("{}: {cause}", rule.place)));
    }
    Ok(())
}

/// None unless there are two fluids of different density.
fn first_outweighs(flow: &Flow) -> Option<bool> {
    let Flow::TwoFluids([first, second]) = flow else { return None };
    (first.density != second.density).then_some(first.density > second.density)
}

pub fn has_law(rules: &[&BoundaryRule]) -> bool {
    rules.iter().any(|rule| rule.has_law())
}

pub fn has_eddies(file: &CaseFile, rules: &[&BoundaryRule], flow: &Flow) -> Result<bool> {
    match &file.turbulence {
        Some(model) if model.value == Turbulence::None => Ok(false),
        Some(model) if matches!(flow, Flow::Given(_)) => {
            Err(model.error("has no effect in a given `velocity`; remove it, or give `fluids` instead"))
        }
        model => Ok(model.is_some() || has_law(rules)),
    }
}

/// The first fluid as it lies at the lowest of the levels that boundaries hold at the start.
pub fn still_fill(rules: &[&BoundaryRule], flow: &Flow, gravity: Vector) -> Option<Region> {
    let levels = rules.iter().filter_map(|rule| match &rule.condition {
        Condition::Level(level) => Some((level.eval([0.0; 3], 0.0), level.place())),
        _ => None,
    });
    let (level, place) = levels.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let sign = if first_outweighs(flow)? { 1.0 } else { -1.0 };
    let [x, y, z] = scale(unit(gravity), sign);
    Formula::parse(&format!("({:e}) + ({x:e})*x + ({y:e})*y + ({z:e})*z", sign * level), place)
        .ok()
        .map(Region::Distance)
}
