//! Entities, nodes and elements in format 4.1.

use std::{
    collections::{BTreeSet, HashMap},
    io::BufRead,
};

use super::{
    builder::{Builder, Kind},
    input::Input,
    input::Result,
};

/// An entity's elements are stored once for each of its groups, so their number is bounded.
const MOST_GROUPS: usize = 64;

/// The points, curves, surfaces and volumes of the geometry. Elements are in physical groups through them.
#[derive(Default)]
pub struct Entities {
    by_dim_and_tag: HashMap<(usize, i64), Entity>,
    partitions: u64,
    /// The partitions that have elements in this file.
    partitions_met: BTreeSet<i64>,
}

#[derive(Default)]
struct Entity {
    groups: Vec<i64>,
    partitions: Vec<i64>,
}

impl Entities {
    pub fn read(&mut self, input: &mut Input<impl BufRead>, builder: &mut Builder, partitioned: bool) -> Result<()> {
        if partitioned {
            self.partitions = input.tag()?;
            for _ in 0..input.count("ghost entities")? {
                let (_tag, _partition) = (input.integer()?, input.integer()?);
            }
        }
        let counts =
            [input.count("points")?, input.count("curves")?, input.count("surfaces")?, input.count("volumes")?];
        builder.mesh.has_volumes |= counts[3] > 0;
        for (dim, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = input.integer()?;
                let (mut entity, mut parent_dim) = (Entity::default(), dim as i64);
                if partitioned {
                    (parent_dim, _) = (input.integer()?, input.integer()?);
                    entity.partitions = read_list(input, "partitions")?;
                }
                input.skip_reals(if dim == 0 { 3 } else { 6 })?;
                entity.groups = read_list(input, "physical groups")?;
                if entity.groups.len() > MOST_GROUPS {
                    return Err(input.fault(format!("entity {tag} is in more than {MOST_GROUPS} groups: use fewer")));
                }
                // A cut between partitions carries the groups of the entity that it cuts.
                if parent_dim != dim as i64 {
                    entity.groups.clear();
                }
                if dim > 0 {
                    read_list(input, "bounding entities")?;
                }
                self.by_dim_and_tag.insert((dim, tag), entity);
            }
        }
        Ok(())
    }

    /// One file of a split mesh would pass for a smaller domain.
    pub fn check_partitions(&self) -> Result<()> {
        if self.partitions > 1 && self.partitions_met.len() == 1 {
            return Err(format!(
                "it holds only one of {} partitions: save the whole mesh in one file, without -part_split",
                self.partitions
            ));
        }
        Ok(())
    }
}

fn read_list(input: &mut Input<impl BufRead>, things: &str) -> Result<Vec<i64>> {
    (0..input.count(things)?).map(|_| input.integer()).collect()
}

/// Returns the number of blocks; the totals and the range of tags that follow are not needed.
fn read_header(input: &mut Input<impl BufRead>, things: &str) -> Result<u64> {
    let (blocks, _total, _lowest, _highest) =
        (input.count("blocks")?, input.count(things)?, input.tag()?, input.tag()?);
    Ok(blocks)
}

pub fn read_nodes(input: &mut Input<impl BufRead>, builder: &mut Builder) -> Result<()> {
    for _ in 0..read_header(input, "nodes")? {
        let (dim, _entity, parametric) = (input.integer()?, input.integer()?, input.integer()?);
        let count = input.count("nodes")?;
        for _ in 0..count {
            builder.mesh.node_numbers.push(input.tag()?);
        }
        for _ in 0..count {
            builder.mesh.coordinates.push([input.real()?, input.real()?, input.real()?]);
            input.skip_reals(if parametric == 0 { 0 } else { dim.clamp(0, 3) as usize })?;
        }
    }
    Ok(())
}

pub fn read_elements(input: &mut Input<impl BufRead>, builder: &mut Builder, entities: &mut Entities) -> Result<()> {
    builder.index_nodes(input)?;
    for _ in 0..read_header(input, "elements")? {
        let (_dim, tag, kind) = (input.integer()?, input.integer()?, Kind::read(input)?);
        let entity = entities.by_dim_and_tag.get(&(kind.dim, tag));
        if let Some([partition]) = entity.map(|entity| &entity.partitions[..]) {
            entities.partitions_met.insert(*partition);
        }
        let groups = entity.map_or(&[][..], |entity| &entity.groups);
        for _ in 0..input.count("elements")? {
            let number = input.tag()?;
            builder.read_element(input, kind, number, groups)?;
        }
    }
    Ok(())
}
