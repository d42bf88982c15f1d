//! Safe owners of PETSc's objects. The foreign function interface lives only here.
#![allow(unsafe_code)]

mod runtime;
mod world;

pub use world::World;
