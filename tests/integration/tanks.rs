//! Tanks that mesh themselves, and the meshes that runs keep.

use std::{f64::consts::PI, fs};

use crate::support::{Folder, TIGHT, assert_near, finish};

const WATER_AND_AIR: &str = "fluids: [{density: 1000, viscosity: 1e-3}, {density: 1.2, viscosity: 1.8e-5}]
output: {every: 100, fields: false, report: false}
";

/// A coarse half tank round the structure `pile`, with waves that are 1.72 long.
fn tank(pile: &str) -> Folder {
    Folder::with_case(&format!(
        "{WATER_AND_AIR}mesh: {{tank: {{width: 2.6, half: true, refine: 0.35, structures: {{pile: {pile}}}}}}}
gravity: [0, 0, -9.81]
waves: {{theory: stokes2, height: 0.06, period: 1.05, depth: 0.9}}
time: {{end: 0.02}}
probes: {{load: {{force: pile}}}}"
    ))
}

const PILE: &str = "{cylinder: {from: [0, 0, -0.4], to: [0, 0, 0.4], radius: 0.1}}";

fn flume(structures: &str, more: &str) -> Folder {
    Folder::with_case(&format!(
        "{WATER_AND_AIR}mesh: {{tank: {{refine: 0.5, structures: {structures}}}}}\ngravity: [0, -9.81]\n{more}"
    ))
}

#[test]
fn a_shape_a_step_file_and_an_stl_file_get_the_same_buoyancy() {
    let forms = [
        PILE,
        "{file: pile.step, scale: 0.001}",
        "{file: pile.stl, scale: 0.001, rotation: [0, 0, 30]}",
        "{file: pile.step}",
    ];
    for (index, form) in forms.into_iter().enumerate() {
        let folder = tank(form);
        folder.write(
            "pile.geo",
            r#"SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, -400, 0, 0, 800, 100}; Save "pile.step";
Mesh.StlAngularDeflection = 0.1; Mesh.Binary = 1; Save "pile.stl";
"#,
        );
        finish(folder.program("gmsh").args(["pile.geo", "-parse_and_exit"]).spawn().unwrap()).succeeds();
        let run = folder.run(1 + index % 2, "out", &["--set", "mesh.tank.structures.pile.size=0.01"]).succeeds();
        assert_eq!(run.stderr.contains("the file's own unit"), index == 3, "{}", run.stderr);
        assert_near(folder.table("out/probes.csv").column("load_z")[0] / (9810.0 * 0.5 * PI * 0.01 * 0.4), 1.0, 0.02);
    }
}

#[test]
fn structures_may_stand_on_the_bed_lie_submerged_overlap_and_span_the_tank() {
    let folder = tank("{cylinder: {from: [0, 0, -2], to: [0, 0, 2], radius: 0.15}}");
    let settings = [
        "mesh.tank.structures.foot={box: {min: [-0.3, -0.3, -0.9], max: [0.3, 0.3, -0.7]}}",
        "mesh.tank.structures.beam={box: {min: [1.5, -3, -0.5], max: [1.8, 3, -0.3]}}",
        "mesh.tank.structures.ball={sphere: {center: [-1, 0.6, -0.4], radius: 0.2}}",
        "probes={beam: {force: beam}, ball: {force: ball}}",
    ];
    folder.run(2, "out", &settings.iter().flat_map(|setting| ["--set", setting]).collect::<Vec<_>>()).succeeds();
    let table = folder.table("out/probes.csv");
    assert_near(table.column("beam_z")[0] / (9810.0 * 0.3 * 1.3 * 0.2), 1.0, 0.005);
    assert_near(table.column("ball_z")[0] / (9810.0 * 4.0 / 3.0 * PI * 0.008), 1.0, 0.12);
    assert!(folder.table("out/history.csv").last("max_speed") < 0.02);
}

#[test]
fn a_whole_barge_floats_level_in_a_core_that_touches_no_wall() {
    let folder = tank("{box: {min: [-0.3, -0.2, -0.1], max: [0.3, 0.2, 0.1]}, rotation: [0, 0, 25]}");
    let body = "bodies.b={boundary: pile, mass: 24.03, center: [0, 0, -0.02], inertia: [0.4, 0.8, 1]}";
    let settings = ["mesh.tank.half=false", "waves=null", "time.end=0.2", body];
    folder.run(2, "out", &settings.map(|setting| ["--set", setting]).concat()).succeeds();
    let table = folder.table("out/probes.csv");
    assert_near(table.last("b_z"), 0.0, 5e-4);
    assert_near(table.last("b_roll").hypot(table.last("b_pitch")), 0.0, 0.2);
}

#[test]
fn an_empty_flume_makes_its_wave_whichever_way_it_runs() {
    for direction in ["1", "-1"] {
        let waves = format!(
            "waves: {{theory: stokes2, height: 0.05, period: 1, depth: 0.6, level: 2, direction: [{direction}, 0]}}"
        );
        let folder = flume("{}", &format!("{waves}\ntime: {{end: 8}}"));
        folder.run(1, "out", &[]).succeeds();
        assert_near(
            folder.json("out/summary.json")["analysis"]["gauges"]["incident"]["height"].as_f64().unwrap(),
            0.05,
            0.003,
        );
    }
}

#[test]
fn a_current_passes_a_bump_at_its_own_rate() {
    let more = "waves: {theory: calm, current: 0.5, depth: 0.5}\ntime: {end: 2}\nprobes: {out: {flow_rate: xmax}}";
    let folder = flume("{bump: {polygon: [[0, -0.5], [0.4, -0.45], [0.8, -0.5]]}}", more);
    folder.run(1, "out", &[]).succeeds();
    assert_near(folder.table("out/probes.csv").last("out"), 0.25, 0.01);
}

