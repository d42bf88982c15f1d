//! Pure pointwise functions: mixture, flow, phase field, capillarity, turbulence and wave theories.

pub mod waves;

pub mod capillarity;
pub mod face;
pub mod flow;
pub mod hydrostatics;
pub mod mixture;
pub mod phase;
pub mod profile;
pub mod turbulence;
pub mod wall_law;
