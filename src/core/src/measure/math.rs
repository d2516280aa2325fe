//! Logarithms and exponentials that vectorise, to about two units in the last place.
//!
//! They give the same bits on every machine, since there is no fused multiply-add and no system
//! library here. Each takes several arguments, and every step for all: one alone is a long wait.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Adding this to a float from 0 to 2^52 leaves the nearest integer in the last bits of the sum.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// The logarithm of normal, positive numbers. That of 0 is finite, so `0 ln 0` is 0.
#[inline(always)]
pub fn ln<const N: usize>(x: [f64; N]) -> [f64; N] {
    let (whole, s) = reduced(x);
    ln_of_reduced(whole, s)
}

/// The first half of [`ln`]. For `x = 2^e m`, with m within a factor of sqrt 2 of 1, it gives
/// `e ln 2` and `s = (m - 1) / (m + 1)`.
#[inline(always)]
pub fn reduced<const N: usize>(x: [f64; N]) -> ([f64; N], [f64; N]) {
    let (mut whole, mut s) = ([0.0; N], [0.0; N]);
    for i in 0..N {
        let shifted = x[i].to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        whole[i] = (small_to_float(shifted >> 52) - 1023.0) * LN_2;
        let m = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
        s[i] = (m - 1.0) / (m + 1.0);
    }
    (whole, s)
}

/// The second half of [`ln`]: `ln m = 2 atanh s`, by its series.
#[inline(always)]
pub fn ln_of_reduced<const N: usize>(mut whole: [f64; N], s: [f64; N]) -> [f64; N] {
    let mut series = [2.0 / 19.0; N];
    for odd in [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        for i in 0..N {
            series[i] = series[i] * (s[i] * s[i]) + 2.0 / odd;
        }
    }
    for i in 0..N {
        whole[i] += s[i] * series[i];
    }
    whole
}

/// `ln(1 + x)`, accurate for small `x` too: the quotient undoes the rounding of the sum (Kahan).
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let kept = (1.0 + x) - 1.0;
    let corrected = ln([1.0 + x])[0] * (x / kept);
    if kept == 0.0 { x } else { corrected }
}

/// `e^x` as `scale * (1 + rest)`. Arguments beyond what a float can give are clamped.
#[inline(always)]
fn exp_parts<const N: usize>(x: [f64; N]) -> ([f64; N], [f64; N]) {
    // Multiples of the first part of ln 2 are exact.
    const LN_2_HIGH: f64 = f64::from_bits(0x3fe6_2e42_fee0_0000);
    const LN_2_LOW: f64 = f64::from_bits(0x3dea_39ef_3579_3c76);
    let (mut scale, mut r, mut rest) = ([0.0; N], [0.0; N], [0.0; N]);
    for i in 0..N {
        let x = if x[i] < -708.0 { -708.0 } else { x[i] };
        let x = if x > 709.0 { 709.0 } else { x };
        let biased = x * LOG2_E + (ROUNDER + 1023.0);
        let n = biased - (ROUNDER + 1023.0);
        scale[i] = f64::from_bits(biased.to_bits() << 52);
        r[i] = (x - n * LN_2_HIGH) - n * LN_2_LOW;
    }
    for inverse in const { inverse_factorials() } {
        for i in 0..N {
            rest[i] = (rest[i] + inverse) * r[i];
        }
    }
    (scale, rest)
}

/// From 1 / 13! to 1 / 1!.
const fn inverse_factorials() -> [f64; 13] {
    let (mut inverses, mut i, mut factorial) = ([0.0; 13], 0, 1.0);
    while i < 13 {
        factorial *= (i + 1) as f64;
        inverses[12 - i] = 1.0 / factorial;
        i += 1;
    }
    inverses
}

#[inline(always)]
pub fn exp<const N: usize>(x: [f64; N]) -> [f64; N] {
    let (scale, rest) = exp_parts(x);
    zip(scale, rest, |scale, rest| scale * (1.0 + rest))
}

/// `e^x - 1`.
#[inline(always)]
pub fn exp_m1<const N: usize>(x: [f64; N]) -> [f64; N] {
    let (scale, rest) = exp_parts(x);
    zip(scale, rest, |scale, rest| scale * rest + (scale - 1.0))
}

/// `combine` on each pair. Unlike the methods of arrays, it is always inlined.
#[inline(always)]
pub fn zip<const N: usize>(
    mut a: [f64; N],
    b: [f64; N],
    combine: impl Fn(f64, f64) -> f64,
) -> [f64; N] {
    for i in 0..N {
        a[i] = combine(a[i], b[i]);
    }
    a
}

/// `value`, which is below 2^52, as a float. Unlike a cast it vectorises without AVX-512.
#[inline(always)]
pub fn small_to_float(value: u64) -> f64 {
    f64::from_bits(value | ROUNDER.to_bits()) - ROUNDER
}

/// The inverse of [`small_to_float`].
#[inline(always)]
pub fn small_to_integer(value: f64) -> u64 {
    (value + ROUNDER).to_bits() & ((1 << 52) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_as_good_as_the_library() {
        let is_close = |ours: f64, theirs: f64| (ours - theirs).abs() <= 5e-16 * theirs.abs();
        let sizes = (-30_000..30_000).map(|i| 1.022f64.powi(i));
        for x in (1..70_000).map(f64::from).chain(sizes) {
            assert!(is_close(ln([x])[0], x.ln()) && is_close(ln_1p(x), x.ln_1p()), "{x}");
            for x in [x, -x].into_iter().filter(|x| x.abs() < 700.0) {
                assert!(
                    is_close(exp([x])[0], x.exp()) && is_close(exp_m1([x])[0], x.exp_m1()),
                    "{x}"
                );
            }
        }
        assert_eq!((0.0 * ln([0.0])[0], exp([0.0])[0], exp_m1([0.0])[0]), (0.0, 1.0, 0.0));
    }
}
