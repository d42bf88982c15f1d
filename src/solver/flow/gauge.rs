//! The free constant in the pressure of a closed domain.

use crate::{
    solver::domain::Domain,
    vector::{self, Vector},
};

/// Nodes within this share of the spacing from the highest are level with it.
const LEVEL: f64 = 1e-6;

/// Collective. Makes the pressure zero at the highest point, or zero in the mean without gravity.
pub fn set_gauge(domain: &Domain, gravity: Vector, spacing: f64, pressure: &mut [f64]) {
    let up = vector::unit(vector::scale(gravity, -1.0));
    let height = |row: usize| vector::dot(domain.mesh.coordinates[row], up);
    let [top] = domain.world().max([(0..domain.rows()).map(height).fold(f64::MIN, f64::max)]);
    let is_highest = |row: usize| f64::from(height(row) > top - LEVEL * spacing);
    let [sum, volume] =
        domain.world().sum([domain.integrate(|row| is_highest(row) * pressure[row]), domain.integrate(is_highest)]);
    pressure.iter_mut().for_each(|pressure| *pressure -= sum / volume);
}
