//! What the user says of a sea.

/// How the surface and the velocity under it are computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Theory {
    Airy,
    Stokes2,
    StreamFunction,
    Jonswap,
}

/// A sea state as the user gives it.
#[derive(Debug, Clone, Copy)]
pub struct SeaSpec {
    pub theory: Theory,
    /// From trough to crest; the significant height of an irregular sea.
    pub height: f64,
    /// Exactly one of `period` and `wavelength` is given; for an irregular sea it is that of the peak.
    pub period: Option<f64>,
    pub wavelength: Option<f64>,
    pub depth: f64,
    /// Along the waves. The period is that at a fixed place.
    pub current: f64,
    /// The magnitude of gravity.
    pub gravity: f64,
    /// The peak enhancement of the JONSWAP spectrum.
    pub gamma: f64,
    pub seed: u64,
}
