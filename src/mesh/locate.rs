//! Finds the element that holds a point, and the elements along a segment.

use mpi::{datatype::PartitionMut, traits::CommunicatorCollectives};

use super::{
    cell::{Bounds, Cell, mean},
    local::{ElementBlock, Mesh},
};
use crate::{
    petsc::running_totals,
    vector::{Vector, add_scaled, cross, dot, norm, sub, unit},
};

/// A point counts as inside while no shape function is further below zero: a flat side cuts across a curved wall.
const POINT_TOLERANCE: f64 = 0.02;

/// A segment is inside an element while it is within this share of the element's size.
const SEGMENT_TOLERANCE: f64 = 1e-8;

/// Consecutive elements that share one search box.
const RUN: usize = 64;

/// A point in an element. A field's value there is the weighted sum of its values at the nodes.
#[derive(Debug, Clone)]
pub struct Location {
    pub nodes: Vec<u32>,
    pub weights: Vec<f64>,
}

/// The part of a segment that lies in one element.
#[derive(Debug, Clone)]
pub struct Piece {
    /// Distances from the start of the segment.
    pub start: f64,
    pub end: f64,
    pub at_start: Location,
    pub at_end: Location,
}

impl Location {
    fn new(cell: &Cell, nodes: &[u32], point: Vector) -> Option<Self> {
        let reference = cell.invert(point)?;
        let weights = (0..nodes.len()).map(|node| cell.shape.basis(node, reference).0).collect();
        Some(Self { nodes: nodes.to_vec(), weights })
    }

    pub fn interpolate(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.nodes.iter().zip(&self.weights).map(|(&node, weight)| weight * value(node as usize)).sum()
    }

    /// Positive inside the element, zero on its sides.
    fn depth(&self) -> f64 {
        self.weights.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// Moves a point that is just outside onto the element, so that no value is extrapolated.
    fn clamped(mut self) -> Self {
        let total: f64 = self.weights.iter().map(|weight| weight.max(0.0)).sum();
        self.weights.iter_mut().for_each(|weight| *weight = weight.max(0.0) / total);
        self
    }
}

impl Mesh {
    /// Collective. `Some` on exactly one rank, or on none if the point is outside the mesh.
    pub fn locate(&self, point: Vector) -> Option<Location> {
        let near = self.elements_near(Bounds::of([point]));
        let found = near.filter_map(|(cell, nodes)| Location::new(&cell, nodes, point));
        let best = found.max_by(|a, b| a.depth().total_cmp(&b.depth()));
        let depth = best.as_ref().map_or(f64::NEG_INFINITY, Location::depth);
        let [deepest] = self.world.max([depth]);
        let rank = self.world.rank() as f64;
        let [chosen] = self.world.min([if depth == deepest { rank } else { f64::INFINITY }]);
        best.filter(|_| chosen == rank && depth >= -POINT_TOLERANCE).map(Location::clamped)
    }

    /// Collective. This rank's pieces of a segment, in order. No stretch is in two pieces, on this rank or another.
    pub fn trace(&self, from: Vector, to: Vector) -> Vec<Piece> {
        let (direction, length) = (unit(sub(to, from)), norm(sub(to, from)));
        let near = self.elements_near(Bounds::of([from, to]));
        let crossed: Vec<_> =
            near.filter_map(|(cell, nodes)| Some((clip(&cell, from, direction, length)?, cell, nodes))).collect();
        let (spans, first) = self.gather_spans(crossed.iter().map(|(span, ..)| *span).collect());
        let pieces = cover(&spans).into_iter().filter_map(|(index, [start, end])| {
            let (_, cell, nodes) = crossed.get(index.checked_sub(first)?)?;
            let at = |distance| Location::new(cell, nodes, add_scaled(from, distance, direction));
            Some(Piece { start, end, at_start: at(start)?, at_end: at(end)? })
        });
        pieces.collect()
    }

