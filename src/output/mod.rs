//! Observers of the state: fields, probes, history, checkpoints and the report.

pub mod analysis;
pub mod checkpoint;
pub mod contour;
pub mod files;
pub mod folder;
pub mod names;
mod observer;
pub mod parallel;
pub mod probes;
pub mod report;
pub mod summary;
pub mod table;
pub mod tables;
pub mod verdict;
pub mod vtk;
pub mod watch;

pub use observer::{Due, Observer, View};
