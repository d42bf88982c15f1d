//! Keeps the initial profile from reaching through walls.

use crate::{
    case::{Flow, Problem, Region},
    mesh::{Mesh, Neighbours},
    vector,
};

/// Distances that differ by less than this share of the size of the mesh are equal. Mesh files keep about seven digits.
const TOLERANCE: f64 = 1e-7;
/// The most by which the slope of the distance may differ from that of a level surface, and still count as one.
const LEVEL: f64 = 0.1;

/// Collective. A node from which the distance does not fall all the way to an interface in the mesh has a wall in between.
/// It is made infinitely far, and so pure.
pub fn stop_at_walls(problem: &Problem, mesh: &Mesh, distances: &mut [f64]) {
    const REACHED: u64 = 0;
    mesh.update_ghosts(distances);
    let tolerance = TOLERANCE * vector::norm(vector::sub(mesh.whole.upper, mesh.whole.lower));
    let (neighbours, down) = (Neighbours::new(mesh), into_the_first_fluid(problem));
    // By row: the least and the greatest distance around it, and whether those are not of a level surface.
    let mut around = vec![(0.0f64, 0.0f64, false); mesh.owned_nodes];
    for (node, row) in (0..mesh.nodes()).filter_map(|node| Some((node, mesh.row(node)?))) {
        for other in neighbours.of(node) {
            let (offset, rise) =
                (vector::sub(mesh.coordinates[other], mesh.coordinates[node]), distances[other] - distances[node]);
            let is_tilted =
                down.is_none_or(|down| (rise - vector::dot(offset, down)).abs() > LEVEL * vector::norm(offset));
            let (least, greatest, tilted) = around[row];
            around[row] = (least.min(distances[other]), greatest.max(distances[other]), tilted || is_tilted);
        }
    }
    let mut labels = vec![REACHED + 1; mesh.nodes()];
    for (label, &(least, greatest, tilted)) in labels.iter_mut().zip(&around) {
        // Under a hull or over a deck, the profile of still water must go on for it to stay still.
        *label -= u64::from(least < -tolerance && greatest > tolerance || !tilted);
    }
    mesh.update_ghosts(&mut labels);
    neighbours.spread(&mut labels, |from, to| distances[to].abs() > distances[from].abs() + tolerance);
    for (row, &(_, greatest, _)) in around.iter().enumerate().filter(|&(row, _)| labels[row] != REACHED) {
        distances[row] = if greatest > tolerance { f64::INFINITY } else { f64::NEG_INFINITY };
    }
}

/// Along gravity if the first fluid is the heavier, else against it; none if the case has no surface that may be level.
fn into_the_first_fluid(problem: &Problem) -> Option<[f64; 3]> {
    let Flow::TwoFluids([first, second]) = &problem.flow else { return None };
    let mut shapes = problem.initial.fill.iter().chain(&problem.initial.cut);
    let may_be_level = problem.waves.is_some() || shapes.any(|shape| matches!(shape, Region::Distance(_)));
    let down = vector::scale(vector::unit(problem.gravity), (first.density - second.density).signum());
    (may_be_level && problem.gravity != [0.0; 3]).then_some(down)
}
