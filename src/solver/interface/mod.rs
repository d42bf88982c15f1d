//! The phase field.

mod allen_cahn;
mod band;
mod local;
mod volume;

pub use allen_cahn::GlobalTransport;
pub use local::LocalTransport;
