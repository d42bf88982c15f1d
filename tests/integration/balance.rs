//! Runs that share their mesh out again by themselves.

use crate::support::{DAM, Folder};

#[test]
fn the_ranks_end_up_with_even_work_and_the_run_repeats() {
    let folder = Folder::with_case(DAM);
    let settings = ["mesh.box.cells=[150, 112]", "interface.thickness=0.005", "time.end=0.03", "output.fields=true"];
    for (ranks, results) in [(1, "one"), (3, "three"), (3, "again")] {
        folder.run(ranks, results, &settings.map(|setting| ["--set", setting]).concat()).succeeds();
    }
    let [one, three] = ["one", "three"].map(|results| folder.json(&format!("{results}/summary.json")));
    assert!(one["repartitions"] == 0 && three["repartitions"].as_u64() > Some(0), "{three}");
    assert!(three["busiest_over_mean"].as_f64() < Some(1.05), "{three}");
    assert_eq!(folder.read("three/probes.csv"), folder.read("again/probes.csv"));
    folder.table("three/probes.csv").assert_matches(&folder.table("one/probes.csv"), 0.01);
}
