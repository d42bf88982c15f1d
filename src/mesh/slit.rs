//! Makes walls of no thickness, by giving the elements on each side of some inner faces their own nodes.

use std::collections::{BTreeSet, HashSet};

use super::{
    raw::{Corners, NONE, sorted, unpadded},
    serial::SerialMesh,
    topology::incidence,
};

/// Slits the mesh along faces, each with its nodes sorted. A node on a free edge stays one, since the elements around it
/// remain joined. Returns for each node the one that it is, or is a copy of.
pub fn slit(mesh: &mut SerialMesh, faces: &HashSet<Corners>) -> Vec<u32> {
    let count = mesh.coordinates.len();
    let around = incidence(&mesh.blocks, count, |node| node);
    let nodes: BTreeSet<(u64, u32)> =
        faces.iter().flat_map(|face| unpadded(face)).map(|node| (mesh.node_numbers[node as usize], node)).collect();
    let (mut originals, mut changes): (Vec<u32>, _) = ((0..count as u32).collect(), Vec::new());
    for (_, node) in nodes {
        let in_blocks = around.iter().enumerate();
        let elements: Vec<(usize, usize)> = in_blocks
            .flat_map(|(block, around)| around.of(node as usize).iter().map(move |&element| (block, element as usize)))
            .collect();
        let sides = sides_around(mesh, node, &elements, faces);
        for side in sides.iter().copied().filter(|&side| side > 0).collect::<BTreeSet<_>>() {
            let members = elements.iter().zip(&sides).filter(|(_, of)| **of == side);
            changes.extend(members.map(|(&element, _)| (element, node, originals.len() as u32)));
            originals.push(node);
        }
    }
    for ((block, element), node, copy) in changes {
        let size = mesh.blocks[block].shape.node_count();
        let nodes = &mut mesh.blocks[block].nodes[element * size..][..size];
        nodes.iter_mut().filter(|own| **own == node).for_each(|own| *own = copy);
    }
    let highest = mesh.node_numbers.iter().copied().max().unwrap_or(0);
    for (&original, number) in originals[count..].iter().zip(highest + 1..) {
        mesh.coordinates.push(mesh.point(original));
        mesh.node_numbers.push(number);
    }
    // Each copy goes beside its original, which keeps neighbours close in memory.
    let mut order: Vec<u32> = (0..originals.len() as u32).collect();
    order.sort_by_key(|&node| originals[node as usize]);
    mesh.renumber(&order);
    order.iter().map(|&node| originals[node as usize]).collect()
}

/// For each element around a node, the first of them from which it can be reached without passing a wall.
fn sides_around(mesh: &SerialMesh, node: u32, elements: &[(usize, usize)], walls: &HashSet<Corners>) -> Vec<usize> {
    let mut doors: Vec<(Corners, usize)> = Vec::new();
    for (index, &(block, element)) in elements.iter().enumerate() {
        let (shape, nodes) = (mesh.blocks[block].shape, mesh.blocks[block].element(element));
        let faces = shape.faces().iter().map(|face| -> Corners { sorted(face.iter().map(|&corner| nodes[corner])) });
        doors.extend(faces.filter(|face| face.contains(&node) && !walls.contains(face)).map(|face| (face, index)));
    }
    doors.sort_unstable();
    let mut sides: Vec<usize> = (0..elements.len()).collect();
    for pair in doors.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let [a, b] = [pair[0].1, pair[1].1].map(|element| sides[element]);
        sides.iter_mut().filter(|side| **side == a.max(b)).for_each(|side| *side = a.min(b));
    }
    sides
}

/// A face of a group as the mesh numbers its nodes, sorted; none if the mesh does not use them all.
pub fn renumbered(corners: &Corners, new_index: &[u32]) -> Option<Corners> {
    let nodes = unpadded(corners).map(|node| new_index[node as usize]);
    nodes.clone().all(|node| node != NONE).then(|| sorted(nodes))
}
