//! The mesh, ready for assembly. This is its one owner.

mod deformation;
mod geometry;
mod influence;
mod obstacles;
mod scratch;
mod topology;

pub use self::{
    deformation::{Deformation, LEAST_ROOM},
    scratch::{Pieces, Scratch},
};
use self::{geometry::Geometry, topology::Topology};
use crate::{
    assembly::{Graph, Kernel, Packed},
    case::Problem,
    error::Result,
    mesh::{Mesh, Regions},
    petsc::{Event, World},
    physics::rigid::{Kinematics, Twist},
    vector::{self, Vector},
};

pub struct Domain {
    pub mesh: Mesh,
    pub topology: Topology,
    pub geometry: Geometry,
    /// None without bodies.
    pub deformation: Option<Deformation>,
    /// By local node; empty without bodies.
    pub mesh_velocity: Vec<[f64; 4]>,
    pub scratch: Scratch,
    /// By body.
    hulls: Vec<Twist>,
    /// The loops over the elements, within whichever phase of the step.
    kernels: Event,
}

impl Domain {
    /// Collective. The mesh is as its file has it.
    pub fn new(problem: &Problem, mesh: Mesh) -> Result<Self> {
        let topology = Topology::new(problem, &mesh)?;
        let geometry = Geometry::new(&mesh, &topology);
        let deformation =
            problem.has_bodies().then(|| Deformation::new(problem, &mesh, &geometry.surface)).transpose()?;
        let kernels = Event::register(&mesh.world, "ElementKernels");
        Ok(Self {
            kernels,
            scratch: Scratch::new(mesh.nodes()),
            mesh,
            topology,
            geometry,
            deformation,
            mesh_velocity: Vec::new(),
            hulls: Vec::new(),
        })
    }

    /// Of the local nodes, with the bodies in these positions; none without bodies.
    pub fn positions(&self, bodies: &[Kinematics]) -> Option<Vec<[f64; 4]>> {
        let mut positions = Vec::new();
        self.deformation.as_ref()?.positions(bodies.iter().map(|body| body.position), &mut positions);
        Some(positions)
    }

    /// Collective. Moves the nodes to where the bodies put them.
    pub fn place(&mut self, bodies: &[Kinematics]) {
        if let Some(positions) = self.positions(bodies) {
            self.move_nodes(bodies, &positions);
        }
    }

    /// Collective. The same, given those positions.
    pub fn move_nodes(&mut self, bodies: &[Kinematics], positions: &Packed) {
        let Some(deformation) = &self.deformation else { return };
        deformation.velocities(bodies, positions, &mut self.mesh_velocity);
        self.hulls = bodies
            .iter()
            .enumerate()
            .map(|(body, now)| deformation.twist(body, &now.position, &now.velocity))
            .collect();
        self.mesh.move_to(|node| [positions[node][0], positions[node][1], positions[node][2]]);
        self.geometry.refresh(&self.mesh, &self.topology, positions);
    }

    /// A velocity at a local node, relative to the mesh.
    #[inline]
    pub fn relative(&self, node: usize, velocity: Vector) -> Vector {
        self.mesh_velocity.get(node).map_or(velocity, |&[x, y, z, _]| vector::sub(velocity, [x, y, z]))
    }

    /// A velocity at a local node, relative to a wall that may be a body's.
    pub fn slip(&self, body: Option<usize>, node: usize, velocity: Vector) -> Vector {
        body.map_or(velocity, |body| vector::sub(velocity, self.hulls[body].at(self.mesh.coordinates[node])))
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
        self.topology.batches.run(kernel);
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
