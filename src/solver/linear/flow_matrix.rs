//! The flow's matrix, in the forms that the solver options call for.

use super::compact_matrix::CompactMatrix;
use crate::{
    assembly::{self, Blocks},
    error::Result,
    petsc::{Matrix, Operator, World},
    solver::domain::Domain,
};

/// Tolerances tighter than this ask for more digits than the compact matrix has.
const TIGHTEST_COMPACT_TOLERANCE: f64 = 1e-4;

pub enum FlowMatrix {
    /// PETSc sees only its products.
    Compact(Operator, CompactMatrix),
    /// In PETSc's storage, with a compact copy if our own smoother is in use.
    Exact(Matrix, Option<CompactMatrix>),
}

impl FlowMatrix {
    pub fn new(domain: &Domain, own_smoother: bool) -> Result<Self> {
        let (world, size) = (domain.world(), domain.mesh.dim + 1);
        Ok(match own_smoother.then(|| CompactMatrix::new(domain.graph(), &domain.geometry.surface, domain.mesh.dim)) {
            Some(compact) if !options_need_entries(world) => {
                Self::Compact(Operator::shell(world, "flow_", size, domain.rows())?, compact)
            }
            copy => Self::Exact(Matrix::new(world, "flow_", size, &domain.graph().pattern)?, copy),
        })
    }

    pub fn operator(&self) -> &Operator {
        match self {
            Self::Compact(operator, _) => operator,
            Self::Exact(matrix, _) => &matrix.operator,
        }
    }

    pub fn compact(&self) -> Option<&CompactMatrix> {
        match self {
            Self::Compact(_, compact) => Some(compact),
            Self::Exact(_, copy) => copy.as_ref(),
        }
    }

    /// Lets `write` change the blocks in place.
    pub fn fill(&mut self, domain: &Domain, write: impl FnOnce(&mut Blocks)) -> Result<()> {
        let size = domain.mesh.dim + 1;
        match self {
            Self::Compact(operator, compact) => {
                write(&mut Blocks::Compact(&mut compact.blocks));
                operator.finish()
            }
            Self::Exact(matrix, copy) => matrix.fill(|entries| {
                write(&mut Blocks::Exact(entries.reborrow(), size));
                if let Some(copy) = copy {
                    assembly::compact(domain.graph(), entries, size, &mut copy.blocks);
                }
            }),
        }
    }
}

fn options_need_entries(world: &World) -> bool {
    let tolerance = world.option("flow_ksp_rtol").and_then(|value| value.parse::<f64>().ok());
    tolerance.is_none_or(|tolerance| tolerance < TIGHTEST_COMPACT_TOLERANCE)
        || ["flow_mat_", "flow_ksp_view_"].iter().any(|start| world.has_users_option(start))
}
