//! Ordinary mistakes, and ordinary cases, that could give a wrong answer in silence.

use crate::support::{Folder, assert_near};

const WATER: &str = "
fluids: [{name: water, density: 1000, viscosity: 1e-3}, {name: air, density: 1.2, viscosity: 1.8e-5}]
output: {every: 1, fields: false, report: false}";
const FLUME: &str = "
mesh: {box: {min: [0, -0.5], max: [8, 0.2], cells: [120, 35]}}
gravity: [0, -9.81]
waves: {theory: stokes2, height: 0.08, period: 1.2, depth: 0.5, generate: {from: 0, to: 2}, absorb: {from: 5, to: 8}}
boundaries: {xmin: waves, ymax: open, default: slip}
time: {end: 1}";

/// Water and air in a geometry of boxes, which are 0.1 deep in 3D. `AddBox` makes one from `n`, `x`, `y`, `dx` and `dy`.
fn in_geometry(dim: usize, script: &str, case: &str) -> Folder {
    let (block, entity) = match dim {
        2 => ("Rectangle(n) = {x, y, 0, dx, dy};", "Surface"),
        _ => ("Box(n) = {x, y, 0, dx, dy, 0.1};", "Volume"),
    };
    let third = |text: &str| {
        text.replace(", Z0", if dim == 2 { "" } else { ", 0" }).replace(", Z1", if dim == 2 { "" } else { ", 0.1" })
    };
    let folder =
        Folder::with_case(&third(&format!("mesh: {{file: tank.geo}}\ngravity: [0, -9.81, Z0]{WATER}\n{case}")));
    let script = script.replace("Part", entity).replace("Side", if dim == 2 { "Curve" } else { "Surface" });
    let size = if dim == 2 { 0.02 } else { 0.04 };
    folder.write(
        "tank.geo",
        format!("SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = {size};\nMacro AddBox\n{block}\nReturn\n{script}\n"),
    );
    folder
}

fn block(n: usize, [x, y, dx, dy]: [f64; 4]) -> String {
    format!("n = {n}; x = {x}; y = {y}; dx = {dx}; dy = {dy}; Call AddBox;\n")
}

#[test]
fn parts_that_overlap_or_touch_without_sharing_nodes_are_refused_with_the_place() {
    let case = "initial: {fill: [distance: 0.1 - y]}\nboundaries: {default: slip}\ntime: {end: 1}";
    for dim in [2, 3] {
        for (second, fault) in [([0.1, 0.1, 0.1, 0.1], "overlap at ("), ([0.3, 0.013, 0.2, 0.25], "touch at (0.3, ")] {
            let folder = in_geometry(dim, &(block(1, [0.0, 0.0, 0.3, 0.4]) + &block(2, second)), case);
            folder.spindrift(dim - 1, &["check", "case.yaml"]).refuses(fault).says("BooleanFragments");
        }
    }
}

#[test]
fn each_closed_region_has_its_own_gauge_and_volume() {
    let tanks = block(1, [0.0, 0.0, 0.3, 0.4]) + &block(2, [0.35, 0.0, 0.3, 0.4]);
    let case = "
initial: {fill: [distance: 'if(x < 0.32, 0.1, 0.3) - y']}
boundaries: {default: slip}
time: {end: 0.3}
probes: {low: {pressure: [0.15, 0, Z0]}, high: {pressure: [0.5, 0, Z0]}, pool: {wetted: {from: [0.5, 0, Z0], to: [0.5, 0.4, Z0]}}}";
    for (dim, ranks) in [(2, 1), (2, 3), (3, 2)] {
        let folder = in_geometry(dim, &tanks, case);
        folder.spindrift(ranks, &["check", "case.yaml"]).succeeds().says("2 that do not touch");
        folder.run(ranks, "out", &[]).succeeds();
        let probes = folder.table("out/probes.csv");
        assert_near(probes.last("low"), 9.81 * (100.0 + 0.36), 2.0);
        assert_near(probes.last("high"), 9.81 * (300.0 + 0.12), 2.0);
    }
    // Drops that dissolve in one tank must not raise the pool in the other.
    let folder = in_geometry(
        2,
        &tanks,
        &case.replace("0.1, 0.3) - y'", "0.1, 0.3) - y', sphere: {center: [0.15, 0.3], radius: 0.04}"),
    );
    for scheme in ["scheme.transport=global", "scheme={preset: paper, balanced_gravity: true, mobility: 10}"] {
        folder.run(2, "out", &["--overwrite", "--set", scheme]).succeeds();
        let pool = folder.table("out/probes.csv").column("pool");
        assert_near(pool[pool.len() - 1], pool[0], 5e-4);
    }
}

