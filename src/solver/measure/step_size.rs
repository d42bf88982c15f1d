//! How long a step may be.

use super::{body_pace, interface_motion::InterfaceMotion};
use crate::{
    solver::{domain::Domain, setup::Constants, state::State},
    vector,
};

/// The most by which a step exceeds the one before, since the stabilisation jumps with it.
const GROWTH: f64 = 1.25;
/// The share of the Courant number by which the interface may advance on average. A profile that is carried further
/// as a whole overshoots and lags.
const MEAN_ADVANCE: f64 = 1.0 / 3.0;
/// Fluid that is lighter than the heavier one by more than this factor carries little momentum, and its speed counts
/// for less, down to `LEAST_WEIGHT`.
const LIGHT: f64 = 10.0;
const LEAST_WEIGHT: f64 = 0.33;
/// Small cells show no more of an interface that is thicker than they are, and count as up to so many times as long.
const STRETCH: f64 = 2.0;
/// The share by which a step may exceed its limit, so that rounding adds no step.
const OVERRUN: f64 = 1e-6;

/// The step that the flow allows next. `fastest` is the greatest `crossing_rate` of any rank.
pub fn propose(constants: &Constants, state: &State, motion: &InterfaceMotion, fastest: f64) -> f64 {
    let (time, scales) = (&constants.problem.time, &constants.scales);
    let grown = if state.step == 0 { scales.first_step(time) } else { GROWTH * state.proposed_dt };
    if let Some(step) = time.step {
        return step.min(grown);
    }
    let fastest =
        fastest.max(motion.normal_speed / (MEAN_ADVANCE * constants.thickness.max(constants.spacing.typical())));
    let longest =
        (constants.problem.courant() / fastest).min(scales.wave_limit).min(time.max_step.unwrap_or(f64::INFINITY));
    body_pace::limit(constants, state, longest.min(grown))
}

/// The most cells that the flow crosses in unit time on this rank, as far as they count.
pub fn crossing_rate(constants: &Constants, domain: &Domain, state: &State) -> f64 {
    let mixture = &constants.mixture;
    let heaviest = mixture.density(-mixture.lighter());
    let (thickness, spacing) = (constants.thickness, constants.spacing.typical());
    // A flow that speeds up, as after a release from rest, would cross more than its speed at the start says.
    let lookahead = if constants.problem.has_local_transport() { state.proposed_dt } else { 0.0 };
    let at = |row: usize| {
        let velocity =
            domain.relative(row, vector::add_scaled(state.velocity[row], lookahead, state.velocity_rate[row]));
        let weight = (LIGHT * mixture.density(state.phi[row].clamp(-1.0, 1.0)) / heaviest).clamp(LEAST_WEIGHT, 1.0);
        let rate = domain.geometry.operators.crossing_rate(row, velocity);
        let relaxed = (vector::norm(velocity) / thickness.min(spacing)).max(rate / STRETCH);
        weight * if constants.problem.has_interface() { rate.min(relaxed) } else { rate }
    };
    (0..domain.rows()).map(at).fold(0.0, f64::max)
}

/// The length of the next of the fewest equal steps, none much over `longest`, that cover the `remaining` time.
pub fn divide(remaining: f64, longest: f64) -> f64 {
    remaining / (remaining / longest - OVERRUN).ceil().max(1.0)
}

#[cfg(test)]
mod tests {
    use super::divide;

    #[test]
    fn the_last_steps_before_a_landing_are_no_slivers() {
        assert_eq!(divide(1.01, 1.0), 0.505);
        assert_eq!(divide(0.3, 1.0), 0.3);
        assert!((divide(0.1 + 0.2, 0.1) - 0.1).abs() < 1e-15);
    }
}
