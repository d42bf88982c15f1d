//! From YAML to a checked, typed problem.

mod formula;
mod problem;
mod results;

pub use formula::Formula;
pub use problem::*;
pub use results::*;
