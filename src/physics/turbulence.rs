//! An algebraic eddy viscosity: Prandtl's mixing length on the vorticity, which waves do not have.

use super::wall_law::KARMAN;
use crate::vector::Vector;

/// `room` is the distance to whatever bounds the eddies. Row `i` of `gradient` is that of component `i` of the velocity.
pub fn eddy_viscosity(room: f64, gradient: &[Vector; 3]) -> f64 {
    let (mut spin, mut strain) = (0.0, 0.0);
    for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
        spin += 0.5 * (gradient[i][j] - gradient[j][i]).powi(2);
        strain += 0.5 * (gradient[i][j] + gradient[j][i]).powi(2);
    }
    // The two are equal in a shear layer. In a wave, what the mesh makes of the vorticity is small beside the strain.
    let shear_like = if spin < strain { spin / strain } else { 1.0 };
    (KARMAN * room).powi(2) * spin.sqrt() * shear_like
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithmic_layer_has_its_viscosity_and_a_potential_flow_none() {
        let (friction_velocity, height) = (0.05, 0.2);
        let shear = [[0.0, friction_velocity / (KARMAN * height), 0.0], [0.0; 3], [0.0; 3]];
        assert!((eddy_viscosity(height, &shear) - KARMAN * friction_velocity * height).abs() < 1e-15);
        assert_eq!(eddy_viscosity(height, &[[1.0, 2.0, 0.0], [2.0, -1.0, 0.0], [0.0; 3]]), 0.0);
    }
}
