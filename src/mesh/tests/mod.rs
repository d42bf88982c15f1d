//! Tests that go through the whole layer.

mod accepted;
mod foreign;
mod fuzz;
mod ranks;
mod refused;
mod shipped;

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

use crate::{
    element::{Shape, integration_points},
    mesh::{
        MeshRequest, MeshSource, PeriodicPair, gmsh,
        raw::{Cells, unpadded},
        serial::{SerialMesh, Side},
    },
    vector::{Vector, cross, norm, sub},
};

/// A box from the origin to (1, 2, 3), periodic along some axes.
fn box_request(shape: Shape, cells: [usize; 3], periodic: &[&str]) -> MeshRequest {
    let pair = |axis| PeriodicPair { sides: [format!("{axis}max"), format!("{axis}min")], place: "here".into() };
    let source = MeshSource::Box { min: [0.0; 3], max: [1.0, 2.0, 3.0], cells, shape };
    MeshRequest { source, scale: 1.0, periodic: periodic.iter().map(pair).collect(), walls: Vec::new() }
}

fn volume(shape: Shape, nodes: &[u32], coordinates: &[Vector]) -> f64 {
    let corners: Vec<Vector> = nodes.iter().map(|&node| coordinates[node as usize]).collect();
    integration_points(shape, &corners).map(|point| point.weight).sum()
}

fn total_volume(mesh: &SerialMesh) -> f64 {
    let of_block =
        |block: &Cells| block.elements().map(|nodes| volume(block.shape, nodes, &mesh.coordinates)).sum::<f64>();
    mesh.blocks.iter().map(of_block).sum()
}

fn side_area(mesh: &SerialMesh, side: &Side) -> f64 {
    let corners: Vec<Vector> = unpadded(&side.corners).map(|node| mesh.point(node)).collect();
    match corners[..] {
        [a, b] => norm(sub(b, a)),
        _ => 0.5 * norm(cross(sub(corners[2], corners[0]), sub(corners[3 % corners.len()], corners[1]))),
    }
}

/// The label and the area of each boundary.
fn areas(mesh: &SerialMesh) -> Vec<(String, f64)> {
    let area = |&face: &usize| side_area(mesh, &mesh.sides[face]);
    mesh.boundaries.iter().map(|boundary| (boundary.label(), boundary.faces.iter().map(area).sum())).collect()
}

#[track_caller]
fn assert_measures(mesh: &SerialMesh, volume: f64, expected: &[(&str, f64)], tolerance: f64) {
    let close = |a: f64, b: f64| (a - b).abs() <= tolerance * b;
    assert!(close(total_volume(mesh), volume), "volume {} is not {volume}", total_volume(mesh));
    let found = areas(mesh);
    let same = found.iter().zip(expected).all(|(a, b)| a.0 == b.0 && close(a.1, b.1));
    assert!(same && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

fn file_request(path: &Path, parameters: &[(&str, f64)]) -> MeshRequest {
    let parameters = parameters.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    MeshRequest {
        source: MeshSource::File { path: path.into(), parameters },
        scale: 1.0,
        periodic: Vec::new(),
        walls: Vec::new(),
    }
}

fn parse(bytes: impl AsRef<[u8]>) -> Result<SerialMesh, String> {
    let mut bytes = bytes.as_ref();
    let size = bytes.len() as u64;
    super::read::check(gmsh::read(&mut bytes, size)?, 1.0, &[])
}

/// A text file in format 2.2 with these lines of nodes and elements.
fn handwritten(nodes: &[&str], elements: &[&str]) -> String {
    let section = |name, lines: &[&str]| format!("${name}\n{}\n{}\n$End{name}\n", lines.len(), lines.join("\n"));
    format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{}{}", section("Nodes", nodes), section("Elements", elements))
}

const PLATE: &str = include_str!("../../../tests/meshes/plate.geo");
const PLATE_AREAS: [(&str, f64); 4] = [("entrée d'eau", 1.0), ("floor", 2.0), ("7", 2.0), ("(faces in no group)", 2.0)];

const BLOCK: &str = include_str!("../../../tests/meshes/block.geo");
const BLOCK_AREAS: [(&str, f64); 2] = [("bed", 2.0), ("(faces in no group)", 8.0)];

/// Runs a script that saves meshes, and returns the folder that holds them.
fn run_gmsh(script: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("script.geo"), script).unwrap();
    let mut gmsh = Command::new("gmsh");
    gmsh.args(["script.geo", "-parse_and_exit", "-v", "1"]).env("OMPI_MCA_ess_singleton_isolated", "1");
    let output = gmsh.current_dir(&folder).output().expect("gmsh is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    folder
}

/// What a script meshes, in format 2.2 as text and binary, and then likewise in 4.1.
fn in_all_formats(script: &str) -> [Vec<u8>; 4] {
    let formats = [("2.2", 0), ("2.2", 1), ("4.1", 0), ("4.1", 1)];
    let save = |(version, binary)| {
        format!("Mesh.MshFileVersion = {version}; Mesh.Binary = {binary}; Save \"{version}-{binary}.msh\";\n")
    };
    let folder = run_gmsh(&format!("{script}\n{}", formats.map(save).concat()));
    formats.map(|(version, binary)| fs::read(folder.path().join(format!("{version}-{binary}.msh"))).unwrap())
}
