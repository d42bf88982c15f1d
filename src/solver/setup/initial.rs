//! The fields at time 0.

use super::{fill::Fill, inlets::evaluate, shadows::stop_at_walls, tank::Tank};
use crate::{
    case::{Body, Flow, Problem},
    mesh::Mesh,
    physics::profile,
    solver::state::State,
    vector::{Vector, dot},
};

/// Collective. The pressure and the rates are left at zero, for the solver to find.
pub fn initial_state(problem: &Problem, mesh: &Mesh, tank: Option<&Tank>, thickness: f64) -> State {
    let mut phi = level(problem, mesh, tank);
    if problem.has_interface() && problem.initial.phi.is_none() {
        stop_at_walls(problem, mesh, &mut phi);
        phi.iter_mut().for_each(|distance| *distance = profile::phi(*distance, thickness));
    }
    let blank = State::default().with_blank_fields(mesh.nodes());
    let mut state = State { velocity: velocity(problem, mesh, tank), initial_phi: phi.clone(), phi, ..blank };
    state.bodies = problem.bodies.iter().map(Body::at_start).collect();
    state.body_names = problem.bodies.iter().map(|body| body.name.clone()).collect();
    state.update_ghosts(mesh);
    state
}

/// Collective. A field that is positive in the first fluid: the case's own phi, or the distance to the interface.
pub fn level(problem: &Problem, mesh: &Mesh, tank: Option<&Tank>) -> Vec<f64> {
    match &problem.initial.phi {
        _ if !problem.has_interface() => vec![1.0; mesh.nodes()],
        Some(phi) => mesh.coordinates.iter().map(|&at| phi.eval(at, 0.0)).collect(),
        None => Fill::new(&problem.initial, tank, mesh).distances(mesh),
    }
}

pub fn velocity(problem: &Problem, mesh: &Mesh, tank: Option<&Tank>) -> Vec<Vector> {
    let formula = match &problem.flow {
        Flow::Given(velocity) => Some(velocity),
        _ => problem.initial.velocity.as_ref(),
    };
    let waves = tank.map(|tank| tank.at(0.0));
    let velocity = |&at: &Vector| match (formula, &waves) {
        (Some(formula), _) => evaluate(formula, at, 0.0),
        (None, Some(waves)) => waves.initial_velocity(at),
        (None, None) => [0.0; 3],
    };
    mesh.coordinates.iter().map(velocity).collect()
}

/// Collective. The height of the surface where `level` changes sign, if it is level to within a `tolerance`.
pub fn still_level(mesh: &Mesh, level: &[f64], up: Vector, tolerance: f64) -> Option<f64> {
    let (mut sums, mut extremes) = ([0.0; 2], [f64::MIN; 2]);
    for block in &mesh.blocks {
        for (element, edge) in block
            .elements()
            .take(block.owned)
            .flat_map(|nodes| block.shape.edges().iter().map(move |edge| (nodes, edge)))
        {
            let [a, b] = edge.map(|corner| element[corner] as usize);
            if (level[a] > 0.0) != (level[b] > 0.0) {
                let [from, to] = [a, b].map(|node| dot(mesh.coordinates[node], up));
                let height = from + (to - from) * level[a] / (level[a] - level[b]);
                (sums, extremes) =
                    ([sums[0] + height, sums[1] + 1.0], [extremes[0].max(-height), extremes[1].max(height)]);
            }
        }
    }
    let ([sum, count], [lowest, highest]) = (mesh.world.sum(sums), mesh.world.max(extremes));
    (count > 0.0 && highest + lowest <= tolerance).then_some(sum / count)
}
