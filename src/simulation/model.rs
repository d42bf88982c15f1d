//! A case bound to its mesh: all that is checked before a solver is made.

use std::{path::Path, rc::Rc, time::Instant};

use super::meshing::{self, Made};
use crate::{
    case::{Case, Problem},
    error::Result,
    mesh::Mesh,
    output::probes::Probes,
    petsc::{Event, World},
};

pub struct Model {
    /// With all that the layout of a tank adds.
    pub case: Case,
    pub problem: Rc<Problem>,
    pub mesh: Mesh,
    /// On rank 0, if gmsh made the mesh.
    pub made: Option<Made>,
    pub probes: Probes,
    /// The time that it took to make, read and distribute the mesh.
    pub mesh_seconds: f64,
}

impl Model {
    /// Collective. A mesh that is kept with `earlier_results` spares gmsh.
    pub fn load(world: &World, case: &Case, earlier_results: Option<&Path>) -> Result<Self> {
        let (began, event) = (Instant::now(), Event::register(world, "LoadMesh"));
        let _running = event.begin();
        let (case, made) = meshing::prepare(world, case, earlier_results)?;
        let request = case.mesh_request();
        let mesh = Mesh::load(world, &made.as_ref().map_or(request.clone(), |made| request.made_as(&made.path)))?;
        let mesh_seconds = began.elapsed().as_secs_f64();
        let problem = world.agree(case.problem(mesh.dim))?;
        let probes = Probes::bind(&problem.probes, &mesh)?;
        Ok(Self { case, problem: Rc::new(problem), mesh, made, probes, mesh_seconds })
    }
}
