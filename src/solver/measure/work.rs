//! How evenly the ranks share a step. It is counted and not timed, so that runs repeat.

use crate::mesh::Mesh;

/// What the phase field's work at a node near the interface adds, over all other work at a node. Timed on tets.
pub const IN_THE_BAND: f64 = 0.6;
/// Likewise at a node with a neighbour on another rank, whose elements both assemble.
const AT_A_CUT: f64 = 0.5;

/// In units of the work at one node.
#[derive(Debug, Clone, Copy, Default)]
pub struct Work {
    /// Of a rank.
    pub mean: f64,
    pub busiest: f64,
    /// Ranks wait for each other after the flow and after the phase field, so the slowest of each counts.
    pub elapsed: f64,
}

impl Work {
    /// This rank's share of the sum and of the maxima, given its nodes and those of them in the band.
    pub fn shares(nodes: f64, in_the_band: f64) -> ([f64; 1], [f64; 3]) {
        let all = nodes + IN_THE_BAND * in_the_band;
        ([all], [all, nodes, in_the_band])
    }

    pub fn of(ranks: usize, [all]: [f64; 1], [busiest, nodes, in_the_band]: [f64; 3]) -> Self {
        Self { mean: all / ranks as f64, busiest, elapsed: nodes + IN_THE_BAND * in_the_band }
    }
}

/// Collective. What `Work::elapsed` would be with these owners of the local nodes, and with the cost of their cuts.
pub fn elapsed_with(mesh: &Mesh, owners: &[u32], band: &[bool]) -> f64 {
    let mut is_at_a_cut = vec![false; mesh.nodes()];
    for element in mesh.blocks.iter().flat_map(|block| block.elements()) {
        if element.iter().any(|&node| owners[node as usize] != owners[element[0] as usize]) {
            element.iter().for_each(|&node| is_at_a_cut[node as usize] = true);
        }
    }
    let mut by_rank = vec![[0.0; 2]; mesh.world.size()];
    for row in 0..mesh.owned_nodes {
        let (share, [nodes, in_the_band]) =
            (1.0 + AT_A_CUT * f64::from(is_at_a_cut[row]), &mut by_rank[owners[row] as usize]);
        (*nodes, *in_the_band) = (*nodes + share, *in_the_band + share * f64::from(band[row]));
    }
    mesh.world.sum_each(by_rank.as_flattened_mut());
    let most = |part: usize| by_rank.iter().map(|rank| rank[part]).fold(0.0, f64::max);
    most(0) + IN_THE_BAND * most(1)
}
