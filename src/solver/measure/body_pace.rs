//! How long a step the bodies allow, beyond what the flow past them does.

use std::f64::consts::TAU;

use crate::{
    case::Body,
    physics::rigid::{Kinematics, ROLL},
    solver::{body, setup::Constants, state::State},
};

/// The steps in a period of a prescribed motion, and of a body on its springs and lines.
const STEPS_WHEN_DRIVEN: f64 = 50.0;
const STEPS_WHEN_SPRUNG: f64 = 40.0;
/// A spring that would shorten the step by more than this factor is there to hold the body. It is implicit, and stable.
const MOST_SHORTENING: f64 = 10.0;
/// The times ahead at which a prescribed motion is looked at.
const SAMPLES: u32 = 16;

/// `longest` is what all else allows.
pub fn limit(constants: &Constants, state: &State, longest: f64) -> f64 {
    let shortest = longest.min(constants.scales.first_crossing) / MOST_SHORTENING;
    let of_body = |(body, now): (&Body, &Kinematics)| {
        let sprung = TAU / (STEPS_WHEN_SPRUNG * sprung_frequency(constants, body, now));
        let driven =
            TAU / (STEPS_WHEN_DRIVEN * driven_frequency(body, state.time, longest, constants.problem.time.end));
        sprung.min(driven).max(shortest)
    };
    constants.problem.bodies.iter().zip(&state.bodies).map(of_body).fold(longest, f64::min)
}

/// Without the added mass, which only slows it.
fn sprung_frequency(constants: &Constants, body: &Body, now: &Kinematics) -> f64 {
    let square = |motion: usize| {
        let mass = if motion < ROLL { body.mass } else { body.inertia[motion - ROLL][motion - ROLL] };
        body::stiffness(body, &constants.seabed, &now.position, motion) / mass
    };
    body.free_motions().map(square).fold(0.0, f64::max).sqrt()
}

/// The greatest acceleration over the greatest velocity, in the half period that steps of this length would resolve.
fn driven_frequency(body: &Body, time: f64, step: f64, end: f64) -> f64 {
    let (mut speeds, mut accelerations) = ([0.0f64; 6], [0.0f64; 6]);
    let window = 0.5 * STEPS_WHEN_DRIVEN * step;
    for sample in 0..SAMPLES {
        let mut now = Kinematics::default();
        // A record ends with the run.
        body.prescribe(
            (time.min(end - window) + window * f64::from(sample) / f64::from(SAMPLES)).clamp(0.0, end),
            &mut now,
        );
        speeds = std::array::from_fn(|i| speeds[i].max(now.velocity[i].abs()));
        accelerations = std::array::from_fn(|i| accelerations[i].max(now.acceleration[i].abs()));
    }
    (0..6).filter(|&i| speeds[i] > 0.0).map(|i| accelerations[i] / speeds[i]).fold(0.0, f64::max)
}
