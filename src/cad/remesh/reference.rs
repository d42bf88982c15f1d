//! The surface as it was given, to which the new points are held.

use rstar::{AABB, PointDistance, RTree, RTreeObject};

use crate::{
    cad::facets::area_of,
    vector::{self, Vector},
};

/// The pieces that are looked at for one that faces the right way, as on a thin fin.
const NEAREST: usize = 16;

/// A triangle, or a segment whose last two corners are the same.
pub struct Piece {
    corners: [Vector; 3],
    normal: Vector,
}

impl Piece {
    fn nearest(&self, point: Vector) -> Vector {
        let sides = [0, 1, 2].map(|i| (self.corners[i], vector::sub(self.corners[(i + 1) % 3], self.corners[i])));
        let is_left = |&(from, side): &(Vector, Vector)| {
            vector::dot(vector::cross(side, vector::sub(point, from)), self.normal) > 0.0
        };
        if sides.iter().all(is_left) {
            return vector::add_scaled(
                point,
                vector::dot(vector::sub(self.corners[0], point), self.normal),
                self.normal,
            );
        }
        let on_sides = sides.map(|(from, side)| {
            let share = vector::dot(vector::sub(point, from), side) / vector::dot(side, side).max(f64::MIN_POSITIVE);
            vector::add_scaled(from, share.clamp(0.0, 1.0), side)
        });
        on_sides.into_iter().min_by(|a, b| a.distance_2(&point).total_cmp(&b.distance_2(&point))).unwrap_or(point)
    }
}

impl RTreeObject for Piece {
    type Envelope = AABB<Vector>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_points(&self.corners)
    }
}

impl PointDistance for Piece {
    fn distance_2(&self, point: &Vector) -> f64 {
        self.nearest(*point).distance_2(point)
    }
}

/// A smooth patch, or a ridge between two.
pub struct Reference(RTree<Piece>);

impl Reference {
    pub fn new(pieces: Vec<[Vector; 3]>) -> Self {
        let piece = |corners: [Vector; 3]| Piece { corners, normal: vector::unit(area_of(corners)) };
        Self(RTree::bulk_load(pieces.into_iter().map(piece).collect()))
    }

    /// The nearest point, and the normal there, among the pieces that do not face away from a direction.
    pub fn project(&self, point: Vector, facing: Vector) -> Option<(Vector, Vector)> {
        let piece = self
            .0
            .nearest_neighbor_iter(&point)
            .take(NEAREST)
            .find(|piece| vector::dot(piece.normal, facing) >= 0.0)?;
        Some((piece.nearest(point), piece.normal))
    }
}
