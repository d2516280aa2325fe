//! Features and decode steps of the cell counters.
//!
//! Anchors cut a series into a grid of cells. A *monomial* is a multiset of cells, and a
//! *feature* is a monomial with a *shape*, the pattern of the anchors. Its value is the number of
//! ways to draw a point from each cell, summed over all anchor choices of that shape, and equals a
//! fixed sum of pattern counts.
//!
//! We look for a triangular system of such sums with unit pivots. A kernel multiplies a
//! monomial out once for all shapes, so the search keeps the monomials few.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use gpe_patterns::{factorial, index, patterns};
use itertools::Itertools;

/// What a kernel sums, and how the sums become a profile.
#[derive(Debug)]
pub struct Table {
    /// The cells of each monomial, as `column * rows + row`. Feature `m * shapes + s` is monomial
    /// `m` with the shape of index `s`.
    pub monomials: Vec<Vec<usize>>,
    /// `(a, b)` means `feature[a] -= feature[b]`, in this order.
    pub subtractions: Vec<(usize, usize)>,
    /// The feature that then holds the count of each pattern.
    pub features: Vec<usize>,
}

/// For each shape, the patterns that the feature sums, with repeats.
type Sums = Vec<Vec<usize>>;

/// A monomial, and what its features sum.
type Candidate = (Vec<usize>, Sums);

/// Derives the table of order `k` whose anchors are the last point and so many `older` ones, or
/// `None` if the search finds no triangular system.
pub fn derive(k: usize, older: usize) -> Option<Table> {
    let candidates = candidates(k, older);
    let mut random = fastrand::Rng::with_seed(0);
    let mut best = select(k, &candidates.iter().collect_vec())?;
    // Local search: offer the best choice so far and a few others, in a new order.
    let cost = |chosen: &[&Candidate]| (chosen.len(), chosen.iter().filter(|c| repeats(c)).count());
    for _ in 0..40_000 / factorial(k) {
        let mut offered: Vec<_> = best.clone();
        offered.extend((0..=best.len() / 4).map(|_| &candidates[random.usize(..candidates.len())]));
        random.shuffle(&mut offered);
        best = select(k, &offered).filter(|new| cost(new) <= cost(&best)).unwrap_or(best);
    }
    // Monomials that span the most columns come first.
    let rows = k + 1 - candidates[0].0.len();
    best.sort_by_key(|(cells, _)| {
        (Reverse(cells.iter().map(|cell| cell / rows).dedup().count()), cells)
    });
    let (mut solved, mut subtractions) = (vec![None; factorial(k)], vec![]);
    substitute(&best, &mut solved, &mut subtractions);
    Some(Table {
        monomials: best.iter().map(|(cells, _)| cells.clone()).collect(),
        subtractions,
        features: solved.into_iter().collect::<Option<_>>()?,
    })
}

fn repeats((cells, _): &Candidate) -> bool {
    cells.windows(2).any(|pair| pair[0] == pair[1])
}

/// Every monomial that occurs, with what its features sum.
fn candidates(k: usize, older: usize) -> Vec<Candidate> {
    let choices = (0..k - 1).combinations(older).update(|chosen| chosen.push(k - 1)).collect_vec();
    let mut found = BTreeMap::<Vec<usize>, Sums>::new();
    for (pattern, ranks) in patterns(k).enumerate() {
        for chosen in &choices {
            let heights = chosen.iter().map(|&anchor| ranks[anchor]).collect_vec();
            let cell = |point: usize| {
                let column = chosen.iter().filter(|&&anchor| anchor < point).count();
                let row = heights.iter().filter(|&&height| height < ranks[point]).count();
                column * (chosen.len() + 1) + row
            };
            let cells = (0..k).filter(|point| !chosen.contains(point)).map(cell).sorted();
            let cells = cells.collect_vec();
            // The kernels can draw two points from one cell, once in a monomial.
            if cells.iter().unique().count() + 1 >= cells.len() {
                let sums = found.entry(cells).or_insert(vec![vec![]; factorial(chosen.len())]);
                sums[index(&heights)].push(pattern);
            }
        }
    }
    found.into_iter().collect()
}

/// The one pattern of `sum` that is still unknown, if there is just one.
fn pivot(sum: &[usize], solved: &[Option<usize>]) -> Option<usize> {
    sum.iter().copied().filter(|&pattern| solved[pattern].is_none()).exactly_one().ok()
}

/// Solves every pattern that substitution can reach, and notes the steps.
fn substitute(
    chosen: &[&Candidate],
    solved: &mut [Option<usize>],
    steps: &mut Vec<(usize, usize)>,
) {
    let mut progress = true;
    while std::mem::take(&mut progress) {
        for (feature, sum) in chosen.iter().flat_map(|(_, sums)| sums).enumerate() {
            if let Some(pattern) = pivot(sum, solved) {
                steps.extend(sum.iter().filter_map(|&known| Some((feature, solved[known]?))));
                solved[pattern] = Some(feature);
                progress = true;
            }
        }
    }
}

/// Greedily takes the offered monomial that solves the most patterns, until all are solved. A
/// repeated cell costs the kernels more, and is the last resort.
fn select<'a>(k: usize, offered: &[&'a Candidate]) -> Option<Vec<&'a Candidate>> {
    let (mut chosen, mut solved) = (vec![], vec![None; factorial(k)]);
    while solved.contains(&None) {
        let merit = |candidate: &'a Candidate| {
            let gain = candidate.1.iter().filter_map(|sum| pivot(sum, &solved)).count();
            (gain > 0).then_some(((!repeats(candidate), gain), candidate))
        };
        let (_, next) =
            offered.iter().copied().filter_map(merit).max_by_key(|&(merit, _)| merit)?;
        chosen.push(next);
        substitute(&chosen, &mut solved, &mut vec![]);
    }
    Some(chosen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_few_anchors_are_found_out() {
        assert!(derive(5, 1).is_none());
        assert!(derive(5, 2).is_some_and(|t| t.features.iter().all_unique()));
    }
}
