//! From YAML to a checked, typed problem.

mod formula;
mod problem;

pub use formula::Formula;
pub use problem::*;
