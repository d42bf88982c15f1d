//! What `check` reports of a problem on its mesh, without making any matrix.

use std::rc::Rc;

use super::{body_fit, constants::Constants, wave_fit::describe_range};
use crate::{
    assembly::{Conditions, Surface},
    case::Problem,
    element::Shape,
    error::Result,
    mesh::Mesh,
};

/// The share of a layer by which waves move the surface in a step.
const ORBITAL_COURANT: f64 = 0.35;

pub struct Inspection {
    pub constants: Constants,
    pub thickness: f64,
    /// The elements between phi = -0.9 and 0.9, if there is an interface.
    pub elements_across: Option<f64>,
    pub first_step: f64,
    /// A guess at those of the whole run.
    pub steps: f64,
    /// The parts of the mesh between which no fluid can pass.
    pub regions: usize,
    /// The key of each wave zone, and where it lies.
    pub zones: Vec<(&'static str, String)>,
}

pub fn inspect(problem: &Rc<Problem>, mesh: &Mesh) -> Result<Inspection> {
    let surface = Surface::new(&Rc::new(Conditions::bind(problem, mesh)?), &mesh.faces, &mesh.coordinates);
    let constants = Constants::new(problem.clone(), mesh, &surface)?;
    body_fit::check(&constants, mesh, &surface)?;
    let first_step = constants.scales.first_step(&problem.time);
    let zones = problem.waves.iter().flat_map(|waves| {
        let given = [("generate", waves.generate), ("absorb", waves.absorb)].into_iter();
        given.filter_map(|(key, zone)| Some((key, describe_range(waves, mesh.dim, zone?))))
    });
    Ok(Inspection {
        regions: surface.conditions.regions.count,
        zones: zones.collect(),
        thickness: constants.thickness,
        elements_across: constants.elements_across(),
        first_step,
        steps: problem.time.end / usual_step(problem, &constants),
        constants,
    })
}

/// That which the waves on the interface allow, or the fastest water that the case gives.
fn usual_step(problem: &Problem, constants: &Constants) -> f64 {
    let orbital = problem.sea().map_or(0.0, |sea| std::f64::consts::PI * sea.height() / sea.period());
    let by_the_waves = ORBITAL_COURANT * constants.spacing.typical() / orbital;
    let adaptive = constants.scales.wave_limit.min(constants.scales.first_crossing).min(by_the_waves);
    problem.time.step.unwrap_or(adaptive.min(problem.time.max_step.unwrap_or(f64::INFINITY)))
}

/// On a core of about 3 GHz.
pub fn seconds_per_node_and_step(problem: &Problem, mesh: &Mesh) -> f64 {
    let microseconds = if mesh.dim == 2 { 2.0 } else { 4.5 };
    let passes = problem.scheme.min_passes as f64;
    1e-6 * microseconds * passes * if problem.has_bodies() { 1.4 } else { 1.0 }
}

/// An estimate of the memory that a run needs for each node of a rank.
pub fn bytes_per_node(mesh: &Mesh) -> f64 {
    let elements_per_node = mesh.whole.elements as f64 / mesh.whole.nodes as f64;
    let per_shape = |shape: Shape| {
        let neighbours = match shape {
            Shape::Triangle => 7.0,
            Shape::Quad => 9.0,
            Shape::Tet => 15.0,
            Shape::Prism | Shape::Pyramid => 21.0,
            Shape::Hex => 27.0,
        };
        let (unknowns, nodes) = ((shape.dim() + 1) as f64, shape.node_count() as f64);
        // The flow's blocks with the scalar matrices and multigrid; fields and Krylov vectors; element tables.
        neighbours * (64.0 + 85.0) + 260.0 * unknowns + elements_per_node * 2.0 * nodes * (nodes + 1.0)
    };
    mesh.blocks.iter().map(|block| per_shape(block.shape)).fold(0.0, f64::max)
}
