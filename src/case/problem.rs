//! A checked case, in the form that the solver and the observers use.

use super::{
    body::Body,
    boundary::{BoundaryRule, Condition},
    formula::{Formula, VectorFormula},
    motion::Motion,
    results::{Analysis, Checkpoints, Expectation, Output, Probe},
};
use crate::{physics::waves::Sea, vector::Vector};

/// The Courant number of a case that gives none. The thinner interface of local transport needs a shorter step.
const COURANT: f64 = 1.5;
const LOCAL_COURANT: f64 = 1.0;

#[derive(Debug, Clone)]
pub struct Problem {
    pub flow: Flow,
    pub gravity: Vector,
    /// Force per unit mass, besides gravity.
    pub body_force: Option<VectorFormula>,
    pub surface_tension: f64,
    /// The paper's epsilon; without it the solver takes it from the mesh.
    pub thickness: Option<f64>,
    /// Added to the rate of change of phi.
    pub phase_source: Option<Formula>,
    pub scheme: Scheme,
    /// Whether the case leaves the transport open, so that a restart keeps that of its checkpoint.
    pub transport_is_open: bool,
    pub initial: Initial,
    /// In the order of the case file.
    pub boundaries: Vec<BoundaryRule>,
    pub default_boundary: Option<BoundaryRule>,
    /// Where the `boundaries` section is, to start an error message with.
    pub boundaries_place: String,
    pub has_eddies: bool,
    pub time: Time,
    pub waves: Option<Waves>,
    pub motion: Option<Motion>,
    pub bodies: Vec<Body>,
    /// Option names without the dash, and values (empty for a flag).
    pub petsc: Vec<(String, String)>,
    /// The user's words on what the case is; may be empty.
    pub description: String,
    pub output: Output,
    pub checkpoint: Checkpoints,
    pub probes: Vec<Probe>,
    pub expect: Vec<Expectation>,
    pub analysis: Option<Analysis>,
}

impl Problem {
    pub fn has_interface(&self) -> bool {
        !matches!(self.flow, Flow::OneFluid(_))
    }

    pub fn has_bodies(&self) -> bool {
        !self.bodies.is_empty()
    }

    pub fn has_local_transport(&self) -> bool {
        self.has_interface() && self.scheme.transport == Transport::Local
    }

    /// The case's own, or else that which suits its transport.
    pub fn courant(&self) -> f64 {
        self.time.courant.unwrap_or(if self.has_local_transport() { LOCAL_COURANT } else { COURANT })
    }

    pub fn with_transport(&self, transport: Transport) -> Self {
        Self { scheme: Scheme { transport, ..self.scheme }, ..self.clone() }
    }

    /// Whether nothing can do work on the fluids but their weight and the tension of their own surface.
    pub fn is_closed_and_unforced(&self) -> bool {
        let is_passive = |rule: &BoundaryRule| (rule.is_wall() || rule.is_periodic()) && rule.contact_angle.is_none();
        let is_forced =
            self.body_force.is_some() || self.phase_source.is_some() || self.waves.is_some() || self.motion.is_some();
        !is_forced && !self.has_bodies() && !self.has_given_flow() && self.rules().all(is_passive)
    }

    pub fn rules(&self) -> impl Iterator<Item = &BoundaryRule> {
        self.boundaries.iter().chain(&self.default_boundary)
    }

    /// Whether water streams through the domain under air that is meant to rest.
    pub fn is_a_channel(&self) -> bool {
        self.waves.as_ref().is_some_and(|waves| waves.current != 0.0)
            || self.rules().any(|rule| matches!(rule.condition, Condition::FlowRate(_) | Condition::Level(_)))
    }

    pub fn has_wall_law(&self) -> bool {
        self.rules().any(BoundaryRule::has_law)
    }

    pub fn sea(&self) -> Option<&Sea> {
        self.waves.as_ref()?.sea.as_ref()
    }

    pub fn has_given_flow(&self) -> bool {
        matches!(self.flow, Flow::Given(_))
    }

    /// Whether fluid passes the faces with this rule. A given flow passes walls too.
    pub fn lets_through(&self, rule: &BoundaryRule) -> bool {
        self.has_given_flow() || !rule.is_wall()
    }
}

