//! A distribution of patterns, and the sums that measures are made of.

use libm::log;

/// The patterns that occur, in ascending order, each with its probability.
#[derive(Clone, Copy)]
pub struct Distribution<'a> {
    pub entries: &'a [(u64, f64)],
    /// How many patterns there could be.
    pub outcomes: f64,
}

impl Distribution<'_> {
    pub fn probabilities(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().map(|&(_, p)| p)
    }

    /// The probability of one pattern.
    pub fn of(&self, pattern: u64) -> f64 {
        let found = self.entries.binary_search_by_key(&pattern, |&(pattern, _)| pattern);
        found.map_or(0.0, |i| self.entries[i].1)
    }
}

/// A compensated sum, whose error does not grow with the number of terms.
pub fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.into_iter().fold((0.0, 0.0), |(sum, lost): (f64, f64), term| {
        let next = sum + term;
        let added = next - sum;
        (next, lost + ((sum - (next - added)) + (term - added)))
    });
    sum + lost
}

/// `-p ln p`.
pub fn surprise(p: f64) -> f64 {
    if p > 0.0 { -p * log(p) } else { 0.0 }
}

/// Shannon entropy, in nats.
pub fn entropy(probabilities: impl Iterator<Item = f64>) -> f64 {
    sum(probabilities.map(surprise))
}
