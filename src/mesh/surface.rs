//! Finds the outer surface of the whole mesh and sorts it into boundaries.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{
    local::Boundary,
    raw::{Corners, padded, sorted, unpadded},
    serial::{SerialMesh, Side},
    topology::incidence,
};

/// A side as one element sees it.
struct ElementSide {
    /// Its nodes but the lowest, sorted and packed.
    key: u128,
    /// Which way round it goes. Two elements that lie on opposite sides of it disagree.
    forward: bool,
    block: usize,
    element: usize,
    face: &'static [usize],
}

/// Also checks that elements, each positive by itself, do not fold over one another.
pub fn outer_sides(mesh: &SerialMesh) -> Result<Vec<Side>, String> {
    let around = incidence(&mesh.blocks, mesh.coordinates.len(), |node| node);
    let (mut sides, mut views) = (Vec::new(), Vec::new());
    let mut folds: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for node in 0..mesh.coordinates.len() {
        // Each side is met at its lowest node, so nothing larger than one node's sides is ever sorted.
        views.clear();
        for (block, cells) in mesh.blocks.iter().enumerate() {
            for element in around[block].of(node).iter().map(|&element| element as usize) {
                let nodes = cells.element(element);
                for &face in cells.shape.faces() {
                    if face.iter().map(|&corner| nodes[corner]).min() == Some(node as u32) {
                        let corners: Corners = padded(face.iter().map(|&corner| nodes[corner]));
                        let [_, a, b, c] = sorted(corners).map(u128::from);
                        let forward = goes_forward(&corners[..face.len()], node as u32);
                        views.push(ElementSide { key: a << 64 | b << 32 | c, forward, block, element, face });
                    }
                }
            }
        }
        views.sort_unstable_by_key(|view| view.key);
        for same in views.chunk_by(|a, b| a.key == b.key) {
            match same {
                [only] => {
                    let nodes = mesh.blocks[only.block].element(only.element);
                    let corners = padded(only.face.iter().map(|&corner| nodes[corner]));
                    sides.push(Side { corners, element: padded(nodes.iter().copied()) });
                }
                [a, b] if a.forward != b.forward => {}
                _ => same.iter().for_each(|view| *folds.entry((view.block, view.element)).or_default() += 1),
            }
        }
    }
    // The element at fault overlaps all its neighbours, and each of those only one.
    match folds.into_iter().max_by_key(|&(_, count)| count) {
        Some(((block, element), _)) => Err(format!(
            "{} is tangled (it overlaps its neighbours): mend or remesh it",
            mesh.describe(&mesh.blocks[block], element)
        )),
        None => Ok(sides),
    }
}

fn goes_forward(corners: &[u32], lowest: u32) -> bool {
    let count = corners.len();
    let start = corners.iter().position(|&node| node == lowest).unwrap_or(0);
    if count == 2 { start == 0 } else { corners[(start + 1) % count] < corners[(start + count - 1) % count] }
}

/// Makes a boundary of each group that has outer sides, and one of the outer sides that are in no group.
///
/// `members` name their nodes as they were before any slit, and `originals` is empty or leads back to those.
pub fn name_boundaries(
    mesh: &mut SerialMesh,
    members: &[(i64, Option<Corners>)],
    originals: &[u32],
    mut names: BTreeMap<i64, String>,
    walls: &HashSet<i64>,
) -> Result<(), String> {
    let mut outer: HashMap<Corners, Vec<usize>> = HashMap::new();
    for (index, side) in mesh.sides.iter().enumerate() {
        let nodes = unpadded(&side.corners).map(|node| originals.get(node as usize).copied().unwrap_or(node));
        outer.entry(sorted(nodes)).or_default().push(index);
    }
    let mut groups: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
    for (group, corners) in members {
        groups.entry(*group).or_default().extend(corners.and_then(|face| outer.get(&face)).into_iter().flatten());
    }
    let mut grouped = vec![false; mesh.sides.len()];
    for (number, mut faces) in groups {
        faces.sort_unstable();
        faces.dedup();
        faces.iter().for_each(|&face| grouped[face] = true);
        let boundary = Boundary { name: names.remove(&number), number: Some(number), faces, periodic: false };
        let label = boundary.label();
        if !boundary.faces.is_empty() {
            mesh.boundaries.push(boundary);
        } else if walls.contains(&number) {
            return Err(format!(
                "the wall `{label}` parts no elements: embed it in the fluid with `Curve{{..}} In Surface`, \
                 `Surface{{..}} In Volume` or BooleanFragments, and make it at least two elements wide"
            ));
        } else {
            mesh.notices.push(format!(
                "the group `{label}` is not on the outer surface, so it is not a boundary: to make it a thin wall, list \
                 it under `boundaries` as `slip`, `no_slip` or a `wall`"
            ));
        }
    }
    if members.is_empty() && !names.is_empty() {
        mesh.notices.push(
            "it names boundaries but puts no element in them, as format 2.2 does with Mesh.SaveAll: \
             to use the names, save it in format 4.1 or without that option"
                .into(),
        );
    }
    let faces: Vec<usize> = (0..grouped.len()).filter(|&face| !grouped[face]).collect();
    if !faces.is_empty() {
        mesh.boundaries.push(Boundary { name: None, number: None, faces, periodic: false });
    }
    Ok(())
}
