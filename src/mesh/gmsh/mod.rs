//! Reads gmsh's `.msh` files (formats 2.2 and 4.1, text and binary), and has the gmsh program make them of other files.

mod builder;
mod file;
mod input;
mod program;
mod script;
mod unv;
mod v2;
mod v4;

#[cfg(test)]
pub use self::{file::read, unv::for_gmsh};
pub use self::{
    file::read_file,
    input::{cannot_read, quote},
    program::Workshop,
    script::mesh_script,
    unv::convert as convert_unv,
};
