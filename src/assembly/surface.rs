//! The faces of the outer surface with their quadrature points.

use std::rc::Rc;

use super::Conditions;
use crate::{
    case::BoundaryRule,
    element::{FacePoint, face_points},
    mesh::Face,
    vector::{self, Vector},
};

/// The faces that this rank holds, in the order of `Mesh::faces`.
pub struct Surface {
    pub faces: Vec<BoundaryFace>,
    pub conditions: Rc<Conditions>,
}

pub struct BoundaryFace {
    pub face: Face,
    /// An index into `Conditions::rules`.
    pub rule: usize,
    /// The index of the body whose hull it is.
    pub body: Option<usize>,
    pub points: Vec<FacePoint>,
}

impl Surface {
    pub fn new(conditions: &Rc<Conditions>, faces: &[Face], coordinates: &[Vector]) -> Self {
        let faces = faces.iter().enumerate().map(|(index, &face)| BoundaryFace {
            face,
            rule: conditions.rule_of_face[index],
            body: conditions.body_of_face[index],
            points: Vec::new(),
        });
        let mut surface = Self { faces: faces.collect(), conditions: conditions.clone() };
        surface.refresh(|node| coordinates[node], |_| true);
        surface
    }

    /// Follows the nodes, on the faces that are `wanted`.
    pub fn refresh(&mut self, position: impl Fn(usize) -> Vector, wanted: impl Fn(&BoundaryFace) -> bool) {
        for face in self.faces.iter_mut().filter(|face| wanted(face)) {
            let nodes = face.face.nodes();
            let corners = [0, 1, 2, 3].map(|a| position(nodes[a % nodes.len()] as usize));
            face.points = face_points(&corners[..nodes.len()]);
        }
    }

    /// The faces of a body's hull.
    pub fn hull(&self, body: usize) -> impl Iterator<Item = &BoundaryFace> {
        self.faces.iter().filter(move |face| face.body == Some(body))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&BoundaryFace, &BoundaryRule)> {
        self.faces.iter().map(|face| (face, &self.conditions.rules[face.rule]))
    }
}

impl BoundaryFace {
    /// Each node, with the integral of its shape function times the outward normal.
    pub fn nodal_areas(&self) -> impl Iterator<Item = (u32, Vector)> {
        self.face.nodes().iter().enumerate().map(|(a, &node)| {
            (node, self.points.iter().fold([0.0; 3], |sum, point| vector::add_scaled(sum, point.values[a], point.area)))
        })
    }

    /// The mean unit normal, outwards.
    pub fn normal(&self) -> Vector {
        vector::unit(self.points.iter().map(|point| point.area).fold([0.0; 3], vector::add))
    }

    pub fn scalar_at(&self, point: &FacePoint, field: impl Fn(usize) -> f64) -> f64 {
        self.face.nodes().iter().zip(point.values).map(|(&node, value)| value * field(node as usize)).sum()
    }

    pub fn vector_at(&self, point: &FacePoint, field: impl Fn(usize) -> Vector) -> Vector {
        let nodes = self.face.nodes().iter().zip(point.values);
        nodes.fold([0.0; 3], |sum, (&node, value)| vector::add_scaled(sum, value, field(node as usize)))
    }
}
