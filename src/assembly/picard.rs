//! The blocks of the flow's Picard matrix. With the sums of `PointSums`, and `g` for the gradient of a shape function:
//!
//! ```text
//! d momentum_a / d u_b     (inertia_ab + viscosity g_a . g_b) I + viscosity g_b (x) g_a + bulk_viscosity g_a (x) g_b
//! d momentum_a / d p_b     test_a g_b
//! d continuity_a / d u_b   transport_b g_a
//! d continuity_a / d p_b   compliance g_a . g_b
//! ```

use super::{Block, Blocks, batch::Batch};
use crate::element::{
    Real,
    tensor::{dot, scale},
};

/// Sums over the quadrature points that share a mapping, from which the blocks follow.
#[derive(Clone, Copy)]
pub struct PointSums<R, const D: usize, const N: usize> {
    gradients: [[R; D]; N],
    pub viscosity: R,
    pub bulk_viscosity: R,
    pub compliance: R,
    /// The streamline-weighted test functions.
    pub test: [R; N],
    /// How `-(u + u')` moves with the velocity of each node.
    pub transport: [R; N],
}

impl<R: Real, const D: usize, const N: usize> PointSums<R, D, N> {
    #[inline(always)]
    pub fn new(gradients: [[R; D]; N]) -> Self {
        let zero = R::zero();
        Self {
            gradients,
            viscosity: zero,
            bulk_viscosity: zero,
            compliance: zero,
            test: [zero; N],
            transport: [zero; N],
        }
    }
}

/// Adds the blocks in the row of node `a`, whose momentum and continuity equations have these factors.
#[inline(always)]
pub fn add_row_of_blocks<R: Real, const D: usize, const N: usize, const G: usize>(
    batch: Batch,
    matrix: &mut Blocks,
    sums_by_mapping: &[PointSums<R, D, N>; G],
    a: usize,
    inertia: &[R; N],
    [momentum_factor, continuity_factor]: [R; 2],
) {
    let mut tests = [Test::new(&sums_by_mapping[0], a, momentum_factor, continuity_factor); G];
    for g in 1..G {
        tests[g] = Test::new(&sums_by_mapping[g], a, momentum_factor, continuity_factor);
    }
    for b in 0..N {
        batch.add_to_block::<R, D>(matrix, a * N + b, &block(&tests, sums_by_mapping, b, inertia[b] * momentum_factor));
    }
}

/// One node's gradient times the sums and the factors of its equations.
#[derive(Clone, Copy)]
struct Test<R, const D: usize> {
    shear: [R; D],
    bulk: [R; D],
    continuity: [R; D],
    pressure: R,
}

impl<R: Real, const D: usize> Test<R, D> {
    #[inline(always)]
    fn new<const N: usize>(sums: &PointSums<R, D, N>, a: usize, momentum_factor: R, continuity_factor: R) -> Self {
        let gradient = &sums.gradients[a];
        Self {
            shear: scale(gradient, sums.viscosity * momentum_factor),
            bulk: scale(gradient, sums.bulk_viscosity * momentum_factor),
            continuity: scale(gradient, continuity_factor),
            pressure: sums.test[a] * momentum_factor,
        }
    }
}

/// How the equations of the node with these tests move with the unknowns of node `b`.
#[inline(always)]
fn block<R: Real, const D: usize, const N: usize, const G: usize>(
    tests: &[Test<R, D>; G],
    sums_by_mapping: &[PointSums<R, D, N>; G],
    b: usize,
    inertia: R,
) -> Block<R> {
    let (mut block, mut diagonal) = ([[R::zero(); 4]; 4], inertia);
    for g in 0..G {
        let (test, sums, trial) = (&tests[g], &sums_by_mapping[g], &sums_by_mapping[g].gradients[b]);
        for i in 0..D {
            for j in 0..D {
                block[j][i].add_product(test.shear[j], trial[i]);
                block[j][i].add_product(test.bulk[i], trial[j]);
            }
            diagonal.add_product(test.shear[i], trial[i]);
            block[D][i].add_product(test.pressure, trial[i]);
            block[i][D].add_product(test.continuity[i], sums.transport[b]);
        }
        block[D][D].add_product(sums.compliance, dot(&test.continuity, trial));
    }
    for i in 0..D {
        block[i][i] += diagonal;
    }
    block
}
