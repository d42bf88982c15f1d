//! Pure pointwise functions: mixture, flow, phase field, capillarity and wave theories.

pub mod waves;

pub mod capillarity;
pub mod face;
pub mod flow;
pub mod mixture;
pub mod phase;
pub mod profile;
