//! Moving values between entries that ranks own (roots) and their copies on any rank (leaves), by `PetscSF`.

use std::{cell::RefCell, mem::MaybeUninit, ptr};

use bytemuck::{NoUninit, Pod};

use super::{
    World,
    ffi::{self, raw},
};
use crate::error::Result;

/// All of its functions are collective.
pub struct StarForest {
    handle: raw::PetscSF,
    roots: usize,
    leaves: usize,
    /// The MPI type of each size of entry that has been sent, in bytes.
    units: RefCell<Vec<(usize, raw::MPI_Datatype)>>,
    _world: World,
}

impl StarForest {
    /// Each leaf copies the root with its global index. `starts` has the first index of each rank, and the end of the last.
    pub fn new(world: &World, starts: &[usize], leaves: impl IntoIterator<Item = usize>) -> Result<Self> {
        let root_of = |global: usize| {
            let rank = starts.partition_point(|&start| start <= global) - 1;
            assert!(rank < world.size(), "a leaf has a root");
            raw::PetscSFNode { rank: rank as _, index: (global - starts[rank]) as _ }
        };
        let mut remote: Vec<_> = leaves.into_iter().map(root_of).collect();
        let (roots, leaves) = (starts[world.rank() + 1] - starts[world.rank()], remote.len());
        world.agree(ffi::index(roots.max(leaves)))?;
        let mut forest =
            Self { handle: ptr::null_mut(), roots, leaves, units: RefCell::default(), _world: world.clone() };
        let (check, copy) = (|code| world.runtime.check(code), raw::PETSC_COPY_VALUES);
        // SAFETY: the handle is live after the first call, and PETSc copies the list, which has an entry for each leaf.
        unsafe {
            check(raw::PetscSFCreate(raw::SpindriftCommWorld(), &mut forest.handle))?;
            let (handle, remote) = (forest.handle, remote.as_mut_ptr());
            check(raw::PetscSFSetGraph(handle, roots as _, leaves as _, ptr::null_mut(), copy, remote, copy))?;
            check(raw::PetscSFSetUp(handle))?;
        }
        Ok(forest)
    }

    /// Gives each leaf the `width` values of its root.
    pub fn broadcast<T: NoUninit, U: Pod>(&self, roots: &[T], leaves: &mut [U], width: usize) {
        assert!(size_of::<T>() == size_of::<U>() && roots.len() >= self.roots * width);
        assert!(leaves.len() >= self.leaves * width);
        let (unit, roots, leaves) = (self.unit(width * size_of::<T>()), roots.as_ptr(), leaves.as_mut_ptr());
        // SAFETY: both slices are long enough, and any bytes make a `U`.
        let code = unsafe { raw::SpindriftForestBroadcast(self.handle, unit, roots.cast(), leaves.cast()) };
        ffi::check(code).expect("a forest that is set up can send");
    }

    /// Adds the value of each leaf to its root.
    pub fn sum_to_roots(&self, leaves: &[f64], roots: &mut [f64]) {
        assert!(roots.len() >= self.roots && leaves.len() >= self.leaves);
        // SAFETY: both slices are long enough.
        let code = unsafe { raw::SpindriftForestSum(self.handle, leaves.as_ptr(), roots.as_mut_ptr()) };
        ffi::check(code).expect("a forest that is set up can send");
    }

    fn unit(&self, bytes: usize) -> raw::MPI_Datatype {
        let mut units = self.units.borrow_mut();
        units.iter().find(|(size, _)| *size == bytes).map(|&(_, unit)| unit).unwrap_or_else(|| {
            let mut unit = MaybeUninit::uninit();
            // SAFETY: MPI has written the type when it reports success.
            let unit = unsafe {
                assert!(raw::SpindriftUnitCreate(bytes as _, unit.as_mut_ptr()) == 0, "MPI can make a type");
                unit.assume_init()
            };
            units.push((bytes, unit));
            unit
        })
    }
}

impl Drop for StarForest {
    fn drop(&mut self) {
        // SAFETY: the handle is live or null, and nothing uses the types after it.
        unsafe {
            raw::PetscSFDestroy(&mut self.handle);
            self.units.get_mut().iter_mut().for_each(|(_, unit)| raw::SpindriftUnitDestroy(unit));
        }
    }
}
