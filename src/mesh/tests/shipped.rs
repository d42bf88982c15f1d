//! The scripts in `meshes/`, coarsened, have the volume and the boundaries of their drawings.

use std::f64::consts::PI;

use super::*;
use crate::mesh::read::read;

fn request(name: &str, parameters: &[(&str, f64)]) -> MeshRequest {
    file_request(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("meshes/{name}.geo")), parameters)
}

fn shipped(name: &str, parameters: &[(&str, f64)]) -> SerialMesh {
    let mesh = read(&request(name, parameters)).unwrap();
    assert!(mesh.notices.is_empty(), "{:?}", mesh.notices);
    mesh
}

fn sides(areas: &[f64], extra: &'static str) -> Vec<(&'static str, f64)> {
    ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax", extra].into_iter().zip(areas.iter().copied()).collect()
}

#[test]
fn plain_tanks() {
    let tank = shipped("dam_break_2d", &[("size", 0.05)]);
    assert_measures(&tank, 0.584 * 0.438, &sides(&[0.438, 0.438, 0.584, 0.584], ""), 1e-12);

    let parameters = [("length", 2.0), ("height", 3.0), ("size", 0.4), ("periodic_x", 1.0), ("periodic_y", 1.0)];
    let periodic = box_request(Shape::Tet, [1; 3], &["x", "y"]).periodic;
    for (name, areas) in [("rectangle", &[0.0; 4][..]), ("box", &[0.0, 0.0, 0.0, 0.0, 6.0, 6.0])] {
        let mesh = read(&MeshRequest { periodic: periodic.clone(), ..request(name, &parameters) }).unwrap();
        assert_measures(&mesh, 6.0, &sides(areas, ""), 1e-12);
    }
}

#[test]
fn cylinder_channel() {
    let areas = [("inlet", 0.41), ("outlet", 0.41), ("walls", 4.4), ("cylinder", 0.1 * PI)];
    assert_measures(&shipped("cylinder_channel", &[("size", 0.04)]), 2.2 * 0.41 - PI * 0.0025, &areas, 1e-3);
}

#[test]
fn obstacle_tank() {
    let (face, end) = (0.161 * 0.403, 0.161 * 0.161);
    let areas = sides(&[1.0, 1.0, 3.22 - face, 3.22, 3.22, 3.22, 3.0 * face + 2.0 * end], "obstacle");
    assert_measures(&shipped("obstacle_tank", &[("half", 0.0), ("size", 0.2)]), 3.22 - 0.161 * face, &areas, 1e-12);
}

#[test]
fn cylinder_tank() {
    let (disc, rim) = (PI * 0.01, PI * 0.2);
    let coarse = |more: &[(&str, f64)]| shipped("cylinder_tank", &[&[("size", 0.5), ("layer", 0.03)], more].concat());

    let areas = [1.6, 1.6, 14.4 - 0.16, 14.4, 9.0, 9.0 - disc / 2.0, (0.8 * rim + disc) / 2.0];
    assert_measures(&coarse(&[]), 14.4 - 0.4 * disc, &sides(&areas, "cylinder"), 3e-3);
    let areas = [1.6, 1.6, 14.4 - 0.32, 14.4, 9.0 - disc / 2.0, 9.0 - disc / 2.0, 0.8 * rim];
    assert_measures(&coarse(&[("draft", 1.2), ("prisms", 1.0)]), 14.4 - 0.8 * disc, &sides(&areas, "cylinder"), 3e-3);
    let whole = coarse(&[("half", 0.0), ("air", 0.8), ("freeboard", 0.4)]);
    let areas = [4.0, 4.0, 18.0, 18.0, 18.0, 18.0, 0.8 * rim + 2.0 * disc];
    assert_measures(&whole, 36.0 - 0.8 * disc, &sides(&areas, "cylinder"), 3e-3);
}

#[test]
fn submerged_bar() {
    let bed = 21.0 + 6f64.hypot(0.3) + 3f64.hypot(0.3);
    for triangles in [0.0, 1.0] {
        let mesh = shipped("submerged_bar", &[("size", 0.2), ("triangles", triangles)]);
        assert_measures(&mesh, 30.0 * 0.55 - 0.3 * 6.5, &sides(&[0.55, 0.55, bed, 30.0], ""), 1e-12);
        let on_the_level = mesh.coordinates.iter().filter(|point| point[1].abs() < 1e-9).count();
        assert_eq!(41 * on_the_level, mesh.coordinates.len());
    }
}

#[test]
fn channels() {
    let weir = shipped("weir", &[("size", 0.02)]);
    let (corner, outline) = (0.01 * (1.0 - PI / 4.0), 0.6 + 0.05 * PI + 0.3f64.hypot(0.2));
    let areas = [("inlet", 0.45), ("outlet", 0.45), ("bed", 1.1), ("weir", outline), ("top", 2.0)];
    assert_measures(&weir, 0.9 - 0.15 + corner, &areas, 5e-3);

    let gate = read(&MeshRequest { walls: vec!["gate".into()], ..request("sluice_gate", &[("size", 0.02)]) }).unwrap();
    let areas = [("inlet", 0.36), ("outlet", 0.36), ("bed", 0.9), ("top", 0.9), ("gate", 2.0 * 0.31)];
    assert_measures(&gate, 0.9 * 0.36, &areas, 1e-12);
}

#[test]
fn tanks_with_bodies() {
    let areas = sides(&[0.8, 0.8, 6.0, 6.0], "");
    let floating = shipped("floating", &[("refine", 0.5)]);
    assert_measures(&floating, 4.8 - 0.06, &[&areas[..], &[("hull", 1.0)]].concat(), 1e-9);

    let (section, disc) = (1.5 - 0.5 * PI * 0.0225, 0.25 * PI);
    let areas = [
        ("ymin", section),
        ("xmin", section),
        ("zmin", disc),
        ("rim", 0.75 * PI),
        ("zmax", disc),
        ("hull", PI * 0.0225),
    ];
    let sphere = shipped("sphere", &[("reach", 1.0), ("layer", 0.02), ("sectors", 12.0)]);
    assert_measures(&sphere, 1.5 * disc - PI * 0.15f64.powi(3) / 3.0, &areas, 5e-3);
}
