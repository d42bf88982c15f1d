//! From a request to the whole mesh, checked.

use std::collections::{BTreeMap, HashSet};

use super::{
    cell::{along_space_filling_curve, show},
    formats,
    gmsh::Workshop,
    grid, overlaps, periodic,
    raw::{Cells, Corners, NONE, RawMesh, sorted},
    serial::SerialMesh,
    slit::{renumbered, slit},
    source::{MeshRequest, MeshSource},
    surface,
};
use crate::{
    error::{Error, Result},
    vector::scale,
};

/// The whole mesh, checked and with its periodic sides joined.
pub(super) fn read(request: &MeshRequest) -> Result<SerialMesh> {
    let (origin, raw) = match &request.source {
        &MeshSource::Box { min, max, cells, shape } => ("mesh.box".to_owned(), grid::generate(min, max, cells, shape)),
        MeshSource::File { path, parameters } => {
            let made = formats::make(path, parameters);
            (
                path.display().to_string(),
                made.and_then(|made| formats::read(&made.as_ref().map_or(path.clone(), Workshop::mesh))),
            )
        }
        MeshSource::Made { path, origin } => (origin.clone(), formats::read(path)),
    };
    let mesh = raw.and_then(|raw| check(raw, request.scale, &request.walls));
    let mut mesh = mesh.map_err(|cause| Error::input(format!("{origin}: {cause}")))?;
    mesh.notices.iter().for_each(|notice| log::warn!("{origin}: {notice}"));
    periodic::join(&mut mesh, &request.periodic)?;
    Ok(mesh)
}

/// Checks a mesh, turns its elements the right way round, slits it along the `walls` that lie inside it, and finds its
/// outer surface.
pub(super) fn check(raw: RawMesh, factor: f64, walls: &[String]) -> std::result::Result<SerialMesh, String> {
    let RawMesh { coordinates, node_numbers, mut blocks, members, names, walls: own_walls, has_volumes, notices } = raw;
    let dim = blocks.iter().map(|block| block.shape.dim()).max().ok_or(
        "it has no surface or volume elements, at most boundary lines: mesh it with `gmsh -2` or `gmsh -3`, \
             and put the domain in a Physical Surface or Physical Volume, since gmsh saves only what is in a group",
    )?;
    blocks.retain(|block| block.shape.dim() == dim);
    blocks.sort_by_key(|block| block.shape);
    if coordinates.len().max(blocks.iter().map(Cells::len).sum()) >= NONE as usize {
        return Err(format!("it has more than the limit of {NONE} nodes or elements: make it coarser"));
    }
    let (masters, sides, boundaries) = Default::default();
    let mut mesh = SerialMesh { dim, coordinates, node_numbers, masters, blocks, sides, boundaries, notices };

    let used = mesh.used_nodes();
    mesh.coordinates.iter_mut().for_each(|point| *point = scale(*point, factor));
    if let Some(&node) = used.iter().find(|&&node| !mesh.point(node).iter().all(|value| value.abs() < 1e30)) {
        let number = mesh.node_numbers[node as usize];
        return Err(format!("node {number} has a coordinate that is not finite or is beyond 1e30: mend or remesh it"));
    }
    if dim == 2 {
        mesh.lay_flat(&used, has_volumes)?;
    }
    let new_index = mesh.renumber(&along_space_filling_curve(&mesh.coordinates, used));
    mesh.orient()?;
    mesh.sides = surface::outer_sides(&mesh)?;
    if let Some(place) = overlaps::find_seam(&mesh)? {
        mesh.notices.push(format!(
            "it has two nodes at {}, so the elements there are not joined and a wall lies between them: \
             if none is meant, join the parts with Coherence or BooleanFragments",
            show(place, dim)
        ));
    }
    let names = names.into_iter().filter(|((of, _), _)| *of == dim - 1).map(|((_, number), name)| (number, name));
    let names: BTreeMap<i64, String> = names.collect();
    let members: Vec<(i64, Option<Corners>)> =
        members[dim - 2].iter().map(|(group, corners)| (*group, renumbered(corners, &new_index))).collect();
    let wanted: HashSet<i64> = walls.iter().filter_map(|wall| group_number(wall, &names)).collect();
    let inner = inner_walls(&mut mesh, &members, &wanted.iter().copied().chain(own_walls).collect(), &names);
    let mut originals = Vec::new();
    if !inner.is_empty() {
        originals = slit(&mut mesh, &inner);
        mesh.sides = surface::outer_sides(&mesh)?;
    }
    mesh.blocks.iter_mut().for_each(|block| block.numbers = Vec::new());
    surface::name_boundaries(&mut mesh, &members, &originals, names, &wanted)?;
    Ok(mesh)
}

/// The faces of the `wanted` groups that lie wholly inside the mesh. One that is partly on the outer surface often has its
/// inner faces by accident, from a list of all curves.
fn inner_walls(
    mesh: &mut SerialMesh,
    members: &[(i64, Option<Corners>)],
    wanted: &HashSet<i64>,
    names: &BTreeMap<i64, String>,
) -> HashSet<Corners> {
    let outer: HashSet<Corners> = mesh.sides.iter().map(|side| sorted(side.corners)).collect();
    let mut groups = BTreeMap::<i64, Vec<Corners>>::new();
    for (group, face) in members.iter().filter(|(group, _)| wanted.contains(group)) {
        groups.entry(*group).or_default().extend(face);
    }
    let mut inner = HashSet::new();
    for (group, faces) in groups {
        let outside = faces.iter().filter(|face| outer.contains(*face)).count();
        if outside == 0 {
            inner.extend(faces);
        } else if outside < faces.len() {
            mesh.notices.push(format!(
                "the group `{}` is partly inside the mesh, and is no wall there: for a thin wall, give that part a group of \
                 its own",
                names.get(&group).cloned().unwrap_or_else(|| group.to_string())
            ));
        }
    }
    inner
}

fn group_number(name_or_number: &str, names: &BTreeMap<i64, String>) -> Option<i64> {
    let by_name = names.iter().find(|(_, name)| *name == name_or_number.trim());
    by_name.map(|(number, _)| *number).or_else(|| name_or_number.trim().parse().ok())
}
