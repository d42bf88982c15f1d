//! The free constant in the pressure of each closed region.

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
    let (regions, mut tops) = (domain.regions(), vec![f64::MIN; domain.regions().count]);
    (0..domain.rows()).for_each(|row| tops[regions.of(row)] = tops[regions.of(row)].max(height(row)));
    domain.world().max_each(&mut tops);
    let is_highest = |row: usize| f64::from(height(row) > tops[regions.of(row)] - LEVEL * spacing);
    let sums = domain.integrate_regions(|row| [is_highest(row) * pressure[row], is_highest(row)]);
    for (node, pressure) in
        pressure.iter_mut().enumerate().filter(|(node, _)| domain.topology.conditions.is_closed_at(*node))
    {
        let [sum, volume] = sums[regions.of(node)];
        *pressure -= sum / volume;
    }
}
