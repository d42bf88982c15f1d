//! Initial shapes, inlets and moving tanks against answers from geometry and statics.

use crate::support::{Folder, Table};

const TANK: &str = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [25, 25]}}
fluids: [{name: water, density: 1000, viscosity: 1e-3}, {name: air, density: 1, viscosity: 1e-5}]
gravity: [0, -9.81]
initial: {fill: [{distance: 0.5 - y}]}
boundaries: {default: slip}
time: {end: 1e-3}
";

/// The probes and the history.
fn run(settings: &[&str]) -> [Table; 2] {
    let folder = Folder::with_case(TANK);
    let arguments: Vec<_> = settings.iter().flat_map(|setting| ["--set", setting]).collect();
    folder.run(1, "out", &arguments).succeeds();
    ["out/probes.csv", "out/history.csv"].map(|file| folder.table(file))
}

#[test]
fn boxes_make_no_interface_along_walls_or_where_they_meet() {
    let [_, history] =
        run(&["initial.fill=[{box: {min: [0, 0], max: [0.4, 1]}}, {box: {min: [0.4, 0], max: [1, 1]}}]"]);
    assert!(history.column("phi_min")[0] > 1.0 - 1e-9);
}

#[test]
fn the_volume_grows_by_what_an_inlet_brings() {
    let inlet = "boundaries={ymin: {velocity: [0, 0.2], phi: 1}, ymax: open, default: slip}";
    let [probes, history] =
        run(&[inlet, "time.end=0.5", "probes={level: {interface: {from: [0.5, 0], to: [0.5, 1]}}}"]);
    assert!((history.last("volume") - history.column("volume")[0] - 0.1).abs() < 1e-6);
    assert!(history.last("volume_corrected") < 1e-4 && (probes.last("level") - 0.6).abs() < 2e-3);
}

#[test]
fn water_stays_level_in_a_tank_that_tilts_slowly() {
    let motion = "motion={rotation: 5*(1 - cos(pi*t/8)), center: [0.5, 0.5]}";
    let [probes, _] = run(&[motion, "time.end=8", "probes={right: {interface: {from: [0.9, 0], to: [0.9, 1]}}}"]);
    assert!((probes.last("right") - (0.5 - 0.4 * 10f64.to_radians().tan())).abs() < 4e-3, "{}", probes.last("right"));
}

/// At a spin of 1 and a speed of 1 along x, `p = rho (r^2 / 2 - 2 y)`.
#[test]
fn a_stream_through_a_spinning_frame_feels_centrifugal_and_coriolis_forces() {
    let [probes, _] = run(&[
        "fluids=[{density: 3, viscosity: 1e-3}]",
        "gravity=[0, 0]",
        "initial={velocity: [1, 0]}",
        "boundaries={xmin: {velocity: [1, 0]}, xmax: {velocity: [1, 0]}, default: slip}",
        "motion={rotation: 180*t/pi}",
        "time.end=0.1",
        "probes={a: {pressure: [0.2, 0.2]}, b: {pressure: [0.8, 0.6]}}",
    ]);
    let expected = 3.0 * ((1.0 - 0.08) / 2.0 - 2.0 * 0.4);
    assert!((probes.last("b") - probes.last("a") - expected).abs() < 0.01, "{}", probes.last("b") - probes.last("a"));
}

#[test]
fn frames_that_were_not_asked_for_leave_a_fixed_step_whole() {
    let [_, history] = run(&["time={end: 0.05, step: 0.01}"]);
    assert_eq!(history.last("step"), 5.0);
}
