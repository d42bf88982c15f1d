//! Walls of no thickness, the wall law, and flows that viscosity dominates.

use crate::support::{Folder, TIGHT, assert_near};

const FLUIDS: &str = "
fluids: [{density: 1000, viscosity: 1e-3}, {density: 1.2, viscosity: 1.8e-5}]
output: {every: 0.1, fields: false, report: false}
";

/// A tank with a baffle that stands on its floor, in 3D from side to side or with three free edges.
const BAFFLED: &str = r#"
SetFactory("OpenCASCADE");
DefineConstant[solid = 0, gap = 0, size = 0.03];
If (solid)
  Box(1) = {0, 0, 0, 0.6, 0.4, 0.2};
  Rectangle(100) = {0, 0, 0, 0.2 - 2 * gap, 0.3};
  Rotate{{0, 1, 0}, {0, 0, 0}, -Pi / 2}{Surface{100};}
  Translate{0.3, 0, gap}{Surface{100};}
  BooleanFragments{Volume{1}; Delete;}{Surface{100}; Delete;}
  inner[] = Surface In BoundingBox{0.29, -1, -1, 0.31, 1, 1};
  Physical Surface("baffle") = {inner[]};
  Physical Volume("fluid") = Volume{:};
Else
  Rectangle(1) = {0, 0, 0, 0.6, 0.4};
  Point(100) = {0.3, 0, 0};
  Point(101) = {0.3, 0.3, 0};
  Line(100) = {100, 101};
  BooleanFragments{Surface{1}; Delete;}{Curve{100}; Delete;}
  Physical Curve("baffle") = {100};
  Physical Curve("all") = Curve{:};
  Physical Surface("fluid") = Surface{:};
EndIf
Mesh.MeshSizeMax = size;
"#;

fn baffled_tank(dim: usize) -> Folder {
    let [z, far, middle] = if dim == 3 { [", 0", ", 0.2", ", 0.1"] } else { [""; 3] };
    let folder = Folder::with_case(&format!(
        "{FLUIDS}
mesh: {{file: tank.geo, parameters: {{solid: {}, size: {}}}}}
gravity: [0, -9.81{z}]
initial: {{fill: [box: {{min: [0, 0{z}], max: [0.3, 0.2{far}]}}]}}
boundaries: {{baffle: slip, default: slip}}
time: {{end: 0.2, step: 0.01}}
probes:
  left: {{wetted: {{from: [0.15, 0{middle}], to: [0.15, 0.4{middle}]}}}}
  beyond: {{flow_rate: {{point: [0.4, 0{z}], normal: [1, 0{z}]}}}}
  load: {{force: baffle}}",
        dim - 2,
        if dim == 3 { 0.04 } else { 0.02 }
    ));
    folder.write("tank.geo", BAFFLED);
    folder
}

#[test]
fn a_baffle_holds_water_and_bears_its_weight() {
    for (dim, ranks, wall) in [(2, 1, "slip"), (2, 3, "no_slip"), (2, 1, "{wall: law}"), (3, 2, "slip")] {
        let folder = baffled_tank(dim);
        folder.run(ranks, "out", &["--set", &format!("boundaries.baffle={wall}")]).succeeds();
        let probes = folder.table("out/probes.csv");
        assert_near(probes.last("left"), 0.2, 0.004);
        assert_near(probes.last("beyond"), 0.0, 1e-6);
        let hydrostatic = 0.5 * 998.8 * 9.81 * 0.2 * 0.2 * if dim == 3 { 0.2 } else { 1.0 };
        assert_near(probes.last("load_x") / hydrostatic, 1.0, 0.04);
    }
}

#[test]
fn water_goes_round_free_edges_alike_on_any_ranks_and_after_a_restart() {
    let folder = baffled_tank(3);
    let run = |ranks: usize, results: &str, more: &[&str]| {
        let settings = ["--set", "mesh.parameters={solid: 1, gap: 0.05, size: 0.05}"];
        folder.run(ranks, results, &[&settings, more, &TIGHT].concat()).succeeds();
        folder.table(&format!("{results}/probes.csv"))
    };
    let whole = run(1, "whole", &[]);
    assert!(whole.last("beyond") > 1e-3 && whole.last("load_x") > 1.0);
    run(3, "parts", &["--set", "time.end=0.1"]);
    run(2, "parts", &["--restart"]).assert_matches(&whole, 1e-6);
}

#[test]
fn an_inner_group_that_is_no_wall_gets_its_cure() {
    let folder = baffled_tank(2);
    let check = |boundaries: &str| folder.spindrift(1, &["check", "case.yaml", "--set=probes={}", "--set", boundaries]);
    check("boundaries={default: slip}").succeeds().says("to make it a thin wall");
    check("boundaries={all: slip}").succeeds().says("give that part a group of its own");
    check("boundaries={baffle: open, default: slip}").refuses("no boundary `baffle`");
}

