//! Collects nodes and elements, the same way for both formats.

use std::{collections::HashMap, io::BufRead};

use super::input::{Input, Result};
use crate::{
    element::{MAX_NODES, Shape},
    mesh::raw::{NONE, RawMesh},
};

/// One of gmsh's element types.
#[derive(Clone, Copy)]
pub struct Kind {
    /// `None` for points and lines.
    shape: Option<Shape>,
    pub dim: usize,
    corners: usize,
    nodes: usize,
}

impl Kind {
    pub fn read(input: &mut Input<impl BufRead>) -> Result<Self> {
        use Shape::{Hex, Prism, Pyramid, Quad, Tet, Triangle};
        /// For each shape, the type numbers with their node counts.
        #[rustfmt::skip]
        const TYPES: [(Shape, &[(i64, usize)]); 6] = [
            (Tet, &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (137, 16)]),
            (Triangle, &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
            (Quad, &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20)]),
            (Hex, &[(5, 8), (12, 27), (17, 20), (92, 64), (93, 125)]),
            (Prism, &[(6, 6), (13, 18), (18, 15), (90, 40), (91, 75)]),
            (Pyramid, &[(7, 5), (14, 14), (19, 13), (118, 30), (119, 55)]),
        ];
        const LINES: &[(i64, usize)] = &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)];

        let number = input.integer()?;
        let nodes_in = |types: &[(i64, usize)]| types.iter().find(|entry| entry.0 == number).map(|entry| entry.1);
        let cell = TYPES.iter().find_map(|&(shape, types)| {
            Some(Self { shape: Some(shape), dim: shape.dim(), corners: shape.node_count(), nodes: nodes_in(types)? })
        });
        cell.or_else(|| Some(Self { shape: None, dim: 1, corners: 2, nodes: nodes_in(LINES)? }))
            .or_else(|| (number == 15).then_some(Self { shape: None, dim: 0, corners: 1, nodes: 1 }))
            .ok_or_else(|| input.fault(format!("element type {number} is not known: mesh it with `gmsh -order 1`")))
    }
}

/// From a node's number in the file to its index.
enum Lookup {
    Table(Vec<u32>),
    /// For numbers with wide gaps.
    Map(HashMap<u64, u32>),
}

#[derive(Default)]
pub struct Builder {
    pub mesh: RawMesh,
    lookup: Option<Lookup>,
    has_higher_order: bool,
}

impl Builder {
    /// Call before reading elements.
    pub fn index_nodes(&mut self, input: &Input<impl BufRead>) -> Result<()> {
        let RawMesh { node_numbers, coordinates, .. } = &self.mesh;
        if self.lookup.is_some() {
            return Err(input.fault("the file holds more than one mesh: open it in gmsh and save it again"));
        }
        if node_numbers.len() >= NONE as usize {
            return Err(format!("it has more than the limit of {NONE} nodes: make it coarser"));
        }
        let highest = node_numbers.iter().copied().max().unwrap_or(0);
        let mut lookup = match highest / 8 <= node_numbers.len() as u64 {
            true => Lookup::Table(vec![NONE; highest as usize + 1]),
            false => Lookup::Map(HashMap::new()),
        };
        for (&number, index) in node_numbers.iter().zip(0..) {
            let slot = match &mut lookup {
                Lookup::Table(table) => &mut table[number as usize],
                Lookup::Map(map) => map.entry(number).or_insert(NONE),
            };
            if *slot != NONE && coordinates[*slot as usize] != coordinates[index as usize] {
                return Err(format!("$Nodes has node {number} twice, in different places: export the mesh again"));
            }
            *slot = index;
        }
        self.lookup = Some(lookup);
        Ok(())
    }

    fn index_of(&self, number: u64) -> Option<u32> {
        match self.lookup.as_ref()? {
            Lookup::Table(table) => table.get(usize::try_from(number).ok()?).copied().filter(|&index| index != NONE),
            Lookup::Map(map) => map.get(&number).copied(),
        }
    }

    /// Reads an element's nodes, of which the corners come first.
    pub fn read_element(
        &mut self,
        input: &mut Input<impl BufRead>,
        kind: Kind,
        number: u64,
        groups: &[i64],
    ) -> Result<()> {
        let mut corners = [0; MAX_NODES];
        let corners = &mut corners[..kind.corners];
        for corner in corners.iter_mut() {
            let node = input.tag()?;
            let missing = || input.damaged(format!("element {number} uses node {node}, which is not in $Nodes"));
            *corner = self.index_of(node).ok_or_else(missing)?;
        }
        for _ in kind.corners..kind.nodes {
            input.tag()?;
            self.has_higher_order = true;
        }
        if let Some(shape) = kind.shape {
            self.mesh.add_element(shape, number, corners);
        }
        if matches!(kind.dim, 1 | 2) {
            // Group 0 is no group, and a minus sign only reverses the element.
            for group in groups.iter().filter(|&&group| group != 0) {
                self.mesh.add_member(kind.dim, group.saturating_abs(), corners.iter().copied());
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<RawMesh> {
        if self.lookup.is_none() {
            return Err("it has no $Elements section, so it is cut off or was saved before meshing: \
                        mesh it with `gmsh -2` or `gmsh -3`"
                .into());
        }
        if self.has_higher_order {
            self.mesh.notices.push("its elements are of second or higher order: only their corners are used".into());
        }
        Ok(self.mesh)
    }
}
