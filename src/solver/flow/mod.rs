//! The velocity and the pressure, solved for or given, and the loads that they put on boundaries.

mod discharge;
mod eddies;
mod gauge;
mod given;
mod inflow;
mod loads;
mod navier_stokes;
mod section;
mod tailwater;

pub use eddies::Eddies;
pub use given::GivenFlow;
pub use loads::{Load, Reactions, wall_stress};
pub use navier_stokes::NavierStokes;
