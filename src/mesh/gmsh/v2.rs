//! Nodes and elements in format 2.2.

use std::io::BufRead;

use super::{
    builder::{Builder, Kind},
    input::Input,
    input::Result,
};

pub fn read_nodes(input: &mut Input<impl BufRead>, builder: &mut Builder, parametric: bool) -> Result<()> {
    for _ in 0..input.count_line("nodes")? {
        builder.mesh.node_numbers.push(input.tag()?);
        builder.mesh.coordinates.push([input.real()?, input.real()?, input.real()?]);
        if parametric {
            let (dim, _entity) = (input.integer()?, input.integer()?);
            input.skip_reals(if matches!(dim, 1 | 2) { dim as usize } else { 0 })?;
        }
    }
    Ok(())
}

pub fn read_elements(input: &mut Input<impl BufRead>, builder: &mut Builder) -> Result<()> {
    builder.index_nodes(input)?;
    let mut left = input.count_line("elements")?;
    while left > 0 {
        if input.is_binary() {
            let (kind, count, tags) = (Kind::read(input)?, input.count("elements")?, input.count("tags")?);
            left = left.checked_sub(count).ok_or_else(|| input.damaged("there are more elements than announced"))?;
            for _ in 0..count {
                let number = input.tag()?;
                read_element(input, builder, kind, number, tags)?;
            }
        } else {
            let (number, kind, tags) = (input.tag()?, Kind::read(input)?, input.count("tags")?);
            read_element(input, builder, kind, number, tags)?;
            left -= 1;
        }
    }
    Ok(())
}

/// The first tag is the physical group; the others name the entity and the partitions.
fn read_element(
    input: &mut Input<impl BufRead>,
    builder: &mut Builder,
    kind: Kind,
    number: u64,
    tags: u64,
) -> Result<()> {
    let group = if tags > 0 { input.integer()? } else { 0 };
    for _ in 1..tags {
        input.integer()?;
    }
    builder.read_element(input, kind, number, &[group])
}
