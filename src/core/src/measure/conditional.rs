//! Conditional entropy of ordinal patterns (Unakafov and Keller): how uncertain the pattern of the
//! last k - 1 points is, given that of the first k - 1.

use super::distribution::{Distribution, entropy};
use super::relatives::relatives;

/// In nats. At most `ln(k - 1)`.
pub fn conditional(distribution: Distribution, k: usize) -> f64 {
    let pairs = |&(pattern, p): &(u64, f64)| {
        let relatives = relatives(k, pattern);
        ((relatives.first, relatives.last), p)
    };
    let mut pairs: Vec<_> = distribution.entries.iter().map(pairs).collect();
    pairs.sort_by_key(|&(pair, _)| pair);
    let total = |group: &[(_, f64)]| group.iter().map(|&(_, p)| p).sum();
    entropy(pairs.chunk_by(|a, b| a.0 == b.0).map(total))
        - entropy(pairs.chunk_by(|a, b| a.0.0 == b.0.0).map(total))
}
