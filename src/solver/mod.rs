//! State, generalised-alpha, the staggered passes, preconditioning and step control.

mod band;
mod checks;
mod compact_matrix;
mod curvature;
mod fill;
mod flow_matrix;
mod flow_system;
mod gauss_seidel;
mod interface_motion;
mod loads;
mod options;
mod passes;
mod phase_system;
mod preconditioner;
mod resolution;
mod setup;
mod space;
mod stage;
mod state;
mod step_size;
mod stepping;
mod tank;
mod time_scheme;
mod totals;
mod volume;

use std::{cell::OnceCell, rc::Rc};

pub use setup::{bytes_per_node, inspect};
pub use state::{Load, State, StepReport, Totals};

use self::{
    flow_system::FlowSystem, interface_motion::InterfaceMotion, phase_system::PhaseSystem, setup::Setup, space::Space,
    stage::Stage,
};
use crate::{
    case::{Flow, Problem},
    error::Result,
    mesh::Mesh,
    petsc::OptionScope,
};

/// Advances a problem in time. Every method that measures or changes the state is collective.
pub struct Solver {
    space: Space,
    /// Absent when the velocity is given.
    flow: Option<FlowSystem>,
    /// Absent for a single fluid.
    phase: Option<PhaseSystem>,
    state: State,
    /// The end of the step under way.
    next: State,
    stage: Stage,
    totals: Totals,
    motion: InterfaceMotion,
    /// The momentum residual on the boundary, once a load has been asked for after a step.
    reactions: OnceCell<Vec<[f64; 4]>>,
    _options: OptionScope,
}

impl Solver {
    /// Checks the problem against the mesh and sets the initial fields; solves nothing.
    pub fn new(problem: Rc<Problem>, mesh: Rc<Mesh>) -> Result<Self> {
        let (setup, state) = Setup::new(&problem, &mesh)?;
        let options = mesh.world.agree(options::apply(&problem, &mesh))?;
        let space = Space::new(problem, mesh, setup);
        let flow = (!matches!(space.problem.flow, Flow::Given(_))).then(|| FlowSystem::new(&space)).transpose()?;
        let phase = space.has_interface().then(|| PhaseSystem::new(&space)).transpose()?;
        let mut solver = Self {
            stage: Stage::new(&space),
            space,
            flow,
            phase,
            next: state.clone(),
            state,
            totals: Totals::default(),
            motion: InterfaceMotion::default(),
            reactions: OnceCell::new(),
            _options: options,
        };
        solver.measure();
        solver.state.volume_target = solver.totals.volume;
        Ok(solver)
    }

    /// Goes on from a state whose owned entries are filled in.
    pub fn restore(&mut self, mut state: State) {
        let mesh = &self.space.mesh;
        for field in [&mut state.velocity, &mut state.velocity_rate] {
            mesh.update_ghosts(field.as_flattened_mut(), 3);
        }
        for field in [&mut state.pressure, &mut state.pressure_rate, &mut state.phi, &mut state.phi_rate] {
            mesh.update_ghosts(field, 1);
        }
        self.state = state;
        self.measure();
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn totals(&self) -> Totals {
        self.totals
    }

    pub fn density(&self, phi: f64) -> f64 {
        self.space.setup.mixture.density(phi.clamp(-1.0, 1.0))
    }

    pub fn thickness(&self) -> f64 {
        self.space.setup.thickness
    }

    /// This rank's seconds in each phase of the steps so far.
    pub fn timings(&self) -> Vec<(&'static str, f64)> {
        self.space.events.seconds()
    }

    fn measure(&mut self) {
        let _timed = self.space.events.fields.begin();
        let well_energy = self.phase.as_mut().map_or(0.0, |phase| phase.well_energy(&self.space, &self.state));
        self.totals = totals::measure(&self.space, &self.state, well_energy);
        self.motion = InterfaceMotion::measure(&self.space, &self.state);
        self.reactions.take();
    }
}
