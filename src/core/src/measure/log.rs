//! `c ln c`, from a table or a logarithm that vectorises. Both give the same bits on every machine:
//! there is no fused multiply-add and no system library here.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::sync::LazyLock;

/// `c ln c` for every 16-bit `c`.
pub static C_LOG_C: LazyLock<Box<[f64; 1 << 16]>> = LazyLock::new(|| {
    let table: Box<[f64]> = (0..1 << 16).map(|c| c_log_c(f64::from(c))).collect();
    table.try_into().expect("the length is that of the type")
});

/// `c ln c` for `c` zero or normal and positive, to about two units in the last place.
#[inline(always)]
pub fn c_log_c(c: f64) -> f64 {
    c_log_cs([c])[0]
}

/// The same for several at once. Each step is taken for all, since one alone is a long wait.
#[inline(always)]
pub fn c_log_cs<const N: usize>(mut c: [f64; N]) -> [f64; N] {
    // Write c = 2^e m with m within a factor of sqrt 2 of 1. Then ln m = 2 atanh((m - 1) / (m + 1)).
    let (mut e, mut s, mut series) = ([0.0; N], [0.0; N], [2.0 / 19.0; N]);
    for i in 0..N {
        let shifted = c[i].to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        e[i] = small_to_float(shifted >> 52) - 1023.0;
        let m = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
        s[i] = (m - 1.0) / (m + 1.0);
    }
    for odd in [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        for i in 0..N {
            series[i] = series[i] * (s[i] * s[i]) + 2.0 / odd;
        }
    }
    for i in 0..N {
        c[i] *= e[i] * LN_2 + s[i] * series[i];
    }
    c
}

/// `value`, which is below 2^52, as a float. Unlike a cast it vectorises without AVX-512.
#[inline(always)]
pub fn small_to_float(value: u64) -> f64 {
    const OFFSET: f64 = (1u64 << 52) as f64;
    f64::from_bits(value | OFFSET.to_bits()) - OFFSET
}

/// `count ln count`, by the quicker route.
#[inline(always)]
pub fn count_log_count(table: &[f64; 1 << 16], count: u128) -> f64 {
    match u16::try_from(count) {
        Ok(small) => table[usize::from(small)],
        Err(_) => c_log_c(to_float(count)),
    }
}

/// `count as f64`, without the slow 128-bit conversion where it is not needed.
#[inline(always)]
pub fn to_float(count: u128) -> f64 {
    #[cold]
    fn long(count: u128) -> f64 {
        count as f64
    }
    i64::try_from(count).map_or_else(|_| long(count), |short| short as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_as_good_as_the_library() {
        let large = (0..4000).map(|i| 1.022f64.powi(i).floor());
        for c in (2..70_000).map(f64::from).chain(large) {
            assert!((c_log_c(c) - c * c.ln()).abs() <= 5e-16 * c * c.ln(), "{c}");
        }
        assert_eq!((c_log_c(0.0), c_log_c(1.0)), (0.0, 0.0));
    }
}
