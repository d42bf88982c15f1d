//! Files as people make them give the same mesh as the clean file.

use std::fs;

use super::*;
use crate::mesh::{
    local::find_boundary,
    partition::partition,
    raw::{RawMesh, sorted},
    read::{check, read},
    topology::node_graph,
};

/// Nodes and elements are in an order that depends only on their positions, so they compare one by one.
#[track_caller]
fn assert_same(mesh: &SerialMesh, clean: &SerialMesh, what: &str) {
    let elements = |mesh: &SerialMesh| -> Vec<[u32; 8]> {
        mesh.blocks.iter().flat_map(Cells::elements).map(|nodes| sorted(nodes.iter().copied())).collect()
    };
    assert_eq!(elements(mesh), elements(clean), "{what}");
    assert!(mesh.coordinates.iter().zip(&clean.coordinates).all(|(&a, &b)| norm(sub(a, b)) < 1e-12), "{what}");
    assert!((total_volume(mesh) - total_volume(clean)).abs() < 1e-12, "{what}");
}

#[test]
fn every_way_of_saving_gives_the_same_mesh() {
    const SAVE_ALL: &str = "Mesh.SaveAll = 1;";
    let ways = [
        "",
        SAVE_ALL,
        "Mesh.SaveParametric = 1;",
        "Mesh.FirstNodeTag = 1000; Mesh.FirstElementTag = 500; RenumberMeshNodes; RenumberMeshElements;",
        "SetOrder 2;",
        "Mesh.SecondOrderIncomplete = 1; SetOrder 2;",
        "SetOrder 3;",
        "Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;",
    ];
    for (geometry, areas, shapes) in
        [(PLATE.to_owned(), &PLATE_AREAS[..], 2), (format!("{PLATE}{BLOCK}"), &BLOCK_AREAS, 4)]
    {
        let meshes =
            ways.map(|way| in_all_formats(&format!("{geometry}Mesh 3; {way}")).map(|bytes| parse(bytes).unwrap()));
        let [text, .., clean] = &meshes[0];
        assert_eq!(clean.blocks.len(), shapes);
        assert_eq!(clean.summary().fingerprint, text.summary().fingerprint);
        for (way, formats) in ways.into_iter().zip(&meshes) {
            for (format, mesh) in formats.iter().enumerate() {
                let notices = mesh.notices.concat();
                let what = format!("{way} in format {format}: {notices}");
                assert_same(mesh, clean, &what);
                if way == SAVE_ALL && format < 2 {
                    // In format 2.2 gmsh writes no groups then, and the user is told.
                    assert!(notices.contains("Mesh.SaveAll") && mesh.boundaries.len() == 1, "{what}");
                    continue;
                }
                assert_measures(mesh, 2.0, areas, 1e-12);
                let is_curved = way.contains("SetOrder");
                assert!(if is_curved { notices.contains("only their corners") } else { notices.is_empty() }, "{what}");
            }
        }
    }
}

#[test]
fn text_files_survive_editors() {
    let [old, _, new, _] = in_all_formats(&format!("{PLATE}Mesh 2;"));
    for text in [old, new].map(|bytes| String::from_utf8(bytes).unwrap()) {
        let clean = parse(&text).unwrap();
        let variants: [Vec<u8>; 7] = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', " \t\n\n").into(),
            format!("\u{feff}{text}").into(),
            text.trim_end().into(),
            format!("$Comments\n$Nodes\n$EndComments\n{text}$NodeData\n1\n\"p\"\n$EndNodeData\n").into(),
            text.replace("$Nodes", "a remark\n$Mine\n1 2 3\n$EndMine\n$Nodes").into(),
            text.chars().map(|letter| letter as u8).collect(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            let mesh = parse(variant).unwrap();
            assert_same(&mesh, &clean, &format!("variant {index}"));
            assert_measures(&mesh, 2.0, &PLATE_AREAS, 1e-12);
        }
    }
}

#[test]
fn numbering_orientation_plane_and_scale_do_not_matter() {
    for (script, dim) in [(format!("{PLATE}Mesh 2;"), 2), (format!("{PLATE}{BLOCK}Mesh 3;"), 3)] {
        let [.., bytes] = in_all_formats(&script);
        let clean = parse(&bytes).unwrap();
        let changed = |change: &dyn Fn(&mut RawMesh), factor| {
            let mut raw = gmsh::read(&mut &bytes[..], bytes.len() as u64).unwrap();
            change(&mut raw);
            check(raw, factor, &[]).unwrap()
        };
        let moved = |to: fn(Vector) -> Vector, factor| {
            changed(&|raw| raw.coordinates.iter_mut().for_each(|p| *p = to(*p)), factor)
        };

        assert_same(&moved(|point| point.map(|value| 1000.0 * value), 1e-3), &clean, "millimetres");
        let mirrored = moved(|[x, y, z]| [-x, y, z], 1.0);
        assert_measures(&mirrored, 2.0, if dim == 2 { &PLATE_AREAS } else { &BLOCK_AREAS }, 1e-12);
        assert_ne!(mirrored.summary().fingerprint, clean.summary().fingerprint);
        let backwards = |raw: &mut RawMesh| {
            let last = raw.coordinates.len() as u32 - 1;
            raw.coordinates.reverse();
            raw.blocks.iter_mut().flat_map(|block| &mut block.nodes).for_each(|node| *node = last - *node);
            raw.members = Default::default();
        };
        assert_same(&changed(&backwards, 1.0), &clean, "renumbered");
        if dim == 2 {
            assert_same(&moved(|[x, y, _]| [x, y, 3.0], 1.0), &clean, "raised");
            assert_same(&moved(|[x, y, _]| [x, -1.0, y], 1.0), &clean, "xz");
            let upright = moved(|[x, y, _]| [0.0, x, y], 1.0);
            assert_same(&upright, &clean, "yz");
            assert!(upright.notices[0].contains("yz plane"));
        }
    }
}

