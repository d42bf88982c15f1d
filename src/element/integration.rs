//! Quadrature over one element or face at a time, for work outside the hot loops.

use super::{MAX_NODES, Mapping, Reference, Shape};
use crate::vector::{self, Vector};

/// A quadrature point of an element in space.
pub struct IntegrationPoint {
    /// The volume that the point stands for.
    pub weight: f64,
    pub values: [f64; MAX_NODES],
    pub gradients: [Vector; MAX_NODES],
}

pub fn integration_points(shape: Shape, corners: &[Vector]) -> impl Iterator<Item = IntegrationPoint> {
    let at = match shape {
        Shape::Triangle => integration_point::<2, 3>,
        Shape::Quad => integration_point::<2, 4>,
        Shape::Tet => integration_point::<3, 4>,
        Shape::Pyramid => integration_point::<3, 5>,
        Shape::Prism => integration_point::<3, 6>,
        Shape::Hex => integration_point::<3, 8>,
    };
    (0..shape.quadrature().len()).map(move |point| at(corners, point))
}

/// By the kernels' own mapping, so that all integrals over elements share one measure.
fn integration_point<const D: usize, const N: usize>(corners: &[Vector], point: usize) -> IntegrationPoint {
    let offsets = std::array::from_fn(|i| std::array::from_fn(|a| corners[a][i] - corners[0][i]));
    let mapping = Mapping::<f64, D, N>::at(&offsets, point);
    let (mut values, mut gradients) = ([0.0; MAX_NODES], [[0.0; 3]; MAX_NODES]);
    values[..N].copy_from_slice(&Reference::<D, N>::VALUES[point]);
    gradients.iter_mut().zip(mapping.gradients).for_each(|(to, from)| to[..D].copy_from_slice(&from));
    IntegrationPoint { weight: mapping.weight, values, gradients }
}

/// A quadrature point of a face in space.
#[derive(Debug, Clone, Copy)]
pub struct FacePoint {
    /// The outward normal, as long as the area that the point stands for.
    pub area: Vector,
    pub values: [f64; 4],
}

/// The points of a line, triangle or quad whose corners are in the order of `Shape::faces`.
pub fn face_points(corners: &[Vector]) -> Vec<FacePoint> {
    if let &[start, end] = corners {
        let area = vector::cross(vector::sub(end, start), [0.0, 0.0, 0.5]);
        let along = Shape::Quad.quadrature()[..2].iter().map(|([r, _, _], _)| 0.5 * (1.0 + r));
        return along.map(|share| FacePoint { area, values: [1.0 - share, share, 0.0, 0.0] }).collect();
    }
    let shape = if corners.len() == 3 { Shape::Triangle } else { Shape::Quad };
    let points = shape.quadrature().iter().map(|&(at, weight)| {
        let (mut values, mut tangents) = ([0.0; 4], [[0.0; 3]; 2]);
        for (node, &corner) in corners.iter().enumerate() {
            let (value, slope) = shape.basis(node, at);
            values[node] = value;
            tangents =
                [0, 1].map(|axis| vector::add_scaled(tangents[axis], slope[axis], vector::sub(corner, corners[0])));
        }
        FacePoint { area: vector::scale(vector::cross(tangents[0], tangents[1]), weight), values }
    });
    points.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sheared(shape: Shape) -> Vec<Vector> {
        let lift = f64::from(shape.dim() == 3);
        shape.corners().iter().map(|&[x, y, z]| [2.0 * x + 0.3 * y, y - 0.2 * z, lift * (1.5 * z + 0.1 * x)]).collect()
    }

    #[test]
    fn every_shape_reproduces_a_linear_field() {
        for shape in Shape::ALL {
            let corners = sheared(shape);
            for point in integration_points(shape, &corners) {
                assert!((point.values.iter().sum::<f64>() - 1.0).abs() < 1e-14);
                for (i, j) in (0..shape.dim()).flat_map(|i| (0..shape.dim()).map(move |j| (i, j))) {
                    let slope: f64 = corners.iter().zip(point.gradients).map(|(x, gradient)| x[i] * gradient[j]).sum();
                    assert!((slope - f64::from(i == j)).abs() < 1e-13, "{shape:?}");
                }
            }
        }
    }

    #[test]
    fn every_shape_obeys_the_divergence_theorem() {
        for shape in Shape::ALL {
            let corners = sheared(shape);
            let mut balance = [[0.0; 3]; MAX_NODES];
            for point in integration_points(shape, &corners) {
                balance = std::array::from_fn(|a| vector::add_scaled(balance[a], point.weight, point.gradients[a]));
            }
            for face in shape.faces() {
                for point in face_points(&face.iter().map(|&node| corners[node]).collect::<Vec<_>>()) {
                    for (&node, value) in face.iter().zip(point.values) {
                        balance[node] = vector::add_scaled(balance[node], -value, point.area);
                    }
                }
            }
            assert!(balance.iter().all(|&rest| vector::norm(rest) < 1e-13), "{shape:?}: {balance:?}");
        }
    }
}
