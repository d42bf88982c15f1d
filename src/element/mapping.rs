//! The mapping from the reference cell to a batch of elements, at a quadrature point.

use super::{
    Real, Shape,
    tensor::{self, Tensor},
};

const MAX_POINTS: usize = 8;

/// The tables of the shape with `N` nodes in `D` dimensions.
pub struct Reference<const D: usize, const N: usize>;

impl<const D: usize, const N: usize> Reference<D, N> {
    pub const SHAPE: Shape = match (D, N) {
        (2, 3) => Shape::Triangle,
        (2, 4) => Shape::Quad,
        (3, 4) => Shape::Tet,
        (3, 5) => Shape::Pyramid,
        (3, 6) => Shape::Prism,
        _ => Shape::Hex,
    };
    pub const POINTS: usize = Self::SHAPE.quadrature().len();
    /// The shape functions at each quadrature point.
    pub const VALUES: &'static [[f64; N]; MAX_POINTS] = &Self::tabulate().0;
    /// Their derivatives, by point and reference direction.
    const SLOPES: &'static [[[f64; N]; D]; MAX_POINTS] = &Self::tabulate().1;
    /// How many of the reference directions belong to a simplex.
    const SIMPLEX_DIRECTIONS: usize = match Self::SHAPE {
        Shape::Triangle | Shape::Prism => 2,
        Shape::Tet => 3,
        _ => 0,
    };

    /// The value of a field at a quadrature point.
    #[inline(always)]
    pub fn interpolate<R: Real>(nodal: &[R; N], point: usize) -> R {
        if N != D + 1 {
            return tensor::interpolate(nodal, &Self::VALUES[point]);
        }
        // Each point of a simplex lies near the node of its number, and the others count alike. All share the sum.
        let (near, far, mut sum) = (Self::VALUES[0][0], Self::VALUES[0][1], nodal[0]);
        for a in 1..N {
            sum += nodal[a];
        }
        nodal[point].times_plus(R::splat(near - far), sum * far)
    }

    /// As [`Self::interpolate`], for each component.
    #[inline(always)]
    pub fn interpolate_each<R: Real, const M: usize>(nodal: &[[R; N]; M], point: usize) -> [R; M] {
        let mut values = [R::zero(); M];
        for i in 0..M {
            values[i] = Self::interpolate(&nodal[i], point);
        }
        values
    }

    const fn tabulate() -> ([[f64; N]; MAX_POINTS], [[[f64; N]; D]; MAX_POINTS]) {
        let (mut values, mut slopes) = ([[0.0; N]; MAX_POINTS], [[[0.0; N]; D]; MAX_POINTS]);
        let mut entry = 0;
        while entry < Self::POINTS * N * D {
            let (point, node, direction) = (entry / (N * D), entry / D % N, entry % D);
            let (value, slope) = Self::SHAPE.basis(node, Self::SHAPE.quadrature()[point].0);
            values[point][node] = value;
            slopes[point][direction][node] = slope[direction];
            entry += 1;
        }
        (values, slopes)
    }
}

/// The contravariant metric `G`, which is `4 / h^2` times the identity on a regular element of edge `h`.
#[derive(Clone, Copy)]
pub struct Metric<R, const D: usize> {
    pub tensor: Tensor<R, D>,
    pub trace: R,
    /// `G : G`
    pub square: R,
}

impl<R: Real, const D: usize> Metric<R, D> {
    /// `v . G v`
    #[inline(always)]
    pub fn along(&self, vector: &[R; D]) -> R {
        tensor::dot(vector, &tensor::apply(&self.tensor, vector))
    }
}

pub struct Mapping<R, const D: usize, const N: usize> {
    /// The gradient of each shape function.
    pub gradients: [[R; D]; N],
    /// The volume that the quadrature point stands for.
    pub weight: R,
    pub metric: Metric<R, D>,
}

