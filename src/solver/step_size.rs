//! How long a step may be.

use super::{
    State,
    checks::sample_times,
    interface_motion::InterfaceMotion,
    resolution::Spacing,
    setup::{evaluate, inlet_velocity},
    space::Space,
};
use crate::{
    assembly::Surface,
    case::{Flow, Problem, Time},
    mesh::Mesh,
    physics::{capillarity::capillary_time, mixture::Mixture},
    vector,
};

/// The most by which a step exceeds the one before.
const GROWTH: f64 = 1.25;
/// The longest step, in units of `sqrt(thickness / gravity)`.
const GRAVITY_STEP: f64 = 0.5;
/// The longest step, in units of the limit for a sharp interface. A diffuse one has no waves as short as two cells.
const CAPILLARY_STEP: f64 = 4.0;
/// The share of the Courant number by which the interface may advance on average. A profile that is carried further
/// as a whole overshoots and lags.
const MEAN_ADVANCE: f64 = 1.0 / 3.0;

/// The time scales of a problem, so that nothing depends on its units.
pub struct Scales {
    /// The longest step that waves on the interface allow, whatever the flow.
    wave_limit: f64,
    /// The time in which the flow first crosses a cell.
    first_crossing: f64,
    /// The time in which gravity, surface tension or the given flow act over the whole domain.
    pub slowest: f64,
}

impl Scales {
    pub fn new(
        problem: &Problem,
        mesh: &Mesh,
        surface: &Surface,
        state: &State,
        mixture: Mixture,
        thickness: f64,
        spacing: &Spacing,
    ) -> Self {
        let two_fluids = matches!(problem.flow, Flow::TwoFluids(_));
        let gravity = vector::norm(problem.gravity);
        let tension = if two_fluids { problem.surface_tension } else { 0.0 };
        let capillary = |length: f64| capillary_time(mixture.densities, tension, length);
        let length = thickness.max(spacing.typical());
        let limits = [
            if two_fluids { GRAVITY_STEP * (length / gravity).sqrt() } else { f64::INFINITY },
            CAPILLARY_STEP * capillary(spacing.typical()),
            problem.waves.as_ref().map_or(f64::INFINITY, |waves| waves.sea.period() / 50.0),
            problem
                .scheme
                .mobility
                .filter(|_| !matches!(problem.flow, Flow::OneFluid(_)))
                .map_or(f64::INFINITY, |m| 0.25 / m),
        ];
        let wave_limit = limits.into_iter().fold(f64::INFINITY, f64::min);

        let speed_at = |time: f64| {
            let inlet = inlet_velocity(None, time);
            let on_inlets = surface.iter().filter(|(_, rule)| !rule.is_wall()).flat_map(|(face, rule)| {
                face.face.nodes().iter().map(|&node| inlet(rule, mesh.coordinates[node as usize])).collect::<Vec<_>>()
            });
            let inside = mesh.coordinates.iter().zip(&state.velocity).map(|(&at, &initial)| match &problem.flow {
                Flow::Given(velocity) => evaluate(velocity, at, time),
                _ => initial,
            });
            mesh.world.max([on_inlets.chain(inside).map(vector::norm).fold(0.0, f64::max)])[0]
        };
        let mut speed = speed_at(0.0);
        if speed == 0.0 && wave_limit.is_infinite() {
            speed = sample_times(problem.time.end).map(speed_at).fold(0.0, f64::max);
        }
        let across = |length: f64| (length / speed).min((length / gravity).sqrt()).min(capillary(length));
        let or_from_the_run = |time: f64, share: f64| if time.is_finite() { time } else { share * problem.time.end };
        Self {
            wave_limit,
            first_crossing: or_from_the_run(across(spacing.typical()).min(wave_limit), 1e-2),
            slowest: or_from_the_run(across(spacing.domain), 1.0),
        }
    }

    pub fn first_step(&self, time: &Time) -> f64 {
        time.step.unwrap_or((0.25 * self.first_crossing).min(time.max_step.unwrap_or(f64::INFINITY)))
    }

    /// A run whose steps get shorter than this has broken down.
    pub fn shortest_step(&self, time: &Time) -> f64 {
        1e-4 * self.first_step(time).min(time.courant * self.first_crossing)
    }
}

/// The step that the flow allows next.
pub fn propose(space: &Space, state: &State, motion: &InterfaceMotion) -> f64 {
    let (time, scales) = (&space.problem.time, &space.setup.scales);
    let grown = if state.step == 0 { scales.first_step(time) } else { GROWTH * state.proposed_dt };
    if let Some(step) = time.step {
        return step.min(grown);
    }
    let mixture = &space.setup.mixture;
    let heaviest = mixture.density(-mixture.lighter());
    let (thickness, spacing) = (space.setup.thickness, space.setup.spacing.typical());
    let crossing_rate = |row: usize| {
        // Fluid under a tenth of the heavier density carries little momentum, and may cross up to three times the cells.
        let weight = (10.0 * mixture.density(state.phi[row].clamp(-1.0, 1.0)) / heaviest).clamp(0.33, 1.0);
        let rate = space.operators.crossing_rate(row, state.velocity[row]);
        // Small cells show no more of an interface that is thicker than they are, and count as up to twice as long.
        let relaxed = (vector::norm(state.velocity[row]) / thickness.min(spacing)).max(0.5 * rate);
        weight * if space.has_interface() { rate.min(relaxed) } else { rate }
    };
    let [fastest] = space.world().max([(0..space.rows()).map(crossing_rate).fold(0.0, f64::max)]);
    let fastest = fastest.max(motion.normal_speed / (MEAN_ADVANCE * thickness.max(spacing)));
    (time.courant / fastest).min(scales.wave_limit).min(grown).min(time.max_step.unwrap_or(f64::INFINITY))
}

/// The length of the next of the fewest equal steps, none much over `longest`, that cover the `remaining` time.
pub fn divide(remaining: f64, longest: f64) -> f64 {
    remaining / (remaining / longest - 1e-6).ceil().max(1.0)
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
