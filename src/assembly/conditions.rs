//! Ties each face of the mesh to its condition.

use crate::{
    case::{BoundaryRule, Condition, Problem},
    error::{Error, Result},
    mesh::{Mesh, Regions},
};

pub struct Conditions {
    pub rules: Vec<BoundaryRule>,
    /// For each of `Mesh::faces`, an index into `rules`.
    pub rule_of_face: Vec<usize>,
    /// For each of them, the index of the body whose hull it is.
    pub body_of_face: Vec<Option<usize>>,
    pub regions: Regions,
    /// For each region, whether none of its faces sets the level of the pressure.
    pub closed: Vec<bool>,
}

impl Conditions {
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
        match &problem.default_boundary {
            Some(rule) => rules.push(rule.clone()),
            None if problem.has_given_flow() => rules.push(BoundaryRule {
                name: "default".into(),
                condition: Condition::Slip,
                contact_angle: None,
                phi: None,
                place: problem.boundaries_place.clone(),
            }),
            None => refuse_bare_faces(problem, mesh, &rule_of_face)?,
        }
        let rule_of_face: Vec<_> = rule_of_face.into_iter().map(|rule| rule.unwrap_or(fallback)).collect();
        let body_of_face = bind_hulls(problem, mesh, |face| &rules[rule_of_face[face]])?;
        let regions = Regions::find(mesh)?;
        let outlets = mesh.faces.iter().zip(&rule_of_face).filter(|&(_, &rule)| rules[rule].sets_pressure());
        let outlets = regions.sum(mesh, outlets.map(|(face, _)| (face.corners[0] as usize, [1.0])));
        let closed = outlets.iter().map(|&[count]| count == 0.0).collect();
        Ok(Self { rules, rule_of_face, body_of_face, closed, regions })
    }

    pub fn any_closed(&self) -> bool {
        self.closed.contains(&true)
    }

    pub fn is_closed_at(&self, node: usize) -> bool {
        self.closed[self.regions.of(node)]
    }
}

fn bind_hulls<'a>(
    problem: &Problem,
    mesh: &Mesh,
    rule_of: impl Fn(usize) -> &'a BoundaryRule,
) -> Result<Vec<Option<usize>>> {
    let mut body_of_face = vec![None; mesh.faces.len()];
    for (index, body) in problem.bodies.iter().enumerate() {
        for name in &body.boundaries {
            let boundary = &mesh.boundaries[mesh.find_boundary(name, &body.place)?];
            let refuse = |cause: &str| Err(Error::input(format!("{}: its boundary `{name}` {cause}", body.place)));
            if boundary.periodic || mesh.world.any(boundary.faces.iter().any(|&face| !rule_of(face).is_wall())) {
                return refuse("is no wall; under `boundaries`, make it `slip`, `no_slip` or `{wall: law}`");
            }
            if mesh.world.any(boundary.faces.iter().any(|&face| *body_of_face[face].get_or_insert(index) != index)) {
                return refuse("belongs to another body too; give each body a boundary of its own");
            }
        }
    }
    Ok(body_of_face)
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
