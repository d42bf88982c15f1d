//! Inlets by flow rate, outlets by level, records, currents, and the probes of flow rates.

use crate::support::{Folder, TIGHT, Table, assert_near};

const CHANNEL: &str = "
mesh: {box: {min: [0, 0], max: [2, 0.5], cells: [24, 20]}}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, -9.81]
boundaries: {xmin: {flow_rate: 0.1}, xmax: {level: 0.25}, ymax: open, default: slip}
time: {end: 1}
output: {every: 0.5, fields: false, report: false}
probes:
  depth: {wetted: {from: [1, 0], to: [1, 0.5]}}
  in: {flow_rate: xmin}
  out: {flow_rate: xmax}
  lid: {flow_rate: ymax}
  halfway: {flow_rate: {point: [1.01, 0], normal: [2, 0]}}
";
const SOLID: [&str; 4] = [
    "mesh.box={min: [0, 0, 0], max: [2, 0.5, 0.4], cells: [12, 12, 3], element: tet}",
    "gravity=[0, -9.81, 0]",
    "probes.depth.wetted={from: [1, 0, 0.2], to: [1, 0.5, 0.2]}",
    "probes.halfway.flow_rate={point: [1.01, 0, 0], normal: [1, 0, 0]}",
];
const POOL: &str = "initial={fill: [distance: 0.25 - y]}";

fn arguments<'a>(settings: &[&'a str]) -> Vec<&'a str> {
    settings.iter().flat_map(|setting| ["--set", setting]).collect()
}

/// The probes and the history.
fn solve(folder: &Folder, ranks: usize, settings: &[&str]) -> [Table; 2] {
    folder.run(ranks, "out", &[&arguments(settings)[..], &["--overwrite"]].concat()).succeeds();
    ["out/probes.csv", "out/history.csv"].map(|name| folder.table(name))
}

fn channel(settings: &[&str]) -> [Table; 2] {
    solve(&Folder::with_case(CHANNEL), 1, settings)
}

#[test]
fn still_water_and_its_air_stay_still() {
    for settings in [&["mesh.box.element=triangle"][..], &SOLID, &["boundaries.xmin={level: 0.25}"]] {
        let [probes, history] = channel(&[&["boundaries.xmin.flow_rate=0"], settings].concat());
        assert_near(probes.last("depth"), 0.25, 1e-4);
        assert!(history.last("max_speed") < 2e-3, "{settings:?}: {}", history.last("max_speed"));
    }
}

#[test]
fn a_level_holds_in_either_direction_and_scheme_and_in_supercritical_flow() {
    let fast = ["boundaries.xmin.flow_rate=0.75", "initial.velocity=[3*(y < 0.3), 0]", "time.end=2"];
    let global = ["scheme.transport=global"];
    for (settings, flow) in
        [(&[][..], 0.1), (&["boundaries.xmin.flow_rate=-0.08"], -0.08), (&fast, 0.75), (&global, 0.1), (&SOLID, 0.1)]
    {
        let [probes, _] = channel(&[&["time.end=14"], settings].concat());
        assert_near(probes.last("depth"), 0.25, 0.003);
        for found in [probes.last("out"), probes.last("halfway"), -probes.last("in")] {
            assert_near(found / flow, 1.0, 0.02);
        }
    }
}

/// Without friction the slope of the surface accelerates the stream by g dh / L, and the boundaries' lags halve that.
#[test]
fn two_levels_drive_a_stream() {
    let [probes, _] = channel(&["boundaries.xmin={level: 0.255}", "time.end=8"]);
    assert_near(probes.last("halfway") / (0.25 * 9.81 * 0.005 / 2.0 * 8.0), 0.55, 0.15);
}

#[test]
fn a_long_wave_leaves() {
    let hump = "initial={fill: [distance: 0.25 + 0.03*exp(-((x - 1)/0.5)^2) - y]}";
    let [probes, _] = channel(&[hump, "boundaries.xmin.flow_rate=0", "time.end=6"]);
    let depths = probes.column("depth");
    depths[depths.len() * 3 / 4..].iter().for_each(|&depth| assert_near(depth, 0.25, 0.0015));
}

#[test]
fn a_dry_channel_fills_from_either_end() {
    let dry = "initial={fill: [distance: -1]}";
    let [_, history] = channel(&["boundaries.xmax=slip", "boundaries.xmin.flow_rate=0.05", "time.end=2"]);
    assert_near(history.last("volume"), 0.1, 0.002);
    let [probes, _] = channel(&[dry, "boundaries.xmin=slip", "boundaries.xmax.level=0.15", "time.end=15"]);
    assert_near(probes.last("depth"), 0.15, 0.01);
}

#[test]
fn flow_rates_make_up_the_volume_account() {
    for (ranks, settings) in [(1, &[][..]), (3, &SOLID[..])] {
        let folder = Folder::with_case(CHANNEL);
        let [probes, history] = solve(&folder, ranks, &[settings, &["scheme.volume_correction=false"]].concat());
        let volume_of =
            |name: &str| probes.column(name).iter().zip(history.column("dt")).map(|(rate, dt)| rate * dt).sum::<f64>();
        let gained = history.last("volume") - history.column("volume")[0];
        assert_near(-volume_of("in") - volume_of("out") - volume_of("lid"), gained, 2e-3 * gained);
        assert_near(volume_of("in_total") + volume_of("out_total") + volume_of("lid_total"), 0.0, 2e-3 * gained);
    }
    // With the lid shut, all that enters must cross every plane.
    let [probes, _] = channel(&["boundaries.ymax=slip", "petsc.flow_ksp_rtol=1e-10"]);
    assert_near(probes.last("halfway_total"), -probes.last("in_total"), 2e-3);
}

