//! Looks for the fewest monomials that determine a profile: greedily, and then by local search.

use std::cmp::Reverse;

use fastrand::Rng;
use itertools::Itertools;

use super::monomial::{Monomial, Substitution, committed, monomials, older_anchors};

/// The best list that so many `attempts` of so many `rounds` find. If none is cheaper than the
/// committed list of `order`, it is that one.
pub fn search(order: usize, attempts: u64, rounds: usize) -> String {
    let all = monomials(order);
    let found = (0..attempts).map(|seed| attempt(order, &all, rounds, &mut Rng::with_seed(seed)));
    let lists = [committed(order, &all)].into_iter().filter(|list| !list.is_empty()).chain(found);
    let mut best = lists.min_by_key(|list| cost(list)).expect("there is an attempt");
    // Monomials that span the most columns come first.
    let rows = older_anchors(order) + 2;
    let columns = |own: &Monomial| own.cells.iter().map(|cell| cell / rows).dedup().count();
    best.sort_by_key(|own| (Reverse(columns(own)), &own.cells));
    format!(
        "# The monomials of the anchors counter of order {order}. `make search` writes this file.\n\
         # There are {}. Each line names its cells, as {rows} * column + row.\n{}\n",
        best.len(),
        best.iter().map(|monomial| monomial.cells.iter().join(" ")).join("\n"),
    )
}

/// The monomials, and then those with a repeated cell, which cost the kernels more.
fn cost(chosen: &[&Monomial]) -> (usize, usize) {
    (chosen.len(), chosen.iter().filter_map(|monomial| monomial.repeated()).count())
}

/// Each round offers the best choice so far and a few others, in a new order.
fn attempt<'a>(
    order: usize,
    all: &'a [Monomial],
    rounds: usize,
    random: &mut Rng,
) -> Vec<&'a Monomial> {
    let mut best = select(order, &all.iter().collect_vec()).expect("the anchors suffice");
    for _ in 0..rounds {
        let mut offered = best.clone();
        offered.extend((0..=best.len() / 4).map(|_| &all[random.usize(..all.len())]));
        random.shuffle(&mut offered);
        best = select(order, &offered).filter(|new| cost(new) <= cost(&best)).unwrap_or(best);
    }
    best
}

/// Takes the offered monomial that solves the most patterns, until all are solved. A repeated cell
/// is the last resort.
fn select<'a>(order: usize, offered: &[&'a Monomial]) -> Option<Vec<&'a Monomial>> {
    let mut chosen = vec![];
    let mut substitution = Substitution::new(order);
    while substitution.solved.contains(&None) {
        let merit = |&monomial: &&'a Monomial| {
            let gain = monomial.sums.iter().filter_map(|sum| substitution.pivot(sum)).count();
            (gain > 0).then_some(((monomial.repeated().is_none(), gain), monomial))
        };
        chosen.push(offered.iter().filter_map(merit).max_by_key(|&(merit, _)| merit)?.1);
        substitution.extend(&chosen);
    }
    Some(chosen)
}
