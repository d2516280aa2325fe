//! The one place that picks an instruction set.

#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    /// The target's baseline, as the compiler vectorises it: SSE2 on x86-64, NEON on ARM.
    Portable,
    /// 256-bit vectors.
    #[cfg(target_arch = "x86_64")]
    Avx2(V3),
    /// 512-bit vectors: the F, BW, CD, DQ and VL subsets.
    #[cfg(target_arch = "x86_64")]
    Avx512(V4),
}

impl Isa {
    /// Every instruction set that this processor has, from the narrowest.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [V3::try_new().map(Self::Avx2), V4::try_new().map(Self::Avx512)];
        #[cfg(not(target_arch = "x86_64"))]
        let wide: [Option<Self>; 0] = [];
        std::iter::once(Self::Portable).chain(wide.into_iter().flatten())
    }

    /// The widest instruction set that this processor has.
    pub fn best() -> Self {
        Self::up_to(usize::MAX)
    }

    /// The widest instruction set up to `cap`, or `None` unless `cap` is `scalar`, `neon`, `avx2`
    /// or `avx512`.
    pub fn capped(cap: &str) -> Option<Self> {
        let bytes = match cap {
            "scalar" | "neon" => 16,
            "avx2" => 32,
            "avx512" => 64,
            _ => return None,
        };
        Some(Self::up_to(bytes))
    }

    /// The widest instruction set whose vectors have at most `bytes` bytes.
    pub fn up_to(bytes: usize) -> Self {
        Self::available().filter(|isa| isa.vector_bytes() <= bytes).last().unwrap_or(Self::Portable)
    }

    /// This instruction set, but AVX2 in place of AVX-512.
    pub fn up_to_avx2(self) -> Self {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => Self::Avx2(*simd),
            narrower => narrower,
        }
    }

    /// The name that [`Isa::capped`] takes.
    pub fn name(self) -> &'static str {
        match self.vector_bytes() {
            64 => "avx512",
            32 => "avx2",
            _ if cfg!(target_arch = "aarch64") => "neon",
            _ => "scalar",
        }
    }

    /// The size of one vector.
    pub fn vector_bytes(self) -> usize {
        match self {
            Self::Portable => 16,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => 32,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => 64,
        }
    }

    /// Runs `work` compiled for this instruction set, so that its loops vectorise at full width.
    ///
    /// Only inlined code is compiled that way: mark the closure and its callees `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            Self::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.vectorize(work),
        }
    }

    /// The same for work that gains nothing from AVX-512, and so is not compiled for it.
    #[inline(always)]
    pub fn vectorize_up_to_avx2<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx2(simd) = self.up_to_avx2() {
            return simd.vectorize(work);
        }
        work()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cap_picks_the_set_of_that_name() {
        for isa in Isa::available() {
            assert_eq!(Isa::capped(isa.name()).map(Isa::name), Some(isa.name()));
        }
        assert_eq!(Isa::capped("avx512").map(Isa::name), Some(Isa::best().name()));
        assert!(Isa::capped("mmx").is_none());
    }
}
