//! The shuffles of 128 bits that `wide` lacks, and that the compiler does not find in a loop.

pub use self::own::{shifted, zip_bytes, zip_shorts};

#[cfg(target_arch = "x86_64")]
mod own {
    use std::arch::x86_64::*;

    use bytemuck::cast;
    use wide::u64x2;

    /// The bytes of `a` and `b` in turns, as two vectors.
    #[inline(always)]
    pub fn zip_bytes(a: u64x2, b: u64x2) -> [u64x2; 2] {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { cast([_mm_unpacklo_epi8(cast(a), cast(b)), _mm_unpackhi_epi8(cast(a), cast(b))]) }
    }

    /// The same for 16 bits at a time.
    #[inline(always)]
    pub fn zip_shorts(a: u64x2, b: u64x2) -> [u64x2; 2] {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe {
            cast([_mm_unpacklo_epi16(cast(a), cast(b)), _mm_unpackhi_epi16(cast(a), cast(b))])
        }
    }

    /// `BYTES` zeros, and then the first bytes of `a`. `REST` is the number of those.
    #[inline(always)]
    pub fn shifted<const BYTES: i32, const REST: i32>(a: u64x2) -> u64x2 {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { cast(_mm_slli_si128::<BYTES>(cast(a))) }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod own {
    use std::arch::aarch64::*;

    use bytemuck::cast;
    use wide::u64x2;

    #[inline(always)]
    pub fn zip_bytes(a: u64x2, b: u64x2) -> [u64x2; 2] {
        // SAFETY: this module is only compiled for targets with NEON.
        unsafe { cast([vzip1q_u8(cast(a), cast(b)), vzip2q_u8(cast(a), cast(b))]) }
    }

    #[inline(always)]
    pub fn zip_shorts(a: u64x2, b: u64x2) -> [u64x2; 2] {
        // SAFETY: this module is only compiled for targets with NEON.
        unsafe { cast([vzip1q_u16(cast(a), cast(b)), vzip2q_u16(cast(a), cast(b))]) }
    }

    #[inline(always)]
    pub fn shifted<const BYTES: i32, const REST: i32>(a: u64x2) -> u64x2 {
        // SAFETY: this module is only compiled for targets with NEON.
        unsafe { cast(vextq_u8::<REST>(vdupq_n_u8(0), cast(a))) }
    }
}

#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
mod own {
    use std::array::from_fn;

    use bytemuck::cast;
    use wide::u64x2;

    #[inline(always)]
    pub fn zip_bytes(a: u64x2, b: u64x2) -> [u64x2; 2] {
        let both: [[u8; 16]; 2] = cast([a, b]);
        cast::<[u8; 32], _>(from_fn(|i| both[i % 2][i / 2]))
    }

    #[inline(always)]
    pub fn zip_shorts(a: u64x2, b: u64x2) -> [u64x2; 2] {
        let both: [[u16; 8]; 2] = cast([a, b]);
        cast::<[u16; 16], _>(from_fn(|i| both[i % 2][i / 2]))
    }

    #[inline(always)]
    pub fn shifted<const BYTES: i32, const REST: i32>(a: u64x2) -> u64x2 {
        let bytes: [u8; 16] = cast(a);
        cast::<[u8; 16], _>(from_fn(|i| i.checked_sub(BYTES as usize).map_or(0, |i| bytes[i])))
    }
}
