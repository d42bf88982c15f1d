//! The stabilised Navier-Stokes equations at a point.

use crate::element::{
    Metric, Real,
    tensor::{Tensor, apply, trace},
};

/// The constant `C_I` of the inverse estimate.
const INVERSE_ESTIMATE: f64 = 36.0;

pub struct FlowPoint<R, const D: usize> {
    pub density: R,
    pub viscosity: R,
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

/// The weak form is `w . force + grad w : stress - grad q . transport`.
pub struct Integrand<R, const D: usize> {
    pub force: [R; D],
    pub stress: Tensor<R, D>,
    pub transport: [R; D],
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
            residual[i] = self.density * (self.rate[i] + convection[i]) + self.imbalance[i];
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

    /// `cross_terms` weighs the two terms in which the fine scale carries momentum: 1, or 0 to leave them out.
    #[inline(always)]
    pub fn integrand(&self, fine: &FineScale<R, D>, cross_terms: f64) -> Integrand<R, D> {
        let gradient = &self.velocity_gradient;
        let (mut force, mut stress, mut transport) = (fine.residual, [[R::zero(); D]; D], self.velocity);
        let fine_convection = apply(gradient, &fine.velocity);
        for i in 0..D {
            force[i] += self.density * fine_convection[i] * cross_terms;
            transport[i] += fine.velocity[i];
            let fine_momentum = self.density * fine.velocity[i];
            for j in 0..D {
                let carrier = self.velocity[j] + fine.velocity[j] * cross_terms;
                stress[i][j] = self.viscosity * (gradient[i][j] + gradient[j][i]) - fine_momentum * carrier;
            }
            stress[i][i] += fine.bulk_viscosity * trace(gradient);
        }
        Integrand { force, stress, transport }
    }
}
