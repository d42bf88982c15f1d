//! What is worked out once, before the first step: the constants of the run and its initial state.

mod body_fit;
mod channel_fit;
mod checks;
mod constants;
mod fill;
mod initial;
mod inlets;
mod inspection;
mod resolution;
mod scales;
mod shadows;
mod statics;
mod tank;
mod timers;
mod wave_fit;

pub use body_fit::check as check_bodies;
pub use checks::describe;
pub use constants::{Constants, Origin};
pub use initial::initial_state;
pub use inlets::{evaluate, inlet_velocity};
pub use inspection::{bytes_per_node, inspect, seconds_per_node_and_step};
pub use statics::{HullPoints, Statics};
