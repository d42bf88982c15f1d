//! The collective operations that only output needs.

use mpi::{
    datatype::PartitionMut,
    traits::{Communicator, Root},
};

use crate::{error::Result, petsc::World};

/// Gives rank 0 the bytes of every rank, joined in rank order; the others get none. The sum must be under 2 GB.
pub fn gather(world: &World, bytes: &[u8]) -> Vec<u8> {
    let root = world.comm().process_at_rank(0);
    let length = i32::try_from(bytes.len()).expect("a gathered message is under 2 GB");
    if !world.is_root() {
        root.gather_into(&length);
        root.gather_varcount_into(bytes);
        return Vec::new();
    }
    let mut lengths = vec![0; world.size()];
    root.gather_into_root(&length, &mut lengths[..]);
    let mut total = 0i32;
    let mut starts = Vec::new();
    for &length in &lengths {
        starts.push(total);
        total = total.checked_add(length).expect("a gathered message is under 2 GB");
    }
    let mut all = vec![0u8; total as usize];
    root.gather_varcount_into_root(bytes, &mut PartitionMut::new(&mut all[..], lengths, starts));
    all
}

/// Does something on rank 0 alone and gives its error to all. Only rank 0 gets the value.
pub fn on_root<T>(world: &World, action: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    world.agree(world.is_root().then(action).transpose())
}
