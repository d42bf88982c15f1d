//! Numbers that hold one value for each of several elements, and the choice of instructions at run time.
//!
//! Code that is generic over [`Real`] must be `#[inline(always)]` and free of closures: only what is inlined into
//! the entry points below is compiled for their instructions.
#![allow(unsafe_code)]

use std::{
    ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign},
    sync::OnceLock,
};

use super::{CompactBlock, Target};

/// The most lanes that any instruction set has.
pub const MAX_LANES: usize = 8;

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
    /// Adds lane `l` of the values to the block `targets[l]`.
    fn add_rounded(blocks: &mut [CompactBlock], targets: &[Target], values: &[[Self; 4]; 4]);

    /// `sum + factor term`, on four numbers that lie side by side in memory and not across the lanes.
    fn add_scaled(sum: [f64; 4], factor: f64, term: [f64; 4]) -> [f64; 4];
    /// Four numbers side by side, in double precision.
    fn widen(values: [f32; 4]) -> [f64; 4];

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
    fn add_rounded(blocks: &mut [CompactBlock], targets: &[Target], values: &[[Self; 4]; 4]) {
        let block = &mut blocks[targets[0].index()];
        let mut sums = *targets[0].sum_so_far(block);
        for (sum, &value) in sums.as_flattened_mut().iter_mut().zip(values.as_flattened()) {
            *sum += value as f32;
        }
        *block = sums;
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

/// Work that can be done with any number of lanes.
pub trait Vectorised: Sized {
    fn run<R: Real>(self);

    #[inline(never)]
    fn run_portable(self) {
        self.run::<f64>();
    }
}

/// An instruction set that this processor has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instructions(Level);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// From the narrowest to the widest.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let levels = [
            (Level::Portable, true),
            (Level::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
            (Level::Avx512, is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl")),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let levels = [(Level::Portable, true)];
        levels.into_iter().filter(|&(_, present)| present).map(|(level, _)| Self(level)).collect()
    }

    /// The one that `SPINDRIFT_SIMD` names if the processor has it, and otherwise the widest.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Instructions> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let (available, wanted) = (Self::available(), std::env::var("SPINDRIFT_SIMD").unwrap_or_default());
            let named = available.iter().find(|set| set.name().eq_ignore_ascii_case(&wanted));
            let chosen = *named.or(available.last()).unwrap_or(&Self(Level::Portable));
            if named.is_none() && !wanted.is_empty() {
                log::warn!("SPINDRIFT_SIMD={wanted} is not available on this processor; using {}", chosen.name());
            }
            chosen
        })
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
        }
    }

    pub fn lanes(self) -> usize {
        match self.0 {
            Level::Portable => 1,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => 4,
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => 8,
        }
    }

    pub fn run(self, work: impl Vectorised) {
        match self.0 {
            Level::Portable => work.run_portable(),
            // SAFETY: `available` makes this value only where the processor has AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { super::x86::EntryPoints::run_avx2(work) },
            // SAFETY: likewise for AVX-512.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { super::x86::EntryPoints::run_avx512(work) },
        }
    }
}

/// Asks for the memory at `values[index]` ahead of its use, into the outer caches, which can wait for more lines at
/// once. The index may lie past the end.
#[inline(always)]
pub fn prefetch<T>(values: &[T], index: usize) {
    let _address = values.as_ptr().wrapping_add(index);
    // SAFETY: every x86-64 processor has the instruction, and it never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T2 }>(_address.cast());
    }
}

/// The name of the instruction set that the element kernels use.
pub fn instruction_set() -> &'static str {
    Instructions::chosen().name()
}
