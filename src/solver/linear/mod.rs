//! The flow's matrix, its preconditioner, and the options of all linear solves.

mod compact_matrix;
mod flow_matrix;
mod flow_solve;
mod gauss_seidel;
pub mod options;
mod preconditioner;
mod pressure;
mod refusals;
mod viscous;

pub use flow_matrix::FlowMatrix;
pub use flow_solve::FlowSolve;
pub use preconditioner::TwoStage;
pub use pressure::{REGULARISATION, assemble_pressure_laplacian};
