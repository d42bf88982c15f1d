//! Finds parts of a mesh that overlap, or that touch without sharing their nodes.
//!
//! Either makes outer sides where there is no wall. Behind a true one lies only its own element, and before it none.

use super::{
    cell::{Bounds, Cell, mean, show},
    raw::unpadded,
    serial::{SerialMesh, Side},
};
use crate::vector::{Vector, add_scaled, cross, norm, sub, unit};

/// How far from a side it is looked at, as a share of its size. A thinner gap is taken for none.
const GAP: f64 = 1e-5;
/// Corners within this share of a side's size are in one place.
const SAME_PLACE: f64 = 1e-4;
/// The boxes, or the elements, in one box of the tree.
const BRANCHES: usize = 8;

/// Refuses overlaps and hanging nodes. Where parts meet node for node, which makes a thin wall, returns such a place.
pub fn find_seam(mesh: &SerialMesh) -> Result<Option<Vector>, String> {
    let (tree, mut seam) = (Tree::new(mesh), None);
    for side in &mesh.sides {
        let corners: Vec<Vector> = unpadded(&side.corners).map(|node| mesh.point(node)).collect();
        let (middle, size) = (mean(corners.iter().copied()), Bounds::of(corners.iter().copied()).longest_side());
        let normal = unit(match corners[..] {
            [a, b] => cross(sub(b, a), [0.0, 0.0, 1.0]),
            _ => cross(sub(corners[2], corners[0]), sub(corners[3 % corners.len()], corners[1])),
        });
        let [before, behind] = [GAP, -GAP].map(|gap| tree.other_element(side, add_scaled(middle, gap * size, normal)));
        let place = || show(middle, mesh.dim);
        if behind.is_some() {
            return Err(format!(
                "two of its parts overlap at {}: subtract an obstacle with BooleanDifference, or join parts with \
                 BooleanFragments, and keep only the fluid in the physical group",
                place()
            ));
        }
        let Some(neighbour) = before else { continue };
        let twin =
            |&corner: &Vector| neighbour.iter().find(|&&node| norm(sub(mesh.point(node), corner)) < SAME_PLACE * size);
        let twins: Option<Vec<u32>> = corners.iter().map(|corner| twin(corner).copied()).collect();
        match twins.and_then(|twins| twins.into_iter().find(|twin| !side.corners.contains(twin))) {
            Some(twin) => _ = seam.get_or_insert(mesh.point(twin)),
            None => {
                return Err(format!(
                    "elements touch at {} without sharing their sides (hanging nodes), which would make a leaky wall: \
                     let the parts share one curve or surface, with Coherence or BooleanFragments, and mesh it again",
                    place()
                ));
            }
        }
    }
    Ok(seam)
}

/// Boxes around runs of elements, and around runs of those. Elements that are close in their list are close in space.
struct Tree<'a> {
    mesh: &'a SerialMesh,
    /// For each block, its levels from the lowest.
    levels: Vec<Vec<Vec<Bounds>>>,
}

impl<'a> Tree<'a> {
    fn new(mesh: &'a SerialMesh) -> Self {
        let levels = mesh.blocks.iter().map(|block| {
            let runs = block.nodes.chunks(BRANCHES * block.shape.node_count());
            let lowest: Vec<_> = runs.map(|run| Bounds::of(run.iter().map(|&node| mesh.point(node)))).collect();
            let around = |run: &[Bounds]| Bounds::of(run.iter().flat_map(|bounds| [bounds.lower, bounds.upper]));
            let above = |level: &Vec<Bounds>| (level.len() > 1).then(|| level.chunks(BRANCHES).map(around).collect());
            std::iter::successors(Some(lowest), above).collect()
        });
        Self { mesh, levels: levels.collect() }
    }

    /// The nodes of an element that holds a point and is not that of the side.
    fn other_element(&self, side: &Side, point: Vector) -> Option<&'a [u32]> {
        let target = Bounds::of([point]);
        self.mesh.blocks.iter().zip(&self.levels).find_map(|(block, levels)| {
            let holds = |nodes: &&[u32]| {
                !nodes.iter().copied().eq(unpadded(&side.element))
                    && Bounds::of(nodes.iter().map(|&node| self.mesh.point(node))).nears(&target, 0.0)
                    && Cell::new(block.shape, nodes, &self.mesh.coordinates).holds(point)
            };
            let mut open = vec![(levels.len() - 1, 0)];
            while let Some((level, index)) = open.pop() {
                let children = index * BRANCHES..(index + 1) * BRANCHES;
                if !levels[level].get(index).is_some_and(|bounds| bounds.nears(&target, 0.0)) {
                    continue;
                } else if level > 0 {
                    open.extend(children.map(|child| (level - 1, child)));
                } else if let Some(found) =
                    children.filter(|&child| child < block.len()).map(|child| block.element(child)).find(holds)
                {
                    return Some(found);
                }
            }
            None
        })
    }
}
