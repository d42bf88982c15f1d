//! Loads the whole mesh on rank 0, cuts it into shares and sends each to its rank.

use std::{cell::OnceCell, rc::Rc};

use mpi::traits::{Communicator, Destination, Equivalence, Source};
use serde::{Deserialize, Serialize};

use super::{
    halo::Halo,
    local::{Boundary, ElementBlock, Face, Mesh, WholeMesh},
    partition::partition,
    raw::{NONE, unpadded},
    read::read,
    serial::SerialMesh,
    source::MeshRequest,
    topology::Lists,
};
use crate::{
    element::Shape,
    error::Result,
    petsc::{self, World},
    vector::Vector,
};

/// Values in one message: far below the 2 GB at which MPI's counts overflow.
const MESSAGE_LENGTH: usize = 1 << 24;

impl Mesh {
    /// Reads or generates a mesh, checks it and shares it out. Collective.
    pub fn load(world: &World, request: &MeshRequest) -> Result<Self> {
        let prepare = || {
            let mut mesh = read(request)?;
            let cut = |graph: &Lists| petsc::partition_graph(world, &graph.offsets, &graph.items, world.size());
            let starts = partition(&mut mesh, world.size(), cut)?;
            Ok((mesh, starts))
        };
        let prepared = world.is_root().then(prepare).transpose();
        world.sleep_until_all_arrive();
        let (outline, share) = match world.agree(prepared)? {
            Some((mesh, starts)) => {
                let outline = Outline::new(&mesh, starts);
                world.broadcast(0, serde_json::to_vec(&outline).expect("an outline is plain data"));
                let mut cutter = Cutter::new(&mesh, &outline.starts);
                for rank in 1..world.size() {
                    cutter.share(rank).send(world, rank);
                }
                let share = cutter.share(0);
                (outline, share)
            }
            None => {
                let outline = serde_json::from_slice(&world.broadcast(0, Vec::new())).expect("rank 0 wrote it");
                let share = Share::receive(world, &outline);
                (outline, share)
            }
        };
        share.into_mesh(world, outline)
    }
}

/// What every rank learns about the whole mesh.
#[derive(Serialize, Deserialize)]
struct Outline {
    /// The first global index of each rank, and the end of the last.
    starts: Vec<usize>,
    /// Indices into `Shape::ALL`.
    shapes: Vec<usize>,
    /// Without their faces.
    boundaries: Vec<Boundary>,
    whole: WholeMesh,
}

impl Outline {
    fn new(mesh: &SerialMesh, starts: Vec<usize>) -> Self {
        let shapes = mesh.blocks.iter().filter_map(|block| Shape::ALL.iter().position(|&shape| shape == block.shape));
        let boundaries = mesh.boundaries.iter().map(|b| Boundary { name: b.name.clone(), faces: Vec::new(), ..*b });
        Self { starts, shapes: shapes.collect(), boundaries: boundaries.collect(), whole: mesh.summary() }
    }
}

/// One rank's part of the mesh, in flat arrays that can be sent.
pub(super) struct Share {
    pub coordinates: Vec<f64>,
    pub global_index: Vec<u32>,
    pub file_number: Vec<u64>,
    /// For each block, local nodes.
    pub elements: Vec<Vec<u32>>,
    /// For each block, how many of its elements count on this rank.
    pub owned_elements: Vec<u32>,
    /// For each face, four corners and whether it is owned.
    pub faces: Vec<u32>,
    /// For each boundary, its faces.
    pub boundaries: Vec<Vec<u32>>,
}

impl Share {
    fn send(&self, world: &World, rank: usize) {
        send(world, rank, &self.coordinates);
        send(world, rank, &self.file_number);
        let lists = [&self.global_index, &self.owned_elements, &self.faces];
        lists.into_iter().chain(&self.elements).chain(&self.boundaries).for_each(|list| send(world, rank, list));
    }

    fn receive(world: &World, outline: &Outline) -> Self {
        Self {
            coordinates: receive(world),
            file_number: receive(world),
            global_index: receive(world),
            owned_elements: receive(world),
            faces: receive(world),
            elements: outline.shapes.iter().map(|_| receive(world)).collect(),
            boundaries: outline.boundaries.iter().map(|_| receive(world)).collect(),
        }
    }

    fn into_mesh(self, world: &World, outline: Outline) -> Result<Mesh> {
        let Outline { starts, shapes, mut boundaries, whole } = outline;
        let first_global = starts[world.rank()];
        let owned_nodes = starts[world.rank() + 1] - first_global;
        for (boundary, faces) in boundaries.iter_mut().zip(self.boundaries) {
            boundary.faces = faces.into_iter().map(|face| face as usize).collect();
        }
        let blocks = shapes.iter().zip(self.elements).zip(self.owned_elements);
        let blocks = blocks.map(|((&shape, nodes), owned)| ElementBlock {
            shape: Shape::ALL[shape],
            nodes: Rc::new(nodes),
            owned: owned as usize,
        });
        let faces = self.faces.as_chunks().0.iter().map(|&[a, b, c, d, owned]| Face {
            corners: [a, b, c, d].map(|node| if node == NONE { a } else { node }),
            corner_count: unpadded(&[a, b, c, d]).count() as u8,
            owned: owned == 1,
        });
        let global_index: Vec<usize> = self.global_index.into_iter().map(|index| index as usize).collect();
        Ok(Mesh {
            world: world.clone(),
            dim: Shape::ALL[shapes[0]].dim(),
            coordinates: bytemuck::cast_slice::<f64, Vector>(&self.coordinates).to_vec(),
            owned_nodes,
            first_global,
            halo: Rc::new(Halo::new(world, &starts, &global_index[owned_nodes..])),
            global_index,
            file_number: self.file_number,
            blocks: blocks.collect(),
            boundaries,
            faces: faces.collect(),
            whole,
            search_boxes: OnceCell::new(),
        })
    }
}

