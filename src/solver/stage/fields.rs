//! The fields at the time within a step at which the equations hold.

use super::curvature::Curvature;
use crate::{
    assembly::{BoundaryFace, FlowFields, Unknowns, padded},
    case::{Condition, Flow, FrameMotion},
    physics::{
        capillarity,
        flow::FlowForm,
        profile::{self, Level},
        rigid::Six,
    },
    solver::{
        body::Frame,
        domain::Domain,
        setup::{Constants, evaluate},
        state::{State, TimeScheme},
    },
    vector::{self, Vector},
};

pub struct Stage {
    pub scheme: TimeScheme,
    pub time: f64,
    pub form: FlowForm,
    pub fields: FlowFields,
    /// Forces per unit mass that do not depend on the flow, by local node; empty if there are none.
    forcing: Vec<Vector>,
    /// `atanh(phi)` as the wave zones want it, by local node; empty without zones.
    pub target_depth: Vec<f64>,
    /// The acceleration by the momentum that mass brings from node to node; empty unless transport is local.
    pub exchange: Vec<Vector>,
    /// The velocity that convected when the flow was last linearised; empty unless transport is local.
    pub linearised_about: Vec<Unknowns>,
    /// By rule: the level up to which the heavier fluid comes in during this step, where there is one.
    pub levels: Vec<Option<f64>>,
    /// Where the local nodes end the step, and where the bodies are at the stage; empty without bodies.
    pub end: Vec<[f64; 4]>,
    pub poses: Vec<Six>,
    /// Whether the bodies keep their velocities, whatever their loads.
    pub holds_bodies: bool,
    /// The motion of the tank.
    tank_motion: Option<FrameMotion>,
    curvature: Option<Curvature>,
}

impl Stage {
    pub fn new(constants: &Constants, domain: &Domain) -> Self {
        let problem = &constants.problem;
        let (tension, balanced) = (problem.surface_tension, problem.scheme.balanced_surface_tension);
        let scheme = TimeScheme::backward_euler(constants.scales.first_step(&problem.time));
        let form = FlowForm {
            mixture: constants.mixture,
            gravity: problem.gravity,
            balanced_gravity: problem.scheme.balanced_gravity && matches!(problem.flow, Flow::TwoFluids(_)),
            surface_stress: if balanced { 0.0 } else { capillarity::stress_coefficient(tension, constants.thickness) },
            dt: scheme.dt,
            rate_factor: scheme.rate_factor(),
            cross_terms: true,
        };
        let local_nodes = if problem.has_local_transport() { domain.mesh.nodes() } else { 0 };
        let forced = problem.body_force.is_some() || problem.motion.is_some() || constants.tank.is_some();
        let mut stage = Self {
            scheme,
            time: 0.0,
            form,
            fields: FlowFields::new(&domain.mesh.coordinates),
            forcing: vec![[0.0; 3]; if forced { domain.mesh.nodes() } else { 0 }],
            target_depth: vec![0.0; if constants.tank.is_some() { domain.mesh.nodes() } else { 0 }],
            exchange: vec![[0.0; 3]; local_nodes],
            linearised_about: vec![Unknowns::default(); local_nodes],
            levels: vec![None; domain.topology.conditions.rules.len()],
            end: Vec::new(),
            poses: Vec::new(),
            holds_bodies: false,
            tank_motion: None,
            curvature: None,
        };
        if problem.has_bodies() {
            stage.fields.mesh_velocity = vec![[0.0; 4]; domain.mesh.nodes()];
            stage.fields.middle = domain.mesh.coordinates.iter().map(|&at| padded(at)).collect();
        }
        stage.mesh_moved(constants, domain);
        stage
    }

    /// Sets what depends on where the nodes are.
    pub fn mesh_moved(&mut self, constants: &Constants, domain: &Domain) {
        if let Some(tank) = &constants.tank {
            self.fields.sites.iter_mut().for_each(|site| site.relaxation = tank.relaxation(site.position));
        }
        let problem = &constants.problem;
        let needs_curvature = problem.scheme.balanced_surface_tension && problem.surface_tension > 0.0;
        self.curvature = needs_curvature.then(|| Curvature::new(&domain.mesh, &domain.geometry.surface));
    }

    /// Sets what depends on the time alone, for a step from `start`.
    pub fn begin(&mut self, constants: &Constants, scheme: TimeScheme, start: f64) {
        (self.scheme, self.time) = (scheme, start + scheme.alpha * scheme.dt);
        (self.form.dt, self.form.rate_factor) = (scheme.dt, scheme.rate_factor());
        self.tank_motion = constants.problem.motion.as_ref().map(|motion| motion.at(self.time));
        if let Some(frame) = &self.tank_motion {
            let gravity = vector::apply(&frame.gravity_rotation, constants.problem.gravity);
            self.form.gravity = vector::sub(gravity, frame.acceleration);
        }
    }

