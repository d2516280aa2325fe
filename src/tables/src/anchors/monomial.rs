//! The monomials to choose from, and the decode of those that are chosen.

use std::collections::BTreeMap;

use gpe_patterns::{factorial, index, patterns};
use itertools::Itertools;

/// The committed list of each order. A line has the cells of one monomial.
const LISTS: [&str; 6] = [
    include_str!("../../lists/anchors_2.txt"),
    include_str!("../../lists/anchors_3.txt"),
    include_str!("../../lists/anchors_4.txt"),
    include_str!("../../lists/anchors_5.txt"),
    include_str!("../../lists/anchors_6.txt"),
    include_str!("../../lists/anchors_7.txt"),
];

/// The fewest anchors beside the mover with which cells determine the counts of an order.
pub fn older_anchors(order: usize) -> usize {
    [0, 1, 1, 2, 2, 3][order - 2]
}

/// A product of cell counts.
pub struct Monomial {
    /// In ascending order.
    pub cells: Vec<usize>,
    /// For each shape, the patterns that its feature sums, with repeats.
    pub sums: Vec<Vec<usize>>,
}

impl Monomial {
    /// The place of the cell that it draws two points from, if there is one.
    pub fn repeated(&self) -> Option<usize> {
        self.cells.windows(2).position(|pair| pair[0] == pair[1])
    }
}

/// Every monomial of an order that the kernels can form.
pub fn monomials(order: usize) -> Vec<Monomial> {
    let older = (0..order - 1).combinations(older_anchors(order));
    let choices = older.update(|chosen| chosen.push(order - 1)).collect_vec();
    let mut found = BTreeMap::new();
    for (pattern, ranks) in patterns(order).enumerate() {
        for chosen in &choices {
            let heights = chosen.iter().map(|&anchor| ranks[anchor]).collect_vec();
            let cell = |point: usize| {
                let column = chosen.iter().filter(|&&anchor| anchor < point).count();
                let row = heights.iter().filter(|&&height| height < ranks[point]).count();
                column * (chosen.len() + 1) + row
            };
            let cells = (0..order).filter(|point| !chosen.contains(point)).map(cell).sorted();
            let cells = cells.collect_vec();
            // The kernels can draw two points from one cell, once in a monomial.
            if cells.iter().dedup().count() + 1 >= cells.len() {
                let sums =
                    found.entry(cells).or_insert_with(|| vec![vec![]; factorial(chosen.len())]);
                sums[index(&heights)].push(pattern);
            }
        }
    }
    found.into_iter().map(|(cells, sums)| Monomial { cells, sums }).collect()
}

/// Those of `all` monomials that the committed list names. Lines that start with `#` are comments.
pub fn committed(order: usize, all: &[Monomial]) -> Vec<&Monomial> {
    let find = |line: &str| {
        let cells = line.split(' ').map(|cell| cell.parse().unwrap_or(usize::MAX)).collect_vec();
        let found = all.iter().find(|monomial| monomial.cells == cells);
        found.unwrap_or_else(|| panic!("order {order} has no monomial `{line}`"))
    };
    LISTS[order - 2].lines().filter(|line| !line.starts_with('#')).map(find).collect()
}

/// How far substitution has come. Feature `m * shapes + s` is monomial `m` with the shape `s`.
pub struct Substitution {
    /// The feature that holds the count of each pattern, once the subtractions are done.
    pub solved: Vec<Option<usize>>,
    /// `(a, b)` means `feature[a] -= feature[b]`, in this order.
    pub subtractions: Vec<(usize, usize)>,
}

impl Substitution {
    pub fn new(order: usize) -> Self {
        Self { solved: vec![None; factorial(order)], subtractions: vec![] }
    }

    /// The one pattern of `sum` that is still unknown, if there is just one.
    pub fn pivot(&self, sum: &[usize]) -> Option<usize> {
        sum.iter().copied().filter(|&pattern| self.solved[pattern].is_none()).exactly_one().ok()
    }

    /// Solves every further pattern that the `chosen` monomials can reach.
    pub fn extend(&mut self, chosen: &[&Monomial]) {
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for (feature, sum) in chosen.iter().flat_map(|monomial| &monomial.sums).enumerate() {
                if let Some(pattern) = self.pivot(sum) {
                    let known = sum.iter().filter_map(|&known| self.solved[known]);
                    self.subtractions.extend(known.map(|known| (feature, known)));
                    self.solved[pattern] = Some(feature);
                    progress = true;
                }
            }
        }
    }
}
