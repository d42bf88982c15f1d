//! A body's velocity follows the same generalised-alpha rule as the fluid's. Its position follows the trapezoidal rule,
//! so that the hull sweeps in a step just the volume that the flow of the middle of the step carries.

use std::array::from_fn;

use crate::{
    case::Body,
    physics::rigid::{Kinematics, Six},
    solver::state::{State, TimeScheme},
};

/// At the end of a step from the time `start`, given the velocities of the free motions there.
pub fn at_end(body: &Body, old: &Kinematics, velocity: Six, scheme: TimeScheme, start: f64) -> Kinematics {
    let mut end = Kinematics {
        position: from_fn(|i| old.position[i] + 0.5 * scheme.dt * (old.velocity[i] + velocity[i])),
        velocity,
        acceleration: from_fn(|i| scheme.new_rate(old.velocity[i], old.acceleration[i], velocity[i])),
    };
    body.prescribe(start + scheme.dt, &mut end);
    end
}

/// At the time within the step at which the equations hold.
pub fn at_stage(old: &Kinematics, end: &Kinematics, scheme: TimeScheme) -> Kinematics {
    Kinematics {
        position: from_fn(|i| scheme.stage_value(old.position[i], end.position[i])),
        velocity: from_fn(|i| scheme.stage_value(old.velocity[i], end.velocity[i])),
        acceleration: from_fn(|i| scheme.stage_rate(old.velocity[i], old.acceleration[i], end.velocity[i])),
    }
}

/// Guesses that the accelerations last for a time of `reach`.
pub fn predict(bodies: &[Body], old: &State, next: &mut State, scheme: TimeScheme, reach: f64) {
    for (index, (body, before)) in bodies.iter().zip(&old.bodies).enumerate() {
        let velocity = from_fn(|i| before.velocity[i] + reach * before.acceleration[i]);
        next.bodies[index] = at_end(body, before, velocity, scheme, old.time);
    }
}
