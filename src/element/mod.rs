//! Shapes, quadrature, geometry and SIMD lanes.

mod compact;
mod geometry;
mod integration;
mod lanes;
mod shape;
pub mod tensor;
mod unrolled;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use compact::{CompactBlock, Target};
pub use geometry::{Geometry, Metric, Reference};
pub use integration::{FacePoint, face_points, integration_points};
pub use lanes::{Instructions, MAX_LANES, Real, Vectorised, instruction_set, prefetch};
pub use shape::{MAX_NODES, Shape};
pub(crate) use unrolled::unrolled;
