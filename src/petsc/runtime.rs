//! Starting and ending MPI and PETSc.

use std::{
    cell::RefCell,
    collections::BTreeSet,
    env,
    ffi::{CStr, CString, c_char, c_int},
    mem::MaybeUninit,
    ptr, thread,
    time::{Duration, Instant},
};

use mpi::{
    collective::UnsafeUserOperation,
    environment::Universe,
    topology::SimpleCommunicator,
    traits::{Communicator, CommunicatorCollectives},
};

use super::{
    combination,
    ffi::{self, raw},
};
use crate::error::{Error, ErrorKind, Result};

pub(super) struct Runtime {
    pub comm: SimpleCommunicator,
    /// Used only by ranks on which PETSc has failed, to learn whether the others have too.
    failures: SimpleCommunicator,
    /// The options that are our own defaults, which are never reported as unused.
    pub defaults: RefCell<BTreeSet<String>>,
    /// Freed before MPI ends, as the fields are dropped in order.
    pub combination: UnsafeUserOperation,
    /// PETSc keeps pointers to its arguments until it is finalised.
    _arguments: (Vec<CString>, Vec<*mut c_char>),
    _universe: Universe,
}

impl Runtime {
    pub fn start(options: &[String]) -> Result<Self> {
        let words = ["spindrift", "-no_signal_handler"].into_iter().chain(options.iter().map(String::as_str));
        let arguments = words.map(ffi::c_string).collect::<Result<Vec<_>>>()?;
        let mut pointers: Vec<_> = arguments.iter().map(|word| word.as_ptr().cast_mut()).collect();
        pointers.push(ptr::null_mut());

        use_one_thread();
        let universe = start_mpi().ok_or_else(|| Error::other("MPI can be started only once in a process"))?;
        let failures = universe.world().duplicate();
        let blame = |error: Error| {
            let error = Error::new(
                error.kind(),
                format!("{error}; correct the option that names it, after `--` or in PETSC_OPTIONS or .petscrc"),
            );
            wait_for_all(&failures, &error);
            error
        };
        let (mut count, mut list) = (arguments.len() as c_int, pointers.as_mut_ptr());
        // SAFETY: the arguments are terminated strings that outlive PETSc, and the handler has PETSc's signature.
        unsafe {
            ffi::check(raw::PetscPushErrorHandler(Some(ffi::remember_cause), ptr::null_mut()))?;
            ffi::check(raw::PetscInitialize(&mut count, &mut list, ptr::null(), ptr::null())).map_err(blame)?;
            // Rank 0 uses these alone to partition. `-log_view` needs every rank to register events in the same order.
            ffi::check(raw::ISInitializePackage())?;
            ffi::check(raw::VecInitializePackage())?;
            ffi::check(raw::MatInitializePackage())?;
        }
        Ok(Self {
            comm: universe.world(),
            failures,
            defaults: RefCell::new(BTreeSet::from(["no_signal_handler".to_owned()])),
            combination: combination::operation(),
            _arguments: (arguments, pointers),
            _universe: universe,
        })
    }

    /// Checks a collective call.
    pub fn check(&self, code: raw::PetscErrorCode) -> Result<()> {
        self.settle(ffi::check(code))
    }

    /// The same for a call's result.
    pub fn settle(&self, result: Result<()>) -> Result<()> {
        result.inspect_err(|error| wait_for_all(&self.failures, error))
    }
}

/// Returns if all ranks have failed. One that fails alone ends the run, since the others wait for it inside PETSc.
fn wait_for_all(failures: &SimpleCommunicator, error: &Error) {
    // Ranks that fail together in a collective call do so within moments; the lowest speaks first.
    const PATIENCE: Duration = Duration::from_secs(5);
    let deadline = Instant::now() + PATIENCE + Duration::from_millis(200) * failures.rank().min(50) as u32;
    let mut barrier = failures.immediate_barrier();
    while let Err(pending) = barrier.test() {
        if Instant::now() > deadline {
            // In one write, or the launcher's notice of the abort may land inside the line.
            let line = format!("error: on rank {}: {error}\n", failures.rank());
            eprint!("{line}");
            failures.abort(if error.kind() == ErrorKind::Input { 2 } else { 1 });
        }
        thread::sleep(Duration::from_millis(1));
        barrier = pending;
    }
}

/// Starts MPI, and takes back the signal that MPICH claims for checkpoints of its own.
fn start_mpi() -> Option<Universe> {
    let mut ours = MaybeUninit::<libc::sigaction>::uninit();
    // SAFETY: the first call only reads the handler, and the second puts back what it has read.
    unsafe {
        let is_known = libc::sigaction(libc::SIGUSR1, ptr::null(), ours.as_mut_ptr()) == 0;
        let universe = mpi::initialize();
        if is_known && ours.assume_init_ref().sa_sigaction != libc::SIG_DFL {
            libc::sigaction(libc::SIGUSR1, ours.as_ptr(), ptr::null_mut());
        }
        universe
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        // Finalising would wait for ranks that know nothing of the panic.
        if thread::panicking() && self.comm.size() > 1 {
            self.comm.abort(1);
        }
        // SAFETY: every PETSc object holds a `World`, so none is left.
        if let Err(error) = self.check(unsafe { raw::PetscFinalize() }) {
            log::warn!("{error}");
        }
    }
}

/// Keeps threaded libraries from competing with the other ranks, unless the user has chosen a thread count.
fn use_one_thread() {
    // With several threads Scotch also cuts the same mesh differently from run to run. It has no other switch.
    const SCOTCH_THREADS: &str = "SCOTCH_PTHREAD_NUMBER";
    if env::var_os(SCOTCH_THREADS).is_none() {
        // SAFETY: no other thread may use the environment now, since starting MPI changes it too; see `World::start`.
        unsafe { env::set_var(SCOTCH_THREADS, "1") };
    }
    let libraries: [(&str, &CStr); 3] = [
        ("OPENBLAS_NUM_THREADS", c"openblas_set_num_threads"),
        ("MKL_NUM_THREADS", c"MKL_Set_Num_Threads"),
        ("OMP_NUM_THREADS", c"omp_set_num_threads"),
    ];
    for (_, setter) in libraries.into_iter().filter(|(variable, _)| env::var_os(variable).is_none()) {
        // SAFETY: where one of these symbols exists, it is a function that takes one `int`.
        unsafe {
            let symbol = libc::dlsym(libc::RTLD_DEFAULT, setter.as_ptr());
            if !symbol.is_null() {
                std::mem::transmute::<*mut libc::c_void, extern "C" fn(c_int)>(symbol)(1);
            }
        }
    }
}

/// The version of PETSc and the width of its indices.
pub fn version() -> String {
    let (major, minor, patch) = (raw::PETSC_VERSION_MAJOR, raw::PETSC_VERSION_MINOR, raw::PETSC_VERSION_SUBMINOR);
    format!("{major}.{minor}.{patch} ({}-bit indices)", raw::PetscInt::BITS)
}

/// Whether PETSc was built with an external package, such as `hypre` or `mumps`.
pub fn has_package(name: &str) -> bool {
    let Ok(name) = ffi::c_string(name) else { return false };
    let mut found = ffi::FALSE;
    // SAFETY: both pointers are valid for the call.
    unsafe { raw::PetscHasExternalPackage(name.as_ptr(), &mut found) };
    found != ffi::FALSE
}

/// The C library keeps what a multigrid's set-up has freed, which would otherwise count against the job's memory.
pub fn return_freed_memory() {
    // SAFETY: the call only gives unused pages of the heap back to the system.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}
