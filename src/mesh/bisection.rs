//! Cuts a mesh that is spread over the ranks into parts of equal weight, by recursive coordinate bisection.
//!
//! No node moves meanwhile: all cuts of one level are found together, from sums over the ranks.

use std::ops::Range;

use super::{
    cell::{Bounds, KEY_BITS},
    local::Mesh,
};

/// Collective. The rank that should own each local node, given a weight for each owned one.
pub fn owners(mesh: &Mesh, weights: &[f64]) -> Vec<u32> {
    let own = Bounds::of(mesh.coordinates.iter().copied());
    let bounds = Bounds { lower: mesh.world.min(own.lower), upper: mesh.world.max(own.upper) };
    let places: Vec<_> = mesh.coordinates[..mesh.owned_nodes].iter().map(|&point| bounds.quantise(point)).collect();
    // A group is the ranks that its nodes are still to be shared among, and is known by the first of them.
    let (mut groups, mut group_of) = (vec![Range { start: 0, end: mesh.world.size() }], vec![0u32; mesh.nodes()]);
    while groups.len() < mesh.world.size() {
        let level = Cuts { mesh, weights, places: &places, groups: &groups, group_of: &group_of };
        let beyond = level.shortest();
        let mut upper_half = vec![0; mesh.world.size()];
        groups.iter().for_each(|group| upper_half[group.start] = middle(group) as u32);
        group_of
            .iter_mut()
            .zip(beyond)
            .filter(|(_, beyond)| *beyond)
            .for_each(|(group, _)| *group = upper_half[*group as usize]);
        groups = groups.iter().flat_map(|group| [group.start..middle(group), middle(group)..group.end]).collect();
        groups.retain(|group| !group.is_empty());
    }
    group_of
}

fn middle(group: &Range<usize>) -> usize {
    group.start + group.len() / 2
}

/// The cuts of one level. Tables by group have an entry for each rank.
struct Cuts<'a> {
    mesh: &'a Mesh,
    weights: &'a [f64],
    places: &'a [[u64; 3]],
    groups: &'a [Range<usize>],
    group_of: &'a [u32],
}

impl Cuts<'_> {
    /// Marks the local nodes beyond the cut of their group, across whichever axis cuts the fewest edges.
    fn shortest(&self) -> Vec<bool> {
        let sides: Vec<_> = (0..self.mesh.dim).map(|axis| self.across(axis)).collect();
        let lengths: Vec<_> = sides.iter().map(|beyond| self.edges_cut(beyond)).collect();
        let best = |group: usize| (0..sides.len()).min_by(|&a, &b| lengths[a][group].total_cmp(&lengths[b][group]));
        let axes: Vec<_> = (0..self.mesh.world.size()).map(|group| best(group).unwrap_or(0)).collect();
        self.group_of.iter().enumerate().map(|(node, &group)| sides[axes[group as usize]][node]).collect()
    }

    /// Marks the local nodes beyond the weighted median of their group along an axis.
    fn across(&self, axis: usize) -> Vec<bool> {
        // The other axes break ties, so that a cut can pass through a plane of nodes.
        let key = |place: &[u64; 3]| (0..3).fold(0, |key, turn| key << KEY_BITS | place[(axis + turn) % 3]);
        let keys: Vec<u64> = self.places.iter().map(key).collect();
        let mut wanted = self.sum_by_group(|_| true);
        self.groups.iter().for_each(|group| wanted[group.start] *= (group.len() / 2) as f64 / group.len() as f64);
        // Bit by bit, the greatest threshold with no more than the wanted weight below it.
        let mut thresholds = vec![0; wanted.len()];
        for bit in (0..3 * KEY_BITS).rev() {
            let below = self.sum_by_group(|row| keys[row] < thresholds[self.group_of[row] as usize] | 1 << bit);
            (0..wanted.len())
                .filter(|&group| below[group] <= wanted[group])
                .for_each(|group| thresholds[group] |= 1 << bit);
        }
        let mut beyond: Vec<_> =
            keys.iter().zip(self.group_of).map(|(&key, &group)| key >= thresholds[group as usize]).collect();
        beyond.resize(self.mesh.nodes(), false);
        self.mesh.update_ghost_marks(&mut beyond);
        beyond
    }

    fn sum_by_group(&self, counts: impl Fn(usize) -> bool) -> Vec<f64> {
        let mut sums = vec![0.0; self.mesh.world.size()];
        for (row, weight) in self.weights.iter().enumerate().filter(|(row, _)| counts(*row)) {
            sums[self.group_of[row] as usize] += weight;
        }
        self.mesh.world.sum_each(&mut sums);
        sums
    }

    /// By group, how many edges of elements lead from one side of its cut to the other.
    fn edges_cut(&self, beyond: &[bool]) -> Vec<f64> {
        let mut counts = vec![0.0; self.mesh.world.size()];
        for block in &self.mesh.blocks {
            for element in block.elements().take(block.owned) {
                for [a, b] in block.shape.edges().iter().map(|edge| edge.map(|end| element[end] as usize)) {
                    counts[self.group_of[a] as usize] +=
                        f64::from(self.group_of[a] == self.group_of[b] && beyond[a] != beyond[b]);
                }
            }
        }
        self.mesh.world.sum_each(&mut counts);
        counts
    }
}
