//! Cuts a mesh that is spread over the ranks into parts of equal weight, by recursive coordinate bisection.
//!
//! No node moves meanwhile: all cuts of one level are found together, from sums over the ranks.

use std::ops::Range;

use super::{
    cell::{Bounds, KEY_BITS},
    local::Mesh,
};

/// The nodes along a cut, over the nodes that its edges would have if they were like any others in the mesh.
const ALONG_A_CUT: f64 = 2.0;
/// A node too many on one side costs as much as so many along the cut: it and one that is lacking keep both sides waiting.
const UNEVEN: f64 = 4.0;
/// Of a key, for each sum over the ranks.
const DIGIT_BITS: usize = 7;

impl Mesh {
    /// Collective. The rank that should own each local node, given a weight for each owned one. With `evenly`, cuts may
    /// slant or be longer if the parts then have more nearly the same number of nodes too.
    pub fn owners(&self, weights: &[f64], evenly: bool) -> Vec<u32> {
        let (mesh, own) = (self, Bounds::of(self.coordinates.iter().copied()));
        let bounds = Bounds { lower: mesh.world.min(own.lower), upper: mesh.world.max(own.upper) };
        let places: Vec<_> = mesh.coordinates[..mesh.owned_nodes].iter().map(|&point| bounds.quantise(point)).collect();
        // A group is the ranks that its nodes are still to be shared among, and is known by the first of them.
        let (mut groups, mut group_of) = (vec![Range { start: 0, end: mesh.world.size() }], vec![0u32; mesh.nodes()]);
        while groups.len() < mesh.world.size() {
            let level = Cuts { mesh, weights, evenly, places: &places, groups: &groups, group_of: &group_of };
            let beyond = level.cheapest();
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
}

/// An axis, or the diagonal between it and the next, or between it and the reverse of the next.
#[derive(Clone, Copy)]
enum Direction {
    Axis(usize),
    Rising(usize),
    Falling(usize),
}

impl Direction {
    /// The other axes break ties, so that a cut can pass through a plane of nodes.
    fn key(self, place: &[u64; 3]) -> u64 {
        let (Self::Axis(axis) | Self::Rising(axis) | Self::Falling(axis)) = self;
        let [own, next, last] = [0, 1, 2].map(|turn| place[(axis + turn) % 3]);
        let first = match self {
            Self::Axis(_) => own,
            Self::Rising(_) => (own + next) / 2,
            Self::Falling(_) => (own + (1 << KEY_BITS) - 1 - next) / 2,
        };
        (first << KEY_BITS | next) << KEY_BITS | last
    }
}

fn middle(group: &Range<usize>) -> usize {
    group.start + group.len() / 2
}

/// The cuts of one level. Tables by group have an entry for each rank.
struct Cuts<'a> {
    mesh: &'a Mesh,
    weights: &'a [f64],
    evenly: bool,
    places: &'a [[u64; 3]],
    groups: &'a [Range<usize>],
    group_of: &'a [u32],
}

impl Cuts<'_> {
    /// Marks the local nodes beyond the cut of their group, across whichever direction costs least.
    fn cheapest(&self) -> Vec<bool> {
        let planes = if !self.evenly {
            0
        } else if self.mesh.dim == 2 {
            1
        } else {
            3
        };
        let diagonals = (0..planes).flat_map(|axis| [Direction::Rising(axis), Direction::Falling(axis)]);
        let sides: Vec<_> =
            (0..self.mesh.dim).map(Direction::Axis).chain(diagonals).map(|way| self.across(way)).collect();
        let lengths: Vec<_> = sides.iter().map(|beyond| self.costs(beyond)).collect();
        let best = |group: usize| (0..sides.len()).min_by(|&a, &b| lengths[a][group].total_cmp(&lengths[b][group]));
        let axes: Vec<_> = (0..self.mesh.world.size()).map(|group| best(group).unwrap_or(0)).collect();
        self.group_of.iter().enumerate().map(|(node, &group)| sides[axes[group as usize]][node]).collect()
    }

    /// Marks the local nodes beyond the weighted median of their group along a direction.
    fn across(&self, direction: Direction) -> Vec<bool> {
        let keys: Vec<u64> = self.places.iter().map(|place| direction.key(place)).collect();
        // Digit by digit, the greatest threshold with no more than the wanted weight below it.
        let (mut thresholds, mut wanted) = (vec![0; self.mesh.world.size()], vec![None; self.mesh.world.size()]);
        for shift in (0..3 * KEY_BITS).step_by(DIGIT_BITS).rev() {
            let mut weights = vec![[0.0; 1 << DIGIT_BITS]; self.mesh.world.size()];
            for ((key, weight), &group) in keys.iter().zip(self.weights).zip(self.group_of) {
                let digit = (key >> shift) ^ (thresholds[group as usize] >> shift);
                weights[group as usize].get_mut(digit as usize).into_iter().for_each(|sum| *sum += weight);
            }
            self.mesh.world.sum_each(weights.as_flattened_mut());
            for group in self.groups {
                let (weights, share) = (&weights[group.start], (group.len() / 2) as f64 / group.len() as f64);
                let (left, mut digit) = (wanted[group.start].get_or_insert(share * weights.iter().sum::<f64>()), 0);
                while digit + 1 < weights.len() && weights[digit] <= *left {
                    (*left, digit) = (*left - weights[digit], digit + 1);
                }
                thresholds[group.start] |= (digit as u64) << shift;
            }
        }
        let mut beyond: Vec<_> =
            keys.iter().zip(self.group_of).map(|(&key, &group)| key >= thresholds[group as usize]).collect();
        beyond.resize(self.mesh.nodes(), false);
        self.mesh.update_ghost_marks(&mut beyond);
        beyond
    }

    /// By group, in nodes along its cut.
    fn costs(&self, beyond: &[bool]) -> Vec<f64> {
        // The edges of elements that are cut and all of them, and the nodes beyond the cut and all of them.
        let mut counts = vec![[0.0; 4]; self.mesh.world.size()];
        for block in &self.mesh.blocks {
            for element in block.elements().take(block.owned) {
                for [a, b] in block.shape.edges().iter().map(|edge| edge.map(|end| element[end] as usize)) {
                    let [cut, edges, ..] = &mut counts[self.group_of[a] as usize];
                    *cut += f64::from(self.group_of[a] == self.group_of[b] && beyond[a] != beyond[b]);
                    *edges += 1.0;
                }
            }
        }
        for row in 0..self.mesh.owned_nodes {
            let [.., upper, nodes] = &mut counts[self.group_of[row] as usize];
            (*upper, *nodes) = (*upper + f64::from(beyond[row]), *nodes + 1.0);
        }
        self.mesh.world.sum_each(counts.as_flattened_mut());
        let mut costs = vec![0.0; counts.len()];
        for group in self.groups {
            let [cut, edges, upper, nodes] = counts[group.start];
            let excess = (upper - nodes * (group.end - middle(group)) as f64 / group.len() as f64).abs();
            costs[group.start] = ALONG_A_CUT * cut * nodes / edges.max(1.0) + UNEVEN * excess * f64::from(self.evenly);
        }
        costs
    }
}
