//! The part of a mesh that one rank hands to another, as a list of words.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};

use super::{
    local::{Face, Mesh},
    raw::Cells,
    topology::Lists,
};
use crate::vector::Vector;

/// A node on its way, known by its number in the mesh file.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    pub number: u64,
    /// Differs from `number` for a periodic image.
    pub master_number: u64,
    pub old_index: u64,
    pub new_owner: u64,
    pub position: Vector,
}

/// All that has reached a rank, with each node once. Elements and faces index `nodes`.
pub struct Delivery {
    pub nodes: Vec<Node>,
    pub blocks: Vec<Cells>,
    pub faces: Vec<Face>,
    /// For each boundary, its faces.
    pub boundaries: Vec<Vec<usize>>,
}

/// A parcel for each rank, with the elements and faces that count here and touch a node of which it is the new owner.
pub fn pack(mesh: &Mesh, owners: &[u32]) -> Vec<Vec<u64>> {
    let ranks = mesh.world.size();
    let mut master_numbers = mesh.file_number.clone();
    mesh.update_ghosts(&mut master_numbers);
    let elements: Vec<_> = mesh
        .blocks
        .iter()
        .map(|block| Lists::of_holders(ranks, || block.elements().take(block.owned), owners))
        .collect();
    let own_faces: Vec<usize> = (0..mesh.faces.len()).filter(|&face| mesh.faces[face].owned).collect();
    let faces = Lists::of_holders(ranks, || own_faces.iter().map(|&face| mesh.faces[face].nodes()), owners);
    let boundaries_of_face = Lists::group(mesh.faces.len(), || {
        mesh.boundaries
            .iter()
            .zip(0..)
            .flat_map(|(boundary, index)| boundary.faces.iter().map(move |&face| (face as u32, index)))
    });

    let mut last_sent = vec![(usize::MAX, 0); mesh.nodes()];
    let parcel = |rank: usize| {
        let (mut nodes, mut words) = (Vec::new(), Vec::new());
        let mut index_of = |node: &u32| {
            let node = *node as usize;
            if last_sent[node].0 != rank {
                last_sent[node] = (rank, nodes.len() as u64);
                nodes.push(Node {
                    number: mesh.file_number[node],
                    master_number: master_numbers[node],
                    old_index: mesh.global_index[node] as u64,
                    new_owner: owners[node].into(),
                    position: mesh.coordinates[node],
                });
            }
            last_sent[node].1
        };
        for (block, held) in mesh.blocks.iter().zip(&elements) {
            push_list(
                &mut words,
                held.of(rank).iter().flat_map(|&element| block.element(element as usize)).map(&mut index_of),
            );
        }
        words.push(faces.of(rank).len() as u64);
        for face in faces.of(rank).iter().map(|&index| own_faces[index as usize]) {
            push_list(&mut words, mesh.faces[face].nodes().iter().map(&mut index_of));
            push_list(&mut words, boundaries_of_face.of(face).iter().map(|&boundary| boundary.into()));
        }
        let node_words: &[u64] = bytemuck::cast_slice(&nodes);
        if nodes.is_empty() { Vec::new() } else { [&[node_words.len() as u64], node_words, &words].concat() }
    };
    (0..ranks).map(parcel).collect()
}

/// Opens parcels that lie end to end. `mesh` lends its shapes and boundaries.
pub fn unpack(mesh: &Mesh, mut words: &[u64]) -> Delivery {
    let blocks = mesh.blocks.iter().map(|block| Cells { shape: block.shape, nodes: Vec::new(), numbers: Vec::new() });
    let boundaries = vec![Vec::new(); mesh.boundaries.len()];
    let mut all = Delivery { nodes: Vec::new(), blocks: blocks.collect(), faces: Vec::new(), boundaries };
    let mut known = HashMap::new();
    while !words.is_empty() {
        let admit = |node: &Node| {
            *known.entry(node.number).or_insert_with(|| {
                all.nodes.push(*node);
                all.nodes.len() as u32 - 1
            })
        };
        let local: Vec<u32> = bytemuck::cast_slice(take_list(&mut words)).iter().map(admit).collect();
        for block in &mut all.blocks {
            block.nodes.extend(take_list(&mut words).iter().map(|&node| local[node as usize]));
        }
        for _ in 0..take_word(&mut words) {
            let nodes = take_list(&mut words);
            take_list(&mut words).iter().for_each(|&boundary| all.boundaries[boundary as usize].push(all.faces.len()));
            let corners = [0, 1, 2, 3].map(|corner| local[*nodes.get(corner).unwrap_or(&nodes[0]) as usize]);
            all.faces.push(Face { corners, corner_count: nodes.len() as u8, owned: false });
        }
    }
    all
}

/// Appends the number of items, then the items.
fn push_list(words: &mut Vec<u64>, items: impl Iterator<Item = u64>) {
    let start = words.len();
    words.extend([0].into_iter().chain(items));
    words[start] = (words.len() - start - 1) as u64;
}

fn take_word(words: &mut &[u64]) -> u64 {
    *words.split_off_first().expect("a parcel is whole")
}

fn take_list<'a>(words: &mut &'a [u64]) -> &'a [u64] {
    let length = take_word(words) as usize;
    words.split_off(..length).expect("a parcel is whole")
}