const FLOAT: &str = "{hull: {sphere: {center: [0, 0], radius: 0.0762}}}";
const LET_GO: &str = "bodies: {c: {boundary: hull, mass: 9.132, free: [y], start: {y: 0.00762}}}\ntime: {end: 0.2}";

#[test]
fn without_waves_the_tank_follows_a_body_and_its_script_gives_the_same_run() {
    let folder = flume(FLOAT, LET_GO);
    folder
        .spindrift(1, &["check", "case.yaml"])
        .succeeds()
        .says("laid out for a wavelength of 0.5")
        .says("on one core");
    folder.run(1, "out", &["--set", "time.end=0.5"]).succeeds();
    // The first trough of Maskell and Ursell's linear solution.
    assert_near(folder.table("out/probes.csv").column("c_y").into_iter().fold(0.0, f64::min), -0.00488, 0.0005);

    folder.spindrift(1, &["mesh", "case.yaml", "--set", "time.end=0.5"]).succeeds();
    folder.spindrift(1, &["mesh", "case.yaml"]).refuses("--overwrite");
    for (case, settings) in
        [("case_meshed.yaml", &[][..]), ("case_meshed.yaml", &["--set", "mesh.file=case.msh"]), ("out/case.yaml", &[])]
    {
        folder.spindrift(1, &[&["run", case, "-o", "again", "--overwrite"], settings].concat()).succeeds();
        folder.table("again/probes.csv").assert_matches(&folder.table("out/probes.csv"), 1e-9);
    }
}

#[test]
fn a_restart_needs_no_gmsh_and_still_refuses_another_mesh() {
    let on_a_script = Folder::with_case(
        &crate::support::DAM
            .replace("box: {min: [0, 0], max: [0.6, 0.45], cells: [16, 12]}", "file: r.geo, parameters: {size: 0.05}"),
    );
    on_a_script.write(
        "r.geo",
        "DefineConstant[size = 1]; Mesh.MeshSizeMax = size;
SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 0.6, 0.45};\n",
    );
    for (folder, change) in [(flume(FLOAT, LET_GO), "mesh.tank.refine=0.4"), (on_a_script, "mesh.parameters.size=0.04")]
    {
        let until = |end: &'static str| ["--set", end, "--set", "output.every=0.05"];
        folder.run(1, "whole", &[&until("time.end=0.1")[..], &TIGHT].concat()).succeeds();
        folder.run(1, "out", &[&until("time.end=0.05")[..], &TIGHT].concat()).succeeds();
        folder.run(1, "out", &["--restart", "--set", change]).refuses("mesh");
        let arguments = [&["run", "case.yaml", "-o", "out", "--restart"][..], &until("time.end=0.1"), &TIGHT].concat();
        finish(folder.command(2, &arguments).env("SPINDRIFT_GMSH", "/bin/false").spawn().unwrap()).succeeds();
        folder.table("out/probes.csv").assert_matches(&folder.table("whole/probes.csv"), 1e-6);
    }
}

#[test]
fn a_mesh_that_no_run_wrote_is_left_alone() {
    let folder = flume(FLOAT, LET_GO);
    folder.write("out/mesh.msh", "mine");
    folder.run(1, "out", &["--set", "time.end=0.01"]).succeeds().says("the mesh is not kept");
    assert_eq!(fs::read(folder.path("out/mesh.msh")).unwrap(), b"mine");
}

#[test]
fn doubtful_tanks_are_warned_of_and_impossible_ones_refused() {
    let folder = tank(PILE);
    let check = |setting: &str| folder.spindrift(1, &["check", "case.yaml", "--set", "time.end=9", "--set", setting]);
    assert!(!check("mesh.tank.half=true").succeeds().stderr.contains("resonate"));
    check("mesh.tank.width=1.72").succeeds().says("1.00 wavelengths wide").says("will resonate across");
    check("time.end=2").succeeds().says("the waves settle at the structures only by");
    check("mesh.tank.structures.pile.translation=[0, 0.05, 0]").succeeds().says("its mirror image differs");
    check("mesh.tank.structures.pile.scale=1000").exits(2).says("looks like the wrong unit");
    folder.write("open.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 2 0\nendloop\nendfacet\nendsolid\n");
    folder.write("cut.step", "ISO-10303-21;\nHEADER;");
    for (setting, cause) in [
        ("mesh.tank.structures.pile={file: open.stl}", "not closed: there is a hole around (1.0, 1.0, 0.0)"),
        ("mesh.tank.structures.pile={file: cut.step}", "cut off"),
        ("mesh.tank.structures.pile={file: absent.stl}", "cannot be read"),
        ("mesh.tank.structures.pile.translation=[0, -1, 0]", "outside the tank"),
        ("mesh.tank.structures.core={sphere: {center: [0, 0, 0], radius: 0.05}}", "within another structure"),
        ("mesh.tank.structures.xmin={sphere: {center: [1, 0, 0], radius: 0.05}}", "taken by the tank"),
        ("mesh.tank.structures.pile={polygon: [[0, 0], [1, 0], [1, 1]]}", "a shape of 2D"),
        ("mesh.tank.refine=300", "lower `refine`"),
        ("waves.direction=[1, 1, 0]", "give the structures a `rotation`"),
        ("gravity=[0, -9.81]", "has no effect in 2D"),
    ] {
        check(setting).refuses(cause);
    }
    flume("{bow: {polygon: [[0, 0], [2, 1], [2, 0], [0, 2]]}}", "time: {end: 1}")
        .spindrift(1, &["check", "case.yaml"])
        .refuses("crosses itself");
}