/// A plate along a periodic duct makes two ducts, each with an eighth of the whole one's flow.
#[test]
fn a_thin_wall_may_reach_periodic_sides() {
    let folder = Folder::with_case(
        "mesh: {file: duct.geo}
fluids: [{density: 1, viscosity: 1}]
body_force: [12, 0]
boundaries: {left: {periodic: right}, plate: no_slip, default: no_slip}
time: {end: 0.5, step: 0.02}
probes: {flow: {flow_rate: {point: [0, 0], normal: [1, 0]}}, load: {force: plate}}",
    );
    folder.write(
        "duct.geo",
        r#"Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 5;
a[] = Extrude{0, 0.5, 0}{Curve{1}; Layers{12}; Recombine;};
b[] = Extrude{0, -0.5, 0}{Curve{1}; Layers{12}; Recombine;};
Physical Curve("left") = {Abs(a[3]), Abs(b[3])}; Physical Curve("right") = {a[2], b[2]};
Physical Curve("plate") = {1}; Physical Surface("fluid") = {a[1], b[1]};
"#,
    );
    folder.run(2, "out", &[]).succeeds();
    let probes = folder.table("out/probes.csv");
    assert_near(probes.last("flow"), 0.25, 0.005);
    assert_near(probes.last("load_x"), 6.0, 0.03);
}

const DUCT: &str = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [3, 20]}}
fluids: [{density: 2, viscosity: 2}]
body_force: [3, 0]
boundaries: {xmin: {periodic: xmax}, ymin: {wall: law}, ymax: slip}
time: {end: 4, step: 0.05}
output: {every: 100, report: false}
probes: {flow: {flow_rate: {point: [0.5, 0], normal: [1, 0]}}, bed: {force: ymin}}
";

#[test]
fn the_law_is_no_slip_in_a_laminar_flow_and_shows_its_stress() {
    let folder = Folder::with_case(DUCT);
    folder.run(1, "out", &[]).succeeds();
    let probes = folder.table("out/probes.csv");
    assert_near(probes.last("flow"), 1.0, 0.01);
    assert_near(probes.last("bed_friction_x"), 6.0, 0.01);
    assert_near(probes.last("bed_pressure_x"), 0.0, 1e-6);
    let frame = folder.read("out/fields/fields_000000.pvtu");
    assert!(frame.contains("\"wall_stress\"") && frame.contains("\"eddy_viscosity\""));
}

#[test]
fn a_plane_needs_three_cells_between_periodic_sides() {
    for cells in ["mesh.box.cells=[1, 20]", "mesh.box.cells=[2, 20]"] {
        Folder::with_case(DUCT).run(2, "out", &["--set", cells]).refuses("at least three cells");
    }
}

/// The friction velocity is 1, and the first node lies at y+ = 5, 50 and 50,000.
#[test]
fn the_law_holds_at_any_height_of_the_first_cell() {
    let solid = [
        "mesh.box={min: [0, 0, 0], max: [1, 1, 1], cells: [3, 20, 3], element: tet}",
        "body_force=[1, 0, 0]",
        "boundaries.zmin={periodic: zmax}",
        "probes.flow.flow_rate={point: [0.5, 0, 0], normal: [1, 0, 0]}",
    ];
    for (reynolds, settings) in [(1e3f64, &["mesh.box.cells=[3, 200]"][..]), (1e3, &[]), (1e6, &[]), (1e6, &solid)] {
        let folder = Folder::with_case(DUCT);
        let viscosity = format!("fluids.0.viscosity={}", 2.0 / reynolds);
        let all =
            ["body_force=[1, 0]", "time={end: 90, step: 0.3}", &viscosity].into_iter().chain(settings.iter().copied());
        folder.run(1, "out", &all.flat_map(|setting| ["--set", setting]).collect::<Vec<_>>()).succeeds();
        let log_law = (reynolds.ln() - 1.0) / 0.41 + 5.2;
        assert_near(folder.table("out/probes.csv").last("flow") / log_law, 1.0, 0.1);
    }
}

#[test]
fn iterations_stay_few_where_viscosity_dominates() {
    // nu dt / h^2 is 40.
    let case = "
mesh: {box: {min: [0, 0, 0], max: [1, 1, 1], cells: [14, 14, 14]}}
fluids: [{density: 1000, viscosity: 10000}, {density: 1, viscosity: 0.01}]
gravity: [0, -9.81, 0]
initial: {fill: [box: {min: [0, 0, 0], max: [0.4, 0.6, 0.7]}]}
boundaries: {ymin: no_slip, ymax: open, default: slip}
time: {end: 0.1, step: 0.02}
output: {fields: false, report: false}";
    for (ranks, element) in [(1, "hex"), (2, "tet")] {
        let folder = Folder::with_case(case);
        folder.run(ranks, "out", &["--set", &format!("mesh.box.element={element}")]).succeeds();
        let history = folder.table("out/history.csv");
        for (iterations, passes) in history.column("flow_iterations").iter().zip(history.column("passes")).skip(1) {
            assert!(iterations / passes < 15.0, "{element}: {iterations} in {passes} passes");
        }
    }
}
