//! Starting and ending MPI and PETSc.

use mpi::{environment::Universe, topology::SimpleCommunicator};

use crate::error::{Error, Result};

pub(super) struct Runtime {
    pub comm: SimpleCommunicator,
    _universe: Universe,
}

impl Runtime {
    pub fn start(_options: &[String]) -> Result<Self> {
        let universe = mpi::initialize().ok_or_else(|| Error::other("MPI can be started only once in a process"))?;
        Ok(Self { comm: universe.world(), _universe: universe })
    }
}
