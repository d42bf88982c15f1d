//! How far moving the nodes has squeezed the elements.

use super::local::Mesh;
use crate::{
    element::{MAX_NODES, Shape},
    vector::{Vector, cross, dot, sub},
};

/// A corner with less than this share of the largest volume at its element's corners was flat from the start.
const FLAT: f64 = 0.1;

/// The element that has lost most.
#[derive(Clone, Copy)]
pub struct Squeeze {
    /// The share of its volume that is left at one corner; negative if it is inside out.
    pub room: f64,
    /// The local node at that corner.
    pub node: usize,
}

impl Mesh {
    /// Among the elements that count on this rank.
    pub fn squeeze(&self, before: &[Vector], after: impl Fn(usize) -> Vector) -> Squeeze {
        let mut worst = Squeeze { room: f64::INFINITY, node: 0 };
        for block in &self.blocks {
            let corners = corners(block.shape);
            for element in block.elements().take(block.owned) {
                let mut volumes = [[0.0; 2]; MAX_NODES];
                for (volumes, corner) in volumes.iter_mut().zip(&corners) {
                    let nodes = corner.map(|a| element[a] as usize);
                    *volumes = [volume(nodes.map(|node| before[node]), self.dim), volume(nodes.map(&after), self.dim)];
                }
                let largest = volumes[..corners.len()].iter().fold(0.0, |most, [was, _]| was.abs().max(most));
                for ([was, is], corner) in volumes.iter().zip(&corners) {
                    let room = is / was;
                    if (room < worst.room || room.is_nan()) && was.abs() > FLAT * largest {
                        worst = Squeeze { room: room.max(-1.0), node: element[corner[0]] as usize };
                    }
                }
            }
        }
        worst
    }
}

/// Each corner that can differ from the others, followed by the far ends of its edges.
fn corners(shape: Shape) -> Vec<[usize; 4]> {
    let count = if shape.node_count() == shape.dim() + 1 { 1 } else { shape.node_count() };
    let with_ends = |corner: usize| {
        let edges = shape.edges().iter().filter(|edge| edge.contains(&corner));
        let ends: Vec<usize> = edges.map(|[from, to]| from + to - corner).collect();
        (ends.len() == shape.dim()).then(|| [corner, ends[0], ends[1], ends[shape.dim() - 1]])
    };
    (0..count).filter_map(with_ends).collect()
}

#[inline(always)]
fn volume([corner, a, b, c]: [Vector; 4], dim: usize) -> f64 {
    let base = cross(sub(a, corner), sub(b, corner));
    if dim == 2 { base[2] } else { dot(base, sub(c, corner)) }
}
