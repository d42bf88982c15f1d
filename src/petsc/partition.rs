//! Graph partitioning by whichever package PETSc was built with.

use std::ptr;

use super::{
    World,
    ffi::{self, check, raw},
    has_package,
};
use crate::error::Result;

/// The part of each vertex of a symmetric graph without loops, or `None` if PETSc has no partitioner.
///
/// One rank calls this alone.
pub fn partition_graph(_: &World, offsets: &[usize], neighbours: &[u32], parts: usize) -> Result<Option<Vec<u32>>> {
    let Some(package) = ["ptscotch", "parmetis"].into_iter().find(|package| has_package(package)) else {
        return Ok(None);
    };
    let package = ffi::c_string(package)?;
    let vertices = ffi::index(offsets.len() - 1)?;
    ffi::index(neighbours.len())?;
    let (mut graph, mut partitioner, mut result) = (ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
    // SAFETY: the graph takes over both arrays, which PETSc allocated; the result has one index a vertex.
    unsafe {
        let offsets = copy_for_petsc(offsets.iter().map(|&offset| offset as _))?;
        let neighbours = copy_for_petsc(neighbours.iter().map(|&vertex| vertex as _))?;
        let comm = raw::SpindriftCommSelf();
        check(raw::MatCreateMPIAdj(comm, vertices, vertices, offsets, neighbours, ptr::null_mut(), &mut graph))?;
        check(raw::MatPartitioningCreate(comm, &mut partitioner))?;
        check(raw::MatPartitioningSetAdjacency(partitioner, graph))?;
        check(raw::MatPartitioningSetNParts(partitioner, ffi::index(parts)?))?;
        check(raw::MatPartitioningSetType(partitioner, package.as_ptr()))?;
        check(raw::MatPartitioningSetFromOptions(partitioner))?;
        check(raw::MatPartitioningApply(partitioner, &mut result))?;
        let mut indices = ptr::null();
        check(raw::ISGetIndices(result, &mut indices))?;
        let owners = (0..vertices as usize).map(|vertex| *indices.add(vertex) as u32).collect();
        check(raw::ISRestoreIndices(result, &mut indices))?;
        check(raw::ISDestroy(&mut result))?;
        check(raw::MatPartitioningDestroy(&mut partitioner))?;
        check(raw::MatDestroy(&mut graph))?;
        Ok(Some(owners))
    }
}

fn copy_for_petsc(values: impl ExactSizeIterator<Item = raw::PetscInt>) -> Result<*mut raw::PetscInt> {
    let (mut copy, length) = (ptr::null_mut(), values.len());
    // SAFETY: no more values are written than were allocated.
    unsafe {
        check(raw::SpindriftAllocateIndices(length.max(1), &mut copy))?;
        values.take(length).enumerate().for_each(|(i, value)| copy.add(i).write(value));
    }
    Ok(copy)
}
