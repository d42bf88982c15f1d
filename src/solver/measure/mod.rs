//! What is measured from a state: its totals, the motion of its interface, flow rates, the step that it
//! allows, and the ranks' shares of the work.

mod body_pace;
mod gate;
mod interface_motion;
pub mod step_size;
mod totals;
pub mod work;

pub use gate::{CrossSection, Gate};
pub use interface_motion::InterfaceMotion;
pub use totals::Totals;
