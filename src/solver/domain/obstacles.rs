//! The nodes that must stay where they are when a body moves in one way, and the distance to them.
//!
//! Nodes may slide along a wall or an opening as long as it keeps its shape. Inlets and periodic sides hold theirs, and
//! so do the rim of a thin wall and the seam between two boundaries in one plane.

use std::collections::BTreeMap;

use crate::{
    assembly::{BoundaryFace, Disc, Discs, Surface},
    case::Condition,
    mesh::Mesh,
    vector::{self, Vector},
};

/// A normal with a smaller part along an axis is square to it. Mesh files keep about seven digits.
pub const SQUARE: f64 = 1e-4;
/// Two faces whose normals have a greater cosine lie in one plane.
const COPLANAR: f64 = 0.99;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Way {
    Along(usize),
    /// This axis, or any.
    About(Option<usize>),
}

impl Way {
    fn keeps_plane(self, normal: Vector) -> bool {
        match self {
            Self::Along(axis) => normal[axis].abs() < SQUARE,
            Self::About(axis) => axis.is_some_and(|axis| lies_along(normal, axis)),
        }
    }
}

pub fn lies_along(normal: Vector, axis: usize) -> bool {
    (0..3).all(|other| other == axis || normal[other].abs() < SQUARE)
}

/// Its functions are collective.
pub struct Obstacles<'a> {
    mesh: &'a Mesh,
    surface: &'a Surface,
    /// By local node: those that may not move in any way.
    pinned: Vec<bool>,
    distances: BTreeMap<Way, Vec<f64>>,
}

impl<'a> Obstacles<'a> {
    pub fn new(mesh: &'a Mesh, surface: &'a Surface) -> Self {
        let mut pinned = vec![false; mesh.nodes()];
        let mut groups = vec![Vec::new(); mesh.faces.len()];
        for (group, boundary) in mesh.boundaries.iter().enumerate() {
            boundary.faces.iter().for_each(|&face| groups[face].push(group));
        }
        let mut around = BTreeMap::<usize, Vec<(Vector, &[usize])>>::new();
        for (face, groups) in surface.faces.iter().zip(&groups).filter(|(face, _)| face.body.is_none()) {
            for row in face.face.nodes().iter().filter_map(|&node| mesh.row(node as usize)) {
                let (others, normal) = (around.entry(row).or_default(), face.normal());
                pinned[row] |= others.iter().any(|&(other, its_groups)| {
                    vector::dot(normal, other) < -COPLANAR
                        || (vector::dot(normal, other) > COPLANAR && its_groups != groups)
                });
                others.push((normal, groups));
            }
        }
        // The owner of a periodic node holds its images too.
        (mesh.owned_nodes..mesh.nodes()).filter_map(|image| mesh.row(image)).for_each(|row| pinned[row] = true);
        mesh.update_ghost_marks(&mut pinned);
        Self { mesh, surface, pinned, distances: BTreeMap::new() }
    }

    /// By local node; zero only at the nodes that are held.
    pub fn distances(&mut self, way: Way) -> &[f64] {
        let Self { mesh, surface, pinned, distances } = self;
        let holds = |face: &&BoundaryFace| {
            let rule = &surface.conditions.rules[face.rule];
            let gives_way = rule.is_wall() || matches!(rule.condition, Condition::Open | Condition::Traction(_));
            face.body.is_none() && !(gives_way && way.keeps_plane(face.normal()))
        };
        distances.entry(way).or_insert_with(|| distances_to(mesh, surface.faces.iter().filter(holds), pinned.clone()))
    }
}

/// Collective. By local node: the distance to some faces and marked nodes, which is zero only at their own nodes.
pub fn distances_to<'a>(mesh: &Mesh, faces: impl Iterator<Item = &'a BoundaryFace>, mut marks: Vec<bool>) -> Vec<f64> {
    let points = (0..mesh.nodes()).filter(|&node| marks[node] && mesh.row(node).is_some());
    let mut discs: Vec<Disc> = points.map(|node| Disc::point(mesh.coordinates[node])).collect();
    for face in faces {
        face.face.nodes().iter().filter_map(|&node| mesh.row(node as usize)).for_each(|row| marks[row] = true);
        discs.extend(face.face.owned.then(|| Disc::over(face, &mesh.coordinates)));
    }
    let (discs, mut distances) = (Discs::gather(&mesh.world, &discs), vec![0.0; mesh.nodes()]);
    for row in (0..mesh.owned_nodes).filter(|&row| !marks[row]) {
        distances[row] = discs.distance(mesh.coordinates[row]).max(f64::from(f32::MIN_POSITIVE));
    }
    mesh.update_ghosts(&mut distances);
    distances
}
