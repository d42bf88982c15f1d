//! Meshes from other programs.

use std::collections::BTreeMap;

use super::*;
use crate::{
    mesh::{fluent, formats, raw::sorted, read},
    testing::fuzz,
};

/// A mesh as Fluent lists it, in sections of `kind` 0 (text), 2 (single precision) or 3 (double). Its faces are in the
/// zone `inside`, or in `the_rim`.
fn as_fluent(mesh: &SerialMesh, kind: u32) -> Vec<u8> {
    let mut faces = BTreeMap::<[u32; 4], (Vec<u32>, [u32; 2])>::new();
    let cells = mesh.blocks.iter().flat_map(|block| block.elements().map(|nodes| (block.shape, nodes)));
    for ((shape, nodes), cell) in cells.zip(1..) {
        for face in shape.faces().iter().map(|face| face.iter().map(|&corner| nodes[corner] + 1).collect::<Vec<_>>()) {
            faces.entry(sorted(face.clone())).and_modify(|(_, cells)| cells[1] = cell).or_insert((face, [cell, 0]));
        }
    }
    let mut bytes =
        format!("(0 \"from C:\\meshes (old)\\\")\n(2 {})\n(13 (0 1 {:x} 0))\n", mesh.dim, faces.len()).into_bytes();
    let mut section = |index: u32, header: String, body: Vec<u8>| {
        let end = if kind == 0 { String::new() } else { format!("\nEnd of Binary Section   {}", 1000 * kind + index) };
        bytes.extend(
            [format!("({} ({header})\n(", 1000 * kind + index).as_bytes(), &body, format!("){end})\n").as_bytes()]
                .concat(),
        );
    };
    let real = |&value: &f64| match kind {
        0 => format!(" {value:e}\n").into_bytes(),
        2 => (value as f32).to_le_bytes().to_vec(),
        _ => value.to_le_bytes().to_vec(),
    };
    let points = mesh.coordinates.iter().flat_map(|point| &point[..mesh.dim]).flat_map(real).collect();
    section(10, format!("1 1 {:x} 1 {}", mesh.coordinates.len(), mesh.dim), points);
    let (rim, inside): (Vec<_>, Vec<_>) = faces.into_values().partition(|(_, cells)| cells[1] == 0);
    for (zone_and_kind, first, faces) in [((2, 2), 1, &inside), ((0x1a, 3), inside.len() + 1, &rim)] {
        let numbers = faces.iter().flat_map(|(nodes, cells)| [&[nodes.len() as u32][..], nodes, cells].concat());
        let body = numbers.flat_map(|number| {
            if kind == 0 { format!(" {number:x}").into_bytes() } else { number.to_le_bytes().to_vec() }
        });
        section(
            13,
            format!("{:x} {first:x} {:x} {} 0", zone_and_kind.0, first + faces.len() - 1, zone_and_kind.1),
            body.collect(),
        );
    }
    bytes.extend(b"(45 (2 interior inside)())\n(39 (26 wall the_rim 1)(\n(note . \"a \\\" and a )\")))\n");
    bytes
}

fn parse_fluent(bytes: &[u8]) -> Result<SerialMesh, String> {
    read::check(fluent::read(bytes)?, 1.0, &[])
}

/// With every shape of element between them.
fn mixed_meshes() -> [SerialMesh; 2] {
    [format!("{PLATE}Mesh 2;"), format!("{PLATE}{BLOCK}Mesh 3;")]
        .map(|script| parse(&in_all_formats(&script)[3]).unwrap())
}

#[test]
fn fluent_files_give_every_shape_with_the_names_of_their_zones() {
    let meshes = mixed_meshes();
    assert_eq!(meshes.iter().map(|mesh| mesh.blocks.len()).sum::<usize>(), Shape::ALL.len());
    for (mesh, (kind, tolerance)) in
        meshes.iter().flat_map(|mesh| [(0, 1e-12), (2, 1e-6), (3, 1e-12)].map(|form| (mesh, form)))
    {
        let rim = mesh.sides.iter().map(|side| side_area(mesh, side)).sum();
        assert_measures(
            &parse_fluent(&as_fluent(mesh, kind)).unwrap(),
            total_volume(mesh),
            &[("the_rim", rim)],
            tolerance,
        );
    }
}

/// Two squares side by side, with a face between them in a zone of this kind, and these further sections.
fn two_squares(between: u32, more: &str) -> String {
    format!(
        "(2 2)(10 (1 1 6 1 2)(0 0 1 0 2 0 0 1 1 1 2 1))(13 (3 1 1 {between} 2)(2 5 1 2))
(13 (4 2 7 3 2)(1 2 1 0 5 4 1 0 4 1 1 0 2 3 2 0 3 6 2 0 6 5 2 0))(45 (3 wall between)()){more}"
    )
}

