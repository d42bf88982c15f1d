//! The distance from each node to the nearest wall that has friction.

use bytemuck::{Pod, Zeroable, cast_slice};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::Surface;
use crate::{
    case::Condition,
    mesh::Mesh,
    vector::{self, Vector},
};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct NearestWall {
    /// Infinite if there is none.
    pub distance: f64,
    pub roughness: f64,
}

/// The disc that covers a face.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Disc {
    center: Vector,
    normal: Vector,
    radius: f64,
    roughness: f64,
}

impl RTreeObject for Disc {
    type Envelope = AABB<Vector>;

    fn envelope(&self) -> Self::Envelope {
        let reach = self.normal.map(|part| self.radius * (1.0 - part * part).max(0.0).sqrt());
        AABB::from_corners(vector::sub(self.center, reach), vector::add(self.center, reach))
    }
}

impl PointDistance for Disc {
    fn distance_2(&self, point: &Vector) -> f64 {
        let offset = vector::sub(*point, self.center);
        let above = vector::dot(offset, self.normal);
        let beside = vector::norm(vector::add_scaled(offset, -above, self.normal)) - self.radius;
        above * above + beside.max(0.0).powi(2)
    }
}

/// Collective. By local node. Every rank searches all such faces, so the result does not depend on the partition.
pub fn nearest_walls(mesh: &Mesh, surface: &Surface) -> Vec<NearestWall> {
    let (mut discs, mut on_a_wall) = (Vec::new(), vec![false; mesh.owned_nodes]);
    for (face, rule) in surface.iter() {
        let roughness = match rule.condition {
            Condition::Law { roughness } => roughness,
            Condition::NoSlip => 0.0,
            _ => continue,
        };
        let nodes = || face.face.nodes().iter().map(|&node| node as usize);
        nodes().filter_map(|node| mesh.row(node)).for_each(|row| on_a_wall[row] = true);
        let corners = || nodes().map(|node| mesh.coordinates[node]);
        let center = vector::scale(corners().fold([0.0; 3], vector::add), 1.0 / corners().count() as f64);
        let radius = corners().map(|corner| vector::norm(vector::sub(corner, center))).fold(0.0, f64::max);
        let normal = vector::unit(face.points.iter().map(|point| point.area).fold([0.0; 3], vector::add));
        discs.extend(face.face.owned.then_some(Disc { center, normal, radius, roughness }));
    }
    let words = mesh.world.gather_all(cast_slice(&discs));
    let tree = RTree::bulk_load(cast_slice::<u64, Disc>(&words).to_vec());
    let mut nearest = vec![NearestWall { distance: f64::INFINITY, roughness: 0.0 }; mesh.nodes()];
    for (row, at) in mesh.coordinates[..mesh.owned_nodes].iter().enumerate() {
        let mut found = tree.nearest_neighbor_iter_with_distance_2(at).map(|(disc, square)| (disc, square.sqrt()));
        let Some((disc, distance)) = found.next() else { break };
        // Of walls that are equally near, the roughest counts.
        let ties = found.take_while(|&(_, other)| other < distance + 1e-9 * disc.radius);
        let roughness = ties.map(|(other, _)| other.roughness).fold(disc.roughness, f64::max);
        nearest[row] = NearestWall { distance: if on_a_wall[row] { 0.0 } else { distance }, roughness };
    }
    mesh.update_ghosts(&mut nearest);
    nearest
}
