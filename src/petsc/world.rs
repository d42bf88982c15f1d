//! The ranks of a run, and the collective operations between them.

use std::rc::Rc;

use mpi::{
    collective::SystemOperation,
    datatype::{Partition, PartitionMut},
    topology::SimpleCommunicator,
    traits::{Communicator, CommunicatorCollectives, Root},
};

use num_complex::Complex64;

use super::{
    combination::{MAX, SUM},
    runtime::Runtime,
};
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

    /// Replaces each of the first lists' values by its sum over the ranks, and each of the others' by its maximum.
    pub(crate) fn combine(&self, sums: &mut [&mut [f64]], maxima: &mut [&mut [f64]]) {
        let marked = |lists: &[&mut [f64]], mark: f64| {
            lists.iter().flat_map(|list| list.iter()).map(|&value| Complex64::new(value, mark)).collect::<Vec<_>>()
        };
        let own = [marked(sums, SUM), marked(maxima, MAX)].concat();
        if self.size() > 1 && !own.is_empty() {
            let mut all = own.clone();
            self.comm().all_reduce_into(&own[..], &mut all[..], &self.runtime.combination);
            let (sums, maxima) =
                (sums.iter_mut().flat_map(|list| list.iter_mut()), maxima.iter_mut().flat_map(|list| list.iter_mut()));
            sums.chain(maxima).zip(all).for_each(|(value, entry)| *value = entry.re);
        }
    }

    /// Ranks that wait inside MPI spin, and would take the processor from rank 0 and gmsh wherever they share one.
    pub(crate) fn sleep_until_all_arrive(&self) {
        let mut barrier = self.comm().immediate_barrier();
        while let Err(pending) = barrier.test() {
            barrier = pending;
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    }

    pub(crate) fn any(&self, flag: bool) -> bool {
        self.max([f64::from(u8::from(flag))])[0] > 0.0
    }

    fn reduce<const N: usize>(&self, values: [f64; N], operation: SystemOperation) -> [f64; N] {
        let mut result = values;
        self.comm().all_reduce_into(&values[..], &mut result[..], operation);
        result
    }

    /// Replaces each value by its sum over the ranks.
    pub(crate) fn sum_each(&self, values: &mut [f64]) {
        if self.size() > 1 && !values.is_empty() {
            let own = values.to_vec();
            self.comm().all_reduce_into(&own[..], values, SystemOperation::sum());
        }
    }

    /// Replaces each value by its greatest over the ranks.
    pub(crate) fn max_each(&self, values: &mut [f64]) {
        let own = values.to_vec();
        self.comm().all_reduce_into(&own[..], values, SystemOperation::max());
    }

    /// Where the entries of each rank start when all are counted in rank order, and where the last end.
    pub(crate) fn starts(&self, own_count: usize) -> Vec<usize> {
        let mut starts = vec![0u64; self.size() + 1];
        self.comm().all_gather_into(&(own_count as u64), &mut starts[1..]);
        starts
            .iter()
            .scan(0, |total, &count| {
                *total += count as usize;
                Some(*total)
            })
            .collect()
    }

    /// Sends a list to each rank, and returns those that all ranks sent here, joined in rank order.
    pub(crate) fn all_to_all(&self, lists: Vec<Vec<u64>>) -> Result<Vec<u64>> {
        let sent: Vec<u64> = lists.iter().map(|list| list.len() as u64).collect();
        let mut received = sent.clone();
        self.comm().all_to_all_into(&sent[..], &mut received[..]);
        let [most] = self.max([sent.iter().sum::<u64>().max(received.iter().sum()) as f64]);
        if most >= f64::from(i32::MAX) {
            return Err(Error::other("a rank's share of the mesh is too large for MPI to send; use more ranks"));
        }
        let [sent, received] =
            [sent, received].map(|counts| counts.iter().map(|&count| count as i32).collect::<Vec<_>>());
        // Never empty: some MPI libraries take the pointer of an empty slice for MPI_IN_PLACE.
        let outgoing: Vec<u64> = lists.into_iter().flatten().chain([0]).collect();
        let mut incoming = vec![0; received.iter().sum::<i32>() as usize + 1];
        self.comm().all_to_all_varcount_into(
            &Partition::new(&outgoing[..], &sent[..], running_totals(&sent)),
            &mut PartitionMut::new(&mut incoming[..], &received[..], running_totals(&received)),
        );
        incoming.pop();
        Ok(incoming)
    }

    /// The lists of all ranks, joined in rank order.
    pub(crate) fn gather_all(&self, own: &[u64]) -> Vec<u64> {
        let starts = self.starts(own.len());
        let counts: Vec<i32> = starts.windows(2).map(|pair| (pair[1] - pair[0]) as i32).collect();
        // Never empty, for the same reason.
        let (own, mut all) = ([own, &[0]].concat(), vec![0; starts[self.size()] + 1]);
        let mut parts = PartitionMut::new(&mut all[..], &counts[..], running_totals(&counts));
        self.comm().all_gather_varcount_into(&own[..own.len() - 1], &mut parts);
        all.pop();
        all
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

/// The sum of the counts before each.
pub fn running_totals(counts: &[i32]) -> Vec<i32> {
    counts.iter().scan(0, |total, count| Some(std::mem::replace(total, *total + count))).collect()
}
