//! Rigid bodies against theory, on any number of ranks and across restarts.

use std::f64::consts::{PI, TAU};

use crate::support::{Folder, TIGHT, assert_near, wait_until};

const QUIET: &str = "output: {every: 100, fields: false, report: false}\n";

/// A moored box in small waves, with a fixed probe and one that it carries.
pub const AFLOAT: &str = "
mesh: {file: floating.geo, parameters: {before: 1.5, behind: 1.5, near: 0.4, layer: 0.025, size: 0.1, growth: 0.3}}
fluids: [{density: 1000, viscosity: 1e-3}, {density: 1.2, viscosity: 1.8e-5}]
gravity: [0, -9.81]
waves: {theory: airy, height: 0.02, period: 0.9, depth: 0.4, prefill: true, generate: {from: -1.5, to: -0.7}, absorb: {from: 0.7, to: 1.5}}
boundaries: {ymax: open, default: slip}
bodies:
  box:
    boundary: hull
    mass: 30
    center: [0, -0.02]
    inertia: 0.3
    start: {rotation: 8, y: 0.01}
    moorings:
      - {fairlead: [-0.15, -0.1], anchor: [-1.2, -0.4], length: 1.15, mass_per_length: 0.5, stiffness: 3000}
      - {fairlead: [0.15, -0.1], anchor: [1.2, -0.4], length: 1.15, mass_per_length: 0.5, stiffness: 3000}
time: {end: 0.4}
output: {every: 0.1, fields: false, report: false}
probes:
  deep: {pressure: [0.3, -0.2]}
  keel: {pressure: [0, -0.1], on: box}
";

/// A circle of radius 0.1, far from walls in one fluid of density 1000.
const DEEP: &str = "
mesh:
  file: floating.geo
  parameters: {radius: 0.1, depth: 3, air: 3, near: 2.5, hull_size: 0.012, layer: 0.5, size: 0.5, growth: 0.3}
fluids: [{density: 1000, viscosity: 1e-3}]
boundaries: {default: slip}
";
const DISPLACED: f64 = 1000.0 * PI * 0.01;

pub fn with_shipped_meshes(case: &str) -> Folder {
    let folder = Folder::with_case(case);
    folder.write("floating.geo", include_str!("../../meshes/floating.geo"));
    folder.write("plate.geo", include_str!("../../meshes/plate.geo"));
    folder.write("tank.geo", include_str!("../../meshes/cylinder_tank.geo"));
    folder
}

fn set<'a>(settings: &[&'a str]) -> Vec<&'a str> {
    settings.iter().flat_map(|setting| ["--set", setting]).collect()
}

#[test]
fn a_circle_of_any_mass_starts_with_its_added_mass() {
    for (ratio, scheme) in [(1e-4, "default"), (0.1, "default"), (10.0, "default"), (0.1, "paper")] {
        let mass = ratio * DISPLACED;
        let body = format!("{{boundary: hull, mass: {mass}, center: [0, 0], inertia: {}}}", 0.005 * mass);
        let folder = with_shipped_meshes(&format!(
            "{DEEP}{QUIET}gravity: [0, -9.81]\nscheme: {scheme}\nbodies: {{circle: {body}}}\ntime: {{end: 0.06}}"
        ));
        folder.run(1, "out", &[]).succeeds();
        let expected = 0.5 * 9.81 * (1.0 - ratio) / (1.0 + ratio) * 0.06 * 0.06;
        assert_near(folder.table("out/probes.csv").last("circle_y") / expected, 1.0, 0.02);
        assert!(
            scheme == "paper" || folder.table("out/history.csv").column("passes").iter().all(|&passes| passes <= 2.0)
        );
    }
}

