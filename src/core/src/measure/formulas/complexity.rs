//! Statistical complexity: the normalised entropy, times the Jensen-Shannon divergence from the
//! uniform distribution over the most that it can be. Rosso and others, Physical Review Letters 99,
//! 154102 (2007).

use std::f64::consts::LN_2;

use gpe_exec::Isa;

use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::math::{ln, zip};
use crate::measure::series::{Changes, POWERS, TaylorSeries};
use crate::measure::term::{CLogC, Pivot, Term, sixteen_at_a_time};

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

    /// The term of the even share is taken once for each of the `totals`.
    fn of_all(self, isa: Isa, counts: &mut [[f64; 8]], totals: &[[f64; 8]]) {
        // With few counts for each total, that saves less than the passes cost.
        if counts.len() < 8 * totals.len() {
            return sixteen_at_a_time(self, isa, counts, totals);
        }
        let mut evens: Vec<_> =
            totals.iter().map(|own| own.map(|total| total * self.share)).collect();
        add_repeating(isa, counts, &evens, 1.0);
        CLogC.of_all(isa, counts, totals);
        CLogC.of_all(isa, &mut evens, totals);
        add_repeating(isa, counts, &evens, -1.0);
    }

    fn pivot(self) -> Pivot {
        Pivot::Total
    }

    /// For the even share e and `r = e / (count + e)`, the first power has the coefficient `-e ln r`.
    /// A higher power m has `(-1)^m e (r^(m - 1) - 1) / (m (m - 1))`.
    #[inline(always)]
    fn taylor_series(self, counts: Changes, total: f64) -> Option<TaylorSeries> {
        let evens = [total * self.share; 4];
        let mixed = zip(counts, evens, |count, even| count + even);
        let (logs, [ln_even]) = (ln(mixed), ln([evens[0]]));
        let ratios = zip(evens, mixed, |even, mixed| even / mixed);
        let mut coefficients = [zip(evens, logs, |even, log| even * (log - ln_even)); POWERS];
        let mut raised = ratios;
        for (coefficients, factor) in coefficients[1..].iter_mut().zip(const { series_factors() }) {
            *coefficients = zip(raised, evens, |raised, even| (raised - 1.0) * (even * factor));
            raised = zip(raised, ratios, |raised, ratio| raised * ratio);
        }
        let constants = zip(mixed, logs, |mixed, log| mixed * log - evens[0] * ln_even);
        Some(TaylorSeries { constants, coefficients })
    }
}

/// `(-1)^m / (m (m - 1))` for each power m from 2.
const fn series_factors() -> [f64; POWERS - 1] {
    let mut factors = [0.0; POWERS - 1];
    let mut power = 2;
    while power <= POWERS {
        let sign = if power % 2 == 0 { 1.0 } else { -1.0 };
        factors[power - 2] = sign / (power * (power - 1)) as f64;
        power += 1;
    }
    factors
}

/// Adds `sign` times the `addends`, which repeat, to the `values`.
fn add_repeating(isa: Isa, values: &mut [[f64; 8]], addends: &[[f64; 8]], sign: f64) {
    isa.vectorize_up_to_avx2(
        #[inline(always)]
        || {
            for (values, &addends) in values.iter_mut().zip(addends.iter().cycle()) {
                *values = zip(*values, addends, |value, addend| value + sign * addend);
            }
        },
    );
}

struct Complexity {
    mixed: Mixed,
    /// The largest entropy times the largest divergence, which is that of a single outcome.
    largest: f64,
}

pub fn new(outcomes: Outcomes) -> NewFormula {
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
