//! The directions in which walls and inlets fix the velocity of a node.

use std::collections::BTreeMap;

use super::{Blocks, Graph, Surface};
use crate::{
    case::Condition,
    vector::{self, Vector},
};

/// Slip faces whose normals differ by more than about 40 degrees meet in an edge.
pub const SMOOTH: f64 = 0.77;

/// What is fixed at one owned node.
pub struct Constraint {
    pub row: usize,
    /// Projects onto the directions that the walls leave free.
    along_walls: [Vector; 3],
    /// The rule that gives the velocity, at an inlet.
    pub given: Option<usize>,
    /// The body whose hull it lies on. What is fixed is then fixed relative to that.
    pub body: Option<usize>,
}

/// A slip face as one of its nodes sees it.
#[derive(Clone, Copy)]
struct Patch {
    /// The integral of the node's shape function times the outward normal.
    area: Vector,
    /// From the node towards the middle of the face.
    offset: Vector,
}

#[derive(Default)]
struct Touching {
    no_slip: bool,
    given: Option<usize>,
    body: Option<usize>,
    patches: Vec<Patch>,
}

impl Constraint {
    /// The constraints of this rank's nodes that are `wanted`, by ascending row. At a node that both touch, a wall
    /// overrules an inlet.
    pub fn find(
        surface: &Surface,
        graph: &Graph,
        position: impl Fn(usize) -> Vector,
        wanted: impl Fn(usize) -> bool,
    ) -> Vec<Self> {
        let counts = |node: u32| wanted(node as usize) && graph.row(node) < graph.rows();
        let mut nodes = BTreeMap::<usize, Touching>::new();
        for (face, rule) in surface
            .iter()
            .filter(|(face, rule)| !rule.sets_pressure() && face.face.nodes().iter().any(|&node| counts(node)))
        {
            for (node, area) in face.nodal_areas().filter(|&(node, _)| counts(node)) {
                let touching = nodes.entry(graph.row(node)).or_default();
                touching.body = touching.body.or(face.body);
                match rule.condition {
                    Condition::NoSlip => touching.no_slip = true,
                    Condition::Slip | Condition::Law { .. } => {
                        let from_node = |other: &u32| vector::sub(position(*other as usize), position(node as usize));
                        let offset = face.face.nodes().iter().map(from_node).fold([0.0; 3], vector::add);
                        touching.patches.push(Patch { area, offset: vector::unit(offset) });
                    }
                    _ => touching.given = Some(touching.given.map_or(face.rule, |other| other.min(face.rule))),
                }
            }
        }
        let constraint = |(row, touching): (usize, Touching)| match touching.no_slip {
            true => Self { row, along_walls: [[0.0; 3]; 3], given: None, body: touching.body },
            false => Self {
                row,
                along_walls: free_directions(&touching.patches),
                given: touching.given,
                body: touching.body,
            },
        };
        nodes.into_iter().map(constraint).collect()
    }

    /// The part of a velocity that the walls allow.
    pub fn along_walls(&self, velocity: Vector) -> Vector {
        self.along_walls.map(|row| vector::dot(row, velocity))
    }

    /// The part of a change of velocity, or of a momentum equation, that is left to solve for.
    pub fn free(&self, vector: Vector) -> Vector {
        if self.given.is_some() { [0.0; 3] } else { self.along_walls(vector) }
    }

    /// Replaces the momentum equations of the fixed directions by "the velocity does not change".
    pub fn apply_all(constraints: &[Self], matrix: &mut Blocks, graph: &Graph, dim: usize) {
        for (index, constraint) in constraints.iter().enumerate() {
            if let Some(later) = constraints.get(index + 3) {
                matrix.prefetch(graph, later.row);
            }
            // The equations after those of the momentum stay.
            let (mut kept, mut fixed) = ([[0.0; 4]; 4], [[0.0; 4]; 4]);
            (dim..4).for_each(|j| kept[j][j] = 1.0);
            for j in 0..dim {
                let mut axis = [0.0; 3];
                axis[j] = 1.0;
                let free = constraint.free(axis);
                (0..dim).for_each(|i| (kept[j][i], fixed[j][i]) = (free[i], axis[i] - free[i]));
            }
            matrix.combine_equations(graph, constraint.row, &kept);
            matrix.edit(graph, constraint.row, graph.diagonal(constraint.row), |block| {
                block
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(fixed.as_flattened())
                    .for_each(|(entry, fixed)| *entry += fixed);
            });
        }
    }
}

/// Sums the patches of each smooth side into one normal, and removes the span of those normals.
///
/// The sum over all patches lies in that span, so no volume passes the wall. Sides that meet in an edge which juts into
/// the fluid count as one, since the flow goes round such an edge instead of stopping at it.
fn free_directions(patches: &[Patch]) -> [Vector; 3] {
    let normal = |patch: &Patch| vector::unit(patch.area);
    let mut side: Vec<usize> = (0..patches.len()).collect();
    let mut join_where = |joined: &dyn Fn(&Patch, &Patch) -> bool| {
        for (i, j) in (0..patches.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            if joined(&patches[i], &patches[j]) {
                let (from, to) = (side[i], side[j]);
                side.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
            }
        }
    };
    join_where(&|a, b| vector::dot(normal(a), normal(b)) > SMOOTH);
    join_where(&|a, b| vector::dot(normal(a), b.offset) > 1e-6 && vector::dot(normal(b), a.offset) > 1e-6);

    let mut free = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    for label in 0..patches.len() {
        let members = || patches.iter().zip(&side).filter(|(_, side)| **side == label).map(|(patch, _)| patch.area);
        let rest = free.map(|row| vector::dot(row, members().fold([0.0; 3], vector::add)));
        if vector::norm(rest) > 1e-6 * members().map(vector::norm).sum::<f64>() {
            let fixed = vector::unit(rest);
            free = [0, 1, 2].map(|i| vector::add_scaled(free[i], -fixed[i], fixed));
        }
    }
    free
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of the two directions in the plane stay free between two lines that leave a node.
    fn freedom(sides: [(Vector, Vector); 2]) -> f64 {
        let free = free_directions(&sides.map(|(area, offset)| Patch { area, offset }));
        let leak = free.map(|row| vector::dot(row, vector::add(sides[0].0, sides[1].0)));
        assert!(vector::norm(leak) < 1e-14);
        (free[0][0] + free[1][1]).round()
    }

    #[test]
    fn flow_stops_in_a_corner_but_passes_a_bend_and_a_jutting_edge() {
        let (right, up, left, down) = ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);
        assert_eq!(freedom([(down, right), (left, up)]), 0.0);
        assert_eq!(freedom([(up, right), (right, up)]), 1.0);
        assert_eq!(freedom([(down, left), ([0.2, -2.0, 0.0], [0.995, 0.0995, 0.0])]), 1.0);
    }
}
