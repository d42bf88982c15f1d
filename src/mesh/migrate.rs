//! Shares a mesh out again. The ranks hand elements to each other, and none ever holds the whole.

use std::{cell::OnceCell, collections::HashMap, rc::Rc};

use super::{
    cell::along_space_filling_curve,
    halo::Halo,
    local::{Boundary, ElementBlock, Face, Mesh},
    parcel::{self, Delivery},
    partition::wavefront_order,
    raw::Cells,
    serial::sort_elements,
    topology::node_graph,
};
use crate::{error::Result, petsc::StarForest};

/// Takes fields from the owned nodes of a mesh to all local nodes of the one that was made from it.
pub struct Migration(StarForest);

impl Migration {
    /// Collective. Both fields have `width` values for each node.
    pub fn carry(&self, old: &[f64], new: &mut [f64], width: usize) {
        self.0.broadcast(old, new, width);
    }
}

impl Mesh {
    /// Collective. The same mesh in other parts, given the new owner of each local node.
    pub fn repartitioned(&self, owners: &[u32]) -> Result<(Self, Migration)> {
        let (world, old_starts) = (&self.world, self.world.starts(self.owned_nodes));
        let parcels = parcel::pack(self, owners);
        let delivery = parcel::unpack(self, &world.all_to_all(parcels)?);
        let from_old_owners = |nodes: &[u32]| {
            StarForest::new(
                world,
                &old_starts,
                nodes.iter().map(|&node| delivery.nodes[node as usize].old_index as usize),
            )
        };

        let (mut order, mut ghosts) = own_nodes_and_ghosts(&delivery, world.rank());
        let (owned_nodes, starts) = (order.len(), world.starts(order.len()));
        let first_global = starts[world.rank()];
        // Each old owner learns the new indices of its nodes, and passes them on to those who now have ghosts of them.
        let own_indices: Vec<f64> = (first_global..first_global + owned_nodes).map(|index| index as f64).collect();
        let (mut new_indices, mut ghost_indices) = (vec![0.0; self.owned_nodes], vec![0.0; ghosts.len()]);
        from_old_owners(&order)?.sum_to_roots(&own_indices, &mut new_indices);
        from_old_owners(&ghosts)?.broadcast(&new_indices, &mut ghost_indices, 1);
        let mut indexed: Vec<_> = ghost_indices.into_iter().map(|index: f64| index as usize).zip(ghosts).collect();
        indexed.sort_unstable();
        let ghost_indices: Vec<usize>;
        (ghost_indices, ghosts) = indexed.into_iter().unzip();
        order.extend(ghosts);
        let migration = Migration(from_old_owners(&order)?);

        let Delivery { nodes, blocks, faces, boundaries } = delivery;
        let mut local = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&node, index)| local[node as usize] = index);
        let nodes: Vec<_> = order.into_iter().map(|node| nodes[node as usize]).collect();
        let is_ours = |node: u32| nodes[node as usize].new_owner == world.rank() as u64;
        let faces = faces.into_iter().map(|face| {
            let corners = face.corners.map(|node| local[node as usize]);
            Face { corners, owned: is_ours(corners[0]), ..face }
        });
        let boundaries = self.boundaries.iter().zip(boundaries).map(|(old, faces)| Boundary {
            name: old.name.clone(),
            faces,
            ..*old
        });
        let mesh = Self {
            world: world.clone(),
            dim: self.dim,
            coordinates: nodes.iter().map(|node| node.position).collect(),
            owned_nodes,
            first_global,
            halo: Rc::new(Halo::new(world, &starts, &ghost_indices)),
            global_index: (first_global..first_global + owned_nodes).chain(ghost_indices).collect(),
            file_number: nodes.iter().map(|node| node.number).collect(),
            blocks: blocks.into_iter().map(|cells| arrange(cells, &local, is_ours)).collect(),
            boundaries: boundaries.collect(),
            faces: faces.collect(),
            whole: self.whole.clone(),
            search_boxes: OnceCell::new(),
        };
        Ok((mesh, migration))
    }
}

/// The nodes that this rank now owns, in the order that loading would give them, and the others.
fn own_nodes_and_ghosts(delivery: &Delivery, rank: usize) -> (Vec<u32>, Vec<u32>) {
    let nodes = &delivery.nodes;
    let is_owned = |node: &u32| {
        let node = nodes[*node as usize];
        node.new_owner == rank as u64 && node.number == node.master_number
    };
    let (owned, ghosts): (Vec<u32>, Vec<u32>) = (0..nodes.len() as u32).partition(is_owned);
    let owned = along_space_filling_curve(&nodes.iter().map(|node| node.position).collect::<Vec<_>>(), owned);
    // In the graph, one more node in a part of its own stands for those of all other ranks.
    let others = owned.len() as u32;
    let rows: HashMap<u64, u32> = owned.iter().map(|&node| nodes[node as usize].number).zip(0..).collect();
    let rows: Vec<u32> = nodes.iter().map(|node| rows.get(&node.master_number).copied().unwrap_or(others)).collect();
    let graph = node_graph(&delivery.blocks, owned.len() + 1, |node| rows[node as usize]);
    let part_of: Vec<u32> = (0..=others).map(|row| u32::from(row == others)).collect();
    let (order, _) = wavefront_order(&graph, &part_of, 2);
    (order[..owned.len()].iter().map(|&row| owned[row as usize]).collect(), ghosts)
}

/// Renumbers and sorts elements. Each counts where its first node is owned, and those come first.
fn arrange(mut cells: Cells, local: &[u32], is_ours: impl Fn(u32) -> bool) -> ElementBlock {
    cells.nodes.iter_mut().for_each(|node| *node = local[*node as usize]);
    sort_elements(&mut cells, local.len());
    let mut nodes: Vec<u32> = cells.elements().filter(|element| is_ours(element[0])).flatten().copied().collect();
    let owned = nodes.len() / cells.shape.node_count();
    nodes.extend(cells.elements().filter(|element| !is_ours(element[0])).flatten());
    ElementBlock { shape: cells.shape, nodes: nodes.into(), owned }
}
