//! Incompressible two-phase flow on unstructured meshes.

mod assembly;
mod case;
mod dense;
mod element;
mod error;
mod knob;
mod mesh;
mod petsc;
mod physics;
mod solver;
mod vector;

pub use error::{Error, ErrorKind, Result};
pub use petsc::World;
