//! From YAML to a checked, typed problem.
//!
//! The text becomes a tree (`yaml`), the tree the sections of the file (`spec`), and those a [`Problem`] (`check`).

mod body;
mod boundary;
mod check;
mod completion;
mod file;
mod formula;
mod lenient;
mod motion;
mod problem;
mod results;
mod series;
mod sheet;
mod spec;
mod spline;
mod tank;
#[cfg(test)]
mod tests;
mod text;
mod yaml;

pub use body::{Body, Mooring, in_users_units, motions};
pub use boundary::{BoundaryRule, Condition};
pub use file::{Case, schema};
pub use formula::{Formula, VectorFormula};
pub use motion::{FrameMotion, Motion};
pub use problem::*;
pub use results::*;
pub use sheet::Sheet;
pub use tank::{Form, Frame, Layout, Structure, TankRequest};
