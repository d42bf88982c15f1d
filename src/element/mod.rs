//! Shapes, quadrature, geometry and SIMD lanes.

mod shape;

pub use shape::{MAX_NODES, Shape};
