//! Incompressible two-phase flow on unstructured meshes.
//!
//! Start a [`World`], read a [`Case`], and step its [`Simulation`]. A [`View`] lends the fields, and an [`Observer`] is
//! shown them after every step. Under `mpiexec` every rank runs the same code.
//!
//! ```no_run
//! use std::path::Path;
//!
//! use spindrift::{Case, Simulation, Start, View, World};
//!
//! let world = World::start(&[])?;
//! let case = Case::load("dam_break_2d.yaml", &["time.end=0.2".to_owned()])?;
//! let mut simulation = Simulation::new(&world, &case)?;
//! simulation.record(Path::new("results"), &Start::Overwrite)?;
//! simulation.attach(|view: &View| {
//!     println!("t = {}: volume {}", view.time(), view.volume());
//!     Ok(())
//! });
//! for verdict in simulation.run()? {
//!     println!("{verdict}");
//! }
//! # Ok::<(), spindrift::Error>(())
//! ```
#![warn(missing_docs)]

mod assembly;
mod buffer;
mod cad;
mod case;
mod cli;
mod dense;
mod element;
mod error;
mod mesh;
mod output;
mod petsc;
mod physics;
mod root;
mod simulation;
mod solver;
mod tank;
#[cfg(test)]
mod testing;
mod vector;

pub use case::Case;
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::{Error, ErrorKind, Result};
pub use output::{Observer, View, verdict::Verdict};
pub use petsc::World;
pub use simulation::{Simulation, Start};
