//! From batches of elements to matrices and vectors, and the boundary conditions on them.

mod batch;
mod batches;
mod blocks;
mod boundary;
mod constraints;
mod fields;
mod flow;
mod graph;
mod halves;
mod laplacian;
mod operators;
mod phase;
mod picard;
mod surface;
#[cfg(test)]
mod tests;

pub use batches::{Batches, Kernel};
pub use blocks::{Block, Blocks, compact, round, widen};
pub use boundary::{BoundaryFace, Surface};
pub use constraints::{Constraint, SMOOTH};
pub use fields::{FlowFields, Table};
pub use flow::{FlowForm, FlowKernel};
pub use graph::Graph;
pub use laplacian::LaplacianKernel;
pub use operators::Operators;
pub use phase::{MultiplierKernel, PhaseForm, PhaseKernel};
pub use surface::System;
