//! Shapes, quadrature, geometry and SIMD lanes.

mod geometry;
mod integration;
mod lanes;
mod shape;
pub mod tensor;
mod unrolled;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use geometry::{Geometry, Metric, Reference};
pub use integration::{FacePoint, face_points, integration_points};
pub use lanes::{CompactBlock, Instructions, MAX_LANES, Real, Vectorised, instruction_set, prefetch};
pub use shape::{MAX_NODES, Shape};
pub(crate) use unrolled::unrolled;
