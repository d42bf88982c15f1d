//! The ranks of a run, and the collective operations between them.

use std::rc::Rc;

use mpi::{
    collective::SystemOperation,
    topology::SimpleCommunicator,
    traits::{Communicator, CommunicatorCollectives, Root},
};

use super::runtime::Runtime;
use crate::error::{Error, ErrorKind, Result};

/// All ranks of a run. MPI and PETSc stay initialised while any clone lives.
#[derive(Clone)]
pub struct World {
    pub(super) runtime: Rc<Runtime>,
}

impl World {
    /// Starts MPI and PETSc, once in a process, with PETSc options as they would be typed on a command line.
    ///
    /// This changes the environment of the process, so call it before starting threads that read it.
    pub fn start(petsc_options: &[String]) -> Result<Self> {
        Ok(Self { runtime: Rc::new(Runtime::start(petsc_options)?) })
    }

    /// The number of this process, from 0.
    pub fn rank(&self) -> usize {
        self.comm().rank() as usize
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.comm().size() as usize
    }

    /// Whether this is rank 0, which speaks for the run.
    pub fn is_root(&self) -> bool {
        self.rank() == 0
    }

    pub(crate) fn comm(&self) -> &SimpleCommunicator {
        &self.runtime.comm
    }

    pub(crate) fn sum<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, SystemOperation::sum())
    }

    pub(crate) fn max<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, SystemOperation::max())
    }

    pub(crate) fn min<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, SystemOperation::min())
    }

    pub(crate) fn any(&self, flag: bool) -> bool {
        self.max([f64::from(u8::from(flag))])[0] > 0.0
    }

    fn reduce<const N: usize>(&self, values: [f64; N], operation: SystemOperation) -> [f64; N] {
        let mut result = values;
        self.comm().all_reduce_into(&values[..], &mut result[..], operation);
        result
    }

    /// Gives every rank the bytes of rank `from`.
    pub(crate) fn broadcast(&self, from: usize, mut bytes: Vec<u8>) -> Vec<u8> {
        let root = self.comm().process_at_rank(from as i32);
        let mut length = bytes.len() as u64;
        root.broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        root.broadcast_into(&mut bytes[..]);
        bytes
    }

    /// Turns a failure on any rank into the same error on all: that of the lowest rank that failed.
    pub(crate) fn agree<T>(&self, result: Result<T>) -> Result<T> {
        const KINDS: [ErrorKind; 3] = [ErrorKind::Input, ErrorKind::Solution, ErrorKind::Other];
        let [first] = self.min([if result.is_err() { self.rank() as f64 } else { f64::INFINITY }]);
        if first.is_infinite() {
            return result;
        }
        let mut bytes = Vec::new();
        if let Err(error) = result {
            bytes.push(KINDS.iter().position(|&kind| kind == error.kind()).unwrap_or(2) as u8);
            bytes.extend(error.to_string().bytes());
        }
        let bytes = self.broadcast(first as usize, bytes);
        Err(Error::new(KINDS[usize::from(bytes[0])], String::from_utf8_lossy(&bytes[1..])))
    }
}
