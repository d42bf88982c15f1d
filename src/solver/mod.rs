//! State, generalised-alpha, the staggered passes, preconditioning and step control.

mod state;

pub use state::{Load, State, StepReport, Totals};
