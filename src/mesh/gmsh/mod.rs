//! Reads gmsh's `.msh` files (formats 2.2 and 4.1, text and binary), and meshes `.geo` files with the gmsh program.

mod builder;
mod file;
mod input;
mod script;
mod v2;
mod v4;

use std::path::Path;

#[cfg(test)]
pub use self::file::read;
use self::{file::read_file, input::Result};
use super::raw::RawMesh;

pub fn load(path: &Path, parameters: &[(String, f64)]) -> Result<RawMesh> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("geo")) {
        return script::mesh(path, parameters);
    }
    if let Some((name, _)) = parameters.first() {
        return Err(format!("a finished mesh has no parameter `{name}`: remove it, or give the .geo file instead"));
    }
    read_file(path)
}
