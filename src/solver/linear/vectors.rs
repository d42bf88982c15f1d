//! Products and sums of several long vectors in one pass.

use std::iter::zip;

use crate::element::{Instructions, MAX_LANES, Real, Vectorised};

/// Entries at a time, so that they stay in the nearest cache while all of the vectors pass.
const RUN: usize = 1024;

/// This rank's shares of the products of one vector with several.
pub fn products(vectors: &[&[f64]], with: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; vectors.len()];
    Instructions::chosen().run(Products { vectors, with, sums: &mut sums });
    sums
}

pub fn add_combination(sum: &mut [f64], weights: &[f64], vectors: &[&[f64]]) {
    Instructions::chosen().run(Combination { sum, weights, vectors });
}

struct Products<'a> {
    vectors: &'a [&'a [f64]],
    with: &'a [f64],
    sums: &'a mut [f64],
}

impl Vectorised for Products<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        // So many sums side by side that none waits for its last term.
        const WIDTH: usize = 2 * MAX_LANES;
        for (index, run) in self.with.chunks(RUN).enumerate() {
            for (vector, sum) in zip(self.vectors, &mut *self.sums) {
                let ((left, left_rest), (right, right_rest)) =
                    (run.as_chunks::<WIDTH>(), vector[index * RUN..][..run.len()].as_chunks::<WIDTH>());
                let mut sums = [0.0; WIDTH];
                for (left, right) in zip(left, right) {
                    for k in 0..WIDTH {
                        sums[k] += left[k] * right[k];
                    }
                }
                *sum += sums.iter().sum::<f64>() + zip(left_rest, right_rest).map(|(a, b)| a * b).sum::<f64>();
            }
        }
    }
}

struct Combination<'a> {
    sum: &'a mut [f64],
    weights: &'a [f64],
    vectors: &'a [&'a [f64]],
}

impl Vectorised for Combination<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        for (index, run) in self.sum.chunks_mut(RUN).enumerate() {
            for (weight, vector) in zip(self.weights, self.vectors) {
                for (sum, term) in zip(&mut *run, &vector[index * RUN..]) {
                    *sum += weight * term;
                }
            }
        }
    }
}
