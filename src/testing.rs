//! For unit tests that need MPI. It starts once in a process, so the test program runs itself under `mpiexec`.

use std::{env, process::Command};

use proptest::{
    prelude::*,
    sample::Index,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};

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

const WORDS: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    "4",
    "7",
    "-1",
    "15",
    "4294967295",
    "18446744073709551615",
    "-9223372036854775808",
    "1e308",
    "1e-320",
    "nan",
    "$Nodes",
    "",
];

fn damage(bytes: &mut Vec<u8>, (kind, place, other, byte): (u8, Index, Index, u8)) {
    let at = place.index(bytes.len());
    let around = |at: usize, is_end: fn(&u8) -> bool| {
        let start = bytes[..at].iter().rposition(is_end).map_or(0, |index| index + 1);
        start..bytes[at..].iter().position(is_end).map_or(bytes.len(), |index| at + index)
    };
    let word = |at| around(at, u8::is_ascii_whitespace);
    let line = |at| around(at, |&byte| byte == b'\n');
    let (range, new) = match kind {
        0 => (at..at + 1, vec![byte]),
        1 => (at..at + 1, vec![bytes[at] ^ 1 << (byte % 8)]),
        2 => (at..at + 1, Vec::new()),
        3 => (word(at), other.get(&WORDS).as_bytes().to_vec()),
        4 => (word(at), bytes[word(other.index(bytes.len()))].to_vec()),
        _ => (line(at), bytes[line(other.index(bytes.len()))].to_vec()),
    };
    bytes.splice(range, new);
}

/// Runs the same cases every time. `PROPTEST_CASES` runs more.
pub fn seeded(cases: u32) -> TestRunner {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

/// Has damaged copies of some files read. A refusal must be one short line.
pub fn fuzz(samples: &[Vec<u8>], cases: u32, read: impl Fn(&[u8]) -> Result<(), String>) {
    let damages = prop::collection::vec((0..6u8, any::<Index>(), any::<Index>(), any::<u8>()), 1..4);
    let result = seeded(cases).run(&(0..samples.len(), damages), |(sample, damages)| {
        let mut bytes = samples[sample].clone();
        damages.into_iter().for_each(|how| damage(&mut bytes, how));
        let message = read(&bytes).err().unwrap_or_default();
        prop_assert!(message.len() < 500 && !message.contains(char::is_control), "{message}");
        Ok(())
    });
    result.unwrap();
}
