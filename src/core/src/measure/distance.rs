//! The Jensen-Shannon distance: the root of the divergence over `ln 2`. O(outcomes) a pair.
//! Zunino, Olivares, Ribeiro and Rosso, Physical Review E 105, 045310 (2022).

use std::f64::consts::LN_2;

use gpe_exec::{Cancelled, Context, Isa};

use super::math::{ln_1p, zip};
use super::term::{AnyTerm, CLogC};

/// Below this divergence the root would make too much of the rounding of a difference of entropies.
pub const SMALL: f64 = 2e-5;
/// About this many shares are mixed at once.
const RUN: usize = 2048;

/// Profiles as shares, ready to be compared.
pub struct Distributions {
    /// Each is filled up with zeros to `pitch` eights.
    shares: Vec<[f64; 8]>,
    pitch: usize,
    /// For each, `sum of p ln p`, or NaN if it has no counts.
    sums: Vec<f64>,
}

#[inline(always)]
fn sum(terms: &[[f64; 8]]) -> f64 {
    sum_with(terms, 0.0, |a, b| a + b)
}

/// In blocks, which keeps the error of many terms small. The order of the additions fixes the bits.
#[inline(always)]
pub fn sum_with<T: Copy>(terms: &[[T; 8]], zero: T, add: impl Fn(T, T) -> T) -> T {
    let mut sum = zero;
    for block in terms.chunks(64) {
        let mut s = block[0];
        for terms in &block[1..] {
            for lane in 0..8 {
                s[lane] = add(s[lane], terms[lane]);
            }
        }
        let even = add(add(s[0], s[4]), add(s[2], s[6]));
        let odd = add(add(s[1], s[5]), add(s[3], s[7]));
        sum = add(sum, add(even, odd));
    }
    sum
}

#[inline(always)]
pub fn distance(divergence: f64) -> f64 {
    (divergence / LN_2).clamp(0.0, 1.0).sqrt()
}

impl Distributions {
    /// Each profile has `outcomes` of `counts`. One whose sum is not positive has no distances.
    pub fn new(isa: Isa, counts: &[f64], outcomes: usize) -> Self {
        let (pitch, mut sums, mut terms) = (outcomes.div_ceil(8), vec![], vec![]);
        let mut shares = vec![[0.0; 8]; counts.len() / outcomes * pitch];
        for (counts, shares) in counts.chunks_exact(outcomes).zip(shares.chunks_exact_mut(pitch)) {
            shares.as_flattened_mut()[..outcomes].copy_from_slice(counts);
            let total = sum(shares);
            shares.as_flattened_mut().iter_mut().for_each(|share| *share /= total);
            shares.clone_into(&mut terms);
            CLogC.map(isa, &mut terms, &[[1.0; 8]]);
            sums.push(if total > 0.0 { sum(&terms) } else { f64::NAN });
        }
        Self { shares, pitch, sums }
    }

    /// The nanoseconds that a distance takes, roughly.
    pub fn nanos(outcomes: usize) -> f64 {
        10.0 + 2.0 * outcomes as f64
    }

    fn get(&self, index: usize) -> &[[f64; 8]] {
        &self.shares[index * self.pitch..][..self.pitch]
    }

    /// Writes the distance of each `pair`: an index of these, and one of `other`.
    pub fn distances(
        &self,
        context: Context,
        other: &Self,
        pair: impl Fn(usize) -> [usize; 2] + Sync,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let (run, part) = (RUN.div_ceil(8 * self.pitch), 1.0 / out.len() as f64);
        let task = |mixed: &mut Vec<[f64; 8]>, (task, out): (usize, &mut [f64])| {
            for (first, out) in (64 * run * task..).step_by(run).zip(out.chunks_mut(run)) {
                mixed.clear();
                for [i, j] in (first..first + out.len()).map(&pair) {
                    let mean = |(p, q): (&[f64; 8], &[f64; 8])| zip(*p, *q, |p, q| 0.5 * (p + q));
                    mixed.extend(self.get(i).iter().zip(other.get(j)).map(mean));
                }
                CLogC.map(context.isa, mixed, &[[1.0; 8]]);
                for ((out, terms), [i, j]) in
                    out.iter_mut().zip(mixed.chunks(self.pitch)).zip((first..).map(&pair))
                {
                    let rough = 0.5 * (self.sums[i] + other.sums[j]) - sum(terms);
                    let divergence = if rough < SMALL {
                        closely(context.isa, self.get(i), other.get(j))
                    } else {
                        rough
                    };
                    *out = if rough.is_nan() { f64::NAN } else { distance(divergence) };
                }
            }
            context.advance(part * out.len() as f64)
        };
        context.spread(out.chunks_mut(64 * run).enumerate(), Vec::new, task).map(drop)
    }
}

/// One outcome's part of the divergence, which is never negative.
#[inline(always)]
fn part(p: f64, q: f64) -> f64 {
    let t = (p - q).abs() / (p + q);
    // The first form cancels least for small t, and the second near 1.
    let alike = ln_1p(-t * t) + t * ln_1p((t + t) / (1.0 - t));
    let unlike = (1.0 + t) * ln_1p(t) + (1.0 - t) * ln_1p(-t);
    if p == q { 0.0 } else { 0.25 * (p + q) * if t < 0.5 { alike } else { unlike } }
}

/// The divergence, to nearly all of its digits however small it is.
pub fn closely(isa: Isa, p: &[[f64; 8]], q: &[[f64; 8]]) -> f64 {
    isa.vectorize_up_to_avx2(
        #[inline(always)]
        || {
            let parts = p.iter().zip(q).map(
                #[inline(always)]
                |(p, q)| zip(*p, *q, part),
            );
            sum(&[parts.fold(
                [0.0; 8],
                #[inline(always)]
                |sums, parts| zip(sums, parts, |a, b| a + b),
            )])
        },
    )
}
