//! For unit tests that need MPI. It starts once in a process, so the test program runs itself under `mpiexec`.

use std::{env, process::Command};

/// Runs one ignored test, by its full name, on so many ranks.
pub fn run_on_ranks(test: &str, ranks: usize) {
    let session = tempfile::tempdir().unwrap();
    let output = Command::new(env::var("MPIEXEC").unwrap_or_else(|_| "mpiexec".into()))
        .args(["-n", &ranks.to_string()])
        .arg(env::current_exe().unwrap())
        .args(["--ignored", "--exact", "--nocapture", test])
        .envs(["OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"].map(|name| (name, "1")))
        .envs(["OMPI_MCA_rmaps_base_oversubscribe", "OMPI_MCA_mpi_yield_when_idle"].map(|name| (name, "1")))
        // Launchers that start at the same moment race for a shared session folder.
        .envs(["OMPI_MCA_orte_tmpdir_base", "SPINDRIFT_TEST_FOLDER"].map(|name| (name, session.path())))
        .env("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")
        .env("OMPI_MCA_hwloc_base_binding_policy", "none")
        .env("MPIEXEC_TIMEOUT", "300")
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && log.contains("1 passed"), "on {ranks} ranks:\n{log}");
}

/// Asserts that two lists agree to a share of the largest magnitude in the second, which is not zero.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len(), "{what:?}");
    let scale = expected.iter().fold(0.0, |most, value| value.abs().max(most));
    let is_off = |(found, expected): &(&f64, &f64)| {
        (*found - *expected).abs().is_nan() || (*found - *expected).abs() > tolerance * scale
    };
    let off = found.iter().zip(expected).find(is_off);
    assert!(off.is_none(), "{what:?}: {off:?} differ, at a scale of {scale:e}");
}
