//! The whole mesh, checked and in an order of its own, as rank 0 holds it while loading.

use super::{
    cell::{Bounds, Cell, mean, show},
    local::{Boundary, WholeMesh},
    raw::{Cells, Corners, NONE, sorted},
    topology::Lists,
};
use crate::{
    element::{MAX_NODES, Shape},
    vector::Vector,
};

/// An element is flat if `Cell::uprightness` is no larger.
const FLAT: f64 = 1e-10;

pub struct SerialMesh {
    pub dim: usize,
    /// Independent nodes first, then periodic images.
    pub coordinates: Vec<Vector>,
    pub node_numbers: Vec<u64>,
    /// The master of each periodic image.
    pub masters: Vec<u32>,
    pub blocks: Vec<Cells>,
    /// The outer surface.
    pub sides: Vec<Side>,
    /// Their `faces` index `sides`.
    pub boundaries: Vec<Boundary>,
    pub notices: Vec<String>,
}

/// A side that only one element has.
#[derive(Clone, Copy)]
pub struct Side {
    /// In the order of `Shape::faces`.
    pub corners: Corners,
    /// The nodes of that element, followed by `NONE`.
    pub element: [u32; MAX_NODES],
}

impl SerialMesh {
    pub fn point(&self, node: u32) -> Vector {
        self.coordinates[node as usize]
    }

    pub fn independent_nodes(&self) -> usize {
        self.coordinates.len() - self.masters.len()
    }

    /// The node that carries this one's unknowns: itself, unless it is a periodic image.
    pub fn master(&self, node: u32) -> u32 {
        (node as usize).checked_sub(self.independent_nodes()).map_or(node, |image| self.masters[image])
    }

    /// An element's number and position, for a message.
    pub fn describe(&self, block: &Cells, element: usize) -> String {
        let center = mean(block.element(element).iter().map(|&node| self.point(node)));
        format!("element {} at {}", block.numbers[element], show(center, self.dim))
    }

    pub fn used_nodes(&self) -> Vec<u32> {
        let mut used = vec![false; self.coordinates.len()];
        self.blocks.iter().flat_map(|block| &block.nodes).for_each(|&node| used[node as usize] = true);
        (0..used.len() as u32).filter(|&node| used[node as usize]).collect()
    }

    /// Moves a mesh from the coordinate plane that it lies in to z = 0.
    pub fn lay_flat(&mut self, used: &[u32], has_volumes: bool) -> Result<(), String> {
        const CURE: &str = "mesh it with `gmsh -3` and put the domain in a Physical Volume, since gmsh saves only what \
                            is in a group";
        if has_volumes {
            return Err(format!("it has only boundary elements and nothing in its volumes: {CURE}"));
        }
        let bounds = Bounds::of(used.iter().map(|&node| self.point(node)));
        let normal = (0..3).rev().find(|&axis| bounds.extent()[axis] <= 1e-9 * bounds.longest_side()).ok_or(
            format!("it has only boundary elements, or is a 2D mesh outside the xy, xz and yz planes: for 3D, {CURE}"),
        )?;
        let [first, second] = [[1, 2], [0, 2], [0, 1]][normal];
        self.coordinates.iter_mut().for_each(|point| *point = [point[first], point[second], 0.0]);
        if normal != 2 {
            let [first, second] = [first, second].map(|axis| ["x", "y", "z"][axis]);
            self.notices.push(format!(
                "it lies in the {first}{second} plane: its {first} and {second} are the x and y of the case and the results"
            ));
        }
        Ok(())
    }

    /// Keeps the nodes of `order`, in that order, and sorts the elements to match. Returns each node's new index.
    pub fn renumber(&mut self, order: &[u32]) -> Vec<u32> {
        let mut new_index = vec![NONE; self.coordinates.len()];
        order.iter().zip(0..).for_each(|(&old, new)| new_index[old as usize] = new);
        self.coordinates = order.iter().map(|&old| self.point(old)).collect();
        self.node_numbers = order.iter().map(|&old| self.node_numbers[old as usize]).collect();
        let in_sides = self.sides.iter_mut().flat_map(|side| side.corners.iter_mut().chain(&mut side.element));
        let in_blocks = self.blocks.iter_mut().flat_map(|block| &mut block.nodes);
        let all = in_blocks.chain(in_sides).chain(&mut self.masters);
        all.filter(|node| **node != NONE).for_each(|node| *node = new_index[*node as usize]);
        self.blocks.iter_mut().for_each(|block| sort_elements(block, order.len()));
        new_index
    }

    pub fn orient(&mut self) -> Result<(), String> {
        for index in 0..self.blocks.len() {
            let shape = self.blocks[index].shape;
            for element in 0..self.blocks[index].len() {
                let block = &self.blocks[index];
                let inverted = is_inverted(&Cell::new(shape, block.element(element), &self.coordinates))
                    .map_err(|fault| format!("{} is {fault}: {}", self.describe(block, element), cure(shape)))?;
                if inverted {
                    let nodes = &mut self.blocks[index].nodes[element * shape.node_count()..];
                    mirror(shape).iter().for_each(|&[a, b]| nodes.swap(a, b));
                }
            }
        }
        Ok(())
    }