#[test]
fn a_circle_on_a_spring_swings_with_its_added_mass_to_second_order() {
    let body = "{boundary: hull, mass: 10, free: x, start: {x: 0.004}, springs: {x: 1635}, dampers: {x: 26}}";
    let folder = with_shipped_meshes(&format!("{DEEP}{QUIET}bodies: {{circle: {body}}}\ntime: {{end: 3}}"));
    folder.run(1, "out", &[]).succeeds();
    let found = &folder.json("out/summary.json")["analysis"]["bodies"]["circle"]["x"];
    let mass = 10.0 + DISPLACED;
    assert_near(found["natural_period"].as_f64().unwrap(), TAU * (mass / 1635.0).sqrt(), 0.01);
    assert_near(found["damping"].as_f64().unwrap(), 26.0 / (2.0 * (1635.0 * mass).sqrt()), 0.005);

    let [coarse, middle, fine] = ["0.05", "0.025", "0.0125"].map(|step| {
        let time = format!("time={{end: 0.75, step: {step}}}");
        folder.run(1, step, &[&set(&[&time, "scheme={min_passes: 2}"]), &TIGHT[..]].concat()).succeeds();
        folder.table(&format!("{step}/probes.csv")).last("circle_x")
    });
    assert!((coarse - middle) / (middle - fine) > 3.4, "{coarse}, {middle}, {fine}");
}

/// A flat plate has added mass across itself alone, so pushed along y at 30 degrees it sets off to one side.
#[test]
fn the_added_mass_turns_with_the_body() {
    let body = "{boundary: plate, mass: 100, center: [0, 0], free: [x, y], start: {rotation: 30}}";
    let folder = with_shipped_meshes(&format!(
        "mesh: {{file: plate.geo, parameters: {{size: 0.05}}}}\nfluids: [{{density: 1000, viscosity: 1e-3}}]\n{QUIET}\
         gravity: [0, -9.81]\nboundaries: {{default: slip}}\nbodies: {{plate: {body}}}\ntime: {{end: 0.02, step: 0.005}}"
    ));
    folder.run(1, "out", &[]).succeeds();
    let (table, (sine, cosine), fall) =
        (folder.table("out/probes.csv"), (PI / 6.0).sin_cos(), -0.5 * 9.81 * 0.02 * 0.02);
    let (x, y) = (table.last("plate_x"), table.last("plate_y"));
    assert_near((y * cosine - x * sine) / (fall * cosine), 1.0, 0.02);
    // Ten cells miss some of the flow round the edges, and the walls add some.
    assert_near((x * cosine + y * sine) / (fall * sine), 100.0 / (100.0 + 1000.0 * PI * 0.0625), 0.04);
}

#[test]
fn a_towed_circle_feels_what_one_in_a_stream_does() {
    for wall in ["slip", "no_slip", "{wall: law, roughness: 0.002}"] {
        let folder = with_shipped_meshes(&format!("{DEEP}{QUIET}time: {{end: 0.3, step: 0.01}}"));
        let (hull, viscous) = (format!("boundaries.hull={wall}"), "fluids.0.viscosity=0.1");
        let towed = ["bodies.c={boundary: hull, motion: {translation: [-0.5*t, 0]}}", "boundaries.xmax=open"];
        let stream =
            ["bodies.c={boundary: hull, free: []}", "boundaries.xmax=open", "boundaries.xmin={velocity: [0.5, 0]}"];
        folder.run(1, "towed", &set(&[&towed[..], &[&hull, viscous]].concat())).succeeds();
        folder.run(1, "held", &set(&[&stream[..], &[&hull, viscous, "initial.velocity=[0.5, 0]"]].concat())).succeeds();
        let [towed, held] = ["towed", "held"].map(|name| folder.table(&format!("{name}/probes.csv")).last("c_force_x"));
        assert_near(towed, held, 0.05 * held.abs() + 0.05);
    }
}

