//! The solution at one time, and what is measured from it.

use crate::vector::Vector;

/// Everything that the next step depends on. Fields hold a value for each local node, ghosts included.
#[derive(Debug, Clone, Default)]
pub struct State {
    pub time: f64,
    pub step: u64,
    /// The last step taken; 0 at the start.
    pub dt: f64,
    /// The step that the last one proposed for the next.
    pub proposed_dt: f64,
    pub mobility: f64,
    /// The first fluid's volume at the start, plus what boundaries, zones and sources have added.
    pub volume_target: f64,
    /// The running total of what boundaries, zones and sources have added.
    pub volume_added: f64,
    /// The rate at which they add it.
    pub volume_rate: f64,
    /// The running total of the absolute volume that clipping and correction moved.
    pub volume_corrected: f64,
    pub velocity: Vec<Vector>,
    pub velocity_rate: Vec<Vector>,
    pub pressure: Vec<f64>,
    pub pressure_rate: Vec<f64>,
    pub phi: Vec<f64>,
    pub phi_rate: Vec<f64>,
}

/// What one step cost.
#[derive(Debug, Clone, Copy, Default)]
pub struct StepReport {
    pub passes: usize,
    /// Krylov iterations, summed over the passes.
    pub flow_iterations: usize,
    pub phase_iterations: usize,
    /// How often the step failed and was repeated with a smaller one.
    pub retries: usize,
}

/// Integrals and extremes over the whole domain.
#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub volume: f64,
    pub phi_min: f64,
    pub phi_max: f64,
    pub max_speed: f64,
    pub kinetic_energy: f64,
    pub potential_energy: f64,
    pub free_energy: f64,
}

/// The force and moment of the fluid on a boundary.
#[derive(Debug, Clone, Copy, Default)]
pub struct Load {
    pub force: Vector,
    pub moment: Vector,
}
