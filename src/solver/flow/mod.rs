//! The velocity and the pressure, solved for with the bodies or given, and the loads that they put on boundaries.

mod border;
mod discharge;
mod eddies;
mod gauge;
mod given;
mod hulls;
mod inflow;
mod loads;
mod navier_stokes;
mod section;
mod tailwater;

pub use eddies::Eddies;
pub use given::GivenFlow;
pub use loads::{Load, wall_stress};
pub use navier_stokes::NavierStokes;
