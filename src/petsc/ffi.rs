//! The generated bindings, and the step from PETSc's error codes to `Result`.

use std::{
    cell::RefCell,
    ffi::{CStr, CString, c_char, c_int, c_void},
};

use crate::error::{Error, ErrorKind, Result};

#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks)]
pub(super) mod raw {
    include!(concat!(env!("OUT_DIR"), "/petsc.rs"));
}

// `PetscBool` is an enum in older releases and `bool` in newer ones.
pub(super) const TRUE: raw::PetscBool = true as _;
pub(super) const FALSE: raw::PetscBool = false as _;
/// `PETSC_DETERMINE`: let PETSc add up the sizes of the ranks.
pub(super) const DETERMINE: raw::PetscInt = -1;

thread_local! {
    /// What PETSc said at the origin of its last error.
    static CAUSE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Keeps the first message of an error, in place of the stack trace that PETSc would print on every rank.
pub(super) unsafe extern "C" fn remember_cause(
    _comm: raw::MPI_Comm,
    _line: c_int,
    _function: *const c_char,
    _file: *const c_char,
    code: raw::PetscErrorCode,
    stage: raw::PetscErrorType,
    message: *const c_char,
    _context: *mut c_void,
) -> raw::PetscErrorCode {
    if stage == raw::PETSC_ERROR_INITIAL {
        // SAFETY: PETSc passes null or a terminated string.
        CAUSE.set(unsafe { text(message) });
    }
    code
}

/// The error behind a code, on this rank alone.
pub(super) fn check(code: raw::PetscErrorCode) -> Result<()> {
    // Out of memory, and failures of the system or of files; the rest comes from options that PETSc rejects.
    const NOT_THE_INPUT: [i64; 4] = [55, 88, 66, 67];
    if code == 0 {
        return Ok(());
    }
    let cause = CAUSE.take();
    let cause = if cause.trim().is_empty() { format!("error {code}") } else { cause.trim().replace('\n', " ") };
    let kind = if NOT_THE_INPUT.contains(&i64::from(code)) { ErrorKind::Other } else { ErrorKind::Input };
    Err(Error::new(kind, format!("PETSc: {cause}")))
}

/// # Safety
/// `pointer` is null or points to a terminated string.
pub(super) unsafe fn text(pointer: *const c_char) -> String {
    if pointer.is_null() {
        return String::new();
    }
    // SAFETY: promised by the caller.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}

pub(super) fn c_string(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| Error::input(format!("the PETSc option {text:?} holds a NUL character; remove it")))
}

pub(super) fn index(value: usize) -> Result<raw::PetscInt> {
    raw::PetscInt::try_from(value).map_err(|_| {
        Error::input(format!(
            "the problem needs the index {value}, too large for this PETSc; use one configured --with-64-bit-indices"
        ))
    })
}

/// A slice over PETSc's storage, whose pointer may be null when it is empty.
///
/// # Safety
/// `pointer` addresses `length` values that nothing else touches during `'a`.
pub(super) unsafe fn slice_mut<'a>(pointer: *mut f64, length: usize) -> &'a mut [f64] {
    // SAFETY: promised by the caller.
    if length == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(pointer, length) } }
}
