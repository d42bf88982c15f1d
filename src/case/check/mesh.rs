//! The `mesh` section.

use std::path::{Path, PathBuf};

use super::{
    boundaries::{periodic_pairs, walls},
    values::{Dimension, place_of, refuse_idle, require_one},
};
use crate::{
    Result,
    case::spec::{At, CaseFile, Element, Grid},
    element::Shape,
    mesh::{MeshRequest, MeshSource},
};

pub fn mesh_request(file: &CaseFile, folder: &Path) -> Result<MeshRequest> {
    let mesh = &file.mesh;
    require_one(mesh, &[("box", mesh.grid.is_some()), ("file", mesh.file.is_some()), ("tank", mesh.tank.is_some())])?;
    let path = folder.join(mesh.file.as_ref().map_or("", |file| file.as_str()));
    let parameters = mesh.parameters.as_ref().map_or(&[][..], |parameters| &parameters.0);
    let is_geometry = mesh.file.is_some() && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("geo"));
    if !is_geometry && !parameters.is_empty() {
        refuse_idle(&[place_of(&mesh.parameters)], "without a .geo file; remove it")?;
    }
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    if let Some((_, value)) = parameters.iter().find(|(name, _)| !is_name(name)) {
        return Err(value.error("is not the name of a gmsh parameter; use letters, digits and `_`"));
    }
    let source = match (&mesh.grid, &mesh.tank) {
        (Some(section), _) => grid(section)?,
        (_, Some(tank)) => MeshSource::Made { path: PathBuf::new(), origin: tank.place.clone() },
        _ => MeshSource::File { path, parameters: parameters.iter().map(|(n, v)| (n.clone(), v.value)).collect() },
    };
    let hulls = file.bodies.0.iter().flat_map(|(_, body)| body.boundary.as_slice()).map(|label| label.0.clone());
    Ok(MeshRequest {
        source,
        scale: mesh.scale.0,
        periodic: periodic_pairs(&file.boundaries)?,
        walls: walls(&file.boundaries).into_iter().chain(hulls).collect(),
    })
}

fn grid(section: &At<Grid>) -> Result<MeshSource> {
    // The length that two of the three lists share, so that the odd one is blamed.
    let mut lengths = [section.min.len(), section.max.len(), section.cells.len()];
    lengths.sort_unstable();
    let dimension = Dimension { axes: lengths[1].clamp(2, 3) };
    let (min, max) = dimension.corners(&section.min, &section.max)?;
    dimension.check_length(&section.cells)?;
    let cells = std::array::from_fn(|axis| section.cells.get(axis).map_or(1, |count| count.0));
    let Some(element) = &section.element else {
        return Ok(MeshSource::Box {
            min,
            max,
            cells,
            shape: if dimension.axes == 2 { Shape::Quad } else { Shape::Hex },
        });
    };
    let shape = match element.value {
        Element::Quad => Shape::Quad,
        Element::Triangle => Shape::Triangle,
        Element::Hex => Shape::Hex,
        Element::Tet => Shape::Tet,
    };
    if shape.dim() != dimension.axes {
        let fitting = if dimension.axes == 2 { "quad or triangle" } else { "hex or tet" };
        return Err(element.error(format!("does not fit a {}D box; use {fitting}", dimension.axes)));
    }
    Ok(MeshSource::Box { min, max, cells, shape })
}
