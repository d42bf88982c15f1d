//! The properties of the mixture of two fluids.

use crate::element::Real;

/// Properties at phi = +1 and at phi = -1.
#[derive(Debug, Clone, Copy)]
pub struct Mixture {
    pub densities: [f64; 2],
    pub viscosities: [f64; 2],
}

impl Mixture {
    /// `phi` lies in [-1, 1], here and below.
    #[inline(always)]
    pub fn density<R: Real>(&self, phi: R) -> R {
        blend(self.densities, phi)
    }

    #[inline(always)]
    pub fn viscosity<R: Real>(&self, phi: R) -> R {
        blend(self.viscosities, phi)
    }

    /// The value of phi in the lighter fluid.
    pub fn lighter(&self) -> f64 {
        if self.densities[0] < self.densities[1] { 1.0 } else { -1.0 }
    }

    /// The share of the mass that belongs to the heavier fluid.
    pub fn heavy_mass_fraction(&self, phi: f64) -> f64 {
        let heavier = -self.lighter();
        0.5 * (1.0 + heavier * phi) * self.density(heavier) / self.density(phi)
    }
}

#[inline(always)]
fn blend<R: Real>([first, second]: [f64; 2], phi: R) -> R {
    (phi + 1.0).times_plus(R::splat(0.5 * (first - second)), R::splat(second))
}
