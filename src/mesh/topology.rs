//! Who touches whom: the elements around each node, and the graph of nodes joined by edges.

use super::raw::{Cells, unpadded};

/// A list of indices for each key, stored end to end.
pub struct Lists {
    pub offsets: Vec<usize>,
    pub items: Vec<u32>,
}

impl Lists {
    /// Groups the pairs of key and item that `pairs` gives, keeping their order. It is called twice.
    pub fn group<I: Iterator<Item = (u32, u32)>>(keys: usize, pairs: impl Fn() -> I) -> Self {
        let mut offsets = vec![0; keys + 2];
        pairs().for_each(|(key, _)| offsets[key as usize + 2] += 1);
        for key in 0..keys {
            offsets[key + 2] += offsets[key + 1];
        }
        let mut items = vec![0; offsets[keys + 1]];
        pairs().for_each(|(key, item)| {
            let next = &mut offsets[key as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        offsets.pop();
        Self { offsets, items }
    }

    /// For each rank, the elements that have a node of its own. `elements` is called twice.
    pub fn of_holders<'a, I: Iterator<Item = &'a [u32]>>(
        ranks: usize,
        elements: impl Fn() -> I,
        rank_of: &'a [u32],
    ) -> Self {
        Self::group(ranks, || holders(elements(), rank_of))
    }

    pub fn keys(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn of(&self, key: usize) -> &[u32] {
        &self.items[self.offsets[key]..self.offsets[key + 1]]
    }
}

/// For each block, the elements around each key, where `key` turns a node into one of `keys` keys.
pub fn incidence(blocks: &[Cells], keys: usize, key: impl Fn(u32) -> u32 + Copy) -> Vec<Lists> {
    blocks.iter().map(|block| incidence_of(|| block.elements(), keys, key)).collect()
}

/// The same for one list of elements, which is asked for twice.
pub fn incidence_of<'a, I: Iterator<Item = &'a [u32]>>(
    elements: impl Fn() -> I,
    keys: usize,
    key: impl Fn(u32) -> u32 + Copy,
) -> Lists {
    Lists::group(keys, || {
        elements().zip(0..).flat_map(move |(nodes, element)| nodes.iter().map(move |&node| (key(node), element)))
    })
}

/// The neighbours of each of the `independent` nodes, in rising order. A periodic image stands for its master.
pub fn node_graph(blocks: &[Cells], independent: usize, master: impl Fn(u32) -> u32 + Copy) -> Lists {
    let around = incidence(blocks, independent, master);
    let mut graph = Lists { offsets: vec![0], items: Vec::new() };
    let mut last_seen_from = vec![u32::MAX; independent];
    for node in 0..independent as u32 {
        let start = graph.items.len();
        last_seen_from[node as usize] = node;
        for (block, around) in blocks.iter().zip(&around) {
            for &element in around.of(node as usize) {
                let nodes = block.element(element as usize);
                for edge in block.shape.edges() {
                    let [a, b] = edge.map(|end| master(nodes[end]));
                    let other = if a == node { b } else { a };
                    if (a == node || b == node) && last_seen_from[other as usize] != node {
                        last_seen_from[other as usize] = node;
                        graph.items.push(other);
                    }
                }
            }
        }
        graph.items[start..].sort_unstable();
        graph.offsets.push(graph.items.len());
    }
    graph
}

/// Pairs the index of each element with every rank that owns one of its nodes, once.
fn holders<'a>(elements: impl Iterator<Item = &'a [u32]>, rank_of: &'a [u32]) -> impl Iterator<Item = (u32, u32)> {
    elements.zip(0..).flat_map(move |(nodes, element)| {
        let ranks = unpadded(nodes).map(|node| rank_of[node as usize]);
        let is_first = {
            let ranks = ranks.clone();
            move |&(index, rank): &(usize, u32)| !ranks.clone().take(index).any(|earlier| earlier == rank)
        };
        ranks.enumerate().filter(is_first).map(move |(_, rank)| (rank, element))
    })
}
