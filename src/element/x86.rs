//! Lanes for AVX2 and AVX-512.
//!
//! The types are private and are named only by the entry points, which run only on a processor that has their
//! instructions. That is what makes each use of an intrinsic here sound.
#![allow(unsafe_code)]

use std::{
    arch::x86_64::*,
    ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign},
};

use bytemuck::{cast, cast_ref, cast_slice, pod_read_unaligned};

use super::{CompactBlock, Destination, MAX_LANES, Real, Ring, Rough, Vectorised};

/// Methods rather than functions, so that each kind of work is compiled with its own module, side by side.
pub trait EntryPoints: Vectorised {
    /// # Safety
    /// The processor has AVX2 and FMA.
    #[target_feature(enable = "avx2,fma")]
    unsafe fn run_avx2(self) {
        self.run::<Avx2>();
    }

    /// # Safety
    /// The processor has AVX-512 F and VL.
    #[target_feature(enable = "avx512f,avx512vl")]
    unsafe fn run_avx512(self) {
        self.run::<Avx512>();
    }
}

impl<Work: Vectorised> EntryPoints for Work {}

#[derive(Clone, Copy)]
struct Avx2(__m256d);

#[derive(Clone, Copy)]
struct Avx512(__m512d);

/// Two blocks' entries for the lanes of `Avx2`, one in each half.
#[derive(Clone, Copy)]
struct Singles(__m256);

macro_rules! intrinsics {
    ($($body:tt)*) => {
        // SAFETY: the processor has the instructions (see the module's note), and none of them takes a pointer.
        unsafe { $($body)* }
    };
}

macro_rules! operators {
    ($lanes:ident: $($operator:ident $method:ident $intrinsic:ident),*) => {
        $(
            impl $operator for $lanes {
                type Output = Self;

                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(intrinsics!($intrinsic(self.0, other.0)))
                }
            }

            impl $operator<f64> for $lanes {
                type Output = Self;

                #[inline(always)]
                fn $method(self, other: f64) -> Self {
                    self.$method(Self::splat(other))
                }
            }
        )*

        impl Neg for $lanes {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self::zero() - self
            }
        }

        impl AddAssign for $lanes {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl SubAssign for $lanes {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
}

operators!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
operators!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);

macro_rules! lanewise {
    ($splat:ident, $fused:ident, $sqrt:ident, $max:ident, $min:ident) => {
        #[inline(always)]
        fn splat(value: f64) -> Self {
            Self(intrinsics!($splat(value)))
        }

        #[inline(always)]
        fn times_plus(self, factor: Self, term: Self) -> Self {
            Self(intrinsics!($fused(self.0, factor.0, term.0)))
        }

        #[inline(always)]
        fn load(values: &[f64]) -> Self {
            Self(pod_read_unaligned(cast_slice(&values[..Self::LANES])))
        }

        #[inline(always)]
        fn as_slice(&self) -> &[f64] {
            cast_ref::<_, [f64; Self::LANES]>(&self.0)
        }

        #[inline(always)]
        fn widen(values: [f32; 4]) -> [f64; 4] {
            cast(intrinsics!(_mm256_cvtps_pd(cast(values))))
        }

        #[inline(always)]
        fn sqrt(self) -> Self {
            Self(intrinsics!($sqrt(self.0)))
        }

        #[inline(always)]
        fn max(self, other: Self) -> Self {
            Self(intrinsics!($max(self.0, other.0)))
        }

        #[inline(always)]
        fn min(self, other: Self) -> Self {
            Self(intrinsics!($min(self.0, other.0)))
        }

        #[inline(always)]
        fn add_scaled(sum: [f64; 4], factor: f64, term: [f64; 4]) -> [f64; 4] {
            cast(Avx2(cast(term)).times_plus(Avx2::splat(factor), Avx2(cast(sum))).0)
        }
    };
}

/// Transposes each group of four singles among four registers.
macro_rules! transpose_quartets {
    ($registers:expr, $low:ident, $high:ident, $shuffle:ident) => {
        intrinsics! {
            let [a, b, c, d] = $registers;
            let (low, high) = ([$low(a, b), $low(c, d)], [$high(a, b), $high(c, d)]);
            [
                $shuffle::<0x44>(low[0], low[1]),
                $shuffle::<0xEE>(low[0], low[1]),
                $shuffle::<0x44>(high[0], high[1]),
                $shuffle::<0xEE>(high[0], high[1]),
            ]
        }
    };
}

