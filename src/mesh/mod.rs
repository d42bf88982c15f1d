//! Reading, generating and partitioning meshes; ghosts, periodicity and point location.

mod local;
mod source;

pub use local::{Boundary, ElementBlock, Face, Mesh, WholeMesh};
pub use source::{MeshRequest, MeshSource, PeriodicPair};