impl<R: Real, const D: usize, const N: usize> Mapping<R, D, N> {
    /// At a quadrature point; on a simplex it is the same at all.
    ///
    /// `corners` is indexed by direction, then node, and is measured from the first node.
    #[inline(always)]
    pub fn at(corners: &[[R; N]; D], point: usize) -> Self {
        let (slopes, simplex) = (&Reference::<D, N>::SLOPES[point], N == D + 1);
        let mut tangents = [[R::zero(); D]; D];
        for k in 0..D {
            for i in 0..D {
                tangents[k][i] = if simplex { corners[i][k + 1] } else { tensor::interpolate(&corners[i], &slopes[k]) };
            }
        }
        let (duals, determinant) = dual_basis(&tangents);
        let mut gradients = [[R::zero(); D]; N];
        for k in 0..D {
            for i in 0..D {
                if simplex {
                    gradients[k + 1][i] = duals[k][i];
                    gradients[0][i] -= duals[k][i];
                } else {
                    for a in 0..N {
                        gradients[a][i].add_product(duals[k][i], R::splat(slopes[k][a]));
                    }
                }
            }
        }
        let weight = determinant * Reference::<D, N>::SHAPE.quadrature()[point].1;
        Self { gradients, weight, metric: Self::metric(&duals) }
    }

    #[inline(always)]
    pub fn gradient(&self, nodal: &[R; N]) -> [R; D] {
        let mut gradient = [R::zero(); D];
        for i in 0..D {
            gradient[i] = nodal[0] * self.gradients[0][i];
            for a in 1..N {
                gradient[i].add_product(nodal[a], self.gradients[a][i]);
            }
        }
        gradient
    }

    /// In a simplex every barycentric coordinate counts alike, so that the node order does not matter.
    #[inline(always)]
    fn metric(duals: &Tensor<R, D>) -> Metric<R, D> {
        let simplex_directions = Reference::<D, N>::SIMPLEX_DIRECTIONS;
        let mut last_barycentric = [R::zero(); D];
        for k in 0..simplex_directions {
            for i in 0..D {
                last_barycentric[i] += duals[k][i];
            }
        }
        let (mut metric, mut square) = ([[R::zero(); D]; D], R::zero());
        for i in 0..D {
            for j in 0..i + 1 {
                let mut entry = last_barycentric[i] * 2.0 * last_barycentric[j];
                for k in 0..D {
                    // A pyramid's reference height is 1, not 2.
                    let upright = if N == 5 && k == 2 { 4.0 } else { 1.0 };
                    entry.add_product(duals[k][i] * if k < simplex_directions { 2.0 } else { upright }, duals[k][j]);
                }
                (metric[i][j], metric[j][i]) = (entry, entry);
                square.add_product(entry, entry * if i == j { 1.0 } else { 2.0 });
            }
        }
        Metric { tensor: metric, trace: tensor::trace(&metric), square }
    }
}

/// The gradients of the reference coordinates, and the Jacobian determinant.
#[inline(always)]
fn dual_basis<R: Real, const D: usize>(tangents: &Tensor<R, D>) -> (Tensor<R, D>, R) {
    let mut duals = [[R::zero(); D]; D];
    for k in 0..D {
        for i in 0..D {
            let (k1, k2, i1, i2) = ((k + 1) % D, (k + 2) % D, (i + 1) % D, (i + 2) % D);
            duals[k][i] = match D {
                2 if k == i => tangents[k1][i1],
                2 => -tangents[k1][i1],
                _ => tangents[k1][i1] * tangents[k2][i2] - tangents[k1][i2] * tangents[k2][i1],
            };
        }
    }
    let determinant = tensor::dot(&tangents[0], &duals[0]);
    let inverse = determinant.recip();
    for k in 0..D {
        for i in 0..D {
            duals[k][i] = duals[k][i] * inverse;
        }
    }
    (duals, determinant)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn metric_of_a_regular_simplex_is_four_over_its_edge_squared() {
        let (height, rise) = (3f64.sqrt(), (8.0f64 / 3.0).sqrt());
        let triangle = Mapping::at(&[[0.0, 2.0, 1.0], [0.0, 0.0, height]], 0).metric;
        assert!((triangle.along(&[0.6, 0.8]) - 1.0).abs() < 1e-14);
        let corners = [[0.0, 2.0, 1.0, 1.0], [0.0, 0.0, height, height / 3.0], [0.0, 0.0, 0.0, rise]];
        let tet = Mapping::at(&corners, 0).metric;
        assert!((tet.along(&[0.0, 0.6, 0.8]) - 1.0).abs() < 1e-14 && (tet.square - 3.0).abs() < 1e-14);
    }
}
