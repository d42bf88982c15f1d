//! Puts each cell together from its faces.

use super::input::{CURE, Result};
use crate::{
    element::Shape,
    mesh::{
        cell::{mean, show},
        raw::{Corners, NONE, RawMesh, sorted, unpadded},
        topology::Lists,
    },
};

pub const POLYHEDRA: &str = "Polyhedra are not supported: mesh it with tets, hexes, prisms and pyramids (triangles and quads \
                             in 2D). snappyHexMesh and cut-cell meshers make polyhedra; for a structure in waves, use `mesh.tank`";

#[derive(Clone, Copy)]
pub struct Face {
    /// Counted from 0.
    pub corners: Corners,
    /// On its two sides, counted from 1; 0 for none.
    pub cells: [u32; 2],
}

/// Which way round a cell goes is left to the checks of the whole mesh.
pub fn assemble(faces: &[Face], dim: usize, mesh: &mut RawMesh) -> Result<()> {
    let cells = faces.iter().flat_map(|face| face.cells).max().unwrap_or(0) as usize;
    if cells == 0 || dim == 0 {
        return Err(
            "it has no faces with cells beside them, so it is a surface mesh or is cut off: export the mesh of the \
                    volume"
                .into(),
        );
    } else if cells > faces.len() * 1000 || faces.len() >= NONE as usize {
        return Err(format!("a face names cell {cells}, but there are {} faces: {CURE}", faces.len()));
    }
    for face in faces.iter().filter(|face| face.cells != [0; 2]) {
        if let Some(node) = unpadded(&face.corners).find(|&node| node as usize >= mesh.coordinates.len()) {
            return Err(format!("a face uses node {}, which is not in the file: {CURE}", node + 1));
        } else if (face.corners[2] == NONE) != (dim == 2) {
            return Err(format!(
                "a face of {} corners does not fit a {dim}D mesh: {CURE}",
                unpadded(&face.corners).count()
            ));
        }
    }
    let pairs = || faces.iter().zip(0..).flat_map(|(face, index)| face.cells.map(|cell| (cell, index)));
    let around = Lists::group(cells + 1, || pairs().filter(|&(cell, _)| cell > 0));
    for cell in (1..=cells).filter(|&cell| !around.of(cell).is_empty()) {
        let own: Vec<Corners> = around.of(cell).iter().map(|&face| faces[face as usize].corners).collect();
        let Some((shape, nodes)) = corners_of(&own, dim) else {
            let center = mean(own.iter().flat_map(|face| unpadded(face)).map(|node| mesh.coordinates[node as usize]));
            let cure = if own.len() > dim + 1 { POLYHEDRA } else { "It is not closed: export the mesh again" };
            return Err(format!("cell {cell} at {} has {} faces. {cure}", show(center, dim), own.len()));
        };
        mesh.add_element(shape, cell as u64, &nodes);
    }
    Ok(())
}

fn corners_of(faces: &[Corners], dim: usize) -> Option<(Shape, Vec<u32>)> {
    let is_quad = |face: &Corners| face[3] != NONE;
    let shape = match (dim, faces.len(), faces.iter().filter(|face| is_quad(face)).count()) {
        (2, 3, _) => Shape::Triangle,
        (2, 4, _) => Shape::Quad,
        (3, 4, 0) => Shape::Tet,
        (3, 5, 1) => Shape::Pyramid,
        (3, 5, 3) => Shape::Prism,
        (3, 6, 6) => Shape::Hex,
        _ => return None,
    };
    let base = faces.iter().find(|face| is_quad(face) == matches!(shape, Shape::Pyramid | Shape::Hex))?;
    let base: Vec<u32> = unpadded(base).collect();
    // The far end of the edge that leaves the base at a node.
    let above = |node: u32| {
        faces.iter().find_map(|face| {
            let (count, at) = (unpadded(face).count(), face.iter().position(|&corner| corner == node)?);
            [1, count - 1].map(|step| face[(at + step) % count]).into_iter().find(|other| !base.contains(other))
        })
    };
    let mut nodes = base.clone();
    for &node in match shape {
        Shape::Quad => vec![base[1], base[0]],
        Shape::Prism | Shape::Hex => base.clone(),
        _ => vec![base[0]],
    }
    .iter()
    {
        nodes.push(above(node)?);
    }
    let is_given = |side: &&[usize]| {
        let side: Corners = sorted(side.iter().map(|&corner| nodes[corner]));
        faces.iter().any(|&face| sorted(face) == side)
    };
    shape.faces().iter().all(is_given).then_some((shape, nodes))
}
