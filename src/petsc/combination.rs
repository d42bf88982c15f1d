//! Sums and maxima over the ranks in one reduction, since on a cluster each costs its latency whatever its length.

use std::ffi::{c_int, c_void};

use mpi::{collective::UnsafeUserOperation, ffi::MPI_Datatype};
use num_complex::Complex64;

/// The imaginary part of each entry says what to do with its real part.
pub const SUM: f64 = 0.0;
pub const MAX: f64 = 1.0;

pub fn operation() -> UnsafeUserOperation {
    // SAFETY: `combine` is commutative and associative, does not panic, and is only used on complex doubles.
    unsafe { UnsafeUserOperation::commutative(combine) }
}

unsafe extern "C" fn combine(others: *mut c_void, own: *mut c_void, count: *mut c_int, _: *mut MPI_Datatype) {
    // SAFETY: MPI passes two distinct arrays of `count` entries, which may lie in its own unaligned buffers.
    unsafe {
        for index in 0..*count as usize {
            let (other, own) =
                (others.cast::<Complex64>().add(index).read_unaligned(), own.cast::<Complex64>().add(index));
            let value = own.read_unaligned().re;
            own.write_unaligned(Complex64::new(
                if other.im == SUM { value + other.re } else { value.max(other.re) },
                other.im,
            ));
        }
    }
}
