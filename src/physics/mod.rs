//! Pure pointwise functions: mixture, flow, phase field, capillarity, turbulence, wave theories, rigid bodies and lines.

pub mod waves;

pub mod capillarity;
pub mod catenary;
pub mod face;
pub mod flow;
pub mod hydrostatics;
pub mod mixture;
pub mod phase;
pub mod profile;
pub mod rigid;
pub mod turbulence;
pub mod wall_law;
