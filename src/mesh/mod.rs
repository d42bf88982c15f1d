//! Reading, generating and partitioning meshes; ghosts, periodicity and point location.
//!
//! Rank 0 reads or generates a [`raw::RawMesh`], checks it into a [`serial::SerialMesh`], partitions that and sends
//! each rank its share, which becomes a [`Mesh`]. Later the ranks can share it out again among themselves.

mod bisection;
mod cell;
mod distribute;
mod fluent;
mod formats;
mod gmsh;
mod grid;
mod halo;
mod local;
mod locate;
mod migrate;
mod overlaps;
mod parcel;
mod partition;
mod periodic;
mod raw;
mod read;
mod regions;
mod serial;
mod sets;
mod slit;
mod source;
mod squeeze;
mod surface;
#[cfg(test)]
mod tests;
mod topology;

pub use cell::{corners_of, show};
pub use formats::make;
pub use gmsh::{Workshop, quote};
pub use local::{ElementBlock, Face, Mesh};
pub use locate::{Location, Piece};
pub use migrate::Migration;
pub use regions::{Neighbours, Regions};
pub use source::{MeshRequest, MeshSource, PeriodicPair};
pub use squeeze::Squeeze;