#[test]
fn a_fill_does_not_reach_through_a_thin_wall() {
    let script = block(1, [0.0, 0.0, 0.6, 0.4])
        + &block(2, [0.3, 0.0, 0.01, 0.3])
        + "BooleanDifference{Part{1}; Delete;}{Part{2}; Delete;}";
    for (dim, ranks, fill) in [
        (2, 1, "box: {min: [0, 0, Z0], max: [0.3, 0.2, Z1]}"),
        (2, 3, "box: {min: [0, 0, Z0], max: [0.305, 0.2, Z1]}"),
        (3, 2, "box: {min: [0, 0, Z0], max: [0.3, 0.2, Z1]}"),
    ] {
        let folder = in_geometry(
            dim,
            &script,
            &format!("initial: {{fill: [{fill}]}}\nboundaries: {{default: slip}}\ntime: {{end: 0.2}}"),
        );
        folder.run(ranks, "out", &[]).succeeds();
        let history = folder.table("out/history.csv");
        assert_near(history.last("volume") / if dim == 2 { 0.06 } else { 0.006 }, 1.0, 5e-3);
        assert!(
            history.last("max_speed") < if dim == 2 { 1e-3 } else { 0.1 },
            "{dim}D, {fill}: {}",
            history.last("max_speed")
        );
    }
}

