//! The time scales of a problem, so that nothing depends on its units.

use super::{
    checks::sample_times,
    inlets::{evaluate, inlet_velocity},
    resolution::Spacing,
};
use crate::{
    assembly::Surface,
    case::{Flow, Problem, Time},
    mesh::Mesh,
    physics::{capillarity::capillary_time, mixture::Mixture},
    vector::{self, Vector},
};

/// The longest step, in units of `sqrt(thickness / gravity)`: the shortest gravity wave then takes seven.
const GRAVITY_STEP: f64 = 0.5;
/// The longest step, in units of the limit for a sharp interface. A diffuse one has no waves as short as two cells.
const CAPILLARY_STEP: f64 = 4.0;
/// With so many steps in a period, the error in time stays below that of a usual mesh.
const STEPS_IN_A_PERIOD: f64 = 50.0;
/// The longest step times a fixed mobility. The reaction is linearised once a pass, and a longer step overshoots.
const REACTION_STEP: f64 = 0.25;
/// The first step, as a share of the first crossing of a cell. A start from rest has no rates to predict from.
const FIRST_STEP: f64 = 0.25;
/// Where nothing in the case sets a time, the first crossing is taken as this share of the run.
const CROSSING_WITHOUT_A_SCALE: f64 = 1e-2;
/// A step that is this share of the first means a breakdown; no real flow speeds up so much.
const SHORTEST_STEP: f64 = 1e-4;

pub struct Scales {
    /// The longest step that waves on the interface allow, whatever the flow.
    pub wave_limit: f64,
    /// The time in which the flow first crosses a cell.
    pub first_crossing: f64,
    /// The time in which gravity, surface tension or the given flow act over the whole domain.
    pub slowest: f64,
}

impl Scales {
    pub fn new(problem: &Problem, mixture: Mixture, thickness: f64, spacing: &Spacing, speed: f64) -> Self {
        let (gravity, wave_limit) = (vector::norm(problem.gravity), wave_limit(problem, mixture, thickness, spacing));
        let capillary = |length: f64| capillary_time(mixture.densities, problem.surface_tension, length);
        let across = |length: f64| (length / speed).min((length / gravity).sqrt()).min(capillary(length));
        let or_from_the_run = |time: f64, share: f64| if time.is_finite() { time } else { share * problem.time.end };
        Self {
            wave_limit,
            first_crossing: or_from_the_run(across(spacing.typical()).min(wave_limit), CROSSING_WITHOUT_A_SCALE),
            slowest: or_from_the_run(across(spacing.domain), 1.0),
        }
    }

    pub fn first_step(&self, time: &Time) -> f64 {
        time.step.unwrap_or((FIRST_STEP * self.first_crossing).min(time.max_step.unwrap_or(f64::INFINITY)))
    }

    /// A run whose steps get shorter than this has broken down.
    pub fn shortest_step(&self, problem: &Problem) -> f64 {
        SHORTEST_STEP * self.first_step(&problem.time).min(problem.courant() * self.first_crossing)
    }
}

pub fn wave_limit(problem: &Problem, mixture: Mixture, thickness: f64, spacing: &Spacing) -> f64 {
    let length = thickness.max(spacing.typical());
    let two_fluids = matches!(problem.flow, Flow::TwoFluids(_));
    let limits = [
        two_fluids.then(|| GRAVITY_STEP * (length / vector::norm(problem.gravity)).sqrt()),
        Some(CAPILLARY_STEP * capillary_time(mixture.densities, problem.surface_tension, spacing.typical())),
        problem.sea().map(|sea| sea.period() / STEPS_IN_A_PERIOD),
        problem
            .scheme
            .mobility
            .filter(|_| problem.has_interface() && !problem.has_local_transport())
            .map(|mobility| REACTION_STEP / mobility),
    ];
    limits.into_iter().flatten().fold(f64::INFINITY, f64::min)
}

/// Collective. The greatest speed inside and on the inlets at the start. If all is at rest then and nothing else sets a
/// step, it is the greatest that the formulas give later.
pub fn initial_speed(problem: &Problem, mesh: &Mesh, surface: &Surface, velocity: &[Vector], has_a_step: bool) -> f64 {
    let speed_at = |time: f64| {
        let inlet = inlet_velocity(None, time);
        let on_inlets = surface.iter().filter(|(_, rule)| !rule.is_wall()).flat_map(|(face, rule)| {
            face.face.nodes().iter().map(|&node| inlet(rule, mesh.coordinates[node as usize])).collect::<Vec<_>>()
        });
        let inside = mesh.coordinates.iter().zip(velocity).map(|(&at, &initial)| match &problem.flow {
            Flow::Given(velocity) => evaluate(velocity, at, time),
            _ => initial,
        });
        mesh.world.max([on_inlets.chain(inside).map(vector::norm).fold(0.0, f64::max)])[0]
    };
    match speed_at(0.0) {
        0.0 if !has_a_step => sample_times(problem.time.end).map(speed_at).fold(0.0, f64::max),
        speed => speed,
    }
}
