//! Advancing a problem in time. Each folder uses only those before it:
//! `state`, `body`, `setup`, `domain`, `measure`, `stage`, `linear`, `flow`, `interface`. The files here put them together.

mod attempts;
mod body;
mod domain;
mod flow;
mod interface;
mod linear;
mod measure;
mod placement;
mod setup;
mod stage;
mod state;
mod step;
mod survey;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use self::{
    body::Hanging,
    flow::Load,
    measure::{CrossSection, Gate, Totals, work::Work},
    setup::{Origin, bytes_per_node, inspect, seconds_per_node_and_step},
    stage::StepReport,
    state::State,
    survey::{Survey, survey},
};
use self::{
    domain::Domain,
    flow::{Eddies, GivenFlow, NavierStokes},
    interface::{GlobalTransport, LocalTransport},
    measure::{InterfaceMotion, step_size, work},
    setup::{Constants, check_bodies, initial_state},
    stage::{Stage, System},
    state::TimeScheme,
};
use crate::{
    case::{Flow, Problem},
    error::Result,
    mesh::Mesh,
    petsc::OptionScope,
    physics::{profile, rigid::Kinematics},
    vector::Vector,
};

/// New parts must bring the time of a step down to this share.
const WORTH_MOVING: f64 = 0.98;

/// Every method that measures or changes the state is collective.
pub struct Solver {
    constants: Constants,
    domain: Domain,
    state: State,
    /// The end of the step under way.
    next: State,
    stage: Stage,
    /// In the order in which a pass corrects them.
    systems: Vec<Box<dyn System>>,
    totals: Totals,
    motion: InterfaceMotion,
    /// The greatest of any rank.
    crossing_rate: f64,
    work: Work,
    /// By local node, at the time of the state; empty without bodies.
    pressure: Vec<f64>,
    /// How often a linear solve has failed.
    unsolved: u64,
    /// Set once for the run, since systems that are made later read them too.
    _options: OptionScope,
}

/// What a run can go on from.
#[derive(Clone)]
pub struct Snapshot {
    /// With the entries of the owned nodes.
    pub state: State,
    /// The names of the fields that the state lacks, which start from their initial values.
    pub missing: Vec<&'static str>,
    pub origin: Option<Origin>,
}

impl Solver {
    /// Checks the problem against the mesh and sets the initial fields; solves nothing.
    pub fn new(problem: Rc<Problem>, mesh: Mesh) -> Result<Self> {
        let mut domain = Domain::new(&problem, mesh)?;
        let constants = Constants::new(problem, &domain.mesh, &domain.geometry.surface)?;
        check_bodies(&constants, &domain.mesh, &domain.geometry.surface)?;
        let options = domain.world().agree(linear::options::apply(&constants.problem, domain.world()))?;
        placement::place_at_start(&constants, &mut domain)?;
        let mut state = initial_state(&constants.problem, &domain.mesh, constants.tank.as_ref(), constants.thickness);
        state.mesh_fingerprint = placement::fingerprint(&domain)[0];
        let mut solver = Self {
            stage: Stage::new(&constants, &domain),
            systems: systems(&constants, &domain, &state)?,
            constants,
            domain,
            next: state.clone(),
            state,
            totals: Totals::default(),
            motion: InterfaceMotion::default(),
            crossing_rate: 0.0,
            work: Work::default(),
            pressure: Vec::new(),
            unsolved: 0,
            _options: options,
        };
        solver.measure();
        solver.state.volume_target = solver.totals.volume;
        solver.next.volume_target = solver.totals.volume;
        Ok(solver)
    }

    pub fn restore(&mut self, Snapshot { mut state, missing, origin }: Snapshot) -> Result<()> {
        self.constants.inherit(origin);
        let Constants { problem, tank, thickness, .. } = &self.constants;
        if !missing.is_empty() {
            let initial = initial_state(problem, &self.domain.mesh, tank.as_ref(), *thickness);
            let fields = state.fields_mut().into_iter().zip(initial.fields());
            fields
                .filter(|(field, _)| missing.contains(&field.name))
                .for_each(|(field, initial)| field.values.copy_from_slice(initial.values));
        }
        state.update_ghosts(&self.domain.mesh);
        let stored_names = state.body_names.clone();
        placement::match_bodies(&self.constants, &mut state);
        self.domain.place(&state.bodies);
        placement::refuse_misplaced(&self.constants, &self.domain, &state, &stored_names)?;
        self.rebuild(state)?;
        self.measure();
        Ok(())
    }

