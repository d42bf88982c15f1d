//! Nodes and elements in format 2.2.

use std::{collections::BTreeSet, io::BufRead};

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
    let (mut left, mut partitions) = (input.count_line("elements")?, BTreeSet::new());
    while left > 0 {
        if input.is_binary() {
            let (kind, count, tags) = (Kind::read(input)?, input.count("elements")?, input.count("tags")?);
            left = left.checked_sub(count).ok_or_else(|| input.damaged("there are more elements than announced"))?;
            for _ in 0..count {
                let number = input.tag()?;
                partitions.extend(read_element(input, builder, kind, number, tags)?);
            }
        } else {
            let (number, kind, tags) = (input.tag()?, Kind::read(input)?, input.count("tags")?);
            partitions.extend(read_element(input, builder, kind, number, tags)?);
            left -= 1;
        }
    }
    // gmsh names no partition in a mesh that is whole and has one. Other programs may, but leave no gaps in the numbers.
    let numbers = &builder.mesh.node_numbers;
    let has_gaps = numbers.iter().any(|&number| number > numbers.len() as u64);
    if partitions.len() == 1 && (has_gaps || partitions.first() > Some(&1)) {
        return Err(
            "it holds only one partition of a mesh: save the whole mesh in one file, without -part_split".into()
        );
    }
    Ok(())
}

/// The tags are the physical group, the entity, a count of partitions and the element's own, which is returned.
fn read_element(
    input: &mut Input<impl BufRead>,
    builder: &mut Builder,
    kind: Kind,
    number: u64,
    tags: u64,
) -> Result<Option<i64>> {
    let mut first = [None; 4];
    for index in 0..tags as usize {
        let tag = input.integer()?;
        first.get_mut(index).into_iter().for_each(|slot| *slot = Some(tag));
    }
    builder.read_element(input, kind, number, &[first[0].unwrap_or(0)]).map(|()| first[3])
}
