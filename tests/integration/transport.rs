//! Which transport a case gets, what local transport keeps, and the warnings of a run that goes wrong.

use crate::support::{DAM, Folder, TIGHT, assert_near};

const THROWN_DROP: &str = "
mesh: {box: {min: [0, 0], max: [0.8, 0.2], cells: [80, 20]}}
fluids: [{density: 1000, viscosity: 1e-3}, {density: 1.2, viscosity: 2e-5}]
initial: {fill: [sphere: {center: [0.1, 0.1], radius: 0.02}], velocity: ['hypot(x - 0.1, y - 0.1) < 0.07', 0]}
boundaries: {default: slip}
time: {end: 0.5}
output: {every: 0.5, fields: false, report: false}";

/// A given flow carries a slab of the first fluid through the unit square.
const SLAB: &str = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [40, 8]}}
velocity: [1, 0]
initial: {fill: [distance: 0.2 - x]}
boundaries: {default: slip}
time: {end: 0.5}
output: {every: 0.5, fields: false, report: false}
probes: {front: {interface: {from: [0, 0.5], to: [1, 0.5]}}}";

#[test]
fn keys_of_the_global_equation_choose_it() {
    let folder = Folder::with_case(DAM);
    for (scheme, transport) in [
        ("default", "local"),
        ("paper", "global"),
        ("{mobility: adaptive}", "global"),
        ("{eta: 0.1}", "global"),
        ("{ppv: true}", "global"),
        ("{rho_inf: 0.5}", "local"),
        ("{preset: paper, transport: local}", "local"),
    ] {
        folder.run(1, "out", &["--overwrite", "--set", &format!("scheme={scheme}")]).succeeds();
        folder.spindrift(1, &["run", "out/case.yaml", "-o", "again", "--overwrite"]).succeeds();
        assert_eq!(folder.json("out/summary.json")["transport"], transport, "{scheme}");
        assert_eq!(folder.read("again/probes.csv"), folder.read("out/probes.csv"), "{scheme}");
    }
    folder.run(1, "none", &["--set", "scheme={transport: local, eta: 0.1}"]).refuses("`eta` has no effect");
}

#[test]
fn a_restart_keeps_its_transport_unless_the_case_names_another() {
    let folder = Folder::with_case(DAM);
    let restart = |settings: &[&str]| {
        let settings = settings.iter().flat_map(|setting| ["--set", setting]);
        folder.run(1, "out", &["--restart"].into_iter().chain(settings).collect::<Vec<_>>()).succeeds();
        let summary = folder.json("out/summary.json");
        (summary["transport"].as_str().unwrap().to_owned(), summary["thickness"].as_f64().unwrap())
    };
    let first = restart(&["scheme.transport=global"]);
    assert_eq!(restart(&["time.end=0.125"]), first);
    let (transport, thickness) = restart(&["time.end=0.15", "scheme.transport=local"]);
    assert!(transport == "local" && thickness < 0.6 * first.1);
}

#[test]
fn options_of_the_phase_solve_get_one_notice_and_change_nothing() {
    let folder = Folder::with_case(DAM);
    folder.run(1, "plain", &[]).succeeds();
    let run = folder.run(1, "out", &["--", "-phase_ksp_type", "bcgs", "-phase_pc_type", "jacobi"]).succeeds();
    assert_eq!(run.says("nothing to act on").stderr.matches("warning").count(), 1);
    assert_eq!(folder.read("out/probes.csv"), folder.read("plain/probes.csv"));
}

#[test]
fn a_thrown_drop_only_slows_and_a_gain_of_energy_is_reported() {
    let folder = Folder::with_case(THROWN_DROP);
    assert!(!folder.run(1, "local", &[]).succeeds().stderr.contains("warning"));
    let energy = folder.table("local/history.csv").column("kinetic_energy");
    assert!(energy.iter().all(|&later| later <= energy[0] && later > 0.9 * energy[0]));
    let run = folder.run(2, "global", &["--set", "scheme.transport=global"]).succeeds();
    assert_eq!(run.says("scheme.transport: local").stderr.matches("of its energy").count(), 1);
}

#[test]
fn a_large_volume_correction_is_reported() {
    // A flow that is not free of divergence makes volume, which the correction must take away again.
    let folder = Folder::with_case(SLAB);
    let run = folder.run(1, "out", &["--set", "velocity=[sin(pi*x), 0]"]).succeeds();
    assert_eq!(run.stderr.matches("volume_corrected has passed 1%").count(), 1);
}

#[test]
fn a_front_keeps_the_speed_of_the_flow_however_long_the_step() {
    let folder = Folder::with_case(SLAB);
    for (ranks, step) in [(1, 0.01), (1, 0.25), (3, 0.25)] {
        folder.run(ranks, "out", &["--overwrite", "--set", &format!("time.step={step}")]).succeeds();
        assert_near(folder.table("out/probes.csv").last("front"), 0.7, 1e-3);
        let history = folder.table("out/history.csv");
        assert_near(history.last("volume"), 0.7, 1e-4);
        assert!(history.last("volume_corrected") < 1e-6);
    }
}

#[test]
fn phi_keeps_its_bounds_without_clipping_and_its_volume_without_correction() {
    let folder = Folder::with_case(DAM);
    for element in ["quad", "triangle"] {
        let element = format!("mesh.box.element={element}");
        let settings = ["scheme.volume_correction=false", "time.end=1", &element].map(|setting| ["--set", setting]);
        folder.run(1, "out", &[&["--overwrite"], settings.as_flattened(), &TIGHT].concat()).succeeds();
        let history = folder.table("out/history.csv");
        assert!(history.column("phi_min").iter().chain(&history.column("phi_max")).all(|phi| phi.abs() <= 1.0));
        assert_near(history.last("volume") / history.column("volume")[0], 1.0, 1e-3);
    }
}
