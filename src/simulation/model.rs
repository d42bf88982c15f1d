//! A case bound to its mesh: all that is checked before a solver is made.

use std::{rc::Rc, time::Instant};

use crate::{
    case::{Case, Problem},
    error::Result,
    mesh::Mesh,
    output::probes::Probes,
    petsc::{Event, World},
};

pub struct Model {
    pub problem: Rc<Problem>,
    pub mesh: Mesh,
    pub probes: Probes,
    /// The time that it took to read and distribute the mesh.
    pub mesh_seconds: f64,
}

impl Model {
    /// Collective.
    pub fn load(world: &World, case: &Case) -> Result<Self> {
        let (began, event) = (Instant::now(), Event::register(world, "LoadMesh"));
        let _running = event.begin();
        let mesh = Mesh::load(world, &case.mesh_request())?;
        let mesh_seconds = began.elapsed().as_secs_f64();
        let problem = world.agree(case.problem(mesh.dim))?;
        let probes = Probes::bind(&problem.probes, &mesh)?;
        Ok(Self { problem: Rc::new(problem), mesh, probes, mesh_seconds })
    }
}
