//! Probes against fields whose readings follow from geometry.

use std::f64::consts::PI;

use crate::support::{Folder, Table, assert_near};

fn readings(case: &str, ranks: usize, element: &str) -> Table {
    let folder = Folder::with_case(case);
    folder.run(ranks, "out", &["--set", &format!("mesh.box.element={element}")]).succeeds();
    folder.table("out/probes.csv")
}

#[test]
fn a_tilted_plane_is_measured_exactly() {
    let case = "
mesh: {box: {min: [0, 0], max: [2, 1], cells: [8, 6]}}
velocity: [0.1*y, 0]
initial: {phi: 0.5*(0.3 + 0.2*x - y)}
scheme: {transport: global}
boundaries: {default: open}
time: {end: 1e-3}
probes:
  wall: {interface: {from: [0, 0], to: [0, 1]}}
  down: {interface: {from: [1, 1], to: [1, 0]}}
  dry: {interface: {from: [0, 0.9], to: [2, 0.9]}}
  along: {wetted: {from: [0, 0.5], to: [2, 0.5]}}
  flow: {velocity: [0.77, 0.31]}
  low: {body: first}
";
    let expected = [
        ("wall", 0.3),
        ("down", 1.0),
        ("dry", 0.0),
        ("along", 1.0),
        ("flow_x", 0.031),
        ("low_volume", 1.0),
        ("low_centroid_x", 17.0 / 15.0),
        ("low_centroid_y", 79.0 / 300.0),
        ("low_velocity_x", 7.9 / 300.0),
        ("low_circularity", 2.0 * PI.sqrt() / 4.16f64.sqrt()),
    ];
    for (ranks, element) in [(1, "quad"), (3, "triangle")] {
        let table = readings(case, ranks, element);
        expected.iter().for_each(|&(name, value)| assert_near(table.column(name)[0], value, 1e-9));
    }
}

#[test]
fn a_line_finds_a_sharp_profile_between_nodes() {
    let case = "
mesh: {box: {min: [0, 0], max: [2, 1], cells: [20, 10]}}
velocity: [0, 0]
initial: {fill: [distance: 0.33 - y]}
time: {end: 1e-3}
probes: {wall: {interface: {from: [0, 0], to: [0, 1]}}}
";
    assert_near(readings(case, 1, "quad").column("wall")[0], 0.33, 1e-7);
}

#[test]
fn a_ball_has_its_volume_and_is_round() {
    let case = "
mesh: {box: {min: [0, 0, 0], max: [1, 1, 1], cells: [16, 16, 16]}}
velocity: [0, 0, 1]
initial: {phi: 'sqrt((x - 0.45)^2 + (y - 0.5)^2 + (z - 0.55)^2) - 0.4'}
boundaries: {default: open}
time: {end: 1e-3}
probes: {ball: {body: second}}
";
    for (ranks, element) in [(2, "hex"), (1, "tet")] {
        let table = readings(case, ranks, element);
        let reading = |name: &str| table.column(&format!("ball_{name}"))[0];
        // Interpolating the distance moves the contour in by about h^2 / (6 R): 1.2% of the volume.
        assert_near(reading("volume") / (4.0 / 3.0 * PI * 0.4f64.powi(3)), 0.988, 0.005);
        assert_near(reading("sphericity"), 0.995, 0.005);
        assert_near(reading("centroid_x"), 0.45, 1e-3);
        assert_near(reading("velocity_z"), 1.0, 1e-12);
    }
}

#[test]
fn still_water_presses_on_the_walls_with_its_weight() {
    let case = "
mesh: {box: {min: [0, 0], max: [2, 1], cells: [8, 8]}}
fluids: [{name: water, density: 1000, viscosity: 1e-3}]
gravity: [0, -10]
boundaries: {default: slip}
time: {end: 0.02, step: 0.01}
probes:
  deep: {pressure: [0.3, 0.2]}
  bed: {force: ymin}
";
    let table = readings(case, 2, "quad");
    assert_near(table.last("deep"), 8000.0, 8.0);
    assert_near(table.last("bed_y"), -20000.0, 20.0);
}
