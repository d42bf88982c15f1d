//! Formulas of `x, y, z, t`.

#[derive(Debug, Clone)]
pub struct Formula {}
