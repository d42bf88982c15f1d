//! Solves and products with the flow's matrix, whatever the options have made of it.

use super::{
    flow_matrix::FlowMatrix,
    preconditioner::{Application, TwoStage},
};
use crate::{
    assembly::{Packed, RowScales},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Outcome},
    solver::{domain::Domain, stage::Stage},
};

/// All that they need during one pass. Its functions are collective.
pub struct FlowSolve<'a> {
    pub domain: &'a Domain,
    pub stage: &'a Stage,
    pub matrix: &'a FlowMatrix,
    pub scales: &'a [RowScales],
    pub krylov: &'a mut LinearSolver,
    pub two_stage: Option<&'a mut TwoStage>,
}

impl FlowSolve<'_> {
    pub fn solve(&mut self, right_side: &DistributedVector, solution: &mut DistributedVector) -> Result<Outcome> {
        let Self { domain, stage, matrix, scales, krylov, two_stage } = self;
        match two_stage {
            Some(two_stage) => {
                let shell = &mut Application {
                    two_stage,
                    domain,
                    stage,
                    matrix: matrix.compact(),
                    scales,
                    just_smoothed: false,
                };
                krylov.solve_with(right_side, solution, shell)
            }
            None => krylov.solve(right_side, solution),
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
