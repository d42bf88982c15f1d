//! Joins boundaries that a translation maps onto each other.

use std::collections::{BTreeMap, HashMap};

use super::{
    cell::{Bounds, show},
    local::find_boundary,
    raw::{Corners, sorted, unpadded},
    serial::SerialMesh,
    sets::Sets,
    source::PeriodicPair,
};
use crate::{
    error::{Error, Result},
    vector::{Vector, add, norm, sub},
};

/// How far a node may be from its partner's image, as a share of the shortest edge on the boundary.
const TOLERANCE: f64 = 1e-3;

/// Gives each set of matching nodes one master, moves the images to the end, and drops the joined sides.
pub fn join(mesh: &mut SerialMesh, pairs: &[PeriodicPair]) -> Result<()> {
    if pairs.is_empty() {
        return Ok(());
    }
    let mut matching = Sets::new(mesh.coordinates.len());
    let mut joined = vec![false; mesh.sides.len()];
    for PeriodicPair { sides: [first, second], place } in pairs {
        let a = find_boundary(&mesh.boundaries, first, place)?;
        let b = find_boundary(&mesh.boundaries, second, place)?;
        // The same result whichever of the two the user named first.
        let (shift, partners) = match_nodes(mesh, a.min(b), a.max(b)).map_err(|cause| {
            Error::input(format!(
                "{place}: the periodic sides `{first}` and `{second}` do not match: {cause}. One must be the other \
                 shifted, node for node; in gmsh, tie them with Periodic Curve or Periodic Surface"
            ))
        })?;
        for (node, image) in partners {
            // Sides of exactly the same shape let no volume through.
            mesh.coordinates[image as usize] = add(mesh.point(node), shift);
            matching.join(node, image);
        }
        [a, b].iter().flat_map(|&side| &mesh.boundaries[side].faces).for_each(|&face| joined[face] = true);
    }
    drop_sides(mesh, &joined);
    let masters = matching.leaders();
    let (mut order, images): (Vec<u32>, Vec<u32>) = (0..masters.len() as u32).partition(|&n| masters[n as usize] == n);
    mesh.masters = images.iter().map(|&image| masters[image as usize]).collect();
    order.extend(images);
    mesh.renumber(&order);
    Ok(())
}

/// The translation from one boundary to the other, and each node of the first with its partner.
fn match_nodes(mesh: &SerialMesh, from: usize, to: usize) -> std::result::Result<(Vector, Vec<(u32, u32)>), String> {
    let faces = |side: usize| mesh.boundaries[side].faces.iter().map(|&face| &mesh.sides[face].corners);
    let [sources, targets] = [from, to].map(|side| {
        let mut nodes: Vec<u32> = faces(side).flat_map(|corners| unpadded(corners)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    });
    if sources.len() != targets.len() {
        let [from, to] = [from, to].map(|side| mesh.boundaries[side].label());
        return Err(format!("`{from}` has {} nodes and `{to}` has {}", sources.len(), targets.len()));
    }
    let [start, end] = [&sources, &targets].map(|nodes| Bounds::of(nodes.iter().map(|&node| mesh.point(node))).lower);
    let shift = sub(end, start);
    let edges = faces(from).map(|corners| norm(sub(mesh.point(corners[0]), mesh.point(corners[1]))));
    let tolerance = TOLERANCE * edges.fold(f64::INFINITY, f64::min);
    if norm(shift) <= tolerance {
        return Err("they are in the same place".into());
    }

    // With bins twice the tolerance wide, a partner is in one of the eight bins around a point.
    let bin = |point: Vector| sub(point, end).map(|value| (value / (2.0 * tolerance)).floor() as i64);
    let bins: HashMap<[i64; 3], u32> = targets.iter().map(|&node| (bin(mesh.point(node)), node)).collect();
    let mut place_of = HashMap::new();
    for &node in &sources {
        let image = add(mesh.point(node), shift);
        let offsets =
            (0..8).map(|bits| [0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { -tolerance } else { tolerance }));
        let mut near = offsets.filter_map(|offset| bins.get(&bin(add(image, offset))));
        let partner = near.find(|&&other| norm(sub(mesh.point(other), image)) <= tolerance).ok_or_else(|| {
            let (number, here) = (mesh.node_numbers[node as usize], show(mesh.point(node), mesh.dim));
            format!("node {number} at {here} has no partner at {}", show(image, mesh.dim))
        })?;
        place_of.insert(node, *partner);
    }

    // A thin wall leaves two nodes in one place, and only their faces tell them apart.
    let in_place = |node: u32| bins[&bin(mesh.point(node))];
    let target_faces: HashMap<Corners, &Corners> =
        faces(to).map(|corners| (sorted(unpadded(corners).map(in_place)), corners)).collect();
    let mut partners = BTreeMap::new();
    for corners in faces(from) {
        let target = target_faces.get(&sorted(unpadded(corners).map(|node| place_of[&node]))).ok_or_else(|| {
            format!("their nodes do, but not their faces near {}", show(mesh.point(corners[0]), mesh.dim))
        })?;
        let partner = |node: u32| Some((node, unpadded(*target).find(|&other| in_place(other) == place_of[&node])?));
        partners.extend(unpadded(corners).filter_map(partner));
    }
    Ok((shift, partners.into_iter().collect()))
}

fn drop_sides(mesh: &mut SerialMesh, joined: &[bool]) {
    let kept: Vec<usize> = (0..joined.len()).filter(|&side| !joined[side]).collect();
    mesh.sides = kept.iter().map(|&side| mesh.sides[side]).collect();
    for boundary in &mut mesh.boundaries {
        boundary.faces = boundary.faces.iter().filter_map(|face| kept.binary_search(face).ok()).collect();
        boundary.periodic = boundary.faces.is_empty();
    }
}
