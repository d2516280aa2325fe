//! Variance-weighted patterns (Fadlallah and others). Each window is summed from nothing, in O(k)
//! a point: rounded weights could not be taken out again without drift.

use gpe_exec::{Cancelled, Context};

use super::coder::NO_PATTERN;
use super::histogram::Histogram;
use crate::Exact;
use crate::measure::Evaluator;

/// The measure of tuples of which one has an infinite value, and so no variance. It is not NaN,
/// which stands for no tuple at all.
pub const UNDEFINED: f64 = f64::INFINITY;

/// The measure of one window: its `values`, and the `codes` of its tuples.
pub fn measure(
    context: Context,
    evaluator: &Evaluator,
    weights: &mut Histogram<f64>,
    (values, codes): (&[Exact], &[u64]),
    (k, delay): (usize, usize),
) -> Result<f64, Cancelled> {
    let tuples = || codes.iter().copied().enumerate().filter(|&(_, code)| code != NO_PATTERN);
    let mut widest = f64::MIN_POSITIVE;
    for (start, _) in tuples() {
        for point in (0..k).map(|i| values[start + i * delay]) {
            if point.high.is_infinite() {
                return Ok(UNDEFINED);
            }
            widest = widest.max(point.minus(values[start]).abs().min(f64::MAX));
        }
    }
    // A power of two changes no digit, and keeps the squares from overflowing or vanishing. Values
    // shrink before they are subtracted, and differences grow after, so that neither overflows.
    let scale = libm::scalbn(1.0, -libm::ilogb(widest));
    let (shrink, grow) = (scale.min(1.0), scale.max(1.0));
    let scaled = |i: usize| Exact { high: values[i].high * shrink, low: values[i].low * shrink };
    for (start, code) in tuples() {
        context.advance(0.0)?;
        let offsets = (1..k).map(|i| scaled(start + i * delay).minus(scaled(start)) * grow);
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
