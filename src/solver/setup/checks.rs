//! Mistakes that show only once the case meets its mesh.

use super::{fill::Fill, inlets::inlet_velocity, tank::Tank};
use crate::{
    assembly::{BoundaryFace, Surface},
    case::{Condition, Flow, Formula, Problem, Region},
    error::{Error, Result},
    mesh::Mesh,
    vector::{self, Vector},
};

/// The start, the end, and times between that no simple period lines up with.
pub fn sample_times(end: f64) -> impl Iterator<Item = f64> {
    [0.0, 0.071, 0.193, 0.317, 0.443, 0.5, 0.619, 0.761, 0.887, 1.0].into_iter().map(move |share| share * end)
}

pub fn describe(point: Vector, dim: usize) -> String {
    let parts: Vec<_> = point[..dim].iter().map(|&x| vector::short(x).to_string()).collect();
    format!("({})", parts.join(", "))
}

pub fn refuse_infinite_formulas(problem: &Problem, mesh: &Mesh, surface: &Surface) -> Result<()> {
    let check = |formula: &Formula, at: Vector, end: f64| {
        let times = sample_times(end).take(if formula.depends_on_time() && end > 0.0 { usize::MAX } else { 1 });
        let Some(time) = times.into_iter().find(|&time| !formula.eval(at, time).is_finite()) else { return Ok(()) };
        Err(Error::input(format!(
            "{}: the formula `{}` is not finite at {} and t = {time}; look for a division by zero, or a root or \
             logarithm of a negative number",
            formula.place(),
            formula.text(),
            describe(at, mesh.dim)
        )))
    };
    let initial = &problem.initial;
    let distances = initial.fill.iter().chain(&initial.cut).filter_map(|region| match region {
        Region::Distance(formula) => Some(formula),
        _ => None,
    });
    let at_start = distances.chain(&initial.phi).chain(initial.velocity.iter().flatten()).map(|formula| (formula, 0.0));
    let given = if let Flow::Given(velocity) = &problem.flow { Some(velocity) } else { None };
    let throughout = given.into_iter().chain(&problem.body_force).flatten().chain(&problem.phase_source);
    let in_volume = at_start
        .chain(throughout.map(|formula| (formula, problem.time.end)))
        .try_for_each(|(formula, end)| mesh.coordinates.iter().try_for_each(|&at| check(formula, at, end)));
    let on_surface = surface.iter().try_for_each(|(face, rule)| {
        let vector: &[Formula] = match &rule.condition {
            Condition::Velocity(formulas) | Condition::Traction(formulas) => formulas,
            Condition::FlowRate(formula) | Condition::Level(formula) => std::slice::from_ref(formula),
            _ => &[],
        };
        vector.iter().chain(&rule.phi).try_for_each(|formula| {
            face.face
                .nodes()
                .iter()
                .try_for_each(|&node| check(formula, mesh.coordinates[node as usize], problem.time.end))
        })
    });
    mesh.world.agree(in_volume.and(on_surface))
}

/// Incompressible fluid cannot enter a closed domain unless as much leaves.
pub fn refuse_net_inflow(problem: &Problem, mesh: &Mesh, surface: &Surface, tank: Option<&Tank>) -> Result<()> {
    /// The share of the flux that may be put down to a coarse mesh.
    const MISMATCH: f64 = 0.02;
    let conditions = &surface.conditions;
    if !conditions.any_closed() || problem.has_given_flow() {
        return Ok(());
    }
    let mut areas = vec![0.0; conditions.rules.len()];
    for face in surface.faces.iter().filter(|face| face.face.owned) {
        areas[face.rule] += face.points.iter().map(|point| vector::norm(point.area)).sum::<f64>();
    }
    mesh.world.sum_each(&mut areas);
    for time in sample_times(problem.time.end) {
        let velocity = inlet_velocity(tank, time);
        let inlets = surface.iter().filter(|(face, rule)| face.face.owned && !rule.is_wall());
        let fluxes = inlets.flat_map(|(face, rule)| {
            face.points.iter().map(|point| {
                let velocity = match &rule.condition {
                    Condition::FlowRate(rate) => {
                        vector::scale(vector::unit(point.area), -rate.eval([0.0; 3], time) / areas[face.rule])
                    }
                    _ => velocity(rule, face.vector_at(point, |node| mesh.coordinates[node])),
                };
                let fluxes = [-vector::dot(velocity, point.area), vector::norm(velocity) * vector::norm(point.area)];
                (face.face.corners[0] as usize, fluxes)
            })
        });
        let mut regions = conditions.regions.sum(mesh, fluxes).into_iter().zip(&conditions.closed);
        if let Some(([net, _], _)) = regions.find(|&([net, scale], &closed)| closed && net.abs() > MISMATCH * scale) {
            return Err(Error::input(format!(
                "{}: at t = {time:.4} the given flows make a net inflow of {net:.3e} into a closed {}; make \
                 one boundary `open`, or balance what enters with what leaves",
                problem.boundaries_place,
                if conditions.regions.count == 1 { "domain" } else { "region of the mesh" }
            )));
        }
    }
    Ok(())
}

/// Collective.
pub fn warn_of_missing_shapes(problem: &Problem, mesh: &Mesh) {
    for (key, index) in Fill::missing_shapes(&problem.initial, mesh) {
        log::warn!(
            "{}: the shape `{key}.{index}` holds no node of the mesh, which spans {} to {}, and so does nothing; move it, or \
             refine the mesh if it is smaller than a cell",
            problem.initial.place,
            describe(mesh.whole.lower, mesh.dim),
            describe(mesh.whole.upper, mesh.dim)
        );
    }
}

/// Collective. `level` is positive in the first fluid.
pub fn warn_of_draining(problem: &Problem, mesh: &Mesh, surface: &Surface, level: &[f64]) {
    let Flow::TwoFluids([first, second]) = &problem.flow else { return };
    let is_heavy = |node: &u32| level[*node as usize] * (first.density - second.density) > 0.0;
    for (index, rule) in
        surface.conditions.rules.iter().enumerate().filter(|(_, rule)| matches!(rule.condition, Condition::Open))
    {
        // A level lid holds water as well as air.
        let drains = |face: &&BoundaryFace| {
            let up = -vector::dot(vector::unit(face.points[0].area), vector::unit(problem.gravity));
            face.rule == index && problem.gravity != [0.0; 3] && up < 0.99 && face.face.nodes().iter().all(is_heavy)
        };
        if mesh.world.any(surface.faces.iter().any(|face| drains(&face))) {
            log::warn!(
                "{}: `{}` is open under water. That holds the pressure at zero, so the water will fall out as over a \
                 cliff; to keep its level, make it `{{level: HEIGHT}}`",
                rule.place,
                rule.name
            );
        }
    }
}
