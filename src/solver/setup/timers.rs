//! Where the time of a step goes.

use crate::petsc::{Event, World};

/// The phases of a step, which do not overlap.
pub struct Timers {
    pub flow_assembly: Event,
    pub pressure_setup: Event,
    pub flow_solve: Event,
    pub phase_assembly: Event,
    pub phase_solve: Event,
    /// Work at the nodes: stage values, curvature, mobility, step size, volume correction and totals.
    pub fields: Event,
    /// Moving the nodes with the bodies, and the geometry with the nodes.
    pub mesh_motion: Event,
}

impl Timers {
    pub fn new(world: &World) -> Self {
        Self {
            flow_assembly: Event::register(world, "FlowAssembly"),
            pressure_setup: Event::register(world, "PressureSetUp"),
            flow_solve: Event::register(world, "FlowSolve"),
            phase_assembly: Event::register(world, "PhaseAssembly"),
            phase_solve: Event::register(world, "PhaseSolve"),
            fields: Event::register(world, "NodalFields"),
            mesh_motion: Event::register(world, "MeshMotion"),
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
            ("mesh_motion", self.mesh_motion.seconds()),
        ]
    }
}