    /// Does work that takes much memory in that which only a step needs.
    pub fn make_room_for<T>(&self, work: impl FnOnce() -> T) -> T {
        self.domain.scratch.make_room_for(work)
    }

    /// That of the last step.
    pub fn work(&self) -> Work {
        self.work
    }

    /// New owners of the local nodes, if they would have made the last step quicker.
    pub fn better_owners(&self) -> Option<Vec<u32>> {
        let (mesh, band) = (self.mesh(), self.band()?);
        let weights: Vec<f64> =
            band[..mesh.owned_nodes].iter().map(|&is_in| 1.0 + work::IN_THE_BAND * f64::from(is_in)).collect();
        let (mut present, new) = (vec![mesh.world.rank() as u32; mesh.nodes()], mesh.owners(&weights, true));
        mesh.update_ghosts(&mut present);
        Some(new)
            .filter(|new| work::elapsed_with(mesh, new, band) < WORTH_MOVING * work::elapsed_with(mesh, &present, band))
    }

    fn band(&self) -> Option<&[bool]> {
        self.systems.iter().find_map(|system| system.band())
    }

    /// Hands each local node to its new owner. Loads are not known again until the next step.
    pub fn repartition(&mut self, owners: &[u32]) -> Result<()> {
        self.domain.place(&vec![Kinematics::default(); self.state.bodies.len()]);
        let (mesh, migration) = self.domain.mesh.repartitioned(owners)?;
        let state = self.state.migrated(&migration, &mesh);
        // The matrices go first, so that old and new never take memory together.
        self.systems.clear();
        self.domain = Domain::new(&self.constants.problem, mesh)?;
        self.domain.place(&state.bodies);
        self.rebuild(state)
    }

    pub fn mesh(&self) -> &Mesh {
        &self.domain.mesh
    }