#[test]
fn a_wall_between_cells_parts_them_and_a_solid_zone_is_left_out() {
    assert_measures(&parse_fluent(two_squares(2, "").as_bytes()).unwrap(), 2.0, &[("4", 6.0)], 1e-12);
    assert_measures(&parse_fluent(two_squares(3, "").as_bytes()).unwrap(), 2.0, &[("between", 2.0), ("4", 6.0)], 1e-12);
    let zones = "(12 (7 1 1 1 3))(12 (8 2 2 1 3))(45 (7 fluid water)())(45 (8 solid steel)())";
    assert_measures(
        &parse_fluent(two_squares(3, zones).as_bytes()).unwrap(),
        1.0,
        &[("between", 1.0), ("4", 3.0)],
        1e-12,
    );
}

#[test]
fn polyhedra_and_cut_files_are_refused() {
    let whole = two_squares(2, "");
    for (text, cause) in [
        (
            whole.replace("(2 5 1 2)", "(2 5 0 0)").replace(" 2 0 3 6 2 0 6 5 2 0", " 1 0 3 6 1 0 6 5 1 0"),
            "cell 1 at (1.0, 0.5) has 6 faces. Polyhedra",
        ),
        ("(2 3)\n(13 (3 1 1 3 5)(5 1 2 3 4 5 1 0))".into(), "line 2, in section 13: a face has 5 corners. Polyhedra"),
        (two_squares(2, "(58 (1 1 7 8)(4 1 2 3 4))"), "hanging nodes"),
        (two_squares(2, "(13 (0 1 9 0))"), "7 of its 9 faces"),
        (whole[..60].into(), "cut off"),
        ("(2 3)(10 (1 1 ffffffff 1 3)(0 0 0))".into(), "expected a number but found `)`"),
    ] {
        let message = parse_fluent(text.as_bytes()).err().unwrap();
        assert!(message.contains(cause), "{message}");
    }
}

/// Two triangles as Salome writes them, with groups that count from 0.
const SALOME: &str = "    -1\n   164\n         1  SI: Meter (newton)         2\n    -1\n    -1\n  2411
         1         1         1        11\n   0.0000000000000000E+00   0.0000000000000000E+00   0.0000000000000000E+00
         2         1         1        11\n   2.0000000000000000D+00   0.0000000000000000D+00   0.0000000000000000D+00
         3         1         1        11\n   2.0000000000000000E+00   1.0000000000000000E+00   0.0000000000000000E+00
         4         1         1        11\n   0.0000000000000000E+00   1.0000000000000000E+00   0.0000000000000000E+00
    -1\n    -1\n  2412
         1        11         2         1         7         2\n         0         1         1\n         1         2
         2        11         2         1         7         2\n         0         1         1\n         2         3
         3        41         2         1         7         3\n         1         2         3
         4        41         2         1         7         3\n         1         3         4
    -1\n    -1\n  2467
         0         0         0         0         0         0         0         1\nsea bed\n         8         1         0         0
         1         0         0         0         0         0         0         2\nout
         8         2         0         0         7         4         0         0
    -1\n";

#[test]
fn salome_files_keep_their_groups() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Mesh_1.UNV");
    fs::write(&path, SALOME.replace('\n', "\r\n")).unwrap();
    let expected = [("sea_bed", 2.0), ("out", 1.0), ("(faces in no group)", 3.0)];
    assert_measures(&read::read(&file_request(&path, &[])).unwrap(), 2.0, &expected, 1e-12);
    assert!(
        gmsh::for_gmsh(&SALOME.replace("3        41", "3       312")).unwrap_err().contains("element 3 is of type 312")
    );
}

#[test]
fn damaged_files_of_other_programs_are_refused_or_sound() {
    let samples: Vec<Vec<u8>> =
        mixed_meshes().iter().flat_map(|mesh| [0, 3].map(|kind| as_fluent(mesh, kind))).collect();
    fuzz(&samples, 3000, |bytes| parse_fluent(bytes).map(super::fuzz::check_sound));
    fuzz(&[SALOME.into()], 2000, |bytes| {
        gmsh::for_gmsh(&String::from_utf8_lossy(bytes)).map(|copy| assert!(copy.contains("2412")))
    });
}

#[test]
fn other_formats_are_named_with_their_cure() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("dam/constant/polyMesh")).unwrap();
    for (name, content, cure) in [
        ("hull.STL", &b"solid"[..], "mesh.tank.structures"),
        ("tank.vtu", b"<?xml", "meshio convert"),
        ("tank.cgns", b"\x89HDF", "as a Fluent mesh"),
        ("packed.msh", b"\x1f\x8b", "gunzip"),
        ("dam/constant/polyMesh/points", b"", "foamMeshToFluent"),
        ("dam", b"", "foamMeshToFluent"),
    ] {
        let _ = fs::write(folder.path().join(name), content);
        let message = formats::read(&folder.path().join(name)).err().unwrap();
        assert!(message.contains(cure), "{message}");
    }
}
