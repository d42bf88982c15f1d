//! A step under way: the fields at the time within it at which the equations hold, and the systems that work on it.

mod curvature;
mod fields;
mod moving;
mod system;

pub use fields::Stage;
pub use system::{Correction, Step, StepReport, System};
