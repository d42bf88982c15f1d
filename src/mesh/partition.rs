//! Gives each node to a rank, and orders the nodes within each rank.

use super::{
    cell::Bounds,
    serial::SerialMesh,
    topology::{Lists, node_graph},
};
use crate::{error::Result, vector::Vector};

/// A graph partitioner runs on rank 0 while all others wait, so larger meshes are cut by coordinates, which is cheaper.
const MOST_GRAPH_NODES: usize = 2_000_000;

/// Graph partitioners fail or leave parts empty when there is next to nothing to share out.
const FEWEST_NODES_PER_PART: usize = 16;

/// Renumbers the mesh so that each part's nodes are consecutive. Returns where each part starts, and the last ends.
///
/// `cut_graph` gives the part of each node, or `None` if it cannot.
pub fn partition(
    mesh: &mut SerialMesh,
    parts: usize,
    cut_graph: impl FnOnce(&Lists) -> Result<Option<Vec<u32>>>,
) -> Result<Vec<usize>> {
    let count = mesh.independent_nodes();
    let graph = node_graph(&mesh.blocks, count, |node| mesh.master(node));
    let suits_graph = parts > 1 && (parts * FEWEST_NODES_PER_PART..=MOST_GRAPH_NODES).contains(&count);
    let part_of = if suits_graph { cut_graph(&graph)? } else { None };
    let part_of = part_of.unwrap_or_else(|| {
        let mut part_of = vec![0; count];
        bisect(&mesh.coordinates, &graph, &mut (0..count as u32).collect::<Vec<_>>(), 0..parts, &mut part_of);
        part_of
    });
    let (mut order, starts) = wavefront_order(&graph, &part_of, parts);
    drop(graph);
    order.extend(count as u32..mesh.coordinates.len() as u32);
    mesh.renumber(&order);
    Ok(starts)
}

/// Recursive coordinate bisection, each time across the axis that cuts the fewest edges: in a mesh of stretched
/// elements that is often not the longest. On entry all `nodes` are in the first of the `parts`.
fn bisect(points: &[Vector], graph: &Lists, nodes: &mut [u32], parts: std::ops::Range<usize>, part_of: &mut [u32]) {
    if parts.len() == 1 || nodes.is_empty() {
        return;
    }
    let middle = parts.start + parts.len() / 2;
    let share = nodes.len() * (parts.len() / 2) / parts.len();
    let extent = Bounds::of(nodes.iter().map(|&node| points[node as usize])).extent();
    let mut cut_across = |axis: usize| {
        let key = |node: u32| (points[node as usize][axis], node);
        nodes.select_nth_unstable_by(share, |&a, &b| key(a).0.total_cmp(&key(b).0).then(a.cmp(&b)));
        for (index, &node) in nodes.iter().enumerate() {
            part_of[node as usize] = if index < share { parts.start } else { middle } as u32;
        }
        let neighbours = nodes[..share].iter().flat_map(|&node| graph.of(node as usize));
        neighbours.filter(|&&other| part_of[other as usize] == middle as u32).count()
    };
    let best = (0..3).filter(|&axis| extent[axis] > 0.0).min_by_key(|&axis| cut_across(axis));
    cut_across(best.unwrap_or(0));
    let (low, high) = nodes.split_at_mut(share);
    bisect(points, graph, low, parts.start..middle, part_of);
    bisect(points, graph, high, middle..parts.end, part_of);
}

/// Cuthill-McKee within each part, from its lowest corner: neighbours stay close in memory, and a Gauss-Seidel sweep
/// crosses the part as one front.
pub fn wavefront_order(graph: &Lists, part_of: &[u32], parts: usize) -> (Vec<u32>, Vec<usize>) {
    let members = Lists::group(parts, || part_of.iter().copied().zip(0..));
    let mut order = Vec::with_capacity(graph.keys());
    let mut seen = vec![false; graph.keys()];
    for &seed in &members.items {
        let mut next = order.len();
        if !std::mem::replace(&mut seen[seed as usize], true) {
            order.push(seed);
        }
        while let Some(&node) = order.get(next) {
            for &other in graph.of(node as usize) {
                if part_of[other as usize] == part_of[seed as usize]
                    && !std::mem::replace(&mut seen[other as usize], true)
                {
                    order.push(other);
                }
            }
            next += 1;
        }
    }
    (order, members.offsets)
}