    pub fn frame(&self) -> Frame {
        Frame { gravity: self.form.gravity, motion: self.tank_motion }
    }

    /// Sets what depends on the time and the place.
    pub fn update_forcing(&mut self, constants: &Constants) {
        let waves = constants.tank.as_ref().map(|tank| tank.at(self.time));
        for (node, force) in self.forcing.iter_mut().enumerate() {
            let (at, relaxation) = (self.fields.position(node), self.fields.sites[node].relaxation);
            *force = constants.problem.body_force.as_ref().map_or([0.0; 3], |formula| evaluate(formula, at, self.time));
            if let Some(frame) = &self.tank_motion {
                *force = vector::sub(*force, frame.rotational_acceleration(at));
            }
            if let Some(waves) = waves.as_ref().filter(|_| relaxation > 0.0) {
                let target = waves.in_zone(at);
                (*force, self.target_depth[node]) =
                    (vector::add_scaled(*force, relaxation, target.velocity), target.depth);
            }
        }
    }

    /// The phi of fluid that enters at one time, by a face and one of its nodes.
    pub fn entering_phi<'a>(
        &'a self,
        constants: &'a Constants,
        domain: &'a Domain,
        state: &'a State,
        time: f64,
    ) -> impl Fn(&BoundaryFace, usize) -> f64 + 'a {
        let waves = constants.tank.as_ref().map(|tank| tank.at(time));
        move |face, node| {
            let (rule, at) = (&domain.topology.conditions.rules[face.rule], domain.mesh.coordinates[node]);
            match (&rule.phi, self.levels[face.rule], &rule.condition, &waves) {
                (Some(phi), ..) => phi.eval(at, time),
                (_, Some(level), ..) => constants.hydrostatics().phi(at, level),
                (.., Condition::Waves, Some(waves)) => waves.incident(at).depth.tanh(),
                (.., Condition::Open, _) => constants.mixture.lighter(),
                (.., Condition::FlowRate(_), _) => 1.0,
                _ => state.initial_phi[node],
            }
        }
    }

    /// Takes over the velocity and the pressure.
    pub fn update_flow(&mut self, old: &State, new: &State) {
        let (scheme, fields) = (self.scheme, &mut self.fields);
        let spin = self.tank_motion.map_or([0.0; 3], |frame| frame.angular_velocity);
        for node in 0..old.velocity.len() {
            let (before, before_rate, after) = (old.velocity[node], old.velocity_rate[node], new.velocity[node]);
            let (mut velocity, mut rate) = ([0.0; 3], [0.0; 3]);
            for i in 0..3 {
                velocity[i] = scheme.stage_value(before[i], after[i]);
                rate[i] = scheme.stage_rate(before[i], before_rate[i], after[i]);
            }
            if let Some(&force) = self.forcing.get(node) {
                let coriolis = vector::scale(vector::cross(spin, velocity), 2.0);
                rate = vector::add(
                    rate,
                    vector::sub(vector::add_scaled(coriolis, fields.sites[node].relaxation, velocity), force),
                );
            }
            if let Some(&exchange) = self.exchange.get(node) {
                rate = vector::sub(rate, exchange);
            }
            fields.unknowns[node] = Unknowns { velocity, pressure: new.pressure[node] };
            fields.inertia[node].acceleration = rate;
        }
    }

    /// Notes that the flow is being linearised about the present fields.
    pub fn freeze(&mut self) {
        for (node, frozen) in self.linearised_about.iter_mut().enumerate() {
            frozen.velocity = self.fields.convecting_velocity(node);
        }
    }

    /// Takes over phi, and with it density, viscosity, weight and surface force.
    pub fn update_mixture(&mut self, constants: &Constants, domain: &Domain, old: &State, new: &State) {
        let needs_levels = self.form.balanced_gravity || self.curvature.is_some();
        let pure = [Level::new(-1.0), Level::new(1.0)];
        for node in 0..old.phi.len() {
            let mut phi = self.scheme.stage_value(old.phi[node], new.phi[node]).clamp(-1.0, 1.0);
            if domain.deformation.is_some() && phi.abs() < 1.0 {
                phi += profile::bulge(old.phi[node], new.phi[node], self.scheme.alpha);
            }
            self.fields.inertia[node].phi = phi;
            if needs_levels {
                let level = if phi.abs() == 1.0 { pure[usize::from(phi > 0.0)] } else { Level::new(phi) };
                let balance = &mut self.fields.balance[node];
                (balance.depth, balance.integral) = (level.depth, level.integral);
            }
        }
        if let Some(curvature) = &mut self.curvature {
            curvature.update(constants, domain, &mut self.fields);
        }
    }
}
