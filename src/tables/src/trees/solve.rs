//! Picks a basis among candidate counts, and factors it into integer steps that yield the profile.
//!
//! This is sparse Gaussian elimination over the integers on all candidates at once. Taking the
//! shortest row each time keeps the factors sparse: a row of one or two terms causes no fill.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gpe_patterns::factorial;
use itertools::{EitherOrBoth, Itertools};

use super::shape::{CountedShape, Expander, SlotTerms, first_slot};

/// A count that may join the basis.
#[derive(Clone, Copy, Debug)]
pub struct BasisCandidate {
    /// What it counts.
    pub shape: CountedShape,
    /// No candidate is taken while one of a lower tier still adds to the rank.
    pub tier: usize,
    /// Decides between rows of one length: the lower is taken.
    pub price: usize,
}

/// One step of the decoding, in place on the slots of all profiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolveStep {
    /// Adds a multiple of the second slot to the first. The two may be one.
    Add(u16, u16, i64),
    /// Divides a slot, exactly.
    Divide(u16, i64),
}

/// A basis for one order.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The index of each chosen candidate, and the slot in which its count starts.
    pub chosen: Vec<(usize, u16)>,
    /// Turns those counts into the profile, given the profiles of lower orders.
    pub steps: Vec<SolveStep>,
}

/// A candidate as reduced so far: `terms` equal `scale` times its count, plus `recipe`.
struct Row {
    candidate: usize,
    terms: SlotTerms,
    scale: i64,
    recipe: SlotTerms,
}

impl Row {
    /// Cancels the term of `pattern` against `pivot`, whose value is in `slot`.
    fn reduce(&mut self, pattern: u16, pivot: &SlotTerms, slot: u16) {
        let (own, other) = (coefficient(&self.terms, pattern), coefficient(pivot, pattern));
        let common = gcd(own, other) * other.signum();
        let (scale, factor) = (other / common, -own / common);
        let times = |a: i64, b: i64| a.checked_mul(b).expect("coefficients stay small");
        let merged = self.terms.iter().merge_join_by(pivot, |a, b| a.0.cmp(&b.0));
        let combined = merged.map(|pair| match pair {
            EitherOrBoth::Left(a) => (a.0, times(scale, a.1)),
            EitherOrBoth::Right(b) => (b.0, times(factor, b.1)),
            EitherOrBoth::Both(a, b) => (a.0, times(scale, a.1) + times(factor, b.1)),
        });
        self.terms = combined.filter(|term| term.1 != 0).collect();
        self.scale = times(scale, self.scale);
        self.recipe.iter_mut().for_each(|term| term.1 = times(scale, term.1));
        self.recipe.push((slot, factor));
    }

    /// The term with the smallest coefficient.
    fn pivot(&self) -> Option<(u16, i64)> {
        self.terms.iter().copied().min_by_key(|term| term.1.abs())
    }
}

/// A basis of order `k`. It is complete if it has `k!` members.
pub fn solve(k: usize, candidates: &[BasisCandidate], expander: &mut Expander) -> Solution {
    // Most candidates repeat the leading terms of a better one.
    let mut rows: Vec<_> = (0..candidates.len())
        .sorted_by_key(|&i| (candidates[i].tier, candidates[i].price))
        .map(|candidate| (candidate, expander.leading(&candidates[candidate].shape)))
        .unique_by(|(_, terms)| terms.clone())
        .map(|(candidate, terms)| Row { candidate, terms, scale: 1, recipe: Vec::new() })
        .collect();
    let mut rows_with = vec![Vec::new(); factorial(k)];
    for (i, row) in rows.iter().enumerate() {
        row.terms.iter().for_each(|term| rows_with[usize::from(term.0)].push(i));
    }
    // Unit pivots come first, because they need no division.
    let priority = |i: usize, row: &Row| {
        Some(Reverse((candidates[row.candidate].tier, row.pivot()?.1.abs(), row.terms.len(), i)))
    };
    let mut queue: BinaryHeap<_> = (0..).zip(&rows).filter_map(|(i, r)| priority(i, r)).collect();

    let slot_of = |pattern: u16| first_slot(k) as u16 + pattern;
    let mut solution = Solution { chosen: Vec::new(), steps: Vec::new() };
    let mut upper = Vec::new();
    while let Some(entry @ Reverse((.., i))) = queue.pop() {
        let current = priority(i, &rows[i]) == Some(entry);
        let Some((pattern, _)) = rows[i].pivot().filter(|_| current) else { continue };
        let (slot, mut terms) = (slot_of(pattern), std::mem::take(&mut rows[i].terms));

        let Row { candidate, scale, recipe, .. } = &rows[i];
        let trailing = expander.trailing(&candidates[*candidate].shape);
        solution.chosen.push((*candidate, slot));
        solution.add(slot, trailing.into_iter().map(|(slot, c)| (slot, -c)));
        solution.add(slot, [(slot, scale - 1)].into_iter().chain(recipe.iter().copied()));
        let common = terms.iter().fold(0, |common, term| gcd(common, term.1));
        let common = common * coefficient(&terms, pattern).signum();
        solution.divide(slot, common);
        terms.iter_mut().for_each(|term| term.1 /= common);

        for other in std::mem::take(&mut rows_with[usize::from(pattern)]) {
            let row = &mut rows[other];
            if coefficient(&row.terms, pattern) != 0 {
                for term in terms.iter().filter(|term| coefficient(&row.terms, term.0) == 0) {
                    rows_with[usize::from(term.0)].push(other);
                }
                row.reduce(pattern, &terms, slot);
                queue.extend(priority(other, row));
            }
        }
        upper.push((pattern, terms));
        if upper.len() == factorial(k) {
            break;
        }
    }
    for (pattern, terms) in upper.into_iter().rev() {
        let known = terms.iter().filter(|term| term.0 != pattern);
        solution.add(slot_of(pattern), known.map(|&(other, c)| (slot_of(other), -c)));
        solution.divide(slot_of(pattern), coefficient(&terms, pattern));
    }
    solution
}

impl Solution {
    fn add(&mut self, slot: u16, terms: impl Iterator<Item = (u16, i64)>) {
        self.steps
            .extend(terms.filter(|t| t.1 != 0).map(|(from, c)| SolveStep::Add(slot, from, c)));
    }

    fn divide(&mut self, slot: u16, divisor: i64) {
        match divisor {
            1 => {}
            -1 => self.steps.push(SolveStep::Add(slot, slot, -2)),
            _ => self.steps.push(SolveStep::Divide(slot, divisor)),
        }
    }
}

fn coefficient(terms: &SlotTerms, pattern: u16) -> i64 {
    terms.binary_search_by_key(&pattern, |term| term.0).map_or(0, |at| terms[at].1)
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
