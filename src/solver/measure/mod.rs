//! What is measured from a state: its totals, the motion of its interface, flow rates, and the step that it allows.

mod body_pace;
mod gate;
mod interface_motion;
pub mod step_size;
mod totals;

pub use gate::{CrossSection, Gate};
pub use interface_motion::InterfaceMotion;
pub use totals::Totals;
