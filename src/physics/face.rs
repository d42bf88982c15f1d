//! The value of phi that a flux carries along an edge.
//!
//! It is read off the profile at equilibrium through the upwind node, as in THINC (Xiao, Honma and Kono, 2005). Beside
//! the mean of the two nodes, that is the diffusion and the sharpening flux of the locally conservative Allen-Cahn
//! equation (Chiu and Lin, 2011), with the diffusivity of upwinding for its mobility.

use crate::element::{Real, tensor::dot};

/// The share of the slope that comes from the downwind node. With none the normal lags, and with half it wrinkles.
const DOWNWIND_SHARE: f64 = 0.25;
/// The largest change of the depth `atanh(phi)` from the node to the face for which `tanh_ratio` holds.
const LARGEST_RISE: f64 = 4.0;
/// The largest square of the change of depth along an edge for which the series of `point_correction` holds.
const STEEPEST_SERIES: f64 = 4.0;

/// One end of an edge.
pub struct End<R> {
    pub phi: R,
    /// The gradient that the depth has at equilibrium.
    pub slope: [R; 3],
}

/// `offset` leads from the upwind node to the other, and the fluid covers `travel` in the substep.
#[inline(always)]
pub fn face_value<R: Real>(upwind: &End<R>, downwind: &End<R>, offset: &[R; 3], travel: &[R; 3]) -> R {
    // What passes the middle of the edge in the middle of the substep starts half the travel before it.
    let mut rise = R::zero();
    for i in 0..3 {
        let slope = upwind.slope[i] + (downwind.slope[i] - upwind.slope[i]) * DOWNWIND_SHARE;
        rise.add_product(slope, (offset[i] - travel[i]) * 0.5);
    }
    let [above, below] = tanh_ratio(rise.max(R::splat(-LARGEST_RISE)).min(R::splat(LARGEST_RISE)));
    let face = upwind.phi.times_plus(below, above) / upwind.phi.times_plus(above, below);
    face + point_correction(face, dot(&upwind.slope, offset), dot(&upwind.slope, travel))
}

/// The numerator and denominator of Lambert's continued fraction for `tanh`, cut after seven terms.
#[inline(always)]
fn tanh_ratio<R: Real>(x: R) -> [R; 2] {
    let square = x * x;
    [
        x * (((square + 378.0) * square + 17325.0) * square + 135135.0),
        ((square * 28.0 + 3150.0) * square + 62370.0) * square + 135135.0,
    ]
}

/// Nodes hold values of phi, not means over their volumes. So that differences of fluxes are derivatives at the nodes, a
/// face carries `f - f'' / 24 + 7 f'''' / 5760`, with derivatives along an edge over which the depth changes by `change`.
/// The mean over a substep, in which the depth passes by `passing`, takes some of that back: all at a Courant number of 1.
#[inline(always)]
fn point_correction<R: Real>(face: R, change: R, passing: R) -> R {
    let (limit, square) = (R::splat(STEEPEST_SERIES), face * face);
    let (along, over_time) = ((change * change).min(limit), (passing * passing).min(limit));
    let series = (along * 7.0 - over_time * 3.0) * (-square * 3.0 + 2.0) * (1.0 / 720.0) + 1.0 / 12.0;
    face * (-square + 1.0) * (along - over_time) * series
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The difference of the fluxes around a node is the derivative of the profile there.
    #[test]
    fn faces_differentiate_a_profile_that_is_two_cells_wide() {
        let slope = std::f64::consts::SQRT_2;
        let end = |x: f64| End { phi: (slope * x).tanh(), slope: [slope, 0.0, 0.0] };
        let face = |x: f64| face_value(&end(x), &end(x + 1.0), &[1.0, 0.0, 0.0], &[0.0; 3]);
        for x in [-1.3, -0.5, 0.0, 0.2, 0.8] {
            let exact = slope * (1.0 - end(x).phi.powi(2));
            assert!((face(x) - face(x - 1.0) - exact).abs() < 0.03 * slope, "{x}");
        }
        let [above, below] = tanh_ratio(LARGEST_RISE);
        assert!((above / below - LARGEST_RISE.tanh()).abs() < 2e-5 && above < below);
    }
}
