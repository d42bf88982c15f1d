//! A closed surface of triangles: its measures, and the way to and from the library that cuts and joins solids.

use manifold_rust::{
    linalg::Vec3,
    manifold::Manifold,
    types::{MeshGL64, WindingRule},
};

use crate::vector::{self, Vector};

#[derive(Debug, Clone, Default)]
pub struct Facets {
    pub points: Vec<Vector>,
    /// Anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
}

/// The normal times the area.
pub fn area_of([a, b, c]: [Vector; 3]) -> Vector {
    vector::scale(vector::cross(vector::sub(b, a), vector::sub(c, a)), 0.5)
}

pub fn centroid_of([a, b, c]: [Vector; 3]) -> Vector {
    vector::scale(vector::add(a, vector::add(b, c)), 1.0 / 3.0)
}

/// Of the tet between a triangle and a point behind it.
pub fn volume_under(corners: [Vector; 3], apex: Vector) -> f64 {
    vector::dot(area_of(corners), vector::sub(corners[0], apex)) / 3.0
}

pub fn edges_of([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

pub fn undirected([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Facets {
    pub fn corners(&self, triangle: [u32; 3]) -> [Vector; 3] {
        triangle.map(|point| self.points[point as usize])
    }

    pub fn iter(&self) -> impl Iterator<Item = [Vector; 3]> {
        self.triangles.iter().map(|&triangle| self.corners(triangle))
    }

    /// The middle of each edge, with a third of its triangle's normal times its area. They integrate any quadratic.
    pub fn quadrature(&self) -> impl Iterator<Item = (Vector, Vector)> {
        self.iter().flat_map(|corners| {
            let share = vector::scale(area_of(corners), 1.0 / 3.0);
            [0, 1, 2].map(|i| (vector::scale(vector::add(corners[i], corners[(i + 1) % 3]), 0.5), share))
        })
    }

    pub fn volume(&self) -> f64 {
        self.iter().map(|corners| volume_under(corners, self.points[0])).sum()
    }

    /// The least and the greatest coordinate along a direction.
    pub fn span(&self, direction: Vector) -> [f64; 2] {
        vector::span(self.points.iter().copied(), direction)
    }

    pub fn extent(&self, direction: Vector) -> f64 {
        let [low, high] = self.span(direction);
        high - low
    }

    /// Of the box around it.
    pub fn diagonal(&self) -> f64 {
        vector::norm([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| self.extent(axis)))
    }

    /// It still faces outwards if the map mirrors it.
    pub fn mapped(mut self, map: impl Fn(Vector) -> Vector) -> Self {
        self.points.iter_mut().for_each(|point| *point = map(*point));
        if self.volume() < 0.0 {
            self.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
        }
        self
    }

    /// Where solids overlap or touch, or lie within each other, only the outer surface is left. None without a volume.
    pub fn united(&self) -> Option<Self> {
        let given = self.to_manifold();
        let is_plain = given.decompose().len() == 1 && !given.has_self_intersections();
        let solid = Self::of(&if is_plain { given } else { given.rebuild_solid(WindingRule::Nonzero) });
        (solid.volume() > 1e-12 * solid.diagonal().powi(3)).then_some(solid)
    }

    /// The part whose coordinate along a direction is at least `least`.
    pub fn beyond(&self, direction: Vector, least: f64) -> Self {
        Self::of(&self.to_manifold().trim_by_plane(Vec3::new(direction[0], direction[1], direction[2]), least))
    }

    /// The outlines in x and y halfway along z.
    pub fn section(&self) -> Vec<Vec<[f64; 2]>> {
        let [low, high] = self.span([0.0, 0.0, 1.0]);
        let outlines = self.to_manifold().slice(0.5 * (low + high)).to_polygons();
        outlines.iter().map(|outline| outline.iter().map(|point| [point.x, point.y]).collect()).collect()
    }

    pub(super) fn to_manifold(&self) -> Manifold {
        Manifold::from_mesh_gl64_robust(&MeshGL64 {
            num_prop: 3,
            vert_properties: self.points.as_flattened().to_vec(),
            tri_verts: self.triangles.as_flattened().iter().map(|&point| point.into()).collect(),
            ..MeshGL64::default()
        })
    }

    pub(super) fn of(solid: &Manifold) -> Self {
        Self::of_mesh(&solid.get_mesh_gl64(-1))
    }

    pub(super) fn of_mesh(mesh: &MeshGL64) -> Self {
        Self {
            points: mesh.vert_properties.as_chunks().0.to_vec(),
            triangles: mesh.tri_verts.as_chunks().0.iter().map(|corners| corners.map(|point| point as u32)).collect(),
        }
    }
}
