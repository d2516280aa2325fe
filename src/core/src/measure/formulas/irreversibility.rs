//! The Jensen-Shannon divergence between the patterns of a series and those of its time reversal.
//! Zunino, Olivares, Ribeiro and Rosso, Physical Review E 105, 045310 (2022).

use std::f64::consts::LN_2;

use gpe_patterns::{MAX_POINTS, index, weak};

use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::grouping::Grouping;
use crate::measure::term::{CLogC, Count};

/// The lesser `index` of a pattern and its reversal.
fn mirrored(ranks: &[u8], index: fn(&[u8]) -> usize) -> Option<u64> {
    let mut reversed = [0; MAX_POINTS];
    reversed.iter_mut().zip(ranks.iter().rev()).for_each(|(out, &rank)| *out = rank);
    Some(index(ranks).min(index(&reversed[..ranks.len()])) as u64)
}

/// Each pattern with its reversal. Only with ties can that be the pattern itself: a palindrome.
static MIRRORED: Grouping = Grouping::new(|ranks| mirrored(ranks, index));
static MIRRORED_WITH_TIES: Grouping = Grouping::with_ties(|ranks| mirrored(ranks, weak::index));
static PALINDROMES: Grouping =
    Grouping::with_ties(|ranks| ranks.iter().eq(ranks.iter().rev()).then_some(0));

struct Irreversibility;

struct IrreversibilityWithTies;

pub fn new(outcomes: Outcomes) -> NewFormula {
    outcomes.patterns("irreversibility")?;
    Ok(if outcomes.keep_ties {
        Box::new(IrreversibilityWithTies)
    } else {
        Box::new(Irreversibility)
    })
}

impl Formula for Irreversibility {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::of(CLogC), Sum::grouped(&MIRRORED, CLogC)]
    }

    fn most(&self) -> Most {
        Most::Nats(LN_2)
    }

    /// The mixture has the entropy of the pairs plus `ln 2`, and both of its parts have the same.
    #[inline(always)]
    fn value(&self, total: f64, [patterns, pairs, _]: [f64; 3], unit: f64) -> f64 {
        (LN_2 + (patterns - pairs) / total) / unit
    }
}

impl Formula for IrreversibilityWithTies {
    fn sums(&self) -> Vec<Sum> {
        let pairs = Sum::grouped(&MIRRORED_WITH_TIES, CLogC);
        vec![Sum::of(CLogC), pairs, Sum::grouped(&PALINDROMES, Count)]
    }

    fn most(&self) -> Most {
        Most::Nats(LN_2)
    }

    /// A palindrome is not split in the mixture, so its share adds no `ln 2`.
    #[inline(always)]
    fn value(&self, total: f64, [patterns, pairs, palindromes]: [f64; 3], unit: f64) -> f64 {
        (LN_2 * (total - palindromes) + (patterns - pairs)) / (total * unit)
    }
}
