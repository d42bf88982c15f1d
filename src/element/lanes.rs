//! Numbers that hold one value for each of several elements.
//!
//! Code that is generic over [`Real`] must be `#[inline(always)]` and free of closures: only what is inlined into
//! an entry point of `Instructions` is compiled for their instructions.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::{CompactBlock, Destination, MAX_LANES, Ring, Rough};

/// A number in each of `LANES` lanes. `f64` is the portable case of one lane.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    const LANES: usize;
    type Rough: Rough<Self>;

    fn splat(value: f64) -> Self;
    /// `self factor + term`, in one instruction and with one rounding where the instruction set has that.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    /// `then` in the lanes where `self > threshold`, `otherwise` in the rest.
    fn if_above(self, threshold: Self, then: Self, otherwise: Self) -> Self;
    /// Takes the first `LANES` values.
    fn load(values: &[f64]) -> Self;
    fn as_slice(&self) -> &[f64];
    /// Transposes: lane `l` of the `k`th result is `table[rows[l]][k]`.
    fn gather(table: &[[f64; 4]], rows: &[u32]) -> [Self; 4];
    /// Transposes back: row `l` of the result holds lane `l` of the four values.
    fn by_lane(values: [Self; 4]) -> [[f64; 4]; MAX_LANES];

    /// `sum + factor term`, on four numbers that lie side by side in memory and not across the lanes.
    fn add_scaled(sum: [f64; 4], factor: f64, term: [f64; 4]) -> [f64; 4];
    /// Four numbers side by side, in double precision.
    fn widen(values: [f32; 4]) -> [f64; 4];

    /// Sets the first `LANES` values.
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[..Self::LANES].copy_from_slice(self.as_slice());
    }

    /// Adds `left right`.
    #[inline(always)]
    fn add_product(&mut self, left: Self, right: Self) {
        *self = left.times_plus(right, *self);
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.max(-self)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }
}

impl Real for f64 {
    const LANES: usize = 1;
    type Rough = Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn if_above(self, threshold: Self, then: Self, otherwise: Self) -> Self {
        if self > threshold { then } else { otherwise }
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        values[0]
    }

    #[inline(always)]
    fn as_slice(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn gather(table: &[[f64; 4]], rows: &[u32]) -> [Self; 4] {
        table[rows[0] as usize]
    }

    #[inline(always)]
    fn by_lane(values: [Self; 4]) -> [[f64; 4]; MAX_LANES] {
        [values; MAX_LANES]
    }

    #[inline(always)]
    fn widen(values: [f32; 4]) -> [f64; 4] {
        [f64::from(values[0]), f64::from(values[1]), f64::from(values[2]), f64::from(values[3])]
    }

    #[inline(always)]
    fn add_scaled([a, b, c, d]: [f64; 4], factor: f64, term: [f64; 4]) -> [f64; 4] {
        [a + factor * term[0], b + factor * term[1], c + factor * term[2], d + factor * term[3]]
    }
}

impl<R: Real> Ring for R {
    #[inline(always)]
    fn nought() -> Self {
        R::zero()
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn accumulate(&mut self, left: Self, right: Self) {
        self.add_product(left, right);
    }
}

impl Rough<f64> for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn of(first: f64, _: f64) -> Self {
        first
    }

    #[inline(always)]
    fn add_to(
        blocks: &mut [CompactBlock],
        destinations: &[[Destination; MAX_LANES]],
        lane: usize,
        terms: &[[Self; 4]; 4],
    ) {
        let block = &mut blocks[destinations[0][lane].index()];
        let mut sums = *destinations[0][lane].sum_so_far(block);
        for (sum, &term) in sums.as_flattened_mut().iter_mut().zip(terms.as_flattened()) {
            *sum += term as f32;
        }
        *block = sums;
    }
}

/// Work that can be done with any number of lanes.
pub trait Vectorised: Sized {
    fn run<R: Real>(self);

    #[inline(never)]
    fn run_portable(self) {
        self.run::<f64>();
    }
}
