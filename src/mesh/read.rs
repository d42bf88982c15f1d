//! From a request to the whole mesh, checked.

use super::{
    cell::{along_space_filling_curve, show},
    gmsh, grid, overlaps, periodic,
    raw::{Cells, NONE, RawMesh},
    serial::SerialMesh,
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
        MeshSource::File { path, parameters } => (path.display().to_string(), gmsh::load(path, parameters)),
    };
    let mesh = raw.and_then(|raw| check(raw, request.scale));
    let mut mesh = mesh.map_err(|cause| Error::input(format!("{origin}: {cause}")))?;
    mesh.notices.iter().for_each(|notice| log::warn!("{origin}: {notice}"));
    periodic::join(&mut mesh, &request.periodic)?;
    Ok(mesh)
}

/// Checks a mesh, turns its elements the right way round and finds its outer surface.
pub(super) fn check(raw: RawMesh, factor: f64) -> std::result::Result<SerialMesh, String> {
    let RawMesh { coordinates, node_numbers, mut blocks, members, names, has_volumes, notices } = raw;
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
    mesh.blocks.iter_mut().for_each(|block| block.numbers = Vec::new());
    let names = names.into_iter().filter(|((of, _), _)| *of == dim - 1).map(|((_, number), name)| (number, name));
    surface::name_boundaries(&mut mesh, &members[dim - 2], &new_index, names.collect());
    if let Some(place) = overlaps::find_seam(&mesh)? {
        mesh.notices.push(format!(
            "it has two nodes at {}, so the elements there are not joined and a wall lies between them: \
             if none is meant, join the parts with Coherence or BooleanFragments",
            show(place, dim)
        ));
    }
    Ok(mesh)
}
