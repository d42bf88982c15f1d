//! What a caller asks the mesh layer for.

use std::path::{Path, PathBuf};

use crate::{element::Shape, vector::Vector};

#[derive(Debug, Clone)]
pub struct MeshRequest {
    pub source: MeshSource,
    /// Multiplies every coordinate.
    pub scale: f64,
    pub periodic: Vec<PeriodicPair>,
    /// Groups, by name or number, along which the mesh is slit where they lie inside it.
    pub walls: Vec<String>,
}

#[derive(Debug, Clone)]
pub enum MeshSource {
    /// A regular grid whose sides are named `xmin`, `xmax`, `ymin` and so on.
    Box { min: Vector, max: Vector, cells: [usize; 3], shape: Shape },
    /// A mesh, or a `.geo` file that the gmsh program meshes with these parameters.
    File { path: PathBuf, parameters: Vec<(String, f64)> },
    /// A `.msh` file that gmsh has made, and what messages should call it.
    Made { path: PathBuf, origin: String },
}

impl MeshRequest {
    /// The same, from the file that gmsh has made of its source.
    pub fn made_as(&self, path: &Path) -> Self {
        let origin = match &self.source {
            MeshSource::Box { .. } => return self.clone(),
            MeshSource::File { path, .. } => path.display().to_string(),
            MeshSource::Made { origin, .. } => origin.clone(),
        };
        Self { source: MeshSource::Made { path: path.to_owned(), origin }, ..self.clone() }
    }
}

/// Two boundaries, by name or number, that a translation maps onto each other.
#[derive(Debug, Clone)]
pub struct PeriodicPair {
    pub sides: [String; 2],
    /// Where the user asked for it, to start an error message with.
    pub place: String,
}
