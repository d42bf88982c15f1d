//! From batches of elements to matrices and vectors, and the boundary conditions on them.

mod ambient;
mod batch;
mod batches;
mod blocks;
mod conditions;
mod constraints;
mod edge_flux;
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
mod wall_distance;
mod walls;
mod weights;

pub use ambient::{Ambient, Beyond};
pub use batch::{Kernel, Packed};
pub use batches::Batches;
pub use blocks::{Block, Blocks, compact, round, widen};
pub use conditions::Conditions;
pub use constraints::{Constraint, SMOOTH};
pub use edge_flux::{Carrier, EdgeFluxKernel};
pub use fields::{FlowFields, Unknowns};
pub use flow::{FlowKernel, FlowResidual, RowScales};
pub use graph::Graph;
pub use laplacian::{Diffusion, LaplacianKernel};
pub use operators::{Coupling, Operators};
pub use phase::{MultiplierKernel, PhaseForm, PhaseKernel, PhaseNode};
pub use surface::{BoundaryFace, Surface};
pub use surface_terms::Equations;
pub use walls::Walls;
pub use weights::ElementWeights;
