//! The mesh, ready for assembly. This is its one owner.

mod geometry;
mod topology;

use self::{geometry::Geometry, topology::Topology};
use crate::{
    assembly::{Graph, Kernel},
    case::Problem,
    error::Result,
    mesh::{Mesh, Regions},
    petsc::{Event, World},
    vector::Vector,
};

pub struct Domain {
    pub mesh: Mesh,
    pub topology: Topology,
    pub geometry: Geometry,
    /// The loops over the elements, within whichever phase of the step.
    kernels: Event,
}

impl Domain {
    /// Collective.
    pub fn new(problem: &Problem, mesh: Mesh) -> Result<Self> {
        let topology = Topology::new(problem, &mesh)?;
        let geometry = Geometry::new(&mesh, &topology);
        Ok(Self { kernels: Event::register(&mesh.world, "ElementKernels"), mesh, topology, geometry })
    }

    /// Collective. Takes the coordinates of all local nodes.
    pub fn move_nodes(&mut self, coordinates: &[Vector]) {
        let moved = self.mesh.move_to(coordinates);
        self.geometry.refresh(&self.mesh, &self.topology, &moved);
    }

    pub fn world(&self) -> &World {
        &self.mesh.world
    }

    pub fn graph(&self) -> &Graph {
        &self.topology.graph
    }

    /// The number of owned nodes.
    pub fn rows(&self) -> usize {
        self.mesh.owned_nodes
    }

    /// The lumped volume of each owned node.
    pub fn volumes(&self) -> &[f64] {
        &self.geometry.operators.volumes
    }

    /// Runs a kernel over the elements.
    pub fn assemble(&self, kernel: &mut impl Kernel) {
        let _timed = self.kernels.begin();
        self.topology.batches.run(&self.geometry.weights, kernel);
    }

    pub fn regions(&self) -> &Regions {
        &self.topology.conditions.regions
    }

    /// Collective. The integrals of some fields over each region.
    pub fn integrate_regions<const N: usize>(&self, fields: impl Fn(usize) -> [f64; N]) -> Vec<[f64; N]> {
        let terms =
            self.volumes().iter().enumerate().map(|(row, volume)| (row, fields(row).map(|value| volume * value)));
        self.regions().sum(&self.mesh, terms)
    }

    /// This rank's share of the integral of a field.
    pub fn integrate(&self, field: impl Fn(usize) -> f64) -> f64 {
        self.volumes().iter().enumerate().map(|(row, volume)| volume * field(row)).sum()
    }
}
