//! Meshes from gmsh, through the whole program.

use crate::support::{Folder, TIGHT, assert_near};

const PLATE: &str = include_str!("../meshes/plate.geo");
const BLOCK: &str = include_str!("../meshes/block.geo");

/// Water with a sloping surface, in `PLATE` or in `BLOCK`.
fn slosh(file: &str, dim: usize) -> Folder {
    let rest = if dim == 3 { ", 0" } else { "" };
    Folder::with_case(&format!(
        "mesh: {{file: {file}}}
fluids:
  - {{name: water, density: 1000, viscosity: 1e-3}}
  - {{name: air, density: 1, viscosity: 1e-5}}
gravity: [0, -9.81{rest}]
initial: {{fill: [{{distance: 0.6 - 0.1*x - y}}]}}
boundaries: {{entrée d'eau: no_slip, default: slip}}
time: {{end: 0.1, step: 0.02}}
output: {{fields: false, report: false}}
probes:
  level: {{interface: {{from: [0, 0{rest}], to: [0, 1{rest}]}}}}
  gauge: {{pressure: [1.7, 0.1{rest}]}}
"
    ))
}

#[test]
fn mixed_meshes_keep_their_water_and_agree_on_any_ranks() {
    for (dim, script) in [(2, PLATE.to_owned()), (3, format!("{PLATE}{}", BLOCK.replace("bed", "entrée d'eau")))] {
        let folder = slosh("tank.geo", dim);
        folder.write("tank.geo", script);
        folder.run(1, "one", &TIGHT).succeeds();
        folder.run(3, "three", &TIGHT).succeeds();
        let probes = folder.table("three/probes.csv");
        probes.assert_matches(&folder.table("one/probes.csv"), 1e-6);
        assert!(probes.last("level") < probes.column("level")[0], "the high end of the surface falls");
        let history = folder.table("three/history.csv");
        assert_near(history.last("volume"), history.column("volume")[0], 1e-10);
    }
}

/// Linear elements of any shape hold a linear velocity and a linear pressure exactly.
#[test]
fn all_solid_shapes_together_hold_a_shear_flow_under_gravity() {
    let folder = Folder::with_case(
        "mesh: {file: tank.geo}
fluids: [{name: oil, density: 900, viscosity: 100}]
gravity: [0, 0, -10]
initial: {velocity: &shear [z + 2*y, 0, 0]}
boundaries: {default: {velocity: *shear}}
time: {end: 0.2, step: 0.05}
output: {fields: false, report: false}
probes:
  flow: {velocity: [1.5, 0.5, 0.28]}
  low: {pressure: [0.4, 0.3, 0.1]}
  high: {pressure: [1.5, 0.5, 0.28]}
",
    );
    folder.write("tank.geo", format!("{PLATE}{BLOCK}"));
    ["tet", "hex", "prism", "pyramid"]
        .into_iter()
        .fold(folder.spindrift(1, &["check", "case.yaml"]), |said, shape| said.says(shape));
    folder.run(2, "out", &TIGHT).succeeds();
    let probes = folder.table("out/probes.csv");
    assert_near(probes.last("flow_x"), 1.28, 1e-6);
    assert_near(probes.last("flow_z"), 0.0, 1e-6);
    assert_near(probes.last("low") - probes.last("high"), 900.0 * 10.0 * 0.18, 1e-2);
}

#[test]
fn a_mesh_in_millimetres_in_another_plane_and_order_gives_the_same_probes() {
    let folder = slosh("clean.msh", 2);
    let script = "Mesh 2; Save \"clean.msh\";\nReverseMesh Surface{1}; Mesh 2; SetOrder 2;\n\
                  Mesh.ScalingFactor = 1000; Mesh.MshFileVersion = 2.2; Save \"odd.msh\";\n";
    folder.write("tank.geo", format!("{PLATE}{script}"));
    assert!(folder.program("gmsh").args(["tank.geo", "-parse_and_exit"]).output().unwrap().status.success());
    let swap_y_and_z = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [number, x, y, "0"] => format!("{number} {x} 0 {y}\r\n"),
        _ => format!("{line}\r\n"),
    };
    folder.write("odd.msh", folder.read("odd.msh").lines().map(swap_y_and_z).collect::<String>());

    folder.run(1, "clean", &TIGHT).succeeds();
    let arguments = [&["--set", "mesh.file=odd.msh", "--set", "mesh.scale=0.001"], &TIGHT[..]].concat();
    folder.run(1, "odd", &arguments).succeeds().says("xz plane").says("only their corners");
    folder.table("odd/probes.csv").assert_matches(&folder.table("clean/probes.csv"), 1e-8);
}

#[test]
fn check_and_run_refuse_a_faulty_mesh_alike() {
    let folder = slosh("tank.msh", 2);
    let flat = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 1 0\n3 2 2 0\n$EndNodes\n\
                $Elements\n1\n17 2 0 1 2 3\n$EndElements\n";
    for (text, message) in [(flat, "tank.msh: element 17 at (1.0, 1.0) is flat"), (&flat[..60], "cut off")] {
        folder.write("tank.msh", text);
        folder.spindrift(1, &["check", "case.yaml"]).refuses(message);
        folder.run(3, "out", &[]).refuses(message);
    }
    folder.write("tank.geo", PLATE);
    let mut check = folder.command(1, &["check", "case.yaml", "--set", "mesh.file=tank.geo"]);
    crate::support::finish(check.env("SPINDRIFT_GMSH", folder.path("absent")).spawn().unwrap()).refuses("Install gmsh");
}

/// Debian 12's `foamMeshToFluent` wrote the file, from one block of `blockMesh`.
#[test]
fn a_mesh_from_openfoam_gives_the_probes_of_the_same_box() {
    let folder = Folder::with_case(
        "mesh: {box: {min: [0, 0, 0], max: [0.6, 0.45, 0.1], cells: [8, 6, 2]}}
fluids: [{density: 1000, viscosity: 1e-3}, {density: 1, viscosity: 1e-5}]
gravity: [0, -9.81, -3]
initial: {fill: [{box: {min: [0, 0, 0], max: [0.2, 0.28, 0.1]}}]}
boundaries: {ymax: open, xmin: no_slip, default: slip}
time: {end: 0.2}
output: {fields: false, report: false}
probes: {front: {interface: {from: [0, 0, 0.04], to: [0.6, 0, 0.04]}}, load: {force: xmin}, at: {velocity: [0.2, 0.1, 0.03]}}",
    );
    folder.write("foam.msh", include_str!("../meshes/foam_box.msh"));
    folder.run(1, "box", &TIGHT).succeeds();
    folder.run(2, "foam", &[&["--set", "mesh={file: foam.msh}"], &TIGHT[..]].concat()).succeeds();
    folder.table("foam/probes.csv").assert_matches(&folder.table("box/probes.csv"), 1e-8);
}
