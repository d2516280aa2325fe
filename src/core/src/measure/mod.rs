//! What is computed from a distribution of patterns. A measure knows no counter.

mod conditional;
mod distribution;
mod divergence;
mod generalized;
pub mod lanes;
mod log;
mod relatives;
pub mod shannon;

use std::f64::consts::LN_2;

use libm::log;
use serde::Deserialize;

use self::distribution::{Distribution, entropy, sum};
use self::generalized::{renyi, tsallis};
use crate::Result;
use crate::error::require;

/// Which measure.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Shannon entropy.
    Shannon,
    /// Renyi entropy of order `q`.
    Renyi,
    /// Tsallis entropy of order `q`.
    Tsallis,
    /// The entropy of the last k - 1 points' pattern, given that of the first k - 1.
    Conditional,
    /// Jensen-Shannon statistical complexity.
    Complexity,
    /// The Jensen-Shannon divergence from the time reversal.
    Irreversibility,
    /// The number of patterns that never occur.
    Missing,
}

/// A measure and its unit.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Measure {
    /// Which measure.
    pub kind: Kind,
    /// The order of a Renyi or Tsallis entropy.
    pub q: f64,
    /// Whether the result is divided by the most that it can be.
    pub normalize: bool,
    /// The base of the logarithm, for a result that is not normalised.
    pub base: f64,
}

impl Measure {
    /// Normalised Shannon entropy.
    pub const DEFAULT: Self = Self { kind: Kind::Shannon, q: 1.0, normalize: true, base: 2.0 };

    /// `order` is that of the patterns counted, or `None` if the counts are not of patterns.
    pub(crate) fn validate(self, order: Option<usize>) -> Result<()> {
        let Self { kind, q, base, .. } = self;
        require!(base > 1.0 && base.is_finite(), "base must be finite and above 1, got {base}");
        require!(q >= 0.0 && (q.is_finite() || kind == Kind::Renyi), "q cannot be {q}");
        let least = match kind {
            Kind::Conditional => Some(3),
            Kind::Irreversibility => Some(2),
            _ => None,
        };
        require!(
            order >= least,
            "{kind:?} needs the patterns of order {} or more",
            least.unwrap_or(0)
        );
        Ok(())
    }
}

/// What a raw value is divided by, and the most that the result can be.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    unit: f64,
    most: f64,
}

impl Scale {
    /// Keeps rounding from leaving the range, or giving `-0.0`. Every NaN gets the same bits.
    #[inline(always)]
    fn clamp(self, value: f64) -> f64 {
        let value = if value <= 0.0 { 0.0 } else { value };
        let value = if value > self.most { self.most } else { value };
        if value.is_nan() { f64::NAN } else { value }
    }
}

/// A measure, made ready for counts of one kind.
#[derive(Clone, Copy, Debug)]
pub struct Evaluator {
    kind: Kind,
    q: f64,
    order: usize,
    outcomes: usize,
    scale: Scale,
}

impl Evaluator {
    pub fn new(measure: Measure, order: usize, outcomes: usize) -> Self {
        let Measure { kind, q, normalize, base } = measure;
        let kind = if matches!(kind, Kind::Renyi | Kind::Tsallis) && q == 1.0 {
            Kind::Shannon
        } else {
            kind
        };
        let (uniform, base) = (log(outcomes as f64), log(base));
        let (most, unit) = match kind {
            Kind::Shannon | Kind::Renyi => (uniform, base),
            Kind::Tsallis => (tsallis(uniform, q), 1.0),
            Kind::Conditional => (log(order as f64 - 1.0), base),
            Kind::Complexity => (1.0, 1.0),
            Kind::Irreversibility => (LN_2, base),
            Kind::Missing => (outcomes as f64, 1.0),
        };
        let unit = if normalize { most } else { unit };
        Self { kind, q, order, outcomes, scale: Scale { unit, most: most / unit } }
    }

    /// The scale for the routes in [`shannon`], if this is Shannon entropy.
    pub fn shannon(&self) -> Option<Scale> {
        (self.kind == Kind::Shannon).then_some(self.scale)
    }

    /// The measure of a full profile. NaN if it is empty.
    pub fn of_counts(&self, counts: &[u128]) -> f64 {
        match self.shannon() {
            Some(scale) => shannon::of_counts(scale, counts),
            None => self.of_weights((0..).zip(counts.iter().map(|&count| log::to_float(count)))),
        }
    }

    /// The measure of patterns, in ascending order, with weights. NaN if there is no weight.
    pub fn of_weights(&self, weights: impl Iterator<Item = (u64, f64)>) -> f64 {
        let mut entries = Vec::with_capacity(weights.size_hint().0);
        entries.extend(weights.filter(|&(_, weight)| weight != 0.0));
        let total = sum(entries.iter().map(|&(_, weight)| weight));
        if !total.is_normal() {
            return f64::NAN;
        }
        entries.iter_mut().for_each(|(_, weight)| *weight /= total);
        let distribution = Distribution { entries: &entries, outcomes: self.outcomes as f64 };
        let raw = match self.kind {
            Kind::Shannon => entropy(distribution.probabilities()),
            Kind::Renyi => renyi(distribution, self.q),
            Kind::Tsallis => tsallis(renyi(distribution, self.q), self.q),
            Kind::Conditional => conditional::conditional(distribution, self.order),
            Kind::Complexity => divergence::complexity(distribution),
            Kind::Irreversibility => divergence::irreversibility(distribution, self.order),
            Kind::Missing => (self.outcomes - entries.len()) as f64,
        };
        self.scale.clamp(raw / self.scale.unit)
    }

    /// The nanoseconds that [`Evaluator::of_weights`] takes for each pattern that occurs.
    pub fn cost(&self) -> f64 {
        let relatives = if self.order > gpe_patterns::MAX_ORDER { 800.0 } else { 0.0 };
        match self.kind {
            Kind::Shannon => 30.0,
            Kind::Missing => 12.0,
            Kind::Renyi | Kind::Tsallis | Kind::Complexity => 100.0,
            Kind::Conditional | Kind::Irreversibility => 100.0 + relatives,
        }
    }
}
