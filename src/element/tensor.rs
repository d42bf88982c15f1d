//! Small vectors and tensors of lanes.

use super::Real;

pub type Tensor<R, const D: usize> = [[R; D]; D];

#[inline(always)]
pub fn dot<R: Real, const D: usize>(a: &[R; D], b: &[R; D]) -> R {
    let mut sum = a[0] * b[0];
    for i in 1..D {
        sum.add_product(a[i], b[i]);
    }
    sum
}

#[inline(always)]
pub fn scale<R: Real, const D: usize>(vector: &[R; D], factor: R) -> [R; D] {
    let mut scaled = *vector;
    for i in 0..D {
        scaled[i] = vector[i] * factor;
    }
    scaled
}

/// The product of `N` rows with a vector.
#[inline(always)]
pub fn apply<R: Real, const D: usize, const N: usize>(rows: &[[R; D]; N], vector: &[R; D]) -> [R; N] {
    let mut product = [R::zero(); N];
    for i in 0..N {
        product[i] = dot(&rows[i], vector);
    }
    product
}

#[inline(always)]
pub fn trace<R: Real, const D: usize>(tensor: &Tensor<R, D>) -> R {
    let mut sum = tensor[0][0];
    for i in 1..D {
        sum += tensor[i][i];
    }
    sum
}

/// The value of a field at a point, from its nodal values and those of the shape functions.
#[inline(always)]
pub fn interpolate<R: Real, const N: usize>(nodal: &[R; N], shape_values: &[f64; N]) -> R {
    let mut sum = nodal[0] * shape_values[0];
    for a in 1..N {
        sum.add_product(nodal[a], R::splat(shape_values[a]));
    }
    sum
}
