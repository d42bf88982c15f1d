//! What the step asks of each set of equations that it solves in turn.

use super::fields::Stage;
use crate::{
    error::Result,
    solver::{
        domain::Domain,
        measure::{Gate, InterfaceMotion},
        setup::Constants,
        state::State,
    },
};

/// One attempt to get from `old` to `next`.
pub struct Step<'a> {
    pub constants: &'a Constants,
    pub domain: &'a Domain,
    pub old: &'a State,
    /// That of `old`.
    pub motion: InterfaceMotion,
    pub stage: &'a mut Stage,
    pub next: &'a mut State,
    pub report: &'a mut StepReport,
}

/// Equations with unknowns of their own in the state: the flow with the bodies, or the interface. All functions are collective.
pub trait System {
    /// Guesses its unknowns at the end of the step. The systems before it have guessed theirs.
    fn predict(&mut self, step: &mut Step) -> Result<()>;

    /// Gives the stage what the systems before it need of its latest unknowns, beyond their values.
    fn begin_pass(&mut self, _step: &mut Step) {}

    /// Improves its unknowns, with the latest of all other systems.
    fn correct(&mut self, step: &mut Step) -> Result<Correction>;

    /// Completes its part of `next` once the passes have succeeded.
    fn conclude(&mut self, step: &mut Step);

    /// Forgets what it has learnt from an attempt that failed.
    fn discard(&mut self) {}

    /// This rank's shares of the first fluid's flow and of the whole, if the system moves phi by fluxes of its own.
    fn flow_rate(&self, _domain: &Domain, _stage: &Stage, _gate: &Gate) -> Option<[f64; 2]> {
        None
    }

    /// By local node: where it worked in the last step, if that was not everywhere.
    fn band(&self) -> Option<&[bool]> {
        None
    }

    /// This rank's share of the integral of the double well, if phi is the system's unknown.
    fn well_energy(&mut self, _domain: &Domain, _stage: &Stage, _state: &State) -> f64 {
        0.0
    }
}

/// How a correction went.
pub struct Correction {
    /// False if a linear solve did not converge.
    pub usable: bool,
    /// This rank's share of the squared change, and of what it is measured against.
    pub change: [f64; 2],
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
