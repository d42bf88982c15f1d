//! The conservative Allen-Cahn equation at a point, with its positivity preserving stabilisation.

use crate::element::{Metric, Real, tensor::dot};

/// The bound on `chi |R| / |grad phi|`; 1 is plain upwinding. Without one, noise in a pure fluid gets so much diffusion
/// in the matrix that the passes cannot remove it.
const STRONGEST_SWITCH: f64 = 2.0;

/// Phi at both ends of a step.
#[derive(Clone, Copy)]
pub struct Span<R> {
    pub new: R,
    pub old: R,
}

impl<R: Real> Span<R> {
    /// `F`: the double well at the end of the step.
    #[inline(always)]
    pub fn well(self) -> R {
        (self.new * self.new - 1.0) * (self.new * self.new - 1.0) * 0.25
    }

    /// `F'`: the difference quotient of the double well over the step.
    #[inline(always)]
    pub fn well_slope(self) -> R {
        (self.new + self.old) * (self.new * self.new + self.old * self.old - 2.0) * 0.25
    }

    /// `K'`: the same for `phi^3 / 6 - phi / 2`, which confines the multiplier to the interface.
    #[inline(always)]
    pub fn multiplier_weight(self) -> R {
        (self.new * self.new + self.new * self.old + self.old * self.old) * (1.0 / 6.0) - 0.5
    }
}

/// The coefficients of the equation during one pass.
#[derive(Debug, Clone, Copy)]
pub struct AllenCahn {
    pub mobility: f64,
    pub thickness: f64,
    /// `beta`
    pub multiplier: f64,
    /// Where in the step the equation holds.
    pub alpha: f64,
    pub dt: f64,
    pub ppv: bool,
}

pub struct PhasePoint<R, const D: usize> {
    pub phi: Span<R>,
    pub gradient: [R; D],
    /// The rate of change less any source.
    pub rate: R,
    pub velocity: [R; D],
}

/// The weak form is `(w + tau u . grad w) residual + grad w . (isotropic I + streamline u (x) u) grad phi`.
pub struct Integrand<R> {
    pub residual: R,
    pub tau: R,
    pub isotropic: R,
    pub streamline: R,
    /// The derivative of the reaction by phi at `alpha`.
    pub reaction_slope: R,
}

impl AllenCahn {
    pub fn diffusivity(&self) -> f64 {
        self.mobility * self.thickness * self.thickness
    }

    #[inline(always)]
    pub fn integrand<R: Real, const D: usize>(&self, point: &PhasePoint<R, D>, metric: &Metric<R, D>) -> Integrand<R> {
        let (phi, diffusivity) = (point.phi, self.diffusivity());
        let reaction = (phi.well_slope() - phi.multiplier_weight() * self.multiplier) * self.mobility;
        let residual = point.rate + dot(&point.velocity, &point.gradient) + reaction;
        let (coefficient, convection) = (self.reaction_coefficient(phi), metric.along(&point.velocity));
        let diffusion = metric.square * (9.0 * diffusivity * diffusivity);
        let tau = (convection + diffusion + coefficient * coefficient + 4.0 / (self.dt * self.dt)).sqrt().recip();
        let mut terms = Integrand {
            residual,
            tau,
            isotropic: R::splat(diffusivity),
            streamline: R::zero(),
            reaction_slope: self.reaction_slope(phi),
        };
        if self.ppv {
            self.preserve_positivity(&mut terms, point, metric, coefficient, convection);
        }
        terms
    }

    /// Adds diffusion along and across the streamline, where the residual is large beside the gradient.
    #[inline(always)]
    fn preserve_positivity<R: Real, const D: usize>(
        &self,
        terms: &mut Integrand<R>,
        point: &PhasePoint<R, D>,
        metric: &Metric<R, D>,
        reaction: R,
        convection: R,
    ) {
        // Slower than this the flow has no direction, and the length is that of the element as a whole.
        let standstill = 1e-12 / (self.dt * self.dt);
        let size_squared = metric.trace.recip() * (4.0 * D as f64);
        let speed_squared = dot(&point.velocity, &point.velocity) + size_squared * (0.25 * standstill);
        let (speed, length) = (speed_squared.sqrt(), (speed_squared / (convection + standstill)).sqrt() * 2.0);

        // A change of phi by less than 1e-9 over an element counts as none.
        let flat = metric.trace * 1e-18;
        let slope_squared = dot(&point.gradient, &point.gradient) + flat;
        let slope = slope_squared.sqrt();
        // Crosswind diffusion acts along the gradient. On long flat cells the streamline's length would smear the profile.
        let width =
            (slope_squared / (metric.along(&point.gradient) + flat * metric.trace * (1.0 / D as f64))).sqrt() * 2.0;

        let (diffusivity, upwind) = (self.diffusivity(), speed * length * 0.5);
        let along = (upwind - upwind * terms.tau * reaction).abs() - terms.tau * speed_squared;
        let along = (along + reaction * length * length * (1.0 / 6.0) - diffusivity).max(R::zero());
        let across = (speed * width * 0.5 + reaction * width * width * (1.0 / 6.0) - diffusivity).max(R::zero());

        // chi |R| / |grad phi|
        let switch =
            (terms.residual.abs() / ((reaction.abs() * length * 0.5 + speed) * slope)).min(R::splat(STRONGEST_SWITCH));
        terms.isotropic += switch * across;
        terms.streamline = switch * (along - across) / speed_squared;
    }

    /// The paper's `s`, in the split of the reaction into `s phi - f` with phi taken at `alpha`.
    #[inline(always)]
    fn reaction_coefficient<R: Real>(&self, Span { new, old }: Span<R>) -> R {
        let (r, phi) = (1.0 / self.alpha, old + (new - old) * self.alpha);
        let well = phi * phi * (r * r * r) - phi * old * (r * r * (3.0 * r - 4.0))
            + old * old * (r * (3.0 * r * r - 8.0 * r + 6.0))
            - 2.0 * r;
        let multiplier = (phi * (r * r) + old * (r * (3.0 - 2.0 * r))) * (self.multiplier / 6.0);
        (well * 0.25 - multiplier) * self.mobility
    }

    #[inline(always)]
    fn reaction_slope<R: Real>(&self, Span { new, old }: Span<R>) -> R {
        let well = (new * new * 3.0 + new * old * 2.0 + old * old - 2.0) * 0.25;
        (well - (new * 2.0 + old) * (self.multiplier / 6.0)) * (self.mobility / self.alpha)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slopes_are_difference_quotients_of_their_potentials() {
        let span = Span { new: 0.7, old: -0.2 };
        let quotient = |potential: fn(f64) -> f64| (potential(span.new) - potential(span.old)) / (span.new - span.old);
        assert!((span.well_slope() - quotient(|phi| (phi * phi - 1.0).powi(2) / 4.0)).abs() < 1e-15);
        assert!((span.multiplier_weight() - quotient(|phi| phi.powi(3) / 6.0 - phi / 2.0)).abs() < 1e-15);
    }
}
