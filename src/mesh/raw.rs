//! A mesh as a file or the box generator gives it, before any check.

use std::collections::BTreeMap;

use crate::{element::Shape, vector::Vector};

/// Stands for no node: it fills the unused corners of a side. Also the bound on counts of nodes and elements.
pub const NONE: u32 = u32::MAX;

/// The two to four nodes of a side, followed by `NONE`.
pub type Corners = [u32; 4];

#[derive(Default)]
pub struct RawMesh {
    pub coordinates: Vec<Vector>,
    pub node_numbers: Vec<u64>,
    /// At most one for each shape, of any dimension.
    pub blocks: Vec<Cells>,
    /// For lines and then for surface elements: each with a physical group that it is in.
    pub members: [Vec<(i64, Corners)>; 2],
    /// The names of physical groups, by dimension and number.
    pub names: BTreeMap<(usize, i64), String>,
    /// Groups that the file itself calls walls, even where they lie inside the mesh.
    pub walls: Vec<i64>,
    /// Whether the file says that its geometry has volumes.
    pub has_volumes: bool,
    /// What the user should know about how the file was understood.
    pub notices: Vec<String>,
}

/// Elements of one shape.
pub struct Cells {
    pub shape: Shape,
    pub nodes: Vec<u32>,
    /// Their numbers in the file, for messages; dropped once the mesh is checked.
    pub numbers: Vec<u64>,
}

impl RawMesh {
    pub fn add_element(&mut self, shape: Shape, number: u64, nodes: &[u32]) {
        let index = self.blocks.iter().position(|block| block.shape == shape).unwrap_or_else(|| {
            self.blocks.push(Cells { shape, nodes: Vec::new(), numbers: Vec::new() });
            self.blocks.len() - 1
        });
        self.blocks[index].nodes.extend_from_slice(nodes);
        self.blocks[index].numbers.push(number);
    }

    /// Puts a line (`dim` 1) or a surface element (`dim` 2) in a group.
    pub fn add_member(&mut self, dim: usize, group: i64, nodes: impl IntoIterator<Item = u32>) {
        self.members[dim - 1].push((group, padded(nodes)));
    }
}

impl Cells {
    pub fn len(&self) -> usize {
        self.nodes.len() / self.shape.node_count()
    }

    pub fn element(&self, index: usize) -> &[u32] {
        let count = self.shape.node_count();
        &self.nodes[index * count..][..count]
    }

    pub fn elements(&self) -> std::slice::ChunksExact<'_, u32> {
        self.nodes.chunks_exact(self.shape.node_count())
    }
}

pub fn padded<const N: usize>(nodes: impl IntoIterator<Item = u32>) -> [u32; N] {
    let mut result = [NONE; N];
    result.iter_mut().zip(nodes).for_each(|(slot, node)| *slot = node);
    result
}

/// The same for every order of the same nodes.
pub fn sorted<const N: usize>(nodes: impl IntoIterator<Item = u32>) -> [u32; N] {
    let mut result = padded(nodes);
    result.sort_unstable();
    result
}

pub fn unpadded(nodes: &[u32]) -> impl Iterator<Item = u32> + Clone + '_ {
    nodes.iter().copied().take_while(|&node| node != NONE)
}
