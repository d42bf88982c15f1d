//! Surface tension and wetting.

use std::f64::consts::{PI, SQRT_2};

use crate::{
    element::{
        Real,
        tensor::{Tensor, dot},
    },
    vector::{self, Vector},
};

/// The factor of the paper's surface stress, `sigma epsilon 3 sqrt(2) / 4`.
pub fn stress_coefficient(surface_tension: f64, thickness: f64) -> f64 {
    surface_tension * thickness * 0.75 * SQRT_2
}

/// Adds `coefficient (|grad phi|^2 I - grad phi (x) grad phi)`.
#[inline(always)]
pub fn add_surface_stress<R: Real, const D: usize>(stress: &mut Tensor<R, D>, coefficient: R, phi_gradient: &[R; D]) {
    let square = dot(phi_gradient, phi_gradient);
    for i in 0..D {
        stress[i][i] += square * coefficient;
        for j in 0..D {
            stress[i][j] -= phi_gradient[i] * phi_gradient[j] * coefficient;
        }
    }
}

/// The curvature of the interface, from that of a contour of phi at `distance` inside the first fluid.
///
/// With it the force is a gradient across the whole thickness of a round interface, which the pressure can balance.
pub fn interface_curvature(contour_curvature: f64, distance: f64, dim: usize) -> f64 {
    contour_curvature / (1.0 + distance * contour_curvature / (dim - 1) as f64).clamp(0.5, 2.0)
}

/// Turns the interface's normal, which points into the first fluid, to meet a wall at the contact angle.
pub fn normal_at_wall(normal: Vector, outward: Vector, cosine: f64) -> Vector {
    let tangential = vector::add_scaled(normal, -vector::dot(normal, outward), outward);
    // An interface that lies along the wall, or none at all, has no direction on it.
    let along_wall = vector::scale(tangential, 1.0 / (vector::dot(tangential, tangential) + 1e-4).sqrt());
    vector::add_scaled(vector::scale(outward, cosine), (1.0 - cosine * cosine).sqrt(), along_wall)
}

/// The outward slope of phi on a wall that a profile at equilibrium meets at the contact angle.
pub fn wall_slope(phi: f64, cosine: f64, thickness: f64) -> f64 {
    cosine * (1.0 - phi * phi).max(0.0) / (SQRT_2 * thickness)
}

/// The time in which the shortest capillary wave crosses half a cell (Brackbill, Kothe and Zemach).
pub fn capillary_time(densities: [f64; 2], surface_tension: f64, spacing: f64) -> f64 {
    ((densities[0] + densities[1]) * spacing.powi(3) / (4.0 * PI * surface_tension)).sqrt()
}
