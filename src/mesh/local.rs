//! The part of the mesh that one rank holds.

use std::{cell::OnceCell, rc::Rc};

use bytemuck::{Pod, cast_slice_mut};
use serde::{Deserialize, Serialize};

use super::{
    cell::Bounds,
    halo::{Halo, Tag},
};
use crate::{
    element::Shape,
    error::{Error, Result},
    petsc::World,
    vector::Vector,
};

/// A rank's own nodes, every element that touches one of them, and the other nodes of those elements (ghosts).
///
/// A periodic image is always a ghost of its master, even when the same rank owns the master: it has coordinates of
/// its own and shares the master's `global_index`. An element that touches only an image of an owned node is held too.
#[derive(Clone)]
pub struct Mesh {
    pub world: World,
    pub dim: usize,
    /// Owned nodes first, then ghosts in the order of their `global_index`.
    pub coordinates: Vec<Vector>,
    pub owned_nodes: usize,
    /// The global index of the first owned node; the others follow in order.
    pub first_global: usize,
    /// For each local node, the index of its unknowns among those of all ranks.
    pub global_index: Vec<usize>,
    /// For each local node, its number in the mesh file.
    pub file_number: Vec<u64>,
    /// One block for each shape of the whole mesh, on every rank, even if it is empty there.
    pub blocks: Vec<ElementBlock>,
    /// The named parts of the outer surface, the same list on every rank.
    pub boundaries: Vec<Boundary>,
    /// The sides of local elements on the outer surface, but for periodic ones. All that touch an owned node are here.
    pub faces: Vec<Face>,
    pub whole: WholeMesh,
    /// From the owned nodes to their ghosts.
    pub(super) halo: Rc<Halo>,
    /// Around runs of owned elements; made at the first search.
    pub(super) search_boxes: OnceCell<Vec<Bounds>>,
}

/// Facts about the mesh of all ranks, as it was loaded.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct WholeMesh {
    /// Nodes, periodic images included.
    pub nodes: usize,
    /// Nodes that carry unknowns.
    pub independent_nodes: usize,
    pub elements: usize,
    pub lower: Vector,
    pub upper: Vector,
    /// Tells this mesh from another, on any number of ranks.
    pub fingerprint: u64,
}

/// Positively oriented elements of one shape.
#[derive(Clone)]
pub struct ElementBlock {
    pub shape: Shape,
    /// Local node indices, `shape.node_count()` for each element. The assembly shares them.
    pub nodes: Rc<Vec<u32>>,
    /// The first so many elements count on this rank in integrals and output; each element counts on one rank.
    pub owned: usize,
}

/// A physical group of faces. Faces that are in no group make up one with neither name nor number.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Boundary {
    pub name: Option<String>,
    pub number: Option<i64>,
    /// Indices into `Mesh::faces`. A face may be in several boundaries.
    pub faces: Vec<usize>,
    pub periodic: bool,
}

/// A side of an element, with its nodes in the order of `Shape::faces`.
#[derive(Debug, Clone, Copy)]
pub struct Face {
    pub corners: [u32; 4],
    pub corner_count: u8,
    /// Whether it counts on this rank; each face counts on one.
    pub owned: bool,
}

impl Boundary {
    /// Its name, or failing that its number.
    pub fn label(&self) -> String {
        let number = || self.number.map(|number| number.to_string());
        self.name.clone().or_else(number).unwrap_or_else(|| "(faces in no group)".into())
    }
}

impl Face {
    pub fn nodes(&self) -> &[u32] {
        &self.corners[..usize::from(self.corner_count)]
    }
}

impl ElementBlock {
    pub fn element(&self, index: usize) -> &[u32] {
        &self.nodes[index * self.shape.node_count()..][..self.shape.node_count()]
    }

    pub fn elements(&self) -> std::slice::ChunksExact<'_, u32> {
        self.nodes.chunks_exact(self.shape.node_count())
    }
}