    pub fn problem(&self) -> &Rc<Problem> {
        &self.constants.problem
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn origin(&self) -> Origin {
        self.constants.origin()
    }

    pub fn totals(&self) -> Totals {
        self.totals
    }

    pub fn density(&self, phi: f64) -> f64 {
        self.constants.mixture.density(phi.clamp(-1.0, 1.0))
    }

    /// A value at a local node whose interpolant is zero on the interface. The profile of local transport is too steep
    /// for phi itself, which would misplace a surface by up to a twentieth of a cell.
    pub fn level(&self, node: usize) -> f64 {
        let phi = self.state.phi[node];
        if self.constants.problem.has_local_transport() { profile::near_depth(phi) } else { phi }
    }

    pub fn thickness(&self) -> f64 {
        self.constants.thickness
    }

    /// The load of the last step on these of the mesh's faces, with the moment about a point.
    pub fn load(&self, faces: &[usize], about: Vector) -> Load {
        if self.constants.problem.has_given_flow() {
            return Load::default();
        }
        self.constants.timers.flow_assembly.time(|| Load::on(&self.domain, &self.stage, self.pressure(), faces, about))
    }

    /// By local node.
    pub fn pressure(&self) -> &[f64] {
        if self.problem().has_bodies() { &self.pressure } else { &self.state.pressure }
    }

    /// Those of a body, as they hang now.
    pub fn lines(&self, index: usize) -> impl Iterator<Item = Hanging> {
        let body = &self.problem().bodies[index];
        body.moorings.iter().map(move |line| self.constants.seabed.hang(body, line, &self.state.bodies[index].position))
    }

    /// Of the local nodes, as the mesh file has them.
    pub fn reference_coordinates(&self) -> &[Vector] {
        self.domain.deformation.as_ref().map_or(&self.domain.mesh.coordinates, |deformation| &deformation.reference)
    }

    /// Indices into the mesh's faces.
    pub fn hull(&self, body: usize) -> Vec<usize> {
        let bodies = &self.domain.topology.conditions.body_of_face;
        (0..bodies.len()).filter(|&face| bodies[face] == Some(body)).collect()
    }

    /// This rank's shares of the flow of the first fluid, and of both, in the last step.
    pub fn flow_rate(&self, gate: &Gate) -> [f64; 2] {
        let Self { constants, domain, state, stage, .. } = self;
        self.systems.iter().find_map(|system| system.flow_rate(domain, stage, gate)).unwrap_or_else(|| {
            gate.flow_in(domain, &stage.fields, state, stage.entering_phi(constants, domain, state, state.time))
        })
    }

    /// By local node.
    pub fn wall_stress(&self) -> Vec<Vector> {
        flow::wall_stress(&self.domain, &self.constants.mixture, &self.state)
    }

    /// This rank's seconds in each phase of the steps so far.
    pub fn timings(&self) -> Vec<(&'static str, f64)> {
        self.constants.timers.seconds()
    }

    /// Takes over a state, and makes anew all that is held by node.
    fn rebuild(&mut self, state: State) -> Result<()> {
        self.systems.clear();
        (self.next, self.state) = (state.clone(), state);
        self.stage = Stage::new(&self.constants, &self.domain);
        self.update_pressure();
        self.systems = systems(&self.constants, &self.domain, &self.state)?;
        Ok(())
    }

    fn measure(&mut self) {
        self.update_pressure();
        let in_the_band =
            self.band().map_or(0, |band| band[..self.domain.rows()].iter().filter(|&&is_in| is_in).count());
        let Self { constants, domain, state, stage, .. } = self;
        let _timed = constants.timers.fields.begin();
        let well_energy = self.systems.iter_mut().map(|system| system.well_energy(domain, stage, state)).sum();
        let (mut sums, mut extremes) = Totals::shares(constants, domain, state, well_energy);
        let mut motion =
            if constants.problem.has_interface() { InterfaceMotion::shares(domain, state) } else { [0.0; 4] };
        let mut crossing_rate = [step_size::crossing_rate(constants, domain, state)];
        let (mut all_work, mut most_work) = Work::shares(domain.rows() as f64, in_the_band as f64);
        domain.world().combine(
            &mut [&mut sums, &mut motion, &mut all_work],
            &mut [&mut extremes, &mut crossing_rate, &mut most_work],
        );
        (self.totals, self.motion) = (Totals::of(constants, domain, sums, extremes), InterfaceMotion::of(motion));
        (self.crossing_rate, self.work) = (crossing_rate[0], Work::of(domain.world().size(), all_work, most_work));
    }

    /// The state has the pressure of the stage. Nodes that sink or rise have moved on since, and theirs with them.
    fn update_pressure(&mut self) {
        if self.problem().has_bodies() {
            let State { pressure, pressure_rate, dt, .. } = &self.state;
            let lag = dt * (1.0 - TimeScheme::generalised_alpha(self.problem().scheme.rho_inf, *dt).alpha);
            self.pressure.clear();
            self.pressure.extend(pressure.iter().zip(pressure_rate).map(|(pressure, rate)| pressure + lag * rate));
        }
    }
}

/// The flow with the latest phi, then phi with the latest flow.
fn systems(constants: &Constants, domain: &Domain, state: &State) -> Result<Vec<Box<dyn System>>> {
    let problem = &constants.problem;
    let mut systems: Vec<Box<dyn System>> = vec![match &problem.flow {
        Flow::Given(velocity) => Box::new(GivenFlow(velocity.clone())),
        _ => Box::new(NavierStokes::new(constants, domain)?),
    }];
    if problem.has_eddies {
        systems.push(Box::new(Eddies));
    }
    if problem.has_local_transport() {
        systems.push(Box::new(LocalTransport::new(domain)));
    } else if problem.has_interface() {
        systems.push(Box::new(GlobalTransport::new(problem, domain, &state.initial_phi)?));
    }
    Ok(systems)
}
