//! The flow's matrix, its preconditioner, and the options of all linear solves.

mod compact_matrix;
mod flow_matrix;
mod gauss_seidel;
pub mod options;
mod preconditioner;
mod refusals;
mod viscous;

pub use flow_matrix::FlowMatrix;
pub use preconditioner::{Application, REGULARISATION, TwoStage};
