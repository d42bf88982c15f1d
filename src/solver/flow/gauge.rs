//! The free constant in the pressure of each closed region, and the balance of volume that goes with it.

use crate::{
    assembly::RowScales,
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

/// Collective. Inlets and hulls of a closed region balance only as well as the mesh resolves them. The rest is spread
/// evenly over the scaled `right_side`, which would have no solution otherwise.
pub fn spread_leaks(domain: &Domain, scales: &[RowScales], right_side: &mut [f64]) {
    let (conditions, volumes, size) = (&domain.topology.conditions, domain.volumes(), domain.mesh.dim + 1);
    if !conditions.any_closed() {
        return;
    }
    let continuity = |row: usize| (row + 1) * size - 1;
    let terms =
        (0..domain.rows()).map(|row| (row, [right_side[continuity(row)] / scales[row].continuity, volumes[row]]));
    let sums = domain.regions().sum(&domain.mesh, terms);
    for row in (0..domain.rows()).filter(|&row| conditions.is_closed_at(row)) {
        let [leak, volume] = sums[conditions.regions.of(row)];
        right_side[continuity(row)] -= scales[row].continuity * volumes[row] * leak / volume;
    }
}
