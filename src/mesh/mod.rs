//! Reading, generating and partitioning meshes; ghosts, periodicity and point location.
//!
//! Rank 0 reads or generates a [`raw::RawMesh`], checks it into a [`serial::SerialMesh`], partitions that and sends
//! each rank its share, which becomes a [`Mesh`].

mod distribute;
mod geometry;
mod gmsh;
mod grid;
mod halo;
mod local;
mod locate;
mod partition;
mod periodic;
mod raw;
mod serial;
mod source;
mod surface;
#[cfg(test)]
mod tests;
mod topology;

pub use local::{ElementBlock, Face, Mesh};
pub use locate::{Location, Piece};
pub use source::{MeshRequest, MeshSource, PeriodicPair};
