//! Solves and products with the flow's matrix, whatever the options have made of it.

use super::{
    flow_matrix::FlowMatrix,
    gmres::Gmres,
    options::FLOW,
    preconditioner::{Application, Callbacks, TwoStage},
};
use crate::{
    assembly::{Packed, RowScales},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Outcome},
    solver::{domain::Domain, stage::Stage},
};

/// On a rank with more, memory counts.
const MANY_NODES: usize = 100_000;

pub enum Krylov {
    Own(Gmres),
    Petsc(LinearSolver),
}

impl Krylov {
    /// Our own, unless the user has a hand in the solve or wants to watch it.
    pub fn new(domain: &Domain, matrix: &FlowMatrix) -> Result<Self> {
        let (world, dim) = (domain.world(), domain.mesh.dim);
        let fields = [("velocity", &[0, 1, 2][..dim]), ("pressure", &[dim])];
        // Made in any case, since it reads the options.
        let mut solver = LinearSolver::new(world, "flow_", matrix.operator(), &fields)?;
        if FLOW.prefixes.iter().any(|prefix| world.has_users_option(prefix)) {
            FLOW.guard(world, &mut solver);
            return Ok(Self::Petsc(solver));
        }
        let (reduction, most_iterations) = solver.tolerances()?;
        let gmres = Gmres::new(dim + 1, reduction, most_iterations);
        Ok(Self::Own(if domain.mesh.whole.nodes > MANY_NODES * world.size() { gmres.frugal() } else { gmres }))
    }

    /// Multiplies the reduction at which solves stop, unless the user has a hand in them.
    pub fn scale_tolerance(&mut self, factor: f64) -> Result<()> {
        match self {
            Self::Own(gmres) => gmres.reduction *= factor,
            Self::Petsc(solver) => solver.scale_tolerance(factor)?,
        }
        Ok(())
    }
}

/// All that they need during one pass. Its functions are collective.
pub struct FlowSolve<'a> {
    pub domain: &'a Domain,
    pub stage: &'a Stage,
    pub matrix: &'a FlowMatrix,
    pub scales: &'a [RowScales],
    pub krylov: &'a mut Krylov,
    pub two_stage: Option<&'a mut TwoStage>,
}

impl FlowSolve<'_> {
    pub fn solve(&mut self, right_side: &DistributedVector, solution: &mut DistributedVector) -> Result<Outcome> {
        let Self { domain, stage, matrix, scales, krylov, two_stage } = self;
        let application = two_stage.as_mut().map(|two_stage| Application {
            two_stage,
            domain,
            stage,
            matrix: matrix.compact(),
            scales,
        });
        match (krylov, application) {
            (Krylov::Own(gmres), application) => {
                let system = &mut application.expect("the default has two stages");
                gmres.solve((domain.world(), &domain.scratch), system, &right_side.read(), &mut solution.write())
            }
            (Krylov::Petsc(solver), Some(application)) => {
                solver.solve_with(right_side, solution, &mut Callbacks { application, just_smoothed: Vec::new() })
            }
            (Krylov::Petsc(solver), None) => solver.solve(right_side, solution),
        }
    }

    /// `unknowns` has an entry for each local node, and its ghosts are up to date. `spare` is overwritten.
    pub fn multiply(
        &self,
        unknowns: &Packed,
        spare: &mut DistributedVector,
        product: &mut DistributedVector,
    ) -> Result<()> {
        match self.matrix {
            FlowMatrix::Compact(_, compact) => {
                compact.multiply(self.domain.graph(), unknowns, &mut product.write());
                Ok(())
            }
            FlowMatrix::Exact(matrix, _) => {
                let size = self.domain.mesh.dim + 1;
                spare
                    .write()
                    .chunks_exact_mut(size)
                    .zip(unknowns)
                    .for_each(|(to, from)| to.copy_from_slice(&from[..size]));
                matrix.operator.multiply(spare, product)
            }
        }
    }

    /// The other way: by local node, with the ghosts.
    pub fn spread(&self, vector: &DistributedVector, unknowns: &mut Packed) {
        let dim = self.domain.mesh.dim;
        for (to, from) in unknowns.iter_mut().zip(vector.read().chunks_exact(dim + 1)) {
            *to = [from[0], from[1], from[2], from[dim]];
        }
        self.domain.mesh.update_ghosts(unknowns);
    }
}
