//! Shapes, quadrature, mappings and SIMD lanes.

mod compact;
mod instructions;
mod integration;
mod lanes;
mod mapping;
mod shape;
pub mod tensor;
mod unrolled;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use compact::{CompactBlock, Destination, MAX_LANES, Ring, Rough};
pub use instructions::{Instructions, instruction_set, prefetch};
pub use integration::{FacePoint, face_points, integration_points};
pub use lanes::{Real, Vectorised};
pub use mapping::{Mapping, Metric, Reference};
pub use shape::{MAX_NODES, Shape};
pub(crate) use unrolled::unrolled;
