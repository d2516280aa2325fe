//! Renyi and Tsallis entropies of order q. Both are Shannon's at q = 1.

use libm::{expm1, log, log1p, pow};

use super::distribution::{Distribution, sum};

/// `ln(sum of p^q) / (1 - q)`, in nats, for `q` from 0 to infinity but not 1.
pub fn renyi(distribution: Distribution, q: f64) -> f64 {
    let probabilities = || distribution.probabilities();
    if (q - 1.0).abs() < 0.1 {
        // The sum is near 1 here, and its distance from 1 is what matters.
        return log1p(sum(probabilities().map(|p| p * expm1((q - 1.0) * log(p))))) / (1.0 - q);
    }
    // Relative to the largest probability, no power underflows that matters.
    let largest = probabilities().fold(0.0, f64::max);
    let powers = sum(probabilities().map(|p| pow(p / largest, q)));
    (log(powers) + log(largest)) / (1.0 - q) - log(largest)
}

/// `(1 - sum of p^q) / (q - 1)`, from the Renyi entropy of the same order.
pub fn tsallis(renyi: f64, q: f64) -> f64 {
    expm1((1.0 - q) * renyi) / (1.0 - q)
}
