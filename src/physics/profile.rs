//! The interface at equilibrium, `phi = tanh(distance / (sqrt(2) epsilon))`.

use std::f64::consts::SQRT_2;

use crate::element::Real;

/// The distance from phi = -0.9 to 0.9, in units of the thickness.
pub const WIDTH: f64 = 4.164;

/// Keeps the inverse of the profile finite in the pure fluids.
const OVERSHOOT: f64 = 1.0 + 1e-7;

/// The phi at a depth of 3, two cells from the interface.
const NEAR: f64 = 0.995;
const STRONGEST_PULL: f64 = 3.0;

pub fn phi(distance: f64, thickness: f64) -> f64 {
    (distance / (SQRT_2 * thickness)).tanh()
}

/// How far a zone pulls a depth towards its target: not so far that the profile is torn where the target is distant.
pub fn pull(depth: f64, target: f64) -> f64 {
    (target - depth).clamp(-STRONGEST_PULL, STRONGEST_PULL)
}

/// The area of an interface at equilibrium with this free energy.
pub fn area(free_energy: f64, thickness: f64) -> f64 {
    3.0 * free_energy / (2.0 * SQRT_2 * thickness)
}

/// The `depth` of phi's `Level` alone.
pub fn depth(phi: f64) -> f64 {
    0.5 * ((OVERSHOOT + phi) / (OVERSHOOT - phi)).ln()
}

/// The same, but no deeper than a neighbour of the interface usually lies, so that a pure one does not outweigh it.
pub fn near_depth(phi: f64) -> f64 {
    depth(phi.clamp(-NEAR, NEAR))
}

/// By how much phi exceeds the straight line from one value to another, at a share of the way, where the profile passes
/// at a steady speed. Without it, still water would tilt under nodes that rise at different speeds.
pub fn bulge(start: f64, end: f64, share: f64) -> f64 {
    let (start, end) = (start.clamp(-1.0, 1.0), end.clamp(-1.0, 1.0));
    let (phi, passed) = (start + share * (end - start), (end - start) / (OVERSHOOT - start * end));
    share * (1.0 - share) * phi * (1.0 - phi * phi) * passed * passed
}

/// A value of phi with its place on the profile.
#[derive(Clone, Copy)]
pub struct Level<R> {
    pub phi: R,
    /// `atanh(phi)`: the distance from the interface over `sqrt(2) epsilon`.
    pub depth: R,
    /// `ln cosh(depth)`: the integral of phi over the depth.
    pub integral: R,
}

impl Level<f64> {
    /// `phi` lies in [-1, 1].
    pub fn new(phi: f64) -> Self {
        let (above, below) = ((OVERSHOOT + phi).ln(), (OVERSHOOT - phi).ln());
        Self { phi, depth: 0.5 * (above - below), integral: -0.5 * OVERSHOOT * (above + below) }
    }
}

/// The mean of phi along a line on which it follows the profile of a flat interface of any thickness.
#[inline(always)]
pub fn mean_between<R: Real>(start: Level<R>, end: Level<R>) -> R {
    let rise = end.depth - start.depth;
    rise.abs().if_above(R::splat(3e-4), (end.integral - start.integral) / rise, (start.phi + end.phi) * 0.5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mean_matches_a_fine_sum_along_the_profile() {
        for (start, end) in [(-3.0, -2.0), (-0.4, 1.1), (0.5, 0.5), (2.0, -1.0)] {
            let at = |share: f64| phi(start + share * (end - start), 0.7);
            let sum = (0..10_000).map(|i| at((f64::from(i) + 0.5) / 1e4)).sum::<f64>() / 1e4;
            assert!((mean_between(Level::new(at(0.0)), Level::new(at(1.0))) - sum).abs() < 1e-6);
        }
    }
}
