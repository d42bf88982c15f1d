//! Faulty meshes get a message with the place and the cause.

use std::fs;

use super::*;
use crate::{
    error::ErrorKind,
    mesh::{local::find_boundary, read::read},
};

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, expected: &str) {
    let error = parse(bytes).err().expect("the mesh is refused");
    assert!(error.contains(expected), "{error}");
}

#[track_caller]
fn assert_request_refused(request: &MeshRequest, expected: &str) {
    let error = read(request).err().expect("the mesh is refused");
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains(expected), "{error}");
}

const SQUARE: [&str; 4] = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0"];

#[test]
fn a_file_cut_off_anywhere() {
    for bytes in in_all_formats(&format!("{PLATE}Mesh 2;")) {
        for length in "$MeshFormat".len()..bytes.trim_ascii_end().len() {
            assert_refused(&bytes[..length], "cut off");
        }
    }
}

#[test]
fn flat_and_tangled_elements() {
    assert_refused(
        handwritten(&["1 0 0 0", "2 1 1 0", "3 2 2 0"], &["17 2 0 1 2 3"]),
        "element 17 at (1.0, 1.0) is flat",
    );
    assert_refused(handwritten(&SQUARE, &["5 4 0 1 2 3 4"]), "element 5 at (0.5, 0.5, 0.0) is flat");
    assert_refused(handwritten(&SQUARE, &["6 3 0 1 2 4 3"]), "element 6 at (0.5, 0.5) is tangled");
    assert_refused(handwritten(&SQUARE, &["6 3 0 1 2 3 3"]), "element 6 at (0.75, 0.5) is collapsed");
    assert_refused(handwritten(&["1 0 0 0", "2 4 0 0", "3 1 1 0", "4 0 4 0"], &["8 3 0 1 2 3 4"]), "not convex");
    // The middle node has strayed below the square, which turns the first triangle over.
    let nodes = [&SQUARE[..], &["5 0.5 -0.3 0"]].concat();
    let fan = ["11 2 0 1 2 5", "12 2 0 2 3 5", "13 2 0 3 4 5", "14 2 0 4 1 5"];
    assert_refused(handwritten(&nodes, &fan), "element 11 at (0.5, -0.1) is tangled");
}

#[test]
fn only_boundary_elements() {
    assert_refused(handwritten(&SQUARE, &["1 1 0 1 2"]), "Physical Surface");
    // Even the one plane surface that was saved does not pass for a 2D mesh, if the file tells of volumes.
    let [.., bytes] = in_all_formats(&format!("{PLATE}{BLOCK}Mesh 2;"));
    assert_refused(bytes, "only boundary elements");
    assert_refused(
        handwritten(&["1 0 0 0", "2 1 0 0", "3 0 1 0", "4 0 0 1"], &["1 2 0 1 2 3", "2 2 0 1 2 4"]),
        "Physical Volume",
    );
}

#[test]
fn damaged_files() {
    let good = handwritten(&SQUARE, &["1 3 0 1 2 3 4"]);
    assert_refused(
        good.replace("$Nodes\n4", "$Nodes\n4000000000000"),
        "line 5, in $Nodes: 4000000000000 nodes are announced",
    );
    assert_refused(good.replace("$Nodes\n4", "$Nodes\n3"), "line 9, in $Nodes: expected $EndNodes");
    assert_refused(good.replace("3 1 1 0", "3 1,0 1 0"), "line 8, in $Nodes: expected a number but found `1,0`");
    assert_refused(good.replace("3 1 1 0", "3 nan 1 0"), "node 3 has a coordinate that is not finite");
    assert_refused(good.replace("3 1 1 0", "2 1 1 0"), "node 2 twice");
    assert_refused(good.replace("1 2 3 4", "1 2 3 9"), "line 13, in $Elements: element 1 uses node 9");
    assert_refused(good.replace("1 3 0", "1 333 0"), "element type 333");
    assert_refused(good.replace("2.2", "4"), "-format msh41");
    assert_refused(good.repeat(2), "more than one mesh");
    assert_refused(format!("\u{feff}{good}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), "UTF-16");
    assert_refused("solid cube\nendsolid\n", "not a gmsh mesh");
    assert_refused("", "not a gmsh mesh");
    let new =
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 18446744073709551615\n1\n0 0 0\n$EndNodes\n";
    assert_refused(new, "line 6, in $Nodes: 18446744073709551615 nodes are announced");
}

#[test]
fn one_file_of_a_split_mesh() {
    let folder =
        run_gmsh(&format!("{PLATE}Mesh 2; PartitionMesh 2; Mesh.PartitionSplitMeshFiles = 1; Save \"part.msh\";\n"));
    assert_request_refused(&file_request(&folder.path().join("part_1.msh"), &[]), "only one of 2 partitions");
}

#[test]
fn periodic_sides_that_do_not_match() {
    let pair = |a: &str, b: &str| vec![PeriodicPair { sides: [a.into(), b.into()], place: "case.yaml:9".into() }];
    let with = |cells, periodic| MeshRequest { periodic, ..box_request(Shape::Quad, cells, &[]) };
    assert_request_refused(&with([3, 4, 1], pair("xmin", "ymax")), "`xmin` has 5 nodes and `ymax` has 4");
    assert_request_refused(&with([4, 4, 1], pair("xmin", "ymax")), "node 6 at (0.0, 0.5) has no partner at (0.0, 2.5)");
    assert_request_refused(&with([4, 4, 1], pair("xmin", "1")), "case.yaml:9: the periodic sides `xmin` and `1`");
}

#[test]
fn boundary_names_get_a_suggestion() {
    let mesh = read(&box_request(Shape::Hex, [1; 3], &[])).unwrap();
    assert_eq!(find_boundary(&mesh.boundaries, "4", "").unwrap(), 3);
    let message = |name| find_boundary(&mesh.boundaries, name, "").unwrap_err().to_string();
    assert!(message("Zmxa").contains("Did you mean `zmax`?"));
    assert!(message("outlet").ends_with("`outlet`. It has: xmin, xmax, ymin, ymax, zmin, zmax"));
}

#[test]
fn requests_that_cannot_be_met() {
    assert_request_refused(&box_request(Shape::Tet, [usize::MAX, 9, 9], &[]), "fewer `cells`");
    assert_request_refused(&box_request(Shape::Quad, [0, 9, 1], &[]), "at least one cell");
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("tank.geo");
    assert_request_refused(&file_request(&script, &[]), "tank.geo: cannot read the mesh");
    assert_request_refused(&file_request(&folder.path().join("a.msh"), &[("size", 1.0)]), "give the .geo file");
    fs::write(&script, "Point(1) = {0, 0, 0};\nLine(1) = {1 2};\n").unwrap();
    assert_request_refused(&file_request(&script, &[]), "line 2: syntax error");
}
