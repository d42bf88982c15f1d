//! The blocks of the flow's Picard matrix. With the sums of `PointSums`, and `g` for the gradient of a shape function:
//!
//! ```text
//! d momentum_a / d u_b     (inertia_ab + viscosity g_a . g_b) I + viscosity g_b (x) g_a + bulk_viscosity g_a (x) g_b
//! d momentum_a / d p_b     test_a g_b
//! d continuity_a / d u_b   transport_b g_a
//! d continuity_a / d p_b   compliance g_a . g_b
//! ```

use super::{Block, Blocks, Packed, batch::Batch};
use crate::element::{Real, Ring, Rough};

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

    /// Those of a `Test` for node `a`, whose momentum and continuity equations have these scales.
    #[inline(always)]
    fn factors(&self, a: usize, momentum: R, continuity: R) -> [R; 5] {
        let Self { viscosity, bulk_viscosity, compliance, test, .. } = *self;
        [viscosity * momentum, bulk_viscosity * momentum, continuity, compliance * continuity, test[a] * momentum]
    }
}

/// Adds the blocks of all pairs of nodes. `scales` has the factors of each row's momentum and continuity equations.
#[inline(always)]
pub fn add_blocks<R: Real, const D: usize, const N: usize, const G: usize>(
    batch: Batch,
    matrix: &mut Blocks,
    scales: &Packed,
    sums: &[PointSums<R, D, N>; G],
    inertia: &[[R; N]; N],
) {
    match matrix {
        Blocks::Exact(entries, _) => {
            for a in 0..N {
                let [momentum, continuity, ..] = batch.gather_row::<R>(scales, a);
                let (mut tests, mut trials) = ([Test::none(); G], [Trial::none(); G]);
                for g in 0..G {
                    tests[g] = Test::new(sums[g].gradients[a], sums[g].factors(a, momentum, continuity));
                }
                for b in 0..N {
                    for g in 0..G {
                        trials[g] = Trial { gradient: sums[g].gradients[b], transport: sums[g].transport[b] };
                    }
                    batch.add_to_block::<R, D>(entries, a * N + b, &block(&tests, &trials, inertia[a][b] * momentum));
                }
            }
        }
        Blocks::Compact(blocks) => {
            let width = R::Rough::WIDTH;
            let mut trials = [[Trial::none(); G]; N];
            for run in 0..N.div_ceil(width) {
                let (b, next) = (run * width, (run * width + 1).min(N - 1));
                for g in 0..G {
                    trials[run][g].transport = R::Rough::of(sums[g].transport[b], sums[g].transport[next]);
                    for i in 0..D {
                        trials[run][g].gradient[i] = R::Rough::of(sums[g].gradients[b][i], sums[g].gradients[next][i]);
                    }
                }
            }
            for a in 0..N {
                let ([momentum, continuity, ..], mut tests) = (batch.gather_row::<R>(scales, a), [Test::none(); G]);
                for g in 0..G {
                    tests[g] = Test::new(rough(sums[g].gradients[a]), rough(sums[g].factors(a, momentum, continuity)));
                }
                for run in 0..N.div_ceil(width) {
                    let (b, next) = (run * width, (run * width + 1).min(N - 1));
                    let inertia = R::Rough::of(inertia[a][b] * momentum, inertia[a][next] * momentum);
                    batch.add_to_compact::<R>(
                        blocks,
                        a * N + b,
                        width.min(N - b),
                        &block(&tests, &trials[run], inertia),
                    );
                }
            }
        }
    }
}

#[inline(always)]
fn rough<R: Real, const M: usize>(values: [R; M]) -> [R::Rough; M] {
    let mut rough = [R::Rough::nought(); M];
    for i in 0..M {
        rough[i] = R::Rough::of(values[i], values[i]);
    }
    rough
}

/// One node's gradient times the sums and the factors of its equations.
#[derive(Clone, Copy)]
struct Test<T, const D: usize> {
    shear: [T; D],
    bulk: [T; D],
    continuity: [T; D],
    compliance: [T; D],
    pressure: T,
}

/// What the blocks need of the other node.
#[derive(Clone, Copy)]
struct Trial<T, const D: usize> {
    gradient: [T; D],
    transport: T,
}

impl<T: Ring, const D: usize> Test<T, D> {
    #[inline(always)]
    fn none() -> Self {
        Self::new([T::nought(); D], [T::nought(); 5])
    }

    #[inline(always)]
    fn new(gradient: [T; D], [shear, bulk, continuity, compliance, pressure]: [T; 5]) -> Self {
        let mut test = Self { shear: gradient, bulk: gradient, continuity: gradient, compliance: gradient, pressure };
        for i in 0..D {
            (test.shear[i], test.bulk[i]) = (gradient[i].times(shear), gradient[i].times(bulk));
            (test.continuity[i], test.compliance[i]) = (gradient[i].times(continuity), gradient[i].times(compliance));
        }
        test
    }
}

impl<T: Ring, const D: usize> Trial<T, D> {
    #[inline(always)]
    fn none() -> Self {
        Self { gradient: [T::nought(); D], transport: T::nought() }
    }
}

/// How the equations of one node move with the unknowns of another.
#[inline(always)]
fn block<T: Ring, const D: usize, const G: usize>(
    tests: &[Test<T, D>; G],
    trials: &[Trial<T, D>; G],
    inertia: T,
) -> Block<T> {
    let (mut block, mut diagonal) = ([[T::nought(); 4]; 4], inertia);
    for g in 0..G {
        let (test, Trial { gradient, transport }) = (&tests[g], &trials[g]);
        for i in 0..D {
            for j in 0..D {
                block[j][i].accumulate(test.shear[j], gradient[i]);
                block[j][i].accumulate(test.bulk[i], gradient[j]);
            }
            diagonal.accumulate(test.shear[i], gradient[i]);
            block[D][i].accumulate(test.pressure, gradient[i]);
            block[i][D].accumulate(test.continuity[i], *transport);
            block[D][D].accumulate(test.compliance[i], gradient[i]);
        }
    }
    for i in 0..D {
        block[i][i] = block[i][i].plus(diagonal);
    }
    block
}