    pub fn summary(&self) -> WholeMesh {
        let bounds = Bounds::of(self.coordinates.iter().copied());
        WholeMesh {
            nodes: self.coordinates.len(),
            independent_nodes: self.independent_nodes(),
            elements: self.blocks.iter().map(Cells::len).sum(),
            lower: bounds.lower,
            upper: bounds.upper,
            fingerprint: self.fingerprint(&bounds),
        }
    }

    /// A sum over nodes and elements, so blind to their order; and to round-off, as between text and binary files.
    /// Checkpoints hold it: it must not change between versions.
    fn fingerprint(&self, bounds: &Bounds) -> u64 {
        let number = |node: u32| self.node_numbers[node as usize];
        let step = 2f64.powi((bounds.longest_side().log2() + 0.37).floor() as i32 - 22);
        let nodes = (0..self.coordinates.len() as u32).map(|node| {
            let position = self.point(node).map(|value| (value / step + 0.37).floor() as i64 as u64);
            let words = [step.to_bits(), number(node), number(self.master(node))];
            words.into_iter().chain(position).fold(0, |hash, word| mix(hash ^ word))
        });
        let elements = self.blocks.iter().flat_map(Cells::elements);
        let elements =
            elements.map(|nodes| mix(nodes.iter().map(|&node| mix(number(node))).fold(0, u64::wrapping_add)));
        nodes.chain(elements).fold(0, u64::wrapping_add)
    }
}

/// The output function of SplitMix64.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// Sorts elements by their nodes, lowest first, and drops repeats: format 2.2 lists an element once for each group.
pub fn sort_elements(block: &mut Cells, node_count: usize) {
    let lowest = |nodes: &[u32]| nodes.iter().copied().fold(NONE, u32::min);
    let buckets = Lists::group(node_count, || block.elements().map(lowest).zip(0..));
    let (mut nodes, mut numbers) = (Vec::with_capacity(block.nodes.len()), Vec::with_capacity(block.numbers.len()));
    let mut bucket: Vec<([u32; MAX_NODES], usize)> = Vec::new();
    for node in 0..node_count {
        bucket.clear();
        let elements = buckets.of(node).iter().map(|&element| element as usize);
        bucket.extend(elements.map(|element| (sorted(block.element(element).iter().copied()), element)));
        bucket.sort_unstable();
        bucket.dedup_by_key(|(key, _)| *key);
        for &(_, element) in &bucket {
            nodes.extend_from_slice(block.element(element));
            numbers.extend(block.numbers.get(element));
        }
    }
    (block.nodes, block.numbers) = (nodes, numbers);
}

/// Whether the nodes go round the wrong way; an error if there is no right way.
fn is_inverted(cell: &Cell) -> Result<bool, &'static str> {
    let shape = cell.shape;
    let (inner, corners) = match shape {
        Shape::Triangle | Shape::Tet => (&shape.quadrature()[..1], &[][..]),
        // A corner may fold while the integrals stay sound.
        Shape::Pyramid => (shape.quadrature(), &[][..]),
        _ => (shape.quadrature(), shape.corners()),
    };
    let (mut lowest, mut highest, mut flat) = (0.0, 0.0, false);
    for (index, point) in inner.iter().map(|(point, _)| point).chain(corners).enumerate() {
        let value = cell.uprightness(*point);
        (lowest, highest) = (value.min(lowest), value.max(highest));
        // A straight angle at a corner does no harm.
        flat |= index < inner.len() && value.abs() <= FLAT;
    }
    let count = shape.node_count();
    if lowest < -1e-6 && highest > 1e-6 {
        Err("tangled (it is twisted or not convex)")
    } else if flat {
        Err(if shape.dim() == 2 { "flat (it has no area)" } else { "flat (it has no volume)" })
    } else if (0..count).any(|node| cell.corners[..node].contains(&cell.corners[node])) {
        Err("collapsed (two of its corners coincide)")
    } else {
        Ok(-lowest > highest)
    }
}

fn cure(shape: Shape) -> &'static str {
    match shape {
        Shape::Pyramid => {
            "gmsh puts such pyramids under the quads of a curved wall; remove `Recombine` from the surfaces, so that it meshes the volume with tets alone"
        }
        _ => "mend or remesh it",
    }
}

/// The swaps of nodes that turn an element inside out.
fn mirror(shape: Shape) -> &'static [[usize; 2]] {
    match shape {
        Shape::Triangle | Shape::Tet => &[[1, 2]],
        Shape::Quad | Shape::Pyramid => &[[1, 3]],
        Shape::Hex => &[[1, 3], [5, 7]],
        Shape::Prism => &[[1, 2], [4, 5]],
    }
}