    /// The spans of all ranks, and where this rank's begin among them.
    fn gather_spans(&self, mut spans: Vec<[f64; 2]>) -> (Vec<[f64; 2]>, usize) {
        // An empty span covers nothing, and keeps the buffers from being empty.
        spans.push([0.0; 2]);
        let mut counts = vec![0; self.world.size()];
        self.world.comm().all_gather_into(&(2 * spans.len() as i32), &mut counts[..]);
        let offsets = running_totals(&counts);
        let mut all = vec![[0.0; 2]; counts.iter().sum::<i32>() as usize / 2];
        let mut buffer = PartitionMut::new(all.as_flattened_mut(), &counts[..], &offsets[..]);
        self.world.comm().all_gather_varcount_into(spans.as_flattened(), &mut buffer);
        (all, offsets[self.world.rank()] as usize / 2)
    }

    /// The owned elements whose boxes come near a box.
    fn elements_near(&self, target: Bounds) -> impl Iterator<Item = (Cell, &[u32])> {
        let bounds = |nodes: &[u32]| Bounds::of(nodes.iter().map(|&node| self.coordinates[node as usize]));
        let runs = || self.blocks.iter().flat_map(|block| owned_runs(block).map(|run| (block.shape, run)));
        let boxes = self.search_boxes.get_or_init(|| runs().map(|(_, run)| bounds(run)).collect());
        let is_near = move |bounds: &Bounds| bounds.nears(&target, 5.0 * POINT_TOLERANCE);
        let near = runs().zip(boxes).filter(move |(_, bounds)| is_near(bounds));
        near.flat_map(|((shape, run), _)| run.chunks_exact(shape.node_count()).map(move |nodes| (shape, nodes)))
            .filter(move |(_, nodes)| is_near(&bounds(nodes)))
            .map(|(shape, nodes)| (Cell::new(shape, nodes, &self.coordinates), nodes))
    }
}

fn owned_runs(block: &ElementBlock) -> std::slice::Chunks<'_, u32> {
    let count = block.shape.node_count();
    block.nodes[..block.owned * count].chunks(RUN * count)
}

/// The distances between which a segment is behind the planes of all sides of an element.
fn clip(cell: &Cell, from: Vector, direction: Vector, length: f64) -> Option<[f64; 2]> {
    let from = sub(from, cell.origin);
    let round_off = 8.0 * f64::EPSILON * norm(cell.origin);
    let slack = SEGMENT_TOLERANCE * Bounds::of(cell.corners).longest_side() + round_off;
    let [mut start, mut end] = [0.0, length];
    for face in cell.shape.faces() {
        let corner = |index: usize| cell.corners[face[index % face.len()]];
        let normal = unit(match face.len() {
            2 => cross(sub(corner(1), corner(0)), [0.0, 0.0, 1.0]),
            _ => cross(sub(corner(2), corner(0)), sub(corner(3), corner(1))),
        });
        let room = dot(sub(mean((0..face.len()).map(corner)), from), normal) + slack;
        let approach = dot(direction, normal);
        if approach > 0.0 {
            end = end.min(room / approach);
        } else if approach < 0.0 {
            start = start.max(room / approach);
        } else if room < 0.0 {
            return None;
        }
    }
    // An element that the segment only touches has no piece.
    (end - start > 100.0 * slack).then_some([start, end])
}

/// Covers the union of spans without overlap, each time with the one that reaches furthest. Returns the index of each
/// span used, with the part of it that is used.
fn cover(spans: &[[f64; 2]]) -> Vec<(usize, [f64; 2])> {
    let mut order: Vec<usize> = (0..spans.len()).filter(|&index| spans[index][0] < spans[index][1]).collect();
    order.sort_by(|&a, &b| spans[a][0].total_cmp(&spans[b][0]));
    let (mut pieces, mut rest, mut reached) = (Vec::new(), &order[..], f64::NEG_INFINITY);
    while let Some(&next) = rest.first() {
        let start = reached.max(spans[next][0]);
        let (open, later) = rest.split_at(rest.partition_point(|&index| spans[index][0] <= start));
        let best = open.iter().copied().max_by(|&a, &b| spans[a][1].total_cmp(&spans[b][1])).unwrap_or(next);
        if spans[best][1] > start {
            reached = spans[best][1];
            pieces.push((best, [start, reached]));
        }
        rest = later;
    }
    pieces
}
