//! Variance-weighted patterns (Fadlallah and others). Each window is summed from nothing, in O(k)
//! a point: rounded weights could not be taken out again without drift.

use gpe_exec::{Cancelled, Context};

use super::coder::NO_PATTERN;
use super::histogram::Histogram;
use crate::Exact;
use crate::measure::Evaluator;

/// The measure of one window: its `values`, and the `codes` of its tuples.
///
/// A tuple with an infinite value has no variance, and makes the result NaN.
pub fn measure(
    context: Context,
    evaluator: &Evaluator,
    weights: &mut Histogram<f64>,
    (values, codes): (&[Exact], &[u64]),
    (k, delay): (usize, usize),
) -> Result<f64, Cancelled> {
    // A power of two changes no digit, and keeps the squares from overflowing or vanishing.
    let sizes = values.iter().map(|value| value.high.abs()).filter(|size| size.is_finite());
    let scale = libm::scalbn(1.0, -libm::ilogb(sizes.fold(f64::MIN_POSITIVE, f64::max)));
    let scaled = |i: usize| Exact { high: values[i].high * scale, low: values[i].low * scale };
    let tuples = || codes.iter().copied().enumerate().filter(|&(_, code)| code != NO_PATTERN);
    for (start, code) in tuples() {
        context.advance(0.0)?;
        let offsets = (1..k).map(|i| scaled(start + i * delay).minus(scaled(start)));
        let (sum, squares) =
            offsets.fold((0.0, 0.0), |(sum, squares), d| (sum + d, squares + d * d));
        // k^2 times the variance. One offset is 0, which bounds the cancellation.
        weights.change(code, |weight| weight + (k as f64 * squares - sum * sum));
    }
    let mut entries = weights.entries(Some(codes));
    entries.iter().for_each(|&(code, _)| _ = weights.change(code, |_| 0.0));
    if entries.iter().all(|&(_, weight)| weight == 0.0) {
        // Every tuple is flat, so the patterns count alike.
        entries = tuples().map(|(_, code)| (code, 1.0)).collect();
        entries.sort_by_key(|&(code, _)| code);
        entries = entries
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.len() as f64))
            .collect();
    }
    Ok(evaluator.of_weights(entries.into_iter()))
}
