//! The sections of a `.msh` file, whichever its format.

use std::{
    fs::File,
    io::{BufRead, BufReader},
    path::Path,
};

use super::{
    builder::Builder,
    input::{self, Input, Result, cannot_read},
    v2, v4,
};
use crate::mesh::raw::RawMesh;

pub fn read_file(path: &Path) -> Result<RawMesh> {
    let file = File::open(path).map_err(cannot_read)?;
    let size = file.metadata().map_err(cannot_read)?.len();
    read(&mut BufReader::with_capacity(1 << 18, file), size)
}

/// Reads `size` bytes of a `.msh` file as a stream.
pub fn read(reader: &mut impl BufRead, size: u64) -> Result<RawMesh> {
    let input = &mut Input::new(reader, size);
    let mut builder = Builder::default();
    let mut entities = v4::Entities::default();
    let mut version = None;
    while let Some(section) = input.next_section()? {
        match (section.as_str(), version) {
            ("MeshFormat", _) => version = Some(read_format(input)?),
            ("Comments", _) => {
                input.skip_section()?;
                continue;
            }
            (_, None) => return Err(input::NOT_A_MESH.into()),
            ("PhysicalNames", _) => read_names(input, &mut builder.mesh)?,
            ("Nodes", Some(2)) => v2::read_nodes(input, &mut builder, false)?,
            ("ParametricNodes", Some(2)) => v2::read_nodes(input, &mut builder, true)?,
            ("Elements", Some(2)) => v2::read_elements(input, &mut builder)?,
            ("Entities", Some(4)) => entities.read(input, &mut builder, false)?,
            ("PartitionedEntities", Some(4)) => entities.read(input, &mut builder, true)?,
            ("Nodes", _) => v4::read_nodes(input, &mut builder)?,
            ("Elements", _) => v4::read_elements(input, &mut builder, &mut entities)?,
            _ => {
                input.skip_section()?;
                continue;
            }
        }
        input.end_section()?;
    }
    version.ok_or(input::NOT_A_MESH)?;
    entities.check_partitions()?;
    builder.finish()
}

/// Returns the major version.
fn read_format(input: &mut Input<impl BufRead>) -> Result<u8> {
    const CURE: &str = "save the mesh with `gmsh -format msh41`";
    let line = input.line()?;
    let (version, binary, width) = match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["2" | "2.0" | "2.1" | "2.2", mode @ ("0" | "1"), "8"] | ["2" | "2.0" | "2.1" | "2.2", mode @ "0", _] => {
            (2, mode == "1", 4)
        }
        ["4.1", mode @ ("0" | "1"), width @ ("4" | "8")] => (4, mode == "1", if width == "4" { 4 } else { 8 }),
        [] | [_] | [_, _] => return Err(input.unexpected("a version, a file type and a data size", &line)),
        _ => return Err(input.fault(format!("the format {} is not 2.2 or 4.1: {CURE}", input::quote(&line)))),
    };
    if binary {
        input.start_binary(width)?;
    }
    Ok(version)
}

fn read_names(input: &mut Input<impl BufRead>, mesh: &mut RawMesh) -> Result<()> {
    for _ in 0..input.count_line("names")? {
        let line = input.line()?;
        let parse = || {
            let (dim, rest) = line.split_once(char::is_whitespace)?;
            let (number, name) = rest.trim_start().split_once(char::is_whitespace)?;
            let name = name.trim();
            let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
            Some(((dim.parse().ok()?, number.parse().ok()?), name.trim().to_owned()))
        };
        let (key, name) = parse().ok_or_else(|| input.unexpected("a dimension, a number and a name", &line))?;
        if !name.is_empty() {
            mesh.names.insert(key, name);
        }
    }
    Ok(())
}
