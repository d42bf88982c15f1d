//! The choice of vector instructions at run time.
#![allow(unsafe_code)]

use std::sync::OnceLock;

use super::Vectorised;

/// An instruction set that this processor has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instructions(Extension);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Extension {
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
            (Extension::Portable, true),
            (Extension::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
            (Extension::Avx512, is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl")),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let levels = [(Extension::Portable, true)];
        levels.into_iter().filter(|&(_, present)| present).map(|(level, _)| Self(level)).collect()
    }

    /// The one that `SPINDRIFT_SIMD` names if the processor has it, and otherwise the widest.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Instructions> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let (available, wanted) = (Self::available(), std::env::var("SPINDRIFT_SIMD").unwrap_or_default());
            let named = available.iter().find(|set| set.name().eq_ignore_ascii_case(&wanted));
            let chosen = *named.or(available.last()).unwrap_or(&Self(Extension::Portable));
            if named.is_none() && !wanted.is_empty() {
                log::warn!("SPINDRIFT_SIMD={wanted} is not available on this processor; using {}", chosen.name());
            }
            chosen
        })
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Extension::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => "avx512",
        }
    }

    pub fn lanes(self) -> usize {
        match self.0 {
            Extension::Portable => 1,
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => 4,
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => 8,
        }
    }

    pub fn run(self, work: impl Vectorised) {
        match self.0 {
            Extension::Portable => work.run_portable(),
            // SAFETY: `available` makes this value only where the processor has AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { super::x86::EntryPoints::run_avx2(work) },
            // SAFETY: likewise for AVX-512.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { super::x86::EntryPoints::run_avx512(work) },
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
