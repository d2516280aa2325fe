//! The basis of the corner-tree entropy. Users' values depend on it, so it must never change.
//!
//! The rule: write a tree as the (parent, direction) of each vertex after the root, with parents
//! first and NE < NW < SE < SW. Go through all such lists in lexicographic order. Keep a tree if
//! its occurrences in the patterns of its own size are independent of those of the trees already
//! kept.
//!
//! Order 7 takes a dense elimination on 2,323 rows of 5,040, so the result is stored as text, and a
//! test derives it again.

use super::tree::{NAMES, Tree};

const STORED: &str = include_str!("corner_basis.txt");

/// The trees of order `k`, and the longest series on which their counts surely sum to under 2^127.
pub fn basis(k: usize) -> (Vec<Tree>, usize) {
    let parse = |line: &str| {
        line.split(' ').try_fold(Tree::root(0), |tree, edge| {
            let (parent, name) = edge.split_at_checked(1)?;
            let direction = NAMES.iter().position(|&known| known == name)?;
            Some(tree.graft(parent.parse().ok()?, direction as u8, &Tree::root(0)))
        })
    };
    let read = || {
        let mut lines = STORED.split("order ").nth(k - 1)?.lines();
        let longest = lines.next()?.rsplit(' ').next()?.parse().ok()?;
        Some((lines.map(parse).collect::<Option<_>>()?, longest))
    };
    read().expect("the stored basis is well formed")
}

#[cfg(test)]
mod tests {
    use gpe_exec::Isa;
    use gpe_patterns::{MAX_ORDER, binomial, factorial};
    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::trees::shape::{CountedShape, Expander, first_slot};

    /// Small enough that a word holds a sum of 4,096 products.
    const PRIME: u64 = 67_108_859;

    /// The span of some rows modulo [`PRIME`], in echelon form.
    struct Span {
        /// The pattern in each column. Row `i` has its pivot, a 1, in column `i`.
        columns: Vec<usize>,
        rows: Vec<Vec<u32>>,
        /// A generic vector orthogonal to the span, by pattern: its product with a row is zero if
        /// the row is dependent, and otherwise with a chance of one in [`PRIME`].
        witness: Vec<u64>,
    }

    impl Span {
        fn new(width: usize) -> Self {
            let mut rng = fastrand::Rng::with_seed(0);
            let witness = (0..width).map(|_| rng.u64(..PRIME)).collect();
            Self { columns: (0..width).collect(), rows: Vec::new(), witness }
        }

        /// Adds `row` if it is independent, and tells whether it was.
        #[inline(always)]
        fn insert(&mut self, row: &[u64]) -> bool {
            let overlap = row.iter().zip(&self.witness).map(|(a, b)| a * b).sum::<u64>() % PRIME;
            if overlap == 0 {
                return false;
            }
            let rank = self.rows.len();
            let mut row: Vec<_> = self.columns.iter().map(|&pattern| row[pattern]).collect();
            for (i, earlier) in self.rows.iter().enumerate() {
                let factor = ((PRIME - row[i] % PRIME) % PRIME) as u32;
                if factor != 0 {
                    let pairs = row[i..].iter_mut().zip(&earlier[i..]);
                    for (a, &b) in pairs {
                        *a += u64::from(factor) * u64::from(b);
                    }
                }
            }
            let pivot = row.iter().position(|a| a % PRIME != 0).expect("the row is independent");
            let scale = inverse(row[pivot] % PRIME);
            self.rows.push(row.iter().map(|a| (a % PRIME * scale % PRIME) as u32).collect());
            self.rows.iter_mut().for_each(|row| row.swap(rank, pivot));
            self.columns.swap(rank, pivot);

            // Shift the witness along a vector that only the new row sees.
            let mut shift = vec![0; rank + 1];
            shift[rank] = ((PRIME - overlap) * scale % PRIME) as u32;
            for i in (0..rank).rev() {
                let pairs = self.rows[i][i + 1..].iter().zip(&shift[i + 1..]);
                let sum: u64 = pairs.map(|(&a, &b)| u64::from(a) * u64::from(b)).sum();
                shift[i] = ((PRIME - sum % PRIME) % PRIME) as u32;
            }
            for (&pattern, shift) in self.columns.iter().zip(shift) {
                self.witness[pattern] = (self.witness[pattern] + u64::from(shift)) % PRIME;
            }
            true
        }
    }

    fn inverse(a: u64) -> u64 {
        if a == 1 { 1 } else { (PRIME - PRIME / a) * inverse(PRIME % a) % PRIME }
    }

    /// The first way to write each tree with one more vertex, given the same for `smaller`.
    fn grown(smaller: &[Tree]) -> Vec<Tree> {
        iproduct!(smaller, 0..smaller[0].vertices().len(), 0..4)
            .map(|(tree, parent, direction)| tree.graft(parent, direction, &Tree::root(0)))
            .unique_by(|tree| tree.centred().min())
            .collect()
    }

    /// The sum of all counts is at most the sum, over the orders j, of C(n, j) times the largest
    /// coefficient of that order.
    fn longest(k: usize, basis: &[Tree], expander: &mut Expander) -> usize {
        let mut sums = vec![0; first_slot(k + 1)];
        for shape in basis.iter().map(CountedShape::plain) {
            expander.occurrences(&shape, |index| sums[first_slot(k) + index] += 1);
            expander.shorter_occurrences(&shape, |slot| sums[slot] += 1);
        }
        let fits = |n: usize| {
            let bound = (2..=k).try_fold(0u128, |bound, j| {
                let largest = sums[first_slot(j)..first_slot(j + 1)].iter().max()?;
                bound.checked_add(binomial(n, j)?.checked_mul(*largest)?)
            });
            bound.is_some_and(|bound| bound < 1 << 127)
        };
        (0..32).rev().fold(0, |n, bit| if fits(n | 1 << bit) { n | 1 << bit } else { n })
    }

    #[test]
    fn the_stored_basis_follows_its_rule() {
        let (mut text, mut ranks) = (String::new(), Vec::new());
        let (mut trees, mut expander) = (vec![Tree::root(0)], Expander::default());
        for k in 2..=MAX_ORDER {
            trees = grown(&trees);
            let (mut span, mut basis) = (Span::new(factorial(k)), trees.clone());
            basis.retain(|tree| {
                let mut row = vec![0; factorial(k)];
                expander.occurrences(&CountedShape::plain(tree), |index| row[index] += 1);
                Isa::best().vectorize(
                    #[inline(always)]
                    || span.insert(&row),
                )
            });
            ranks.push(basis.len());
            text += &format!("order {k}, lengths up to {}\n", longest(k, &basis, &mut expander));
            for tree in basis {
                let edges = tree.vertices()[1..].iter();
                text += &edges
                    .map(|v| format!("{}{}", v.parent, NAMES[v.direction as usize]))
                    .join(" ");
                text += "\n";
            }
        }
        assert_eq!(ranks, [2, 6, 23, 100, 463, 2323]);
        assert!(text.lines().eq(STORED.lines()), "the rule gives:\n{text}");
    }
}
