//! Statistical complexity: the normalised entropy, times the Jensen-Shannon divergence from the
//! uniform distribution over the most that it can be. Rosso and others, Physical Review Letters 99,
//! 154102 (2007).

use std::f64::consts::LN_2;

use super::Made;
use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, Sum};
use crate::measure::math::zip;
use crate::measure::term::{CLogC, Pivot, Term};

/// What a count adds to `c ln c` of its outcome's even share of the total.
#[derive(Clone, Copy, PartialEq)]
struct Mixed {
    share: f64,
}

impl Term for Mixed {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], totals: [f64; N]) -> [f64; N] {
        let even = zip(totals, totals, |total, _| total * self.share);
        let mixed = zip(counts, even, |count, even| count + even);
        zip(CLogC.of(mixed, totals), CLogC.of(even, totals), |mixed, even| mixed - even)
    }

    fn pivot(self) -> Pivot {
        Pivot::Total
    }
}

struct Complexity {
    mixed: Mixed,
    /// The largest entropy times the largest divergence, which is that of a single outcome.
    largest: f64,
}

pub fn new(outcomes: Outcomes) -> Made {
    let mixed = Mixed { share: 1.0 / outcomes.count as f64 };
    let largest = outcomes.ln_count() * (LN_2 - mixed.of([1.0], [1.0])[0] / 2.0);
    Ok(Box::new(Complexity { mixed, largest }))
}

impl Formula for Complexity {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::of_total(CLogC), Sum::of(CLogC), Sum::of(self.mixed)]
    }

    fn most(&self) -> Most {
        Most::Plain(1.0)
    }

    #[inline(always)]
    fn value(&self, total: f64, [whole, parts, mixed]: [f64; 3], _: f64) -> f64 {
        let divergence = LN_2 * total + (parts - mixed) * 0.5;
        (whole - parts) * divergence / (total * total * self.largest)
    }
}
