//! What the boundaries let in.

use super::tank::Tank;
use crate::{
    case::{BoundaryRule, Condition, VectorFormula},
    physics::mixture::Mixture,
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

/// The phi of fluid that enters at one time, by the boundary's rule, a point on it and the initial phi there.
pub fn entering_phi(tank: Option<&Tank>, mixture: Mixture, time: f64) -> impl Fn(&BoundaryRule, Vector, f64) -> f64 {
    let waves = tank.map(|tank| tank.at(time));
    move |rule, at, initial| match (&rule.phi, &rule.condition, &waves) {
        (Some(phi), ..) => phi.eval(at, time),
        (_, Condition::Waves, Some(waves)) => waves.incident(at).depth.tanh(),
        (_, Condition::Open, _) => mixture.lighter(),
        _ => initial,
    }
}