#[test]
fn sparse_numbers_and_no_groups() {
    let nodes = ["900000000000 0 0 0", "7 1 0 0", "55 1 1 0", "3 0 1 0", "4 9 9 9"];
    let mesh = parse(handwritten(&nodes, &["10 2 0 900000000000 7 55", "99 2 0 900000000000 3 55"])).unwrap();
    assert_measures(&mesh, 1.0, &[("(faces in no group)", 4.0)], 1e-14);
    assert_eq!(mesh.node_numbers, [900_000_000_000, 7, 3, 55]);
    let error = find_boundary(&mesh.boundaries, "wall", "case.yaml:3").unwrap_err().to_string();
    assert!(error.contains("no physical groups") && error.contains("`default`"), "{error}");
}

#[test]
fn big_endian_files() {
    let integers = |values: &[i32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<u8>>();
    let node = |number, point: Vector| [integers(&[number]), point.map(f64::to_be_bytes).concat()].concat();
    let parts = [
        b"$MeshFormat\n2.2 1 8\n".to_vec(),
        integers(&[1]),
        b"\n$EndMeshFormat\n$Nodes\n3\n".to_vec(),
        [node(1, [0.0; 3]), node(2, [3.0, 0.0, 0.0]), node(3, [0.0, 4.0, 0.0])].concat(),
        b"\n$EndNodes\n$Elements\n1\n".to_vec(),
        integers(&[2, 1, 0, 1, 1, 2, 3]),
        b"\n$EndElements\n".to_vec(),
    ];
    assert_measures(&parse(parts.concat()).unwrap(), 6.0, &[("(faces in no group)", 12.0)], 1e-14);
}

#[test]
fn inner_groups_and_unjoined_parts_are_noticed() {
    let nodes = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 1 1 0"];
    let inner = parse(handwritten(&nodes, &["1 2 0 1 2 3", "2 2 0 1 3 4", "3 1 1 8 1 3"])).unwrap();
    assert!(matches!(&inner.notices[..], [notice] if notice.starts_with("the group `8` is not on the outer surface")));
    let apart = parse(handwritten(&nodes, &["1 2 0 1 2 3", "2 2 0 1 5 4"])).unwrap();
    assert!(apart.notices[0].contains("two nodes at (1.0, 1.0)"));
}

#[test]
fn scripts_take_parameters_from_included_files_and_ignore_comments() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("-a tank.GEO");
    fs::write(folder.path().join("sizes.geo"), "DefineConstant[ wide = {1, Name \"a, b\"}, shift = Max(0, 0) ];\n")
        .unwrap();
    let script = "Include \"sizes.geo\"; // DefineConstant[ old = 1 ];\nIf (!Exists(tall))\ntall = 1;\nEndIf\nfixed = 1;\n\
                  SetFactory(\"OpenCASCADE\"); Rectangle(1) = {shift, 0, 0, wide, tall};\n";
    fs::write(&path, script).unwrap();
    let mesh = read(&file_request(&path, &[("wide", 2.5), ("tall", 4.0), ("shift", -1e-7)])).unwrap();
    assert_measures(&mesh, 10.0, &[("(faces in no group)", 13.0)], 1e-12);
    assert!((mesh.summary().lower[0] + 1e-7).abs() < 1e-12);
    for name in ["old", "fixed", "wode"] {
        let error = read(&file_request(&path, &[(name, 1.0)])).err().unwrap().to_string();
        assert!(
            error.contains(&format!("no parameter `{name}`")) && error.contains("It has: shift, tall, wide"),
            "{error}"
        );
        assert_eq!(error.contains("Did you mean `wide`?"), name == "wode");
    }
}

#[test]
fn all_corners_of_a_periodic_box_share_one_master() {
    let mesh = read(&box_request(Shape::Tet, [3, 4, 5], &["x", "y", "z", "x"])).unwrap();
    assert_eq!((mesh.independent_nodes(), mesh.sides.len()), (60, 0));
    let corners: Vec<u32> = (0..120).filter(|&node| mesh.point(mesh.master(node)) == [0.0; 3]).collect();
    assert_eq!(corners.len(), 8);
}

#[test]
fn bisection_is_even_and_cuts_the_fewest_edges() {
    // The box is longest along y, but has by far the most cells along x.
    let mut mesh = read(&box_request(Shape::Quad, [99, 5, 1], &[])).unwrap();
    let starts = partition(&mut mesh, 5, |_| Ok(None)).unwrap();
    assert_eq!(starts, [0, 120, 240, 360, 480, 600]);
    let graph = node_graph(&mesh.blocks, 600, |node| node);
    let edges = (0..600).flat_map(|node| graph.of(node).iter().map(move |&other| (node, other as usize)));
    let (within, cut): (Vec<_>, Vec<_>) = edges.partition(|(a, b)| a / 120 == b / 120);
    assert_eq!(cut.len(), 2 * 4 * 6);
    // A front holds at most one node of each of the six rows.
    assert!(within.iter().all(|(a, b)| a.abs_diff(*b) <= 7));
}
