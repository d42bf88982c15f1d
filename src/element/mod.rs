//! Shapes, quadrature, geometry and SIMD lanes.

mod integration;
mod lanes;
mod shape;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use integration::{FacePoint, face_points, integration_points};
pub use lanes::{Instructions, MAX_LANES, Real, Vectorised, instruction_set};
pub use shape::{MAX_NODES, Shape};
