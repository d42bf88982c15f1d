//! Distances to a set of faces. Every rank searches them all, so the result does not depend on the partition.

use bytemuck::{Pod, Zeroable, cast_slice};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::BoundaryFace;
use crate::{
    petsc::World,
    vector::{self, Vector},
};

/// The disc that covers a face.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Disc {
    center: Vector,
    normal: Vector,
    pub radius: f64,
    /// Whatever its maker wants to know of the nearest.
    pub notes: [f64; 2],
}

impl Disc {
    pub fn over(face: &BoundaryFace, coordinates: &[Vector]) -> Self {
        let corners = || face.face.nodes().iter().map(|&node| coordinates[node as usize]);
        let center = vector::scale(corners().fold([0.0; 3], vector::add), 1.0 / corners().count() as f64);
        let radius = corners().map(|corner| vector::norm(vector::sub(corner, center))).fold(0.0, f64::max);
        Self { center, normal: face.normal(), radius, notes: [0.0; 2] }
    }

    pub fn point(center: Vector) -> Self {
        Self { center, ..Self::default() }
    }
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

pub struct Discs(RTree<Disc>);

impl Discs {
    /// Collective.
    pub fn gather(world: &World, own: &[Disc]) -> Self {
        Self(RTree::bulk_load(cast_slice::<u64, Disc>(&world.gather_all(cast_slice(own))).to_vec()))
    }

    /// With their distances, the nearest first.
    pub fn near(&self, at: Vector) -> impl Iterator<Item = (&Disc, f64)> {
        self.0.nearest_neighbor_iter_with_distance_2(&at).map(|(disc, square)| (disc, square.sqrt()))
    }

    /// Infinite if there are none.
    pub fn distance(&self, at: Vector) -> f64 {
        self.near(at).next().map_or(f64::INFINITY, |(_, distance)| distance)
    }
}
