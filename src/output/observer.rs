//! What is shown the solution after each step, and what it is shown.

use crate::{
    error::Result,
    mesh::Mesh,
    petsc::World,
    solver::{Solver, StepReport},
};

/// Is called on every rank with the first state and after each step. A closure `|view: &View| Ok(())` is an observer.
pub trait Observer {
    /// Looks at a new state. An error on any rank ends the run on all of them.
    fn observe(&mut self, view: &View) -> Result<()>;

    /// Is told that the nodes have been shared out again, so that whatever it keeps by node is out of date. The state
    /// is one that it may have seen already.
    fn mesh_changed(&mut self, _view: &View) -> Result<()> {
        Ok(())
    }

    /// Looks at the last good state once more when the run has ended, stopped or failed.
    fn finish(&mut self, _view: &View) -> Result<()> {
        Ok(())
    }
}

impl<F: FnMut(&View) -> Result<()>> Observer for F {
    fn observe(&mut self, view: &View) -> Result<()> {
        self(view)
    }
}

/// The outputs that fall on one time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Due {
    pub frame: bool,
    pub surface: bool,
    pub checkpoint: bool,
}

impl Due {
    pub const ALL: Self = Self { frame: true, surface: true, checkpoint: true };
}

/// The solution at one time.
///
/// The slices hold one entry for each node that this rank owns; over all ranks each node appears once. In 2D the
/// third component of a vector is zero.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) solver: &'a Solver,
    pub(crate) mesh: &'a Mesh,
    pub(crate) report: StepReport,
    pub(crate) due: Due,
}

impl<'a> View<'a> {
    /// The ranks of the run.
    pub fn world(&self) -> &'a World {
        &self.mesh.world
    }

    /// Simulated time.
    pub fn time(&self) -> f64 {
        self.solver.state().time
    }

    /// The number of steps taken since time 0.
    pub fn step(&self) -> u64 {
        self.solver.state().step
    }

    /// Whether this is one of the times that `output.every` asks for, the first and the last included.
    pub fn is_frame(&self) -> bool {
        self.due.frame
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.mesh.dim
    }

    /// Where the nodes are.
    pub fn coordinates(&self) -> &'a [[f64; 3]] {
        self.owned(&self.mesh.coordinates)
    }

    /// The numbers of the nodes in the mesh file.
    pub fn node_numbers(&self) -> &'a [u64] {
        self.owned(&self.mesh.file_number)
    }

    /// The phase field: +1 in the first fluid and -1 in the second.
    pub fn phi(&self) -> &'a [f64] {
        self.owned(&self.solver.state().phi)
    }

    /// The velocity.
    pub fn velocity(&self) -> &'a [[f64; 3]] {
        self.owned(&self.solver.state().velocity)
    }

    /// The pressure, its hydrostatic part included.
    pub fn pressure(&self) -> &'a [f64] {
        self.owned(self.solver.pressure())
    }

    /// The volume of the first fluid in the whole domain. All ranks must call this together.
    pub fn volume(&self) -> f64 {
        self.solver.totals().volume
    }

    fn owned<T>(&self, values: &'a [T]) -> &'a [T] {
        &values[..self.mesh.owned_nodes]
    }
}
