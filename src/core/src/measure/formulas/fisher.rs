//! Fisher information: half the sum of `(sqrt p - sqrt p')^2` over consecutive patterns, and 1 for a
//! single pattern. Olivares, Plastino and Rosso, Physics Letters A 376, 1577 (2012).
//!
//! It depends on the order of the patterns. That is the lexicographic order of the permutations
//! that sort them, as in ordpy.

use gpe_patterns::index;

use crate::error::require;
use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::grouping::Grouping;
use crate::measure::math::zip;
use crate::measure::term::{Count, Occurs, Term};

static BY_SORTING: Grouping = Grouping::new(|ranks| {
    let mut sorting = [0; 16];
    (0u8..).zip(ranks).for_each(|(position, &rank)| sorting[usize::from(rank)] = position);
    Some(index(&sorting[..ranks.len()]) as u64)
});

/// The first and the last pattern, which have only one neighbour each.
static MONOTONE: Grouping =
    Grouping::new(|ranks| (ranks.is_sorted() || ranks.iter().rev().is_sorted()).then_some(0));

#[derive(Clone, Copy, PartialEq)]
struct Root;

impl Term for Root {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], _: [f64; N]) -> [f64; N] {
        zip(counts, counts, |count, _| count.sqrt())
    }
}

struct Fisher;

pub fn new(outcomes: Outcomes) -> NewFormula {
    outcomes.patterns("fisher")?;
    require!(
        !outcomes.keep_ties,
        "measure='fisher' depends on an order of the patterns, and ties='equal' has no agreed one"
    );
    Ok(Box::new(Fisher))
}

impl Formula for Fisher {
    fn sums(&self) -> Vec<Sum> {
        vec![
            Sum::Links(&BY_SORTING, Box::new(Root)),
            Sum::grouped(&MONOTONE, Count),
            Sum::of(Occurs),
        ]
    }

    fn most(&self) -> Most {
        Most::Plain(1.0)
    }

    #[inline(always)]
    fn value(&self, total: f64, [links, ends, occurring]: [f64; 3], _: f64) -> f64 {
        let spread = 1.0 - (links + 0.5 * ends) / total;
        if occurring == 1.0 { 1.0 } else { spread }
    }
}
