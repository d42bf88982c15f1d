//! The constants of a run. They hold nothing by node, so they outlast any change of the mesh.

use std::rc::Rc;

use super::{
    checks, initial,
    resolution::Spacing,
    scales::{self, Scales},
    tank::Tank,
    timers::Timers,
};
use crate::{
    assembly::Surface,
    case::{Flow, Problem},
    error::Result,
    mesh::Mesh,
    physics::{mixture::Mixture, profile},
};

/// With fewer elements between phi = -0.9 and 0.9 the interface is rough. Just under three, to allow for rounding.
const FEWEST_ELEMENTS_ACROSS: f64 = 2.99;

pub struct Constants {
    pub problem: Rc<Problem>,
    pub mixture: Mixture,
    pub thickness: f64,
    pub spacing: Spacing,
    pub scales: Scales,
    pub tank: Option<Tank>,
    pub timers: Timers,
    initial_speed: f64,
}

/// What the constants took from the initial fields. A checkpoint keeps it, so that a restart need not find it again.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub thickness: f64,
    /// The spacing of the mesh across the initial interface; zero if there was none.
    pub interface_spacing: f64,
    pub speed: f64,
}

impl Constants {
    /// Collective. Checks the problem against the mesh.
    pub fn new(problem: Rc<Problem>, mesh: &Mesh, surface: &Surface) -> Result<Self> {
        checks::refuse_infinite_formulas(&problem, mesh, surface)?;
        let mixture = mixture(&problem.flow);
        let mut tank = problem.waves.as_ref().map(|waves| Tank::new(waves, problem.gravity, mixture, mesh));
        let spacing = Spacing::measure(mesh, &initial::level(&problem, mesh, tank.as_ref()));
        let thickness = problem.thickness.unwrap_or(spacing.typical());
        tank.iter_mut().for_each(|tank| tank.set_thickness(thickness));
        checks::refuse_net_inflow(&problem, mesh, surface, tank.as_ref())?;

        let mut velocity = initial::velocity(&problem, mesh, tank.as_ref());
        mesh.update_ghosts(&mut velocity);
        let waves_set_a_step = scales::wave_limit(&problem, mixture, thickness, &spacing).is_finite();
        let initial_speed = scales::initial_speed(&problem, mesh, surface, &velocity, waves_set_a_step);
        let scales = Scales::new(&problem, mixture, thickness, &spacing, initial_speed);
        let timers = Timers::new(&mesh.world);
        let constants = Self { problem, mixture, thickness, spacing, scales, tank, timers, initial_speed };
        if constants.problem.has_interface() {
            constants.warn_of_resolution();
        }
        Ok(constants)
    }

    pub fn origin(&self) -> Origin {
        let interface_spacing = self.spacing.across_interface.unwrap_or(0.0);
        Origin { thickness: self.thickness, interface_spacing, speed: self.initial_speed }
    }

    /// Takes over the origin of an earlier run. A thickness that the case gives stays.
    pub fn inherit(&mut self, origin: Origin) {
        self.thickness = self.problem.thickness.unwrap_or(origin.thickness);
        self.spacing.across_interface = Some(origin.interface_spacing).filter(|&spacing| spacing > 0.0);
        self.initial_speed = origin.speed;
        self.tank.iter_mut().for_each(|tank| tank.set_thickness(self.thickness));
        self.scales = Scales::new(&self.problem, self.mixture, self.thickness, &self.spacing, origin.speed);
    }

    /// Between phi = -0.9 and 0.9, if there is an interface at the start.
    pub fn elements_across(&self) -> Option<f64> {
        self.spacing.across_interface.map(|spacing| profile::WIDTH * self.thickness / spacing)
    }

    fn warn_of_resolution(&self) {
        match self.elements_across() {
            None => log::warn!(
                "{}: the initial fill holds no interface: one fluid fills the whole mesh; check the shapes under \
                 `initial` against the mesh's extent and units",
                self.problem.initial.place
            ),
            Some(elements) if elements < FEWEST_ELEMENTS_ACROSS => log::warn!(
                "only {elements:.1} elements span the interface, and fewer than three make it rough; refine the mesh \
                 there, or raise interface.thickness to {:.2e}",
                self.spacing.typical()
            ),
            Some(_) => {}
        }
    }
}

fn mixture(flow: &Flow) -> Mixture {
    match flow {
        Flow::TwoFluids([first, second]) => {
            Mixture { densities: [first.density, second.density], viscosities: [first.viscosity, second.viscosity] }
        }
        Flow::OneFluid(fluid) => Mixture { densities: [fluid.density; 2], viscosities: [fluid.viscosity; 2] },
        Flow::Given(_) => Mixture { densities: [1.0; 2], viscosities: [0.0; 2] },
    }
}
