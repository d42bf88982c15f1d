//! All that follows from where the nodes are.

use super::topology::Topology;
use crate::{
    assembly::{Constraint, Operators, Packed, Surface, Walls},
    mesh::Mesh,
    vector::Vector,
};

/// Its functions are collective.
pub struct Geometry {
    pub operators: Operators,
    /// On a moving mesh, the hulls and the openings are those of the stage while a step is under way.
    pub surface: Surface,
    pub constraints: Vec<Constraint>,
    pub walls: Walls,
    /// The volume of the whole domain, as it was given.
    pub volume: f64,
    /// The lumped volumes before the last move; empty on a fixed mesh.
    pub earlier_volumes: Vec<f64>,
    /// By local node: whether it lies on a hull.
    on_a_hull: Vec<bool>,
}

impl Geometry {
    pub fn new(mesh: &Mesh, topology: &Topology) -> Self {
        let operators = Operators::new(&topology.graph, &topology.batches, &mesh.blocks, &mesh.coordinates);
        let surface = Surface::new(&topology.conditions, &mesh.faces, &mesh.coordinates);
        let mut on_a_hull = vec![false; mesh.nodes()];
        let hulls = surface.faces.iter().filter(|face| face.body.is_some());
        hulls.flat_map(|face| face.face.nodes()).for_each(|&node| on_a_hull[node as usize] = true);
        Self {
            constraints: Constraint::find(&surface, &topology.graph, |node| mesh.coordinates[node], |_| true),
            walls: Walls::new(mesh, &surface, &operators, topology.has_eddies),
            volume: mesh.world.sum([operators.volumes.iter().sum()])[0],
            earlier_volumes: Vec::new(),
            operators,
            surface,
            on_a_hull,
        }
    }

    /// Follows a mesh whose nodes have moved to these `positions`.
    pub fn refresh(&mut self, mesh: &Mesh, topology: &Topology, positions: &Packed) {
        self.earlier_volumes.clone_from(&self.operators.volumes);
        self.operators.refresh(&topology.batches, positions);
        self.surface.refresh(|node| mesh.coordinates[node], |_| true);
        self.walls.refresh_areas(mesh, &self.surface);
    }

    /// Follows the nodes as far as the flow's equations need. Fixed walls keep their shape, and so their constraints.
    pub fn refresh_boundaries(&mut self, topology: &Topology, position: impl Fn(usize) -> Vector) {
        let rules = &topology.conditions.rules;
        self.surface.refresh(&position, |face| face.body.is_some() || !rules[face.rule].is_wall());
        for constraint in Constraint::find(&self.surface, &topology.graph, &position, |node| self.on_a_hull[node]) {
            let index = self.constraints.partition_point(|other| other.row < constraint.row);
            self.constraints[index] = constraint;
        }
    }
}
