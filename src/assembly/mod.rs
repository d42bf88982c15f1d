//! From batches of elements to matrices and vectors, and the boundary conditions on them.

mod ambient;
mod batch;
mod batches;
mod blocks;
mod conditions;
mod constraints;
mod discs;
mod edge_flux;
mod element_sums;
mod fields;
mod flow;
mod graph;
mod laplacian;
mod operators;
mod phase;
mod picard;
mod surface;
mod surface_terms;
mod sweep_order;
#[cfg(test)]
mod tests;
mod volumes;
mod wall_distance;
mod walls;

pub use ambient::{Ambient, Beyond};
pub use batch::{Kernel, Packed};
pub use batches::Batches;
pub use blocks::{Block, Blocks, compact, round, widen};
pub use conditions::Conditions;
pub use constraints::{Constraint, SMOOTH};
pub use discs::{Disc, Discs};
pub use edge_flux::{Carrier, EdgeFluxKernel, EdgeFluxes};
pub use fields::{FlowFields, Unknowns, padded};
pub use flow::{FlowKernel, FlowResidual, RowScales};
pub use graph::Graph;
pub use laplacian::{Diffusion, LaplacianKernel};
pub use operators::{Coupling, Operators};
pub use phase::{MultiplierKernel, PhaseForm, PhaseKernel, PhaseNode};
pub use surface::{BoundaryFace, Surface};
pub use surface_terms::Equations;
pub use volumes::VolumeKernel;
pub use walls::Walls;
