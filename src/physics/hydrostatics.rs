//! Two fluids at rest, the lighter above a level interface at equilibrium.

use std::f64::consts::SQRT_2;

use super::{mixture::Mixture, profile};
use crate::vector::{self, Vector};

#[derive(Debug, Clone, Copy)]
pub struct Hydrostatics {
    pub mixture: Mixture,
    pub gravity: Vector,
    pub thickness: f64,
    /// The height at which the lighter fluid has no pressure.
    pub top: f64,
}

impl Hydrostatics {
    pub fn height(&self, at: Vector) -> f64 {
        -vector::dot(at, vector::unit(self.gravity))
    }

    pub fn phi(&self, at: Vector, level: f64) -> f64 {
        -self.mixture.lighter() * profile::phi(level - self.height(at), self.thickness)
    }

    /// The share of the volume that the heavier fluid has.
    pub fn wetness(&self, phi: f64) -> f64 {
        0.5 * (1.0 - self.mixture.lighter() * phi)
    }

    /// By how much the pressure under the interface grows as the level rises by one.
    pub fn pressure_per_height(&self) -> f64 {
        (self.mixture.densities[0] - self.mixture.densities[1]).abs() * vector::norm(self.gravity)
    }

    /// The weight of the profile above a point. With a level of minus infinity it is that of the lighter fluid alone.
    pub fn pressure(&self, at: Vector, level: f64) -> f64 {
        let (height, half_length) = (self.height(at), self.thickness / SQRT_2);
        let depth = level - height;
        let heavy_column = depth.max(0.0) + half_length * (-depth.abs() / half_length).exp().ln_1p();
        let light = self.mixture.density(self.mixture.lighter()) * vector::norm(self.gravity);
        light * (self.top - height) + self.pressure_per_height() * heavy_column
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pressure_carries_the_weight_of_the_profile() {
        for densities in [[1000.0, 1.0], [1.0, 1000.0]] {
            let mixture = Mixture { densities, viscosities: [0.0; 2] };
            let still = Hydrostatics { mixture, gravity: [0.0, -10.0, 0.0], thickness: 0.01, top: 1.0 };
            let pressure = |height: f64| still.pressure([0.0, height, 0.0], 0.5);
            for height in [0.1, 0.49, 0.5, 0.52, 0.9] {
                let weight = 10.0 * mixture.density(still.phi([0.0, height, 0.0], 0.5));
                assert!(((pressure(height - 1e-6) - pressure(height + 1e-6)) / 2e-6 / weight - 1.0).abs() < 1e-5);
            }
            assert!((pressure(0.0) - 5005.0).abs() < 1e-9);
        }
    }
}
