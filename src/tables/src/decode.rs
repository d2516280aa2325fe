//! From features to counts: sparse Gaussian elimination in wrapping arithmetic.
//!
//! Pivots are picked by Markowitz's rule, so that few entries fill in. Every pivot is odd, and so
//! has an inverse modulo 2^64 and modulo each lower power of two.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::graph::{Graph, Id};

/// The decodes from which the build picks the one for straight code.
pub const DECODE_TRIES: u64 = 32;

/// The coefficient of each unknown in a feature, without those that are zero.
pub type Equation = BTreeMap<usize, i64>;

/// The equation with these `coefficients`.
pub fn equation(coefficients: impl IntoIterator<Item = i64>) -> Equation {
    coefficients.into_iter().enumerate().filter(|&(_, own)| own != 0).collect()
}

/// A multiple of one value.
pub struct Multiple {
    pub source: usize,
    pub factor: i64,
}

/// `values[target] = scale * (values[target] + the terms)`.
pub struct DecodeUpdate {
    pub target: usize,
    pub terms: Vec<Multiple>,
    pub scale: i64,
}

/// Updates that turn the value of each equation into that of an unknown, in place.
pub struct Decode {
    pub updates: Vec<DecodeUpdate>,
    /// Where each unknown is in the end.
    pub places: Vec<usize>,
}

impl Decode {
    /// Chance breaks ties between pivots, and so each `seed` gives a slightly different decode.
    ///
    /// # Panics
    ///
    /// Unless the determinant of `equations` is odd.
    pub fn new(mut equations: Vec<Equation>, seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let mut taken_out = Vec::from_iter(equations.iter().map(|_| vec![]));
        let mut places = vec![0; equations.len()];
        let mut updates = vec![];
        let mut eliminated = vec![];
        while let Some((row, unknown)) = pivot(&equations, random) {
            let mut rest = std::mem::take(&mut equations[row]);
            let scale = inverse(rest.remove(&unknown).expect("it is the pivot"));
            for (other, terms) in equations.iter_mut().zip(&mut taken_out) {
                let Some(own) = other.remove(&unknown) else { continue };
                let factor = own.wrapping_mul(scale).wrapping_neg();
                terms.push(Multiple { source: row, factor });
                for (&column, &coefficient) in &rest {
                    let entry = other.entry(column).or_default();
                    *entry = entry.wrapping_add(factor.wrapping_mul(coefficient));
                }
                other.retain(|_, coefficient| *coefficient != 0);
            }
            places[unknown] = row;
            let terms = std::mem::take(&mut taken_out[row]);
            updates.push(DecodeUpdate { target: row, terms, scale: 1 });
            eliminated.push((row, rest, scale));
        }
        assert!(eliminated.len() == places.len(), "the determinant is even");
        for (target, rest, scale) in eliminated.into_iter().rev() {
            let term = |(known, coefficient): (usize, i64)| Multiple {
                source: places[known],
                factor: coefficient.wrapping_neg(),
            };
            updates.push(DecodeUpdate {
                target,
                terms: rest.into_iter().map(term).collect(),
                scale,
            });
        }
        updates.retain(|update| !update.terms.is_empty() || update.scale != 1);
        Self { updates, places }
    }

    /// The one of so many `tries` that takes the fewest operations for the unknowns from
    /// `first_wanted` on. They differ by a few percent.
    pub fn cheapest(equations: &[Equation], first_wanted: usize, tries: u64) -> Self {
        let operations = |decode: &Self| {
            let mut graph = Graph::default();
            let values = (0..equations.len()).map(|index| graph.sum(index)).collect();
            let counts = decode.expressions(&mut graph, values);
            graph
                .closure(&counts[first_wanted..])
                .into_iter()
                .filter_map(|id| graph.method(id))
                .count()
        };
        let decodes = (0..tries).map(|seed| Self::new(equations.to_vec(), seed));
        decodes.min_by_key(operations).expect("there is a try")
    }

    /// The expression of each unknown, given that of each equation's value.
    pub fn expressions(&self, graph: &mut Graph, mut values: Vec<Id>) -> Vec<Id> {
        for &DecodeUpdate { target, ref terms, scale } in &self.updates {
            let add = |sum, term: &Multiple| graph.plus(sum, term.factor, values[term.source]);
            let sum = terms.iter().fold(values[target], add);
            values[target] = graph.times(scale, sum);
        }
        self.places.iter().map(|&place| values[place]).collect()
    }
}

/// The equation and the unknown whose elimination adds the fewest entries. A pivot other than 1 or
/// -1 is the last resort, since it costs multiplications.
fn pivot(equations: &[Equation], random: &mut Rng) -> Option<(usize, usize)> {
    let mut heights = vec![0; equations.len()];
    equations.iter().flat_map(Equation::keys).for_each(|&unknown| heights[unknown] += 1);
    let mut best = None;
    for (row, equation) in equations.iter().enumerate() {
        for (&unknown, &coefficient) in equation.iter().filter(|(_, own)| *own & 1 == 1) {
            let fill = (equation.len() - 1) * (heights[unknown] - 1);
            let merit = (coefficient.unsigned_abs() != 1, fill, coefficient != 1, random.u8(..));
            if best.is_none_or(|(best, _)| merit < best) {
                best = Some((merit, (row, unknown)));
            }
        }
    }
    best.map(|(_, pivot)| pivot)
}

/// By Newton's iteration, which doubles the number of correct bits. An odd number has three.
fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(x))))
}
