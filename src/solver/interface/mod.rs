//! The phase field.

mod allen_cahn;
mod band;
mod volume;

pub use allen_cahn::GlobalTransport;
