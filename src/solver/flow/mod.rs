//! The velocity and the pressure, solved for or given, and the loads that they put on boundaries.

mod gauge;
mod given;
mod inflow;
mod loads;
mod navier_stokes;

pub use given::GivenFlow;
pub use loads::{Load, Reactions};
pub use navier_stokes::NavierStokes;