impl Real for Avx2 {
    const LANES: usize = 4;
    type Rough = Singles;

    lanewise!(_mm256_set1_pd, _mm256_fmadd_pd, _mm256_sqrt_pd, _mm256_max_pd, _mm256_min_pd);

    #[inline(always)]
    fn if_above(self, threshold: Self, then: Self, otherwise: Self) -> Self {
        Self(intrinsics!(_mm256_blendv_pd(otherwise.0, then.0, _mm256_cmp_pd::<_CMP_GT_OQ>(self.0, threshold.0))))
    }

    #[inline(always)]
    fn gather(table: &[[f64; 4]], rows: &[u32]) -> [Self; 4] {
        let [a, b, c, d] = transpose_four(four_rows(table, rows));
        [Self(a), Self(b), Self(c), Self(d)]
    }

    #[inline(always)]
    fn by_lane([a, b, c, d]: [Self; 4]) -> [[f64; 4]; MAX_LANES] {
        cast([transpose_four([a.0, b.0, c.0, d.0]); 2])
    }
}

impl Real for Avx512 {
    const LANES: usize = 8;
    type Rough = Self;

    lanewise!(_mm512_set1_pd, _mm512_fmadd_pd, _mm512_sqrt_pd, _mm512_max_pd, _mm512_min_pd);

    #[inline(always)]
    fn if_above(self, threshold: Self, then: Self, otherwise: Self) -> Self {
        let above = intrinsics!(_mm512_cmp_pd_mask::<_CMP_GT_OQ>(self.0, threshold.0));
        Self(intrinsics!(_mm512_mask_blend_pd(above, otherwise.0, then.0)))
    }

    #[inline(always)]
    fn gather(table: &[[f64; 4]], rows: &[u32]) -> [Self; 4] {
        let (low, high) = (four_rows(table, rows), four_rows(table, &rows[4..]));
        let [a, b, c, d] = transpose_halves([
            join(low[0], high[0]),
            join(low[1], high[1]),
            join(low[2], high[2]),
            join(low[3], high[3]),
        ]);
        [Self(a), Self(b), Self(c), Self(d)]
    }

    #[inline(always)]
    fn by_lane([a, b, c, d]: [Self; 4]) -> [[f64; 4]; MAX_LANES] {
        let [a, b, c, d] = transpose_halves([a.0, b.0, c.0, d.0]);
        cast(intrinsics!([
            _mm512_castpd512_pd256(a),
            _mm512_castpd512_pd256(b),
            _mm512_castpd512_pd256(c),
            _mm512_castpd512_pd256(d),
            _mm512_extractf64x4_pd::<1>(a),
            _mm512_extractf64x4_pd::<1>(b),
            _mm512_extractf64x4_pd::<1>(c),
            _mm512_extractf64x4_pd::<1>(d),
        ]))
    }
}

impl Ring for Singles {
    #[inline(always)]
    fn nought() -> Self {
        Self(intrinsics!(_mm256_setzero_ps()))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(intrinsics!(_mm256_add_ps(self.0, other.0)))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(intrinsics!(_mm256_mul_ps(self.0, other.0)))
    }

    #[inline(always)]
    fn accumulate(&mut self, left: Self, right: Self) {
        self.0 = intrinsics!(_mm256_fmadd_ps(left.0, right.0, self.0));
    }
}

impl Rough<Avx2> for Singles {
    const WIDTH: usize = 2;

    #[inline(always)]
    fn of(first: Avx2, second: Avx2) -> Self {
        Self(intrinsics!(_mm256_setr_m128(_mm256_cvtpd_ps(first.0), _mm256_cvtpd_ps(second.0))))
    }

    #[inline(always)]
    fn add_to(
        blocks: &mut [CompactBlock],
        destinations: &[[Destination; MAX_LANES]],
        first_lane: usize,
        terms: &[[Self; 4]; 4],
    ) {
        // Entry `l` of a column holds lane `l` of both blocks.
        let mut columns = [[Self::nought().0; 4]; 4];
        for (column, [a, b, c, d]) in columns.iter_mut().zip(terms) {
            *column =
                transpose_quartets!([a.0, b.0, c.0, d.0], _mm256_unpacklo_ps, _mm256_unpackhi_ps, _mm256_shuffle_ps);
        }
        add_halves::<0x20>(blocks, &destinations[0][first_lane..][..4], &columns);
        if let Some(second) = destinations.get(1) {
            add_halves::<0x31>(blocks, &second[first_lane..][..4], &columns);
        }
    }
}

