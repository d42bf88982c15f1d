//! A problem laid on its mesh and checked, without any matrix.

use std::f64::consts::SQRT_2;

use super::{State, checks, fill::Fill, resolution::Spacing, step_size::Scales, tank::Tank};
use crate::{
    assembly::Surface,
    case::{BoundaryRule, Condition, Flow, Problem, VectorFormula},
    element::Shape,
    error::Result,
    mesh::Mesh,
    physics::{mixture::Mixture, profile},
    vector::Vector,
};

pub struct Setup {
    pub surface: Surface,
    pub mixture: Mixture,
    pub thickness: f64,
    pub spacing: Spacing,
    pub scales: Scales,
    pub tank: Option<Tank>,
    /// What flows in through a boundary that says nothing else.
    pub initial_phi: Vec<f64>,
}

/// What `check` reports.
pub struct Inspection {
    pub thickness: f64,
    /// The elements between phi = -0.9 and 0.9, if there is an interface.
    pub elements_across: Option<f64>,
    pub first_step: f64,
}

pub fn inspect(problem: &Problem, mesh: &Mesh) -> Result<Inspection> {
    let (setup, _) = Setup::new(problem, mesh)?;
    let first_step = setup.scales.first_step(&problem.time);
    Ok(Inspection { thickness: setup.thickness, elements_across: setup.elements_across(), first_step })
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
        neighbours * (64.0 + 130.0) + 450.0 * unknowns + elements_per_node * 8.0 * nodes * (nodes + 2.0)
    };
    mesh.blocks.iter().map(|block| per_shape(block.shape)).fold(0.0, f64::max)
}

impl Setup {
    /// Returns the state at time 0 too.
    pub fn new(problem: &Problem, mesh: &Mesh) -> Result<(Self, State)> {
        let surface = Surface::bind(problem, mesh)?;
        checks::refuse_infinite_formulas(problem, mesh, &surface)?;
        let mixture = match &problem.flow {
            Flow::TwoFluids([first, second]) => {
                Mixture { densities: [first.density, second.density], viscosities: [first.viscosity, second.viscosity] }
            }
            Flow::OneFluid(fluid) => Mixture { densities: [fluid.density; 2], viscosities: [fluid.viscosity; 2] },
            Flow::Given(_) => Mixture { densities: [1.0; 2], viscosities: [0.0; 2] },
        };
        let mut tank = problem.waves.as_ref().map(|waves| Tank::new(waves, problem.gravity, mixture, mesh));

        let one_fluid = matches!(problem.flow, Flow::OneFluid(_));
        let mut level = match &problem.initial.phi {
            _ if one_fluid => vec![1.0; mesh.coordinates.len()],
            Some(phi) => mesh.coordinates.iter().map(|&at| phi.eval(at, 0.0)).collect(),
            None => Fill::new(&problem.initial, tank.as_ref(), mesh).distances(mesh),
        };
        let spacing = Spacing::measure(mesh, &level);
        let thickness = problem.thickness.unwrap_or(spacing.typical());
        if problem.initial.phi.is_none() && !one_fluid {
            level.iter_mut().for_each(|distance| *distance = profile::phi(*distance, thickness));
        }
        mesh.update_ghosts(&mut level, 1);
        if let Some(tank) = &mut tank {
            tank.profile_length = SQRT_2 * thickness;
        }
        checks::refuse_net_inflow(problem, mesh, &surface, tank.as_ref())?;

        let state = initial_state(problem, mesh, tank.as_ref(), level);
        let scales = Scales::new(problem, mesh, &surface, &state, mixture, thickness, &spacing);
        let setup = Self { surface, mixture, thickness, spacing, scales, tank, initial_phi: state.phi.clone() };
        if !one_fluid {
            setup.warn_of_resolution(problem);
        }
        Ok((setup, state))
    }

    fn elements_across(&self) -> Option<f64> {
        self.spacing.across_interface.map(|spacing| profile::WIDTH * self.thickness / spacing)
    }

    fn warn_of_resolution(&self, problem: &Problem) {
        match self.elements_across() {
            None => log::warn!(
                "{}: the initial fill holds no interface: one fluid fills the whole mesh; check the shapes under \
                 `initial` against the mesh's extent and units",
                problem.initial.place
            ),
            Some(elements) if elements < 2.99 => log::warn!(
                "only {elements:.1} elements span the interface, and fewer than three make it rough; refine the mesh \
                 there, or raise interface.thickness to {:.2e}",
                self.spacing.typical()
            ),
            Some(_) => {}
        }
    }
}

fn initial_state(problem: &Problem, mesh: &Mesh, tank: Option<&Tank>, phi: Vec<f64>) -> State {
    let formula = match &problem.flow {
        Flow::Given(velocity) => Some(velocity),
        _ => problem.initial.velocity.as_ref(),
    };
    let waves = tank.filter(|tank| tank.waves.prefill).map(|tank| tank.at(0.0));
    let velocity = mesh.coordinates.iter().map(|&at| match (formula, &waves) {
        (Some(formula), _) => evaluate(formula, at, 0.0),
        (None, Some(waves)) => waves.initial_velocity(at),
        (None, None) => [0.0; 3],
    });
    let mut velocity: Vec<_> = velocity.collect();
    mesh.update_ghosts(velocity.as_flattened_mut(), 3);
    let zeros = vec![0.0; phi.len()];
    State {
        velocity_rate: vec![[0.0; 3]; phi.len()],
        velocity,
        pressure: zeros.clone(),
        pressure_rate: zeros.clone(),
        phi_rate: zeros,
        phi,
        ..State::default()
    }
}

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
