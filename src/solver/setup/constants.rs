//! The constants of a run. They hold nothing by node, so they outlast any change of the mesh.

use std::rc::Rc;

use super::{
    channel_fit, checks, initial,
    resolution::Spacing,
    scales::{self, Scales},
    tank::Tank,
    timers::Timers,
    wave_fit,
};
use crate::{
    assembly::Surface,
    case::{Flow, Problem, Transport},
    error::Result,
    mesh::Mesh,
    physics::{hydrostatics::Hydrostatics, mixture::Mixture, profile},
    solver::body::Seabed,
    vector,
};

/// The elements between phi = -0.9 and 0.9 that local transport has by default.
const LOCAL_ELEMENTS_ACROSS: f64 = 2.0;
/// With fewer the interface is rough, under local and under global transport.
const FEWEST_ELEMENTS_ACROSS: [f64; 2] = [1.5, 3.0];
/// With more, local transport gives away accuracy for nothing.
const MOST_LOCAL_ELEMENTS_ACROSS: f64 = 3.0;

pub struct Constants {
    pub problem: Rc<Problem>,
    pub mixture: Mixture,
    pub thickness: f64,
    pub spacing: Spacing,
    pub scales: Scales,
    pub tank: Option<Tank>,
    pub seabed: Seabed,
    /// The height of the water around the bodies, if there are any and it starts level.
    pub still_level: Option<f64>,
    pub timers: Timers,
    initial_speed: f64,
    /// The greatest height of the mesh, against gravity.
    top: f64,
}

/// What the constants took from the initial fields. A checkpoint keeps it, so that a restart need not find it again.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub transport: Transport,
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
        problem.waves.iter().try_for_each(|waves| wave_fit::check(waves, problem.gravity, mesh, surface))?;
        channel_fit::check(&problem, mesh, surface)?;
        let level = initial::level(&problem, mesh, tank.as_ref());
        checks::warn_of_missing_shapes(&problem, mesh);
        checks::warn_of_draining(&problem, mesh, surface, &level);
        let spacing = Spacing::measure(mesh, &level);
        let thickness = problem.thickness.unwrap_or(usual_thickness(&problem, &spacing));
        tank.iter_mut().for_each(|tank| tank.set_thickness(thickness));
        checks::refuse_net_inflow(&problem, mesh, surface, tank.as_ref())?;

        let mut velocity = initial::velocity(&problem, mesh, tank.as_ref());
        mesh.update_ghosts(&mut velocity);
        let waves_set_a_step = scales::wave_limit(&problem, mixture, thickness, &spacing).is_finite();
        let initial_speed = scales::initial_speed(&problem, mesh, surface, &velocity, waves_set_a_step);
        let scales = Scales::new(&problem, mixture, thickness, &spacing, initial_speed);
        let timers = Timers::new(&mesh.world);
        let up = vector::scale(vector::unit(problem.gravity), -1.0);
        let farthest = |way: f64| mesh.coordinates.iter().map(|&at| way * vector::dot(at, up)).fold(f64::MIN, f64::max);
        let [top, depth] = mesh.world.max([farthest(1.0), farthest(-1.0)]);
        let seabed = Seabed { up, height: -depth };
        let still_level = match &problem.waves {
            _ if !problem.has_bodies() => None,
            Some(waves) => Some(waves.level),
            None if problem.has_interface() => initial::still_level(mesh, &level, up, spacing.typical()),
            None => Some(top),
        };
        let constants = Self {
            problem,
            mixture,
            thickness,
            spacing,
            scales,
            tank,
            seabed,
            still_level,
            timers,
            initial_speed,
            top,
        };
        if constants.problem.has_interface() {
            constants.warn_of_resolution();
        }
        Ok(constants)
    }

    pub fn hydrostatics(&self) -> Hydrostatics {
        Hydrostatics { mixture: self.mixture, gravity: self.problem.gravity, thickness: self.thickness, top: self.top }
    }

    pub fn origin(&self) -> Origin {
        let interface_spacing = self.spacing.across_interface.unwrap_or(0.0);
        Origin {
            transport: self.problem.scheme.transport,
            thickness: self.thickness,
            interface_spacing,
            speed: self.initial_speed,
        }
    }

    /// Takes over the origin of an earlier run, as far as the case leaves it open. A run that kept none had global
    /// transport, and took the rest from the case in the same way.
    pub fn inherit(&mut self, origin: Option<Origin>) {
        let transport = origin.map_or(Transport::Global, |origin| origin.transport);
        if self.problem.transport_is_open && self.problem.scheme.transport != transport {
            log::info!(
                "going on with the checkpoint's {} transport; set scheme.transport to change it",
                transport.name()
            );
            self.problem = Rc::new(self.problem.with_transport(transport));
        }
        if let Some(origin) = origin {
            self.spacing.across_interface = Some(origin.interface_spacing).filter(|&spacing| spacing > 0.0);
            self.initial_speed = origin.speed;
        }
        let kept = origin.filter(|_| self.problem.scheme.transport == transport).map(|origin| origin.thickness);
        self.thickness = self.problem.thickness.or(kept).unwrap_or(usual_thickness(&self.problem, &self.spacing));
        self.tank.iter_mut().for_each(|tank| tank.set_thickness(self.thickness));
        self.scales = Scales::new(&self.problem, self.mixture, self.thickness, &self.spacing, self.initial_speed);
    }

    /// Between phi = -0.9 and 0.9, if there is an interface at the start.
    pub fn elements_across(&self) -> Option<f64> {
        self.spacing.across_interface.map(|spacing| profile::WIDTH * self.thickness / spacing)
    }

    fn warn_of_resolution(&self) {
        let (is_local, usual) = (self.problem.has_local_transport(), usual_thickness(&self.problem, &self.spacing));
        let fewest = FEWEST_ELEMENTS_ACROSS[usize::from(!is_local)];
        // Rounded as it is printed, so that a mesh made for the limit passes.
        match self.elements_across().map(|elements| (10.0 * elements).round() / 10.0) {
            // A channel may start dry.
            None if self.problem.is_a_channel() && self.problem.initial.fill.is_empty() => {}
            None => log::warn!(
                "{}: the initial fill holds no interface: one fluid fills the whole mesh; check the shapes under \
                 `initial` against the mesh's extent and units",
                self.problem.initial.place
            ),
            Some(elements) if elements < fewest => log::warn!(
                "only {elements:.1} elements span the interface, and fewer than {fewest} make it rough; refine the mesh \
                 there, or raise interface.thickness to {usual:.2e}"
            ),
            Some(elements) if is_local && elements > MOST_LOCAL_ELEMENTS_ACROSS => log::info!(
                "{elements:.1} elements span the interface, where local transport needs {LOCAL_ELEMENTS_ACROSS}; without \
                 interface.thickness it is {usual:.2e}, and the answer sharper"
            ),
            Some(_) => {}
        }
    }
}

fn usual_thickness(problem: &Problem, spacing: &Spacing) -> f64 {
    spacing.typical() * if problem.has_local_transport() { LOCAL_ELEMENTS_ACROSS / profile::WIDTH } else { 1.0 }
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
