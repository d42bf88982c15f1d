//! Pure pointwise functions: mixture, flow, phase field, capillarity and wave theories.

pub mod waves;