#[test]
fn a_neutral_circle_stays_with_the_fluid_of_a_shaken_tank_and_a_light_one_runs_ahead() {
    for ratio in [1.0, 0.2] {
        let body = format!("{{boundary: hull, mass: {}, free: [x, y]}}", ratio * DISPLACED);
        let case = format!(
            "{DEEP}{QUIET}motion: {{translation: [t^2, 0]}}\nbodies: {{c: {body}}}\ntime: {{end: 0.1, step: 0.01}}"
        );
        let folder = with_shipped_meshes(&case);
        folder.run(1, "out", &[]).succeeds();
        assert_near(folder.table("out/probes.csv").last("c_x"), 0.01 * (1.0 - ratio) / (1.0 + ratio), 1.5e-4);
    }
}

#[test]
fn ranks_agree_and_a_killed_run_goes_on_with_others() {
    let folder = with_shipped_meshes(AFLOAT);
    folder.run(1, "one", &TIGHT).succeeds();
    folder.run(3, "three", &TIGHT).succeeds();
    let whole = folder.table("one/probes.csv");
    folder.table("three/probes.csv").assert_matches(&whole, 1e-6);

    let arguments = [&["run", "case.yaml", "-o", "killed", "--set", "checkpoint.every=0.1"], &TIGHT[..]].concat();
    let mut child = folder.command(1, &arguments).spawn().unwrap();
    wait_until(&mut child, || {
        folder.list("killed/checkpoints").iter().filter(|name| name.ends_with(".ckpt")).count() > 1
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    for change in ["bodies.box.center=[0, 0]", "bodies.box={boundary: hull, motion: {rotation: t}}"] {
        folder.run(1, "killed", &["--restart", "--set", change]).refuses("puts the mesh elsewhere");
    }
    folder.run(2, "killed", &[&["--restart"], &TIGHT[..]].concat()).succeeds().says("restarting from");
    folder.table("killed/probes.csv").assert_matches(&whole, 1e-8);
    assert_eq!(folder.frame_times("killed/bodies.pvd"), folder.frame_times("one/bodies.pvd"));
}

#[test]
fn probes_stay_in_space_or_ride_with_the_body_under_both_transports() {
    for transport in ["local", "global"] {
        let folder = with_shipped_meshes(AFLOAT);
        let scheme = format!("scheme.transport={transport}");
        let sunk = "bodies.box={boundary: hull, motion: {translation: [0, -0.03*(1-cos(pi*t/4))]}}";
        let zones = "waves={theory: calm, generate: {from: -1.5, to: -0.7}, absorb: {from: 0.7, to: 1.5}}";
        folder
            .run(2, "out", &set(&[&scheme, sunk, zones, "time.end=4", "probes.under={pressure: [0, -0.13]}"]))
            .succeeds();
        let table = folder.table("out/probes.csv");
        let gain = |name: &str| table.last(name) - table.column(name)[0];
        assert_near(gain("deep"), 0.0, 25.0);
        assert_near(gain("keel"), 9810.0 * 0.06, 25.0);
        assert_near(gain("box_force_y"), 9810.0 * 0.06 * 0.3, 10.0);
        assert!(table.column("under")[0] > 1000.0 && table.last("under").is_nan());
    }
}

#[test]
fn a_box_in_six_motions_returns_as_its_stiffness_says() {
    let folder = with_shipped_meshes(&format!(
        "{QUIET}
mesh:
  file: tank.geo
  parameters: {{square: 1, half: 0, length: 1.6, width: 1.6, depth: 0.4, air: 0.3, cylinder_x: 0.8, radius: 0.15, draft: 0.08,
                freeboard: 0.1, size: 0.25, cylinder_size: 0.06, band: 0.05, layer: 0.03, growth: 0.6}}
fluids: [{{density: 1000, viscosity: 1e-3}}, {{density: 1.2, viscosity: 1.8e-5}}]
gravity: [0, 0, -9.81]
initial: {{fill: [distance: -z]}}
boundaries: {{zmax: open, default: slip}}
bodies:
  box: {{boundary: cylinder, mass: 7.21, center: [0.8, 0, -0.03], inertia: [0.07, 0.07, 0.1], start: {{roll: 6, yaw: 20}}}}
time: {{end: 1.2}}"
    ));
    let check = folder.spindrift(2, &["check", "case.yaml"]).succeeds();
    let after = |word: &str| -> f64 {
        let rest = check.stdout.split_once(word).unwrap_or_else(|| panic!("{word}: {}", check.stdout)).1;
        rest.split([' ', ',', '\n']).next().unwrap().parse().unwrap()
    };
    assert_near(after("displaced mass "), 7.21, 0.04);
    assert_near(after("heave "), 998.8 * 9.81 * 0.09, 10.0);
    assert_near(after(", roll "), 9810.0 * (0.3f64.powi(4) / 12.0 - 0.0072 * 0.01), 0.2);
    let estimate: f64 =
        check.stdout.split_once("estimated").unwrap().1.split_once("roll ").unwrap().1[..4].parse().unwrap();
    folder.run(2, "out", &[]).succeeds();
    let found =
        folder.json("out/summary.json")["analysis"]["bodies"]["box"]["roll"]["natural_period"].as_f64().unwrap();
    assert_near(found / estimate, 1.0, 0.1);
    // It rolls about its own axis, however it is headed.
    let table = folder.table("out/probes.csv");
    assert!(table.column("box_pitch").iter().all(|pitch| pitch.abs() < 0.5));
    assert_near(table.last("box_yaw"), 20.0, 1.0);
}

#[test]
fn two_bodies_push_each_other_through_the_fluid() {
    let folder = Folder::with_case(&format!(
        "{QUIET}
mesh: {{file: pair.geo}}
fluids: [{{density: 1000, viscosity: 1e-3}}]
boundaries: {{default: slip}}
bodies:
  driven: {{boundary: left, motion: {{record: push.csv}}}}
  free: {{boundary: right, mass: {DISPLACED}, free: [x, y]}}
time: {{end: 0.1, step: 0.01}}"
    ));
    folder.write("push.csv", "t,x [mm]\n0,0\n0.025,0.625\n0.05,2.5\n0.075,5.625\n0.1,10\n");
    folder.write(
        "pair.geo",
        r#"SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 4}; Disk(2) = {-0.25, 0, 0, 0.1}; Disk(3) = {0.25, 0, 0, 0.1};
BooleanDifference{Surface{1}; Delete;}{Surface{2, 3}; Delete;}
Physical Curve("left") = Curve In BoundingBox{-0.4, -1, -1, 0, 1, 1};
Physical Curve("right") = Curve In BoundingBox{0, -1, -1, 0.4, 1, 1};
Physical Surface("fluid") = Surface{:};
Field[1] = MathEval; Field[1].F = "0.012 + 0.15 * (Sqrt((Abs(x) - 0.25)^2 + y^2) - 0.1)"; Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;"#,
    );
    folder.run(2, "out", &[]).succeeds();
    // A neutral circle goes with the flow at its centre, which is that of a dipole.
    let table = folder.table("out/probes.csv");
    assert_near(table.last("driven_x"), 0.01, 1e-12);
    assert_near(table.last("free_x") / (0.01 * (0.1f64 / 0.495).powi(2)), 1.0, 0.06);
}

#[test]
fn a_flap_sweeps_its_volume_and_one_that_would_pump_a_closed_tank_is_refused() {
    let folder = Folder::with_case(&format!(
        "{QUIET}
mesh: {{box: {{min: [0, -0.4, 0], max: [1, 0.2, 0.1], cells: [16, 18, 1]}}}}
fluids: [{{density: 1000, viscosity: 5}}, {{density: 1.2, viscosity: 1.8e-5}}]
gravity: [0, -9.81, 0]
initial: {{fill: [distance: -y]}}
boundaries: {{ymax: open, default: slip}}
bodies: {{flap: {{boundary: xmin, center: [0, -0.4, 0], motion: {{rotation: [0, 0, -10*(1-cos(pi*t/5))]}}}}}}
time: {{end: 5}}
probes: {{level: {{wetted: {{from: [0.6, -0.4, 0.05], to: [0.6, 0.2, 0.05]}}}}}}"
    ));
    folder.run(2, "out", &[]).succeeds();
    let slope = 20f64.to_radians().tan();
    assert_near(folder.table("out/probes.csv").last("level"), (1.0 - (1.0 - 0.8 * slope).sqrt()) / slope, 0.002);
    let history = folder.table("out/history.csv");
    assert!(history.last("volume_corrected") < 1e-3 * history.last("volume"));
    folder.spindrift(1, &["check", "case.yaml", "--set", "boundaries.ymax=slip"]).refuses("volume of a closed tank");
    folder.spindrift(1, &["check", "case.yaml", "--set", "bodies.flap.center=[0.1, -0.4, 0]"]).refuses("would tear it");
}

#[test]
fn the_mesh_takes_large_motions_together_and_a_larger_one_ends_the_run_with_a_checkpoint() {
    let folder = with_shipped_meshes(AFLOAT);
    let large =
        "bodies.box={boundary: hull, center: [0, 0], motion: {translation: [0.3*t^2/2, -0.05*t], rotation: 15*t}}";
    folder.run(1, "large", &set(&[large, "time.end=2"])).succeeds();

    let run = folder.run(3, "sunk", &set(&["bodies.box={boundary: hull, mass: 200, free: y}", "time.end=3"]));
    run.exits(3).says("would sink to the bed").says("the mesh cannot follow the body `box`").says("the cell at (");
    let heave = folder.table("sunk/probes.csv").last("box_y");
    assert!((-0.3..-0.18).contains(&heave), "{heave}");
    let step = folder.json("sunk/summary.json")["steps"].as_u64().unwrap();
    assert!(folder.list("sunk/checkpoints").contains(&format!("step_{step:09}.ckpt")));
}

#[test]
fn check_warns_of_bodies_out_of_balance_and_refuses_impossible_ones() {
    let folder = with_shipped_meshes(AFLOAT);
    let check = |setting: &str| folder.spindrift(1, &["check", "case.yaml", "--set", setting]);
    assert!(!check("bodies.box.start={y: 0.05, rotation: 25}").succeeds().stderr.contains("the body would"));
    check("bodies.box.mass=45").succeeds().says("would sink by 0.06");
    check("bodies.box.mass=10").succeeds().says("would jump up by");
    check("bodies.box.center=[0, 0.06]").succeeds().says("would capsize");
    for (setting, cause) in [
        ("bodies.box.inertia=-1", "no body has this inertia"),
        ("bodies.box.inertia=300", "check the units"),
        ("bodies.box.inertia=null", "`inertia` is missing"),
        ("bodies.box.mass=null", "`mass` is missing"),
        ("bodies.box.moorings.0.length=0.5", "cannot reach"),
        (
            "bodies.box.moorings.0={fairlead: [0, -0.1], anchor: [0, -0.4], length: 0.28, mass_per_length: 0, stiffness: 1e9}",
            "cannot reach",
        ),
        ("bodies.box.free=[x, rotaton]", "rotation"),
        ("bodies.box.free=[pitch]", "the mesh is 2D"),
        ("bodies.box.boundary=hul", "Did you mean `hull`"),
        ("bodies.box.boundary=ymax", "is no wall"),
        ("bodies.box.boundary=xmin", "would tear it"),
        ("bodies.other={boundary: hull, free: []}", "another body"),
        ("bodies.box.start.y=-0.29", "cannot follow the body `box` to its start"),
        ("bodies.box={boundary: hull, mass: 30, free: y, springs: {x: 5}}", "not in `free`"),
        ("bodies.box={boundary: hull, motion: {translation: ['if(t > 0.2, 0.01, 0)', 0]}}", "would jump at t = 0.2"),
        ("probes.keel.on=bx", "unknown body"),
        ("probes.box={velocity: [1, -0.1]}", "has a column `box_x` already"),
    ] {
        check(setting).refuses(cause);
    }
}
