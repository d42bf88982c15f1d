//! Ties each face of the mesh to its condition.

use crate::{
    case::{BoundaryRule, Condition, Flow, Problem},
    element::{FacePoint, face_points},
    error::{Error, Result},
    mesh::{Face, Mesh},
    vector::{self, Vector},
};

/// The faces of the outer surface that this rank holds, in the order of `Mesh::faces`.
pub struct Surface {
    pub faces: Vec<BoundaryFace>,
    pub rules: Vec<BoundaryRule>,
    /// Whether no face of any rank sets the level of the pressure.
    pub closed: bool,
}

pub struct BoundaryFace {
    pub face: Face,
    /// An index into `Surface::rules`.
    pub rule: usize,
    pub points: Vec<FacePoint>,
}

impl Surface {
    /// Collective.
    pub fn bind(problem: &Problem, mesh: &Mesh) -> Result<Self> {
        let mut rules = problem.boundaries.clone();
        let named = rules.iter().map(|rule| mesh.find_boundary(&rule.name, &rule.place)).collect::<Result<Vec<_>>>()?;
        let mut rule_of_face = vec![None; mesh.faces.len()];
        // Where groups overlap, the first entry of the case wins.
        for (rule, &boundary) in named.iter().enumerate().filter(|(rule, _)| !rules[*rule].is_periodic()) {
            mesh.boundaries[boundary].faces.iter().for_each(|&face| _ = rule_of_face[face].get_or_insert(rule));
        }
        let fallback = rules.len();
        let given_flow = matches!(problem.flow, Flow::Given(_));
        match &problem.default_boundary {
            Some(rule) => rules.push(rule.clone()),
            None if given_flow => rules.push(BoundaryRule {
                name: "default".into(),
                condition: Condition::Slip,
                contact_angle: None,
                phi: None,
                place: problem.boundaries_place.clone(),
            }),
            None => refuse_bare_faces(problem, mesh, &rule_of_face)?,
        }
        let faces = mesh.faces.iter().zip(rule_of_face).map(|(&face, rule)| {
            let corners: Vec<_> = face.nodes().iter().map(|&node| mesh.coordinates[node as usize]).collect();
            BoundaryFace { face, rule: rule.unwrap_or(fallback), points: face_points(&corners) }
        });
        let faces: Vec<_> = faces.collect();
        let closed = !mesh.world.any(faces.iter().any(|face| rules[face.rule].sets_pressure()));
        Ok(Self { faces, rules, closed })
    }

    pub fn iter(&self) -> impl Iterator<Item = (&BoundaryFace, &BoundaryRule)> {
        self.faces.iter().map(|face| (face, &self.rules[face.rule]))
    }
}

fn refuse_bare_faces(problem: &Problem, mesh: &Mesh, rule_of_face: &[Option<usize>]) -> Result<()> {
    let bare = mesh
        .boundaries
        .iter()
        .filter(|boundary| mesh.world.any(boundary.faces.iter().any(|&face| rule_of_face[face].is_none())));
    let labels: Vec<_> = bare.map(|boundary| boundary.label()).collect();
    if labels.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!(
        "{}: no condition is given for {}; give each one under `boundaries`, or add a default such as `default: slip`",
        problem.boundaries_place,
        labels.join(", ")
    )))
}

impl BoundaryRule {
    fn is_periodic(&self) -> bool {
        matches!(self.condition, Condition::Periodic)
    }

    pub(crate) fn is_wall(&self) -> bool {
        matches!(self.condition, Condition::Slip | Condition::NoSlip)
    }

    pub(crate) fn sets_pressure(&self) -> bool {
        matches!(self.condition, Condition::Open | Condition::Traction(_))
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
