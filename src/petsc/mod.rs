//! Safe owners of PETSc's objects. The foreign function interface lives only here.
#![allow(unsafe_code)]

mod combination;
mod event;
mod ffi;
mod krylov;
mod matrix;
mod operator;
mod options;
mod partition;
mod runtime;
mod shell;
mod star_forest;
mod vector;
mod world;

pub use event::Event;
pub use krylov::{LinearSolver, Outcome};
pub use matrix::{Entries, Matrix, Pattern, Rows};
pub use operator::Operator;
pub use options::{OptionScope, only_shows, parse as parse_options};
pub use partition::partition_graph;
pub use runtime::{has_package, return_freed_memory, version};
pub use shell::Shell;
pub use star_forest::StarForest;
pub use vector::DistributedVector;
pub use world::{World, running_totals};