#[test]
fn records_drive_a_flow_rate_a_level_and_a_velocity() {
    let folder = Folder::with_case(CHANNEL);
    folder.write("log.csv", "Station 4\nt [s];Q [l/s];stage [mm];u\n0;0;250;0\n1;60;255;0,1\n20;60;300;0,1\n");
    let rate = "boundaries.xmin.flow_rate={record: log.csv, column: Q}";
    let [_, history] = solve(&folder, 1, &[rate, POOL, "boundaries.xmax=no_slip", "time.end=2"]);
    assert_near(history.last("volume") - history.column("volume")[0], 0.03 + 0.06, 5e-4);
    let saved = folder.path("out/case.yaml");
    Folder::new().spindrift(1, &["check", saved.to_str().unwrap()]).succeeds();

    let level = "boundaries.xmax.level={record: log.csv, column: stage}";
    let [probes, _] = solve(&folder, 1, &[level, "boundaries.xmin=slip", "time.end=20"]);
    assert_near(probes.last("depth"), 0.3, 0.002);

    let [probes, _] =
        solve(&folder, 1, &["boundaries.xmin={velocity: [{record: log.csv, column: u}, 0]}", "time.end=1.5"]);
    assert_near(probes.last("in_total"), -0.05, 1e-9);
    folder.run(1, "late", &arguments(&[rate, "time.end=30"])).refuses("covers times 0 to 20");
}

#[test]
fn an_inlet_runs_full_in_a_floor_and_with_one_fluid() {
    let [probes, _] =
        channel(&["boundaries.xmin=slip", "boundaries.ymin={flow_rate: 0.02}", "probes.in.flow_rate=ymin"]);
    assert_near(probes.last("in"), -0.02, 1e-9);
    let pipe = [
        "fluids=[{density: 1, viscosity: 0.1}]",
        "gravity=null",
        "boundaries={xmin: {flow_rate: 0.1}, xmax: open, default: no_slip}",
    ];
    let [probes, _] = channel(&pipe);
    assert_near(probes.last("out"), 0.1, 1e-3);
}

#[test]
fn a_calm_current_passes_inlet_zones_and_outlet() {
    let calm =
        "waves={theory: calm, current: 0.3, level: 0.25, generate: {from: 0, to: 0.5}, absorb: {from: 1.5, to: 2}}";
    let [probes, _] = channel(&[calm, "boundaries.xmin=waves", "time.end=4"]);
    assert_near(probes.last("depth"), 0.25, 5e-4);
    assert_near(probes.last("halfway"), 0.075, 5e-4);
}

#[test]
fn neither_ranks_nor_a_restart_change_a_rough_channel() {
    let folder = Folder::with_case(CHANNEL);
    let rough = [
        "boundaries.ymin={wall: law, roughness: 0.01}",
        "probes.bed.force=ymin",
        "probes.lid=null",
        "time={end: 1, step: 0.02}",
    ];
    let run = |ranks: usize, results: &str, more: &[&str]| {
        folder.run(ranks, results, &[&arguments(&rough)[..], more, &TIGHT].concat()).succeeds();
        folder.table(&format!("{results}/probes.csv"))
    };
    let whole = run(1, "whole", &[]);
    run(3, "shared", &[]).assert_matches(&whole, 1e-6);
    run(1, "parts", &["--set", "time.end=0.5"]);
    run(2, "parts", &["--restart"]).assert_matches(&whole, 1e-6);
}

#[test]
fn what_cannot_be_a_channel_is_refused() {
    let folder = Folder::with_case(CHANNEL);
    let blocked =
        "waves={theory: airy, height: 0.01, period: 0.8, depth: 0.25, level: 0.25, current: -0.4, prefill: true}";
    for (settings, cause) in [
        (&["gravity=null"][..], "a level needs gravity"),
        (&["boundaries.xmax.level=25"], "lies above the mesh"),
        (&["boundaries.xmin.flow_rate=0.1*y"], "a formula of t alone"),
        (&["boundaries.xmin.flow_rate=1/t"], "is not finite"),
        (&["boundaries.xmin.level=0.2"], "has both `flow_rate` and `level`"),
        (&["boundaries.xmax=slip", "boundaries.ymax=slip"], "net inflow"),
        (&["boundaries.ymin={wall: slip, roughness: 0.01}"], "except with `wall: law`"),
        (&["boundaries.xmin.flow_rate={record: none.csv, column: q}"], "none.csv"),
        (&["probes.halfway.flow_rate.point=[3, 0]"], "outside the mesh"),
        (&["probes.halfway.flow_rate.normal=[0, 0]"], "has no length"),
        (&[blocked], "blocks these waves"),
        (
            &["waves={theory: calm, current: 0.2, level: 0.25}", "boundaries.xmax=slip"],
            "only walls at the downstream end",
        ),
    ] {
        folder.run(1, "out", &arguments(settings)).refuses(cause);
    }
}
