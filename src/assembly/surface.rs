//! The faces of the outer surface with their quadrature points.

use std::rc::Rc;

use super::Conditions;
use crate::{
    case::BoundaryRule,
    element::{FacePoint, face_points},
    mesh::{Face, corners_of},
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
    pub points: Vec<FacePoint>,
}

impl Surface {
    pub fn new(conditions: &Rc<Conditions>, faces: &[Face], coordinates: &[Vector]) -> Self {
        let faces = faces.iter().zip(&conditions.rule_of_face).map(|(&face, &rule)| BoundaryFace {
            face,
            rule,
            points: Vec::new(),
        });
        let mut surface = Self { faces: faces.collect(), conditions: conditions.clone() };
        surface.refresh(coordinates, &vec![true; coordinates.len()]);
        surface
    }

    /// Works on the faces with a node that has `moved`.
    pub fn refresh(&mut self, coordinates: &[Vector], moved: &[bool]) {
        for BoundaryFace { face, points, .. } in &mut self.faces {
            if face.nodes().iter().any(|&node| moved[node as usize]) {
                *points = face_points(&corners_of(face.nodes(), coordinates)[..face.nodes().len()]);
            }
        }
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

    pub fn scalar_at(&self, point: &FacePoint, field: impl Fn(usize) -> f64) -> f64 {
        self.face.nodes().iter().zip(point.values).map(|(&node, value)| value * field(node as usize)).sum()
    }

    pub fn vector_at(&self, point: &FacePoint, field: impl Fn(usize) -> Vector) -> Vector {
        let nodes = self.face.nodes().iter().zip(point.values);
        nodes.fold([0.0; 3], |sum, (&node, value)| vector::add_scaled(sum, value, field(node as usize)))
    }
}
