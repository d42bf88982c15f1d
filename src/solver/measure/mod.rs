//! What is measured from a state: its totals, the motion of its interface, and the step that it allows.

mod interface_motion;
pub mod step_size;
mod totals;

pub use interface_motion::InterfaceMotion;
pub use totals::Totals;