#[derive(Debug, Clone)]
pub enum Flow {
    /// Two fluids, the first at phi = +1.
    TwoFluids([Fluid; 2]),
    /// Navier-Stokes alone; phi is +1 everywhere.
    OneFluid(Fluid),
    /// The phase field alone, in this velocity.
    Given(VectorFormula),
}

impl Flow {
    /// Zero in a given flow.
    pub fn heaviest_density(&self) -> f64 {
        match self {
            Self::TwoFluids([first, second]) => first.density.max(second.density),
            Self::OneFluid(fluid) => fluid.density,
            Self::Given(_) => 0.0,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Fluid {
    pub name: String,
    pub density: f64,
    pub viscosity: f64,
}

/// How the phase field keeps the volume of each fluid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    /// By fluxes between neighbours.
    Local,
    /// By the paper's one multiplier.
    Global,
}

impl Transport {
    /// As the case file spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Global => "global",
        }
    }
}

/// The numerical settings; `Scheme::PAPER` and `Scheme::DEFAULT` are the presets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scheme {
    pub transport: Transport,
    /// Damping of generalised-alpha, from 0 (most) to 1 (none).
    pub rho_inf: f64,
    /// The positivity preserving terms.
    pub ppv: bool,
    /// A fixed mobility per unit time; without it the mobility follows the strain of the interface.
    pub mobility: Option<f64>,
    /// The relative change of thickness that the adaptive mobility allows.
    pub eta: f64,
    /// Carry phi with the fine-scale velocity too.
    pub fine_scale_advection: bool,
    /// Clip phi and restore the volume after each step.
    pub volume_correction: bool,
    /// Surface tension from curvature, in balance with the pressure, instead of as a stress.
    pub balanced_surface_tension: bool,
    /// Weight integrated along edges, in balance with the pressure.
    pub balanced_gravity: bool,
    /// Start the passes from an extrapolation instead of from the last step.
    pub extrapolate: bool,
    /// The two terms in which the fine-scale velocity carries momentum.
    pub cross_terms: bool,
    pub min_passes: usize,
    pub max_passes: usize,
    /// The passes end when one changes the velocity and phi by less than this, relatively.
    pub tolerance: f64,
}

impl Scheme {
    pub const PAPER: Self = Self {
        transport: Transport::Global,
        rho_inf: 1.0,
        ppv: true,
        mobility: Some(1.0),
        eta: 0.3,
        fine_scale_advection: false,
        volume_correction: false,
        balanced_surface_tension: false,
        balanced_gravity: false,
        extrapolate: false,
        cross_terms: true,
        min_passes: 3,
        max_passes: 4,
        tolerance: 5e-4,
    };

    pub const DEFAULT: Self = Self {
        transport: Transport::Local,
        rho_inf: 0.7,
        mobility: None,
        fine_scale_advection: true,
        volume_correction: true,
        balanced_surface_tension: true,
        balanced_gravity: true,
        extrapolate: true,
        cross_terms: false,
        min_passes: 1,
        tolerance: 2e-2,
        ..Self::PAPER
    };
}

#[derive(Debug, Clone)]
pub struct Initial {
    pub fill: Vec<Region>,
    pub cut: Vec<Region>,
    /// Replaces `fill` and `cut`.
    pub phi: Option<Formula>,
    pub velocity: Option<VectorFormula>,
    pub place: String,
}

#[derive(Debug, Clone)]
pub enum Region {
    /// `radius` rounds the edges.
    Box {
        min: Vector,
        max: Vector,
        radius: f64,
    },
    Sphere {
        center: Vector,
        radius: f64,
    },
    /// Positive inside.
    Distance(Formula),
}

#[derive(Debug, Clone, Copy)]
pub struct Time {
    pub end: f64,
    /// A fixed step.
    pub step: Option<f64>,
    pub courant: Option<f64>,
    pub max_step: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Waves {
    /// None in a calm.
    pub sea: Option<Sea>,
    /// Along `direction`.
    pub current: f64,
    /// The height of still water, measured against gravity.
    pub level: f64,
    /// A horizontal unit vector.
    pub direction: Vector,
    /// The time over which the waves grow from rest.
    pub ramp: f64,
    /// Start with the tank full of waves.
    pub prefill: bool,
    /// Ranges of the coordinate along `direction`.
    pub generate: Option<[f64; 2]>,
    pub absorb: Option<[f64; 2]>,
    pub place: String,
}
