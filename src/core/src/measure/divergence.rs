//! The measures built on the Jensen-Shannon divergence.

use libm::log;

use super::distribution::{Distribution, entropy, sum, surprise};
use super::relatives::relatives;

/// One outcome's part of the divergence between two distributions, in nats.
fn jensen_shannon(p: f64, q: f64) -> f64 {
    surprise((p + q) / 2.0) - (surprise(p) + surprise(q)) / 2.0
}

/// Statistical complexity: the normalised entropy, times the divergence from the uniform
/// distribution over the most that it can be.
pub fn complexity(distribution: Distribution) -> f64 {
    let Distribution { entries, outcomes } = distribution;
    let term = |p| jensen_shannon(p, 1.0 / outcomes);
    let absent = outcomes - entries.len() as f64;
    let divergence = sum(distribution.probabilities().map(term)) + absent * term(0.0);
    let most = term(1.0) + (outcomes - 1.0) * term(0.0);
    entropy(distribution.probabilities()) / log(outcomes) * divergence / most
}

/// The divergence from the time reversal, in nats. At most `ln 2`.
pub fn irreversibility(distribution: Distribution, k: usize) -> f64 {
    sum(distribution.entries.iter().map(|&(pattern, p)| {
        let reversed = distribution.of(relatives(k, pattern).reversed);
        // A reversal that never occurs has no entry, so this one speaks for both.
        jensen_shannon(p, reversed) * if reversed > 0.0 { 1.0 } else { 2.0 }
    }))
}
