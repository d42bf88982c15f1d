//! The equations of a rigid body, but for the fluid's load, and how its coordinates advance in a step.

mod advance;
mod forces;

pub use advance::{at_end, at_stage, predict};
pub use forces::{Frame, Hanging, Seabed, imbalance, restraint, stiffness};
