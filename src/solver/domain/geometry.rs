//! All that follows from where the nodes are.

use super::topology::Topology;
use crate::{
    assembly::{Constraint, ElementWeights, Operators, Surface, Walls},
    mesh::Mesh,
};

/// Its functions are collective.
pub struct Geometry {
    pub weights: ElementWeights,
    pub operators: Operators,
    pub surface: Surface,
    pub constraints: Vec<Constraint>,
    pub walls: Walls,
    /// The volume of the whole domain.
    pub volume: f64,
}

impl Geometry {
    pub fn new(mesh: &Mesh, topology: &Topology) -> Self {
        let mut geometry = Self {
            weights: ElementWeights::new(&mesh.blocks, &mesh.coordinates),
            operators: Operators::new(&topology.graph, &mesh.blocks, &mesh.coordinates),
            surface: Surface::new(&topology.conditions, &mesh.faces, &mesh.coordinates),
            constraints: Vec::new(),
            walls: Walls::default(),
            volume: 0.0,
        };
        geometry.sum_up(mesh, topology);
        geometry
    }

    /// Integrates again only around the local nodes that have `moved`.
    pub fn refresh(&mut self, mesh: &Mesh, topology: &Topology, moved: &[bool]) {
        self.weights.refresh(&mesh.blocks, &mesh.coordinates, moved);
        self.operators.refresh(&mesh.blocks, &mesh.coordinates, moved);
        self.surface.refresh(&mesh.coordinates, moved);
        self.sum_up(mesh, topology);
    }

    fn sum_up(&mut self, mesh: &Mesh, topology: &Topology) {
        self.constraints = Constraint::find(&self.surface, &topology.graph, &mesh.coordinates);
        self.walls = Walls::new(mesh, &self.surface, &self.operators, topology.has_eddies);
        [self.volume] = mesh.world.sum([self.operators.volumes.iter().sum()]);
    }
}
