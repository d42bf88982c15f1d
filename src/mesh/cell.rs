//! Boxes around points, and the map from an element's reference cell.

use crate::{
    element::{MAX_NODES, Shape},
    vector::{Vector, add, add_scaled, cross, dot, norm, scale, sub},
};

/// The smallest box along the axes that holds some points.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub lower: Vector,
    pub upper: Vector,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        let mut bounds = Self { lower: [f64::INFINITY; 3], upper: [f64::NEG_INFINITY; 3] };
        for point in points {
            for axis in 0..3 {
                bounds.lower[axis] = bounds.lower[axis].min(point[axis]);
                bounds.upper[axis] = bounds.upper[axis].max(point[axis]);
            }
        }
        bounds
    }

    pub fn extent(&self) -> Vector {
        sub(self.upper, self.lower)
    }

    pub fn longest_side(&self) -> f64 {
        self.extent().into_iter().fold(0.0, f64::max)
    }

    /// Whether the boxes meet once this one has grown by a share of its longest side.
    pub fn nears(&self, other: &Self, share: f64) -> bool {
        let margin = share * self.longest_side();
        (0..3).all(|axis| {
            other.lower[axis] <= self.upper[axis] + margin && other.upper[axis] >= self.lower[axis] - margin
        })
    }
}

/// An element's corners, measured from the first so that a mesh far from the origin loses no digits.
pub struct Cell {
    pub shape: Shape,
    pub origin: Vector,
    pub corners: [Vector; MAX_NODES],
}

impl Cell {
    pub fn new(shape: Shape, nodes: &[u32], coordinates: &[Vector]) -> Self {
        let origin = coordinates[nodes[0] as usize];
        let mut corners = [[0.0; 3]; MAX_NODES];
        for (corner, &node) in corners.iter_mut().zip(nodes) {
            *corner = sub(coordinates[node as usize], origin);
        }
        Self { shape, origin, corners }
    }

    /// Where a reference point lands, from `origin`, and the derivatives of that by each reference coordinate.
    pub fn map(&self, reference: Vector) -> (Vector, [Vector; 3]) {
        let (mut point, mut tangents) = ([0.0; 3], [[0.0; 3]; 3]);
        for node in 0..self.shape.node_count() {
            let (value, gradient) = self.shape.basis(node, reference);
            point = add_scaled(point, value, self.corners[node]);
            for axis in 0..3 {
                tangents[axis] = add_scaled(tangents[axis], gradient[axis], self.corners[node]);
            }
        }
        if self.shape.dim() == 2 {
            tangents[2] = [0.0, 0.0, 1.0];
        }
        (point, tangents)
    }

    /// The Jacobian over the lengths of its columns: 1 at right angles, 0 where flat, negative where inverted.
    pub fn uprightness(&self, reference: Vector) -> f64 {
        let (_, [a, b, c]) = self.map(reference);
        let lengths = norm(a) * norm(b) * norm(c);
        if lengths > 0.0 { dot(a, cross(b, c)) / lengths } else { 0.0 }
    }

    pub fn holds(&self, point: Vector) -> bool {
        let is_inside =
            |reference| (0..self.shape.node_count()).all(|node| self.shape.basis(node, reference).0 > -1e-12);
        self.invert(point).is_some_and(is_inside)
    }

    /// The reference point that lands on `point`, by Newton's method; `None` if that fails, far outside.
    pub fn invert(&self, point: Vector) -> Option<Vector> {
        let target = sub(point, self.origin);
        let mut reference = mean(self.shape.corners().iter().copied());
        let size = Bounds::of(self.corners).longest_side();
        for _ in 0..40 {
            let (landed, [a, b, c]) = self.map(reference);
            let miss = sub(target, landed);
            if norm(miss) <= 1e-13 * size {
                return Some(reference);
            }
            let step = [cross(b, c), cross(c, a), cross(a, b)].map(|row| dot(row, miss));
            reference = add_scaled(reference, 1.0 / dot(a, cross(b, c)), step);
        }
        None
    }
}

pub fn mean(points: impl IntoIterator<Item = Vector>) -> Vector {
    let (sum, count) = points.into_iter().fold(([0.0; 3], 0.0), |(sum, count), point| (add(sum, point), count + 1.0));
    scale(sum, 1.0 / count)
}

/// A position for a message, to seven digits.
pub fn show(point: Vector, dim: usize) -> String {
    let numbers: Vec<String> = point[..dim].iter().map(|&value| format!("{:?}", value as f32)).collect();
    format!("({})", numbers.join(", "))
}

/// The bits of each coordinate in a key for sorting points.
pub const KEY_BITS: u32 = 21;

impl Bounds {
    /// The coordinates of a point in the box, as whole numbers of up to `KEY_BITS` bits.
    pub fn quantise(&self, point: Vector) -> [u64; 3] {
        let steps_per_length = f64::from((1 << KEY_BITS) - 2) / self.longest_side();
        // The odd offset keeps the nodes of regular grids away from where round-off would change the step.
        sub(point, self.lower).map(|value| (value * steps_per_length + 0.37) as u64)
    }
}

/// Sorts nodes by position alone, so that nothing later depends on how the file numbered them.
pub fn along_space_filling_curve(points: &[Vector], nodes: Vec<u32>) -> Vec<u32> {
    let bounds = Bounds::of(nodes.iter().map(|&node| points[node as usize]));
    let key = |node: u32| {
        let [i, j, k] = bounds.quantise(points[node as usize]);
        (0..KEY_BITS)
            .fold(0, |key, bit| key | ((i >> bit & 1) | (j >> bit & 1) << 1 | (k >> bit & 1) << 2) << (3 * bit))
    };
    let mut keyed: Vec<(u64, u32)> = nodes.into_iter().map(|node| (key(node), node)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, node)| node).collect()
}

/// The coordinates of an element's nodes, followed by zeros.
pub fn corners_of(element: &[u32], coordinates: &[Vector]) -> [Vector; MAX_NODES] {
    let mut corners = [[0.0; 3]; MAX_NODES];
    corners.iter_mut().zip(element).for_each(|(corner, &node)| *corner = coordinates[node as usize]);
    corners
}