fn send<T: Equivalence>(world: &World, rank: usize, values: &[T]) {
    let receiver = world.comm().process_at_rank(rank as i32);
    receiver.send(&(values.len() as u64));
    values.chunks(MESSAGE_LENGTH).for_each(|chunk| receiver.send(chunk));
}

fn receive<T: Equivalence + Default + Clone>(world: &World) -> Vec<T> {
    let sender = world.comm().process_at_rank(0);
    let mut values = vec![T::default(); sender.receive::<u64>().0 as usize];
    for chunk in values.chunks_mut(MESSAGE_LENGTH) {
        sender.receive_into(chunk);
    }
    values
}

/// Cuts shares out of a partitioned mesh, each in time that grows only with its own size.
pub(super) struct Cutter<'a> {
    mesh: &'a SerialMesh,
    starts: &'a [usize],
    rank_of: Vec<u32>,
    /// For each block, the elements that each rank holds.
    elements: Vec<Lists>,
    /// The outer sides that each rank holds.
    sides: Lists,
    boundaries_of_side: Lists,
    /// For each node, its index in the share being cut, or `NONE`.
    local_index: Vec<u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(mesh: &'a SerialMesh, starts: &'a [usize]) -> Self {
        let ranks = starts.len() - 1;
        let rank = |node| starts.partition_point(|&start| start <= mesh.master(node) as usize) as u32 - 1;
        let rank_of: Vec<u32> = (0..mesh.coordinates.len() as u32).map(rank).collect();
        let elements = mesh.blocks.iter().map(|block| Lists::of_holders(ranks, || block.elements(), &rank_of));
        let elements = elements.collect();
        let sides = Lists::of_holders(ranks, || mesh.sides.iter().map(|side| &side.element[..]), &rank_of);
        let boundaries_of_side = Lists::group(mesh.sides.len(), || {
            let boundaries = mesh.boundaries.iter().zip(0..);
            boundaries.flat_map(|(boundary, index)| boundary.faces.iter().map(move |&face| (face as u32, index)))
        });
        Self { mesh, starts, elements, sides, boundaries_of_side, local_index: vec![NONE; rank_of.len()], rank_of }
    }

    pub fn share(&mut self, rank: usize) -> Share {
        let mesh = self.mesh;
        let nodes = self.number_nodes(rank);
        let local = |node: u32| if node == NONE { NONE } else { self.local_index[node as usize] };
        let counts_here = |element: &[u32]| self.rank_of[element[0] as usize] as usize == rank;

        let (mut elements, mut owned_elements) = (Vec::new(), Vec::new());
        for (block, held) in mesh.blocks.iter().zip(&self.elements) {
            let mut list = Vec::with_capacity(held.of(rank).len() * block.shape.node_count());
            let held = held.of(rank).iter().map(|&element| block.element(element as usize));
            list.extend(held.clone().filter(|element| counts_here(element)).flatten().map(|&node| local(node)));
            owned_elements.push((list.len() / block.shape.node_count()) as u32);
            list.extend(held.filter(|element| !counts_here(element)).flatten().map(|&node| local(node)));
            elements.push(list);
        }
        let (mut faces, mut boundaries) = (Vec::new(), vec![Vec::new(); mesh.boundaries.len()]);
        for (&index, face) in self.sides.of(rank).iter().zip(0..) {
            let side = &mesh.sides[index as usize];
            faces.extend(side.corners.map(local));
            faces.push(u32::from(counts_here(&side.element)));
            self.boundaries_of_side.of(index as usize).iter().for_each(|&of| boundaries[of as usize].push(face));
        }
        nodes.iter().for_each(|&node| self.local_index[node as usize] = NONE);
        Share {
            coordinates: nodes.iter().flat_map(|&node| mesh.point(node)).collect(),
            global_index: nodes.iter().map(|&node| mesh.master(node)).collect(),
            file_number: nodes.iter().map(|&node| mesh.node_numbers[node as usize]).collect(),
            elements,
            owned_elements,
            faces,
            boundaries,
        }
    }

    /// Lists a rank's own nodes and then its ghosts by global index, and fills in `local_index` for them.
    fn number_nodes(&mut self, rank: usize) -> Vec<u32> {
        let owned = self.starts[rank] as u32..self.starts[rank + 1] as u32;
        let mut nodes: Vec<u32> = owned.clone().collect();
        for (block, held) in self.mesh.blocks.iter().zip(&self.elements) {
            for &node in held.of(rank).iter().flat_map(|&element| block.element(element as usize)) {
                if !owned.contains(&node) && std::mem::replace(&mut self.local_index[node as usize], 0) == NONE {
                    nodes.push(node);
                }
            }
        }
        nodes[owned.len()..].sort_unstable_by_key(|&node| (self.mesh.master(node), node));
        nodes.iter().zip(0..).for_each(|(&node, index)| self.local_index[node as usize] = index);
        nodes
    }
}
