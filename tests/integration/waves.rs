//! Waves in a small flume, and their analysis.

use std::{f64::consts::TAU, fs};

use serde_json::Value;

use crate::support::{DAM, Folder, TIGHT, assert_near};

const FLUME: &str = "
mesh: {file: flume.geo, parameters: {length: 9, size: 0.25, band: 0.08, layer: 0.04}}
fluids: [{density: 1000, viscosity: 1e-3}, {density: 1, viscosity: 1e-5}]
gravity: [0, -9.81]
waves: {theory: jonswap, height: 0.06, period: 1.4, depth: 1.2, ramp: 0.2, generate: {from: 0, to: 3}}
boundaries: {xmin: waves, ymax: open, default: slip}
time: {end: 0.8, step: 0.04}
output: {every: 0.4, fields: false, report: false}
probes:
  a: {interface: {from: [1, -0.3], to: [1, 0.3]}}
  b: {interface: {from: [1.3, -0.3], to: [1.3, 0.3]}}
  c: {interface: {from: [1.75, -0.3], to: [1.75, 0.3]}}
";

fn flume() -> Folder {
    let folder = Folder::with_case(FLUME);
    folder.write("flume.geo", include_str!("../../meshes/flume.geo"));
    folder
}

#[test]
fn a_restart_on_other_ranks_continues_the_same_sea_and_another_seed_does_not() {
    let folder = flume();
    let run = |ranks, results, arguments: &[&str]| folder.run(ranks, results, &[arguments, &TIGHT].concat()).succeeds();
    run(1, "whole", &[]);
    run(1, "parts", &["--set", "time.end=0.4"]);
    run(2, "parts", &["--restart"]);
    run(1, "other", &["--set", "waves.seed=2"]);
    let whole = folder.table("whole/probes.csv");
    folder.table("parts/probes.csv").assert_matches(&whole, 1e-8);
    assert!((folder.table("other/probes.csv").last("a") - whole.last("a")).abs() > 1e-4);
    assert!(folder.json("parts/summary.json")["analysis"]["gauges"]["a"]["significant_height"].as_f64() > Some(0.0));
}

#[test]
fn analyse_reads_a_folder_that_has_lost_its_mesh_over_the_window_asked_for() {
    let folder = flume();
    folder.run(1, "out", &["--set", "waves.theory=airy", "--set", "time.end=0.04"]).succeeds();
    fs::remove_file(folder.path("flume.geo")).unwrap();
    // From t = 5 on, a wave with a reflection of a fifth; its linear wavenumber is 2.08122.
    let reading = |x: f64, t: f64| {
        let wave = |way: f64| 0.03 * (way * 2.08122 * x - TAU * t / 1.4).cos();
        0.3 + if t < 5.0 { 0.0 } else { wave(1.0) + 0.2 * wave(-1.0) }
    };
    let row = |t: f64| format!("{t},{},{},{}\n", reading(1.0, t), reading(1.3, t), reading(1.75, t));
    folder.write("out/probes.csv", (0..600).fold("time,a,b,c\n".to_owned(), |all, i| all + &row(0.02 * f64::from(i))));

    let arguments = ["analyse", "out", "--from", "6", "--set", "analysis.reflection=[a,b,c]"];
    folder.spindrift(1, &arguments).succeeds().says("Reflection 0.200");
    let printed = folder.spindrift(2, &[&arguments[..], &["--json"]].concat()).succeeds().stdout;
    let findings: Value = serde_json::from_str(&printed).unwrap();
    assert_near(findings["reflection"]["incident_height"].as_f64().unwrap(), 0.06, 1e-5);
    assert_near(findings["gauges"]["b"]["mean"].as_f64().unwrap(), 0.0, 1e-12);

    folder.spindrift(1, &["analyse", "out", "--from", "50"]).refuses("holds nothing of the record");
    folder.spindrift(1, &["analyse", "out", "--set", "analysis.gauges=[d]"]).refuses("`d`");
    folder.spindrift(1, &["analyse", "elsewhere"]).refuses("results folder");
}

#[test]
fn a_case_without_an_analysis_gets_the_default_one() {
    let folder = Folder::with_case(DAM);
    folder.run(1, "out", &["--set", "probes.wall={force: xmin}"]).succeeds();
    folder.spindrift(1, &["analyse", "out"]).succeeds().says("wall_x");
    folder.run(1, "bare", &[]).succeeds();
    folder.spindrift(1, &["analyse", "bare"]).refuses("probe");
}
