//! What release 1 (commit fd775df) wrote and offered still works. It made `tests/data/release_1`: never write that again.

use std::path::Path;

use crate::support::{Folder, finish};

/// Its example must build against today's library.
#[expect(dead_code, reason = "MPI cannot start in this process")]
#[path = "../data/release_1/crest.rs"]
mod crest;

/// A copy of its case, its results to t = 0.1 in each scheme, and the probes that its own restart to t = 0.2 gave.
fn release_1() -> Folder {
    let (folder, kept) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/release_1/."));
    finish(folder.program("cp").arg("-R").arg(kept).arg(".").spawn().unwrap()).succeeds();
    folder
}

#[test]
fn its_results_restart_and_go_on_as_they_would_have() {
    for (scheme, ranks) in [("default", 1), ("default", 3), ("paper", 2)] {
        let (folder, setting) = (release_1(), format!("scheme={scheme}"));
        let restart = ["run", "dam.yaml", "-o", scheme, "--set", &setting, "--restart"];
        // The second restart is from a checkpoint of today's format.
        folder.spindrift(ranks, &[&restart[..], &["--max-wall-time", "0"]].concat()).exits(4).says("at t = 0.1 ");
        folder.spindrift(ranks, &restart).succeeds();
        folder
            .table(&format!("{scheme}/probes.csv"))
            .assert_matches(&folder.table(&format!("{scheme}-continued.csv")), 1e-8);
        assert_eq!(folder.frame_times(&format!("{scheme}/fields.pvd")), [0.0, 0.1, 0.2]);
        folder.spindrift(1, &["report", scheme]).succeeds();
    }
}

#[test]
fn the_cases_that_it_saved_run_to_the_same_answer() {
    let folder = release_1();
    for scheme in ["default", "paper"] {
        folder.spindrift(1, &["run", &format!("{scheme}/case.yaml"), "-o", "again", "--overwrite"]).succeeds();
        let [found, saved] = ["again", scheme].map(|run| folder.table(&format!("{run}/probes.csv")));
        found.assert_matches(&saved, 1e-8);
        let [found, saved] = ["again", scheme].map(|run| folder.table(&format!("{run}/history.csv")));
        assert!(found.names.starts_with(&saved.names));
    }
}
