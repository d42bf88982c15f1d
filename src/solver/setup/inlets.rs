//! What the boundaries let in.

use super::tank::Tank;
use crate::{
    case::{BoundaryRule, Condition, VectorFormula},
    vector::Vector,
};

pub fn evaluate(formula: &VectorFormula, at: Vector, time: f64) -> Vector {
    formula.each_ref().map(|component| component.eval(at, time))
}

/// The velocity that inlets give at one time, by their rule and a point on them.
pub fn inlet_velocity(tank: Option<&Tank>, time: f64) -> impl Fn(&BoundaryRule, Vector) -> Vector {
    let waves = tank.map(|tank| tank.at(time));
    move |rule, at| match (&rule.condition, &waves) {
        (Condition::Velocity(formula), _) => evaluate(formula, at, time),
        (Condition::Waves, Some(waves)) => waves.incident(at).velocity,
        _ => [0.0; 3],
    }
}
