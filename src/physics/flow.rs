//! The stabilised Navier-Stokes equations at a point.
//!
//! Their weak form is `(w + tau_m u . grad w) . R_m + grad w : stress - grad q . (u + u')`, and the cross terms.

use super::mixture::Mixture;
use crate::{
    element::{
        Metric, Real,
        tensor::{Tensor, apply, scale, trace},
    },
    vector::Vector,
};

/// The constant `C_I` of the inverse estimate.
const INVERSE_ESTIMATE: f64 = 36.0;

/// The coefficients of the flow equations during one pass.
#[derive(Debug, Clone, Copy)]
pub struct FlowForm {
    pub mixture: Mixture,
    pub gravity: Vector,
    pub balanced_gravity: bool,
    /// The coefficient of the paper's surface stress; zero when the force comes from the curvature.
    pub surface_stress: f64,
    pub dt: f64,
    /// How much the rate of change moves with the value.
    pub rate_factor: f64,
    /// Whether the fine scale carries momentum.
    pub cross_terms: bool,
}

pub struct FlowPoint<R, const D: usize> {
    pub density: R,
    pub viscosity: R,
    /// That which convects: relative to the mesh.
    pub velocity: [R; D],
    /// Row `i` is the gradient of component `i`.
    pub velocity_gradient: Tensor<R, D>,
    /// The rate of change of the velocity, less the forces per unit mass that are not in `imbalance`.
    pub rate: [R; D],
    /// The pressure gradient less weight and surface force.
    pub imbalance: [R; D],
}

/// What the mesh cannot resolve.
pub struct FineScale<R, const D: usize> {
    /// `tau_m`
    pub time: R,
    /// `tau_m / rho`
    pub compliance: R,
    /// `rho tau_c`
    pub bulk_viscosity: R,
    /// `R_m`
    pub residual: [R; D],
    /// `u' = -tau_m R_m / rho`
    pub velocity: [R; D],
}

/// The two terms in which the fine scale carries momentum: `w . force - (u' . grad w) . momentum`.
pub struct CrossTerms<R, const D: usize> {
    pub force: [R; D],
    pub momentum: [R; D],
}

impl<R: Real, const D: usize> FlowPoint<R, D> {
    #[inline(always)]
    pub fn fine_scale(&self, metric: &Metric<R, D>, dt: f64) -> FineScale<R, D> {
        let specific_volume = self.density.recip();
        let diffusivity = self.viscosity * specific_volume;
        let diffusion = diffusivity * diffusivity * metric.square * INVERSE_ESTIMATE;
        let frequency = (metric.along(&self.velocity) + diffusion + 4.0 / (dt * dt)).sqrt();
        let time = frequency.recip();
        let compliance = time * specific_volume;
        let convection = apply(&self.velocity_gradient, &self.velocity);
        let (mut residual, mut velocity) = ([R::zero(); D], [R::zero(); D]);
        for i in 0..D {
            residual[i] = self.density.times_plus(self.rate[i] + convection[i], self.imbalance[i]);
            velocity[i] = -compliance * residual[i];
        }
        FineScale {
            time,
            compliance,
            bulk_viscosity: self.density * frequency * metric.trace.recip(),
            residual,
            velocity,
        }
    }

    #[inline(always)]
    pub fn cross_terms(&self, fine: &FineScale<R, D>) -> CrossTerms<R, D> {
        let momentum = scale(&fine.velocity, self.density);
        CrossTerms { force: apply(&self.velocity_gradient, &momentum), momentum }
    }
}

/// The viscous stress, with that of the fine scale of the pressure.
#[inline(always)]
pub fn stress<R: Real, const D: usize>(gradient: &Tensor<R, D>, viscosity: R, bulk_viscosity: R) -> Tensor<R, D> {
    let mut stress = *gradient;
    for i in 0..D {
        for j in 0..D {
            stress[i][j] = viscosity * (gradient[i][j] + gradient[j][i]);
        }
        stress[i][i].add_product(bulk_viscosity, trace(gradient));
    }
    stress
}
