//! The flow's matrix, its preconditioner, and the options of all linear solves.

mod compact_matrix;
mod flow_matrix;
mod flow_solve;
mod gauss_seidel;
mod gmres;
pub mod options;
mod preconditioner;
mod pressure;
mod projection;
mod refusals;
mod set_up_age;
mod vectors;
mod viscous;

pub use flow_matrix::FlowMatrix;
pub use flow_solve::{FlowSolve, Krylov};
pub use preconditioner::TwoStage;
pub use pressure::{REGULARISATION, assemble_pressure_laplacian};
