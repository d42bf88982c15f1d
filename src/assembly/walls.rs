//! The friction of the walls that follow the law, lumped at their nodes.

use std::collections::BTreeMap;

use super::{
    Equations, FlowFields, Operators, Surface,
    wall_distance::{NearestWall, nearest_walls},
};
use crate::{
    case::Condition,
    mesh::Mesh,
    physics::{mixture::Mixture, wall_law::Layer},
    vector::{self, Vector},
};

#[derive(Default)]
pub struct Walls {
    /// By local node; empty in a case with neither a law nor eddies.
    pub nearest: Vec<NearestWall>,
    /// By ascending row.
    pub nodes: Vec<WallNode>,
}

/// An owned node of a wall with the law.
#[derive(Default)]
pub struct WallNode {
    pub row: usize,
    pub area: f64,
    /// The body whose hull it lies on.
    pub body: Option<usize>,
    roughness: f64,
    /// The distance of the first nodes off the wall.
    height: f64,
}

impl Walls {
    /// Collective.
    pub fn new(mesh: &Mesh, surface: &Surface, operators: &Operators, has_eddies: bool) -> Self {
        let roughness = |rule: usize| match surface.conditions.rules[rule].condition {
            Condition::Law { roughness } => Some(roughness),
            _ => None,
        };
        if !has_eddies && (0..surface.conditions.rules.len()).all(|rule| roughness(rule).is_none()) {
            return Self::default();
        }
        let (nearest, mut by_row) = (nearest_walls(mesh, surface), BTreeMap::<usize, WallNode>::new());
        for (face, roughness) in surface.faces.iter().filter_map(|face| Some((face, roughness(face.rule)?))) {
            for (row, area) in face.nodal_areas().filter_map(|(node, area)| Some((mesh.row(node as usize)?, area))) {
                let node = by_row.entry(row).or_default();
                (node.area, node.body) = (node.area + vector::norm(area), node.body.or(face.body));
                node.roughness += vector::norm(area) * roughness;
            }
        }
        let complete = |(row, WallNode { area, body, roughness, .. })| {
            let (mut sum, mut weight) = (0.0, 0.0);
            operators.for_neighbours(row, |node, coupling| {
                sum += coupling.mass * nearest[node].distance;
                weight += coupling.mass * f64::from(nearest[node].distance > 0.0);
            });
            // In a gap that is one element wide, every neighbour is on a wall.
            let height = if weight > 0.0 { sum / weight } else { operators.volumes[row] / area };
            WallNode { row, area, body, roughness: roughness / area, height }
        };
        Self { nodes: by_row.into_iter().map(complete).collect(), nearest }
    }

    /// Follows nodes that have slid along the walls. The distances stay those of the mesh as it was given.
    pub fn refresh_areas(&mut self, mesh: &Mesh, surface: &Surface) {
        self.nodes.iter_mut().for_each(|node| node.area = 0.0);
        for (node, area) in surface.iter().filter(|(_, rule)| rule.has_law()).flat_map(|(face, _)| face.nodal_areas()) {
            if let Some(Ok(index)) =
                mesh.row(node as usize).map(|row| self.nodes.binary_search_by_key(&row, |node| node.row))
            {
                self.nodes[index].area += vector::norm(area);
            }
        }
    }

    pub fn at(&self, row: usize) -> Option<&WallNode> {
        self.nodes.binary_search_by_key(&row, |node| node.row).ok().map(|index| &self.nodes[index])
    }

    /// The friction is linear in the velocity, with the drag of the latest one.
    pub fn add_friction(&self, equations: &mut Equations, mixture: &Mixture, fields: &FlowFields, dim: usize) {
        for node in &self.nodes {
            let (row, velocity) = (node.row, fields.slip(node.row, node.body));
            let drag = node.area * node.drag(mixture, fields.phi(row), velocity);
            (0..dim).for_each(|i| equations.residual[row * equations.width + i] += drag * velocity[i]);
            let slope = drag * (equations.row_scale)(row, 0);
            let diagonal = equations.graph.diagonal(row);
            equations.matrix.edit(equations.graph, row, diagonal, |block| (0..dim).for_each(|i| block[i][i] += slope));
        }
    }
}

impl WallNode {
    fn friction(&self, mixture: &Mixture, phi: f64, velocity: Vector) -> [f64; 2] {
        let viscosity = mixture.viscosity(phi) / mixture.density(phi);
        Layer { distance: self.height, roughness: self.roughness, viscosity }.friction(vector::norm(velocity))
    }

    /// The stress on the wall over the velocity.
    pub fn drag(&self, mixture: &Mixture, phi: f64, velocity: Vector) -> f64 {
        mixture.density(phi) * self.friction(mixture, phi, velocity)[0]
    }

    /// That among the grains of a rough wall.
    pub fn eddy_viscosity(&self, mixture: &Mixture, phi: f64, velocity: Vector) -> f64 {
        if self.roughness > 0.0 { self.friction(mixture, phi, velocity)[1] } else { 0.0 }
    }
}
