//! The solution at one time, and the rule that links one time to the next.

mod fields;
mod time_scheme;

pub use fields::State;
pub use time_scheme::TimeScheme;