#[inline(always)]
fn add_halves<const WHICH: i32>(
    blocks: &mut [CompactBlock],
    destinations: &[Destination],
    [a, b, c, d]: &[[__m256; 4]; 4],
) {
    for lane in 0..4 {
        let block = &mut blocks[destinations[lane].index()];
        let [first, second]: [__m256; 2] = cast(*destinations[lane].sum_so_far(block));
        *block = cast(intrinsics!([
            _mm256_add_ps(first, _mm256_permute2f128_ps::<WHICH>(a[lane], b[lane])),
            _mm256_add_ps(second, _mm256_permute2f128_ps::<WHICH>(c[lane], d[lane])),
        ]));
    }
}

impl Rough<Avx512> for Avx512 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn of(first: Self, _: Self) -> Self {
        first
    }

    #[inline(always)]
    fn add_to(
        blocks: &mut [CompactBlock],
        destinations: &[[Destination; MAX_LANES]],
        _: usize,
        terms: &[[Self; 4]; 4],
    ) {
        // Entry `l` of a half holds two columns of the lanes `l` and `l + 4`, in turns.
        let mut halves = [[intrinsics!(_mm512_setzero_ps()); 4]; 2];
        for (half, [left, right]) in terms.as_chunks().0.iter().enumerate() {
            let mut pairs = halves[half];
            for i in 0..4 {
                let [left, right] = intrinsics!([_mm512_cvtpd_ps(left[i].0), _mm512_cvtpd_ps(right[i].0)]);
                pairs[i] = cast(join(cast(left), cast(right)));
            }
            halves[half] = transpose_quartets!(pairs, _mm512_unpacklo_ps, _mm512_unpackhi_ps, _mm512_shuffle_ps);
        }
        for lane in 0..8 {
            let (first, second) = (halves[0][lane % 4], halves[1][lane % 4]);
            let term = match lane / 4 {
                0 => intrinsics!(_mm512_shuffle_f32x4::<0x88>(first, second)),
                _ => intrinsics!(_mm512_shuffle_f32x4::<0xDD>(first, second)),
            };
            let block = &mut blocks[destinations[0][lane].index()];
            *block = cast(intrinsics!(_mm512_add_ps(cast(*destinations[0][lane].sum_so_far(block)), term)));
        }
    }
}

#[inline(always)]
fn four_rows(table: &[[f64; 4]], rows: &[u32]) -> [__m256d; 4] {
    cast([table[rows[0] as usize], table[rows[1] as usize], table[rows[2] as usize], table[rows[3] as usize]])
}

#[inline(always)]
fn join(low: __m256d, high: __m256d) -> __m512d {
    intrinsics!(_mm512_insertf64x4::<1>(_mm512_castpd256_pd512(low), high))
}

#[inline(always)]
fn transpose_four([a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
    intrinsics! {
        let even = [_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d)];
        let odd = [_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d)];
        [
            _mm256_permute2f128_pd::<0x20>(even[0], even[1]),
            _mm256_permute2f128_pd::<0x20>(odd[0], odd[1]),
            _mm256_permute2f128_pd::<0x31>(even[0], even[1]),
            _mm256_permute2f128_pd::<0x31>(odd[0], odd[1]),
        ]
    }
}

/// Transposes the four low halves and the four high halves, each among themselves.
#[inline(always)]
fn transpose_halves([a, b, c, d]: [__m512d; 4]) -> [__m512d; 4] {
    intrinsics! {
        let even = [_mm512_unpacklo_pd(a, b), _mm512_unpacklo_pd(c, d)];
        let odd = [_mm512_unpackhi_pd(a, b), _mm512_unpackhi_pd(c, d)];
        let first = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
        let second = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
        [
            _mm512_permutex2var_pd(even[0], first, even[1]),
            _mm512_permutex2var_pd(odd[0], first, odd[1]),
            _mm512_permutex2var_pd(even[0], second, even[1]),
            _mm512_permutex2var_pd(odd[0], second, odd[1]),
        ]
    }
}