impl Mesh {
    /// The owned node whose unknowns a local node shares, if this rank owns them.
    pub fn row(&self, node: usize) -> Option<usize> {
        self.global_index[node].checked_sub(self.first_global).filter(|&row| row < self.owned_nodes)
    }

    /// Gives ghosts the values of their owners. Collective.
    pub fn update_ghosts<T: Pod>(&self, values: &mut [T]) {
        self.update_wide_ghosts(values, 1);
    }

    /// The same for a field with `width` values for each local node.
    pub fn update_wide_ghosts<T: Pod>(&self, values: &mut [T], width: usize) {
        let (owned, ghosts) = values.split_at_mut(self.owned_nodes * width);
        self.halo.update((&self.world, Tag::Blocking), (owned, cast_slice_mut(ghosts)), width, |_| ());
    }

    /// The same while `work`, which exchanges nothing, goes on with the owned values. Other ranks get those from before.
    pub fn update_ghosts_during<T: Pod>(&self, values: &mut [T], work: impl FnOnce(&mut [T])) {
        let (owned, ghosts) = values.split_at_mut(self.owned_nodes);
        self.halo.update((&self.world, Tag::Overlapped), (owned, cast_slice_mut(ghosts)), 1, work);
    }

    /// Both for marks.
    pub fn update_ghost_marks(&self, marks: &mut [bool]) {
        self.exchange_marks(marks, Tag::Blocking, |_| ());
    }

    pub fn update_ghost_marks_during(&self, marks: &mut [bool], work: impl FnOnce(&mut [bool])) {
        self.exchange_marks(marks, Tag::Overlapped, work);
    }

    fn exchange_marks(&self, marks: &mut [bool], tag: Tag, work: impl FnOnce(&mut [bool])) {
        let (owned, ghosts) = marks.split_at_mut(self.owned_nodes);
        let mut bytes = vec![0u8; ghosts.len()];
        self.halo.update((&self.world, tag), (owned, &mut bytes), 1, work);
        ghosts.iter_mut().zip(bytes).for_each(|(mark, byte)| *mark = byte != 0);
    }

    /// The number of local nodes, ghosts included.
    pub fn nodes(&self) -> usize {
        self.coordinates.len()
    }

    /// Puts the local nodes at new coordinates.
    pub fn move_to(&mut self, position: impl Fn(usize) -> Vector) {
        self.coordinates.iter_mut().enumerate().for_each(|(node, at)| *at = position(node));
        self.search_boxes.take();
    }

    /// The index in `boundaries` of the one that the user names at `place`.
    pub fn find_boundary(&self, name_or_number: &str, place: &str) -> Result<usize> {
        find_boundary(&self.boundaries, name_or_number, place)
    }
}

pub(super) fn find_boundary(boundaries: &[Boundary], wanted: &str, place: &str) -> Result<usize> {
    let by_name = boundaries.iter().position(|boundary| boundary.name.as_deref() == Some(wanted.trim()));
    let by_number = || {
        let number = wanted.trim().parse().ok()?;
        boundaries.iter().position(|boundary| boundary.number == Some(number))
    };
    by_name.or_else(by_number).ok_or_else(|| {
        let labels: Vec<String> = boundaries.iter().filter(|b| b.number.is_some()).map(Boundary::label).collect();
        let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        let guess = nearest(wanted, &labels).map(|guess| format!(" Did you mean `{guess}`?")).unwrap_or_default();
        let known = match labels.is_empty() {
            true => "It has no physical groups on its surface: add them in gmsh, or use `default`".into(),
            false => format!("It has: {}", labels.join(", ")),
        };
        Error::input(format!("{place}: the mesh has no boundary `{wanted}`.{guess} {known}"))
    })
}

/// The name that `wanted` is most likely a slip for.
pub(super) fn nearest<'a>(wanted: &str, names: &[&'a str]) -> Option<&'a str> {
    let distance = |name: &str| strsim::damerau_levenshtein(&wanted.to_lowercase(), &name.to_lowercase());
    names.iter().copied().min_by_key(|name| distance(name)).filter(|name| 2 * distance(name) <= name.chars().count())
}
