//! Who is tied to whom. It is made again after a repartition, and knows no coordinates.

use std::rc::Rc;

use crate::{
    assembly::{Batches, Conditions, Graph},
    case::Problem,
    element::Instructions,
    error::Result,
    mesh::Mesh,
};

pub struct Topology {
    pub graph: Rc<Graph>,
    pub batches: Batches,
    pub conditions: Rc<Conditions>,
    pub has_eddies: bool,
}

impl Topology {
    /// Collective.
    pub fn new(problem: &Problem, mesh: &Mesh) -> Result<Self> {
        let conditions = Rc::new(Conditions::bind(problem, mesh)?);
        let owned = mesh.first_global..mesh.first_global + mesh.owned_nodes;
        let graph = Rc::new(Graph::new(&mesh.blocks, &mesh.global_index, owned));
        Ok(Self {
            batches: Batches::new(&mesh.blocks, &graph, Instructions::chosen()),
            graph,
            conditions,
            has_eddies: problem.has_eddies,
        })
    }
}
