//! What stays the same from step to step: the problem on its mesh, ready for assembly.

use std::rc::Rc;

use super::setup::Setup;
use crate::{
    assembly::{Batches, Constraint, Graph, Kernel, Operators},
    case::{BoundaryRule, Flow, Problem},
    element::Instructions,
    mesh::Mesh,
    petsc::{Event, World},
};

pub struct Space {
    pub problem: Rc<Problem>,
    pub mesh: Rc<Mesh>,
    pub setup: Setup,
    pub operators: Operators,
    batches: Batches,
    pub constraints: Vec<Constraint>,
    /// The volume of the whole domain.
    pub volume: f64,
    pub events: Events,
}

/// The phases of a step, which do not overlap.
pub struct Events {
    pub flow_assembly: Event,
    pub pressure_setup: Event,
    pub flow_solve: Event,
    pub phase_assembly: Event,
    pub phase_solve: Event,
    /// Work at the nodes: stage values, curvature, mobility, step size, volume correction and totals.
    pub fields: Event,
    /// No phase, but the loops over the elements within any of them.
    elements: Event,
}

impl Space {
    pub fn new(problem: Rc<Problem>, mesh: Rc<Mesh>, setup: Setup) -> Self {
        let graph =
            Graph::new(&mesh.blocks, &mesh.global_index, mesh.first_global..mesh.first_global + mesh.owned_nodes);
        let batches = Batches::new(&mesh.blocks, &graph, &mesh.coordinates, Instructions::chosen());
        let constraints = Constraint::find(&setup.surface, &graph, &mesh.coordinates);
        let operators = Operators::new(graph, &mesh.blocks, &mesh.coordinates);
        let [volume] = mesh.world.sum([operators.volumes.iter().sum()]);
        Self { events: Events::new(&mesh.world), problem, mesh, setup, operators, batches, constraints, volume }
    }

    pub fn world(&self) -> &World {
        &self.mesh.world
    }

    pub fn graph(&self) -> &Graph {
        &self.operators.graph
    }

    /// Runs a kernel over the elements.
    pub fn assemble(&self, kernel: &mut impl Kernel) {
        let _timed = self.events.elements.begin();
        self.batches.run(self.graph(), kernel);
    }

    pub fn rows(&self) -> usize {
        self.mesh.owned_nodes
    }

    /// The number of local nodes, ghosts included.
    pub fn nodes(&self) -> usize {
        self.mesh.coordinates.len()
    }

    pub fn has_interface(&self) -> bool {
        !matches!(self.problem.flow, Flow::OneFluid(_))
    }

    /// Whether fluid passes the faces with this rule. A given flow passes walls too.
    pub fn lets_through(&self, rule: &BoundaryRule) -> bool {
        matches!(self.problem.flow, Flow::Given(_)) || !rule.is_wall()
    }

    /// This rank's share of the integral of a field.
    pub fn integrate(&self, field: impl Fn(usize) -> f64) -> f64 {
        self.operators.volumes.iter().enumerate().map(|(row, volume)| volume * field(row)).sum()
    }
}

impl Events {
    fn new(world: &World) -> Self {
        Self {
            flow_assembly: Event::register(world, "FlowAssembly"),
            pressure_setup: Event::register(world, "PressureSetUp"),
            flow_solve: Event::register(world, "FlowSolve"),
            phase_assembly: Event::register(world, "PhaseAssembly"),
            phase_solve: Event::register(world, "PhaseSolve"),
            fields: Event::register(world, "NodalFields"),
            elements: Event::register(world, "ElementKernels"),
        }
    }

    pub fn seconds(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("flow_assembly", self.flow_assembly.seconds()),
            ("pressure_setup", self.pressure_setup.seconds()),
            ("flow_solve", self.flow_solve.seconds()),
            ("phase_assembly", self.phase_assembly.seconds()),
            ("phase_solve", self.phase_solve.seconds()),
            ("nodal_fields", self.fields.seconds()),
        ]
    }
}