#[test]
fn an_inlet_delivers_the_integral_of_its_formula() {
    let floor = "Physical Side(\"inlet\") = Side In BoundingBox{0.174, -0.001, -1, 0.226, 0.001, 1};
        Physical Side(\"top\") = Side In BoundingBox{-1, 0.299, -1, 1, 1, 1}; Physical Part(\"fluid\") = Part{:};";
    let columns =
        block(1, [0.0, 0.0, 0.175, 0.3]) + &block(2, [0.175, 0.0, 0.05, 0.3]) + &block(3, [0.225, 0.0, 0.175, 0.3]);
    let parabola = "240*(x - 0.175)*(0.225 - x)";
    for (dim, ranks, size, speed, wall) in [
        (2, 1, 0.0125, "0.1", "slip"),
        (2, 3, 0.025, parabola, "no_slip"),
        (2, 1, 0.06, "0.1", "no_slip"),
        (2, 2, 0.025, "'if(x < 0.1875, 0.4, 0)'", "slip"),
        (3, 2, 0.04, parabola, "no_slip"),
    ] {
        let case = format!(
            "initial: {{fill: [distance: 0.15 - y]}}\ntime: {{end: 0.2}}
boundaries: {{inlet: {{velocity: [0, {speed}, Z0], phi: 1}}, top: open, default: {wall}}}"
        );
        let folder = in_geometry(dim, &format!("{columns}Coherence; Mesh.MeshSizeMax = {size};\n{floor}"), &case);
        folder.run(ranks, "out", &[]).succeeds();
        let volume = folder.table("out/history.csv").column("volume");
        assert_near((volume[volume.len() - 1] - volume[0]) / if dim == 2 { 1e-3 } else { 1e-4 }, 1.0, 1e-3);
    }
}

#[test]
fn waves_that_do_not_fit_the_mesh_are_refused_or_warned_of() {
    let folder = Folder::with_case(&format!("{WATER}{FLUME}"));
    let check = |settings: &[&str]| {
        let settings = settings.iter().flat_map(|setting| ["--set", setting]);
        folder.spindrift(1, &["check", "case.yaml"].into_iter().chain(settings).collect::<Vec<_>>())
    };
    assert!(!check(&[]).succeeds().says("absorb      x = 5 to 8").stderr.contains("warning"));
    check(&["waves.absorb={from: 9, to: 12}"]).refuses("the mesh runs from 0 to 8");
    check(&["waves.absorb={from: 6, to: 10}"]).succeeds().says("only 50% of the `absorb` zone");
    check(&["waves.direction=[-1, 0]"]).refuses("the mesh runs from -8 to 0");
    let backwards = ["waves.direction=[-1, 0]", "waves.absorb={from: -8, to: -5}"];
    check(&[&backwards[..], &["waves.generate={from: -2, to: 0}"]].concat()).refuses("reverse `direction`");
    check(&[&backwards[..], &["waves.generate=null"]].concat()).refuses("do not enter through any `waves` boundary");
    check(&["waves.level=0.5"]).refuses("lies outside the mesh");
    check(&["waves.depth=0.4"]).succeeds().says("`depth` is 0.4, but where the waves are made the mesh is 0.5 deep");
    check(&["mesh.box.cells=[24, 35]"]).succeeds().says("cells span a wavelength").says("they need 30");
    check(&["mesh.box.cells=[120, 7]"]).succeeds().says("cells span a wave's height");
    check(&["initial.fill=[sphere: {center: [20, 0], radius: 0.1}]"]).succeeds().says("`fill.0` holds no node");
    check(&["boundaries.xmax=open"]).succeeds().says("`xmax` is open under water");
}

#[test]
fn shapes_wrap_across_periodic_sides() {
    let folder = Folder::with_case(
        "mesh: {box: {min: [0, 0], max: [1, 1], cells: [20, 20]}}
velocity: [0, 0]
boundaries: {xmin: {periodic: xmax}, ymin: {periodic: ymax}}
time: {end: 1e-3}",
    );
    let volume = |ranks: usize, shape: &str| {
        folder
            .run(
                ranks,
                "out",
                &["--overwrite", "--set", &format!("initial.fill=[{shape}]"), "--set", "interface.thickness=0.025"],
            )
            .succeeds();
        folder.table("out/history.csv").last("volume")
    };
    assert_near(
        volume(3, "sphere: {center: [0.05, 0.95], radius: 0.2}"),
        volume(1, "sphere: {center: [0.5, 0.5], radius: 0.2}"),
        1e-6,
    );
    assert_near(
        volume(2, "box: {min: [0, -0.1], max: [0.3, 0.2]}"),
        volume(1, "box: {min: [0.4, 0.4], max: [0.7, 0.7]}"),
        1e-6,
    );
    assert_near(volume(1, "box: {min: [0, 0.3], max: [1, 0.7]}"), 0.4, 1e-5);
}

#[test]
fn a_kinematic_viscosity_gives_poiseuilles_speed() {
    let folder = Folder::with_case(
        "mesh: {box: {min: [0, 0], max: [0.01, 0.002], cells: [4, 16]}}
fluids: [{density: 1000, kinematic_viscosity: 1e-6}]
body_force: [0.01, 0]
boundaries: {xmax: {periodic: xmin}, default: no_slip}
time: {end: 10, step: 0.25}
probes: {u: {velocity: [0.005, 0.001]}}",
    );
    folder.run(1, "out", &[]).succeeds();
    assert_near(folder.table("out/probes.csv").last("u_x"), 0.005, 1e-6);
    folder.run(1, "both", &["--set", "fluids.0.viscosity=1e-3"]).refuses("keep one");
}

#[test]
fn a_piece_of_a_split_mesh_is_refused_and_the_whole_is_not() {
    let folder = in_geometry(
        2,
        &block(1, [0.0, 0.0, 0.3, 0.4]),
        "initial: {fill: [distance: 0.1 - y]}\nboundaries: {default: slip}\ntime: {end: 1}",
    );
    for split in [&["-part_split"][..], &[]] {
        let mut gmsh = folder.program("gmsh");
        assert!(
            gmsh.args(["-2", "tank.geo", "-format", "msh22", "-part", "3"])
                .args(split)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    let check = |file: &str| folder.spindrift(1, &["check", "case.yaml", "--set", &format!("mesh.file={file}")]);
    ["tank_1.msh", "tank_3.msh"].into_iter().for_each(|piece| _ = check(piece).refuses("only one partition"));
    check("tank.msh").succeeds();
}

#[test]
fn the_cure_for_tangled_pyramids_works() {
    let folder = Folder::with_case(
        "{mesh: {file: tank.geo}, fluids: [{density: 1, viscosity: 1}], boundaries: {default: slip}, time: {end: 1}}",
    );
    let tank = "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.2;\n";
    folder.write("tank.geo", format!("{tank}Recombine Surface{{1:3}};\n"));
    // Whether a pyramid is tangled depends on the release of gmsh.
    let with_quads = folder.spindrift(1, &["check", "case.yaml"]);
    if with_quads.code != Some(0) {
        with_quads.refuses("remove `Recombine`");
    }
    folder.write("tank.geo", tank);
    folder.spindrift(1, &["check", "case.yaml"]).succeeds();
}
