//! From features to counts: sparse Gaussian elimination in wrapping arithmetic.
//!
//! Pivots are picked by Markowitz's rule, so that few entries fill in. Every pivot is odd, and so
//! has an inverse modulo 2^64 and modulo each lower power of two.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::graph::{Graph, Id};

/// A feature's value, and the coefficient of each unknown count in it.
#[derive(Clone)]
pub struct Equation {
    pub value: Id,
    pub coefficients: BTreeMap<usize, i64>,
}

impl Equation {
    pub fn new(value: Id, coefficients: impl IntoIterator<Item = i64>) -> Self {
        let nonzero = coefficients.into_iter().enumerate().filter(|&(_, c)| c != 0);
        Self { value, coefficients: nonzero.collect() }
    }
}

/// The value of each unknown, from as many equations, whose determinant must be odd.
pub fn solve(graph: &mut Graph, mut open: Vec<Equation>, random: &mut Rng) -> Vec<Id> {
    let (count, mut eliminated) = (open.len(), vec![]);
    while let Some((row, unknown)) = pivot(&open, count, random) {
        let mut pivot = open.swap_remove(row);
        let inverse = inverse(pivot.coefficients.remove(&unknown).expect("it is the pivot"));
        for other in &mut open {
            let Some(own) = other.coefficients.remove(&unknown) else { continue };
            let factor = own.wrapping_mul(inverse).wrapping_neg();
            other.value = plus(graph, other.value, factor, pivot.value);
            for (&column, &coefficient) in &pivot.coefficients {
                let entry = other.coefficients.entry(column).or_default();
                *entry = entry.wrapping_add(factor.wrapping_mul(coefficient));
            }
            other.coefficients.retain(|_, coefficient| *coefficient != 0);
        }
        eliminated.push((unknown, inverse, pivot));
    }
    assert!(open.is_empty(), "the determinant is even");
    let mut values = vec![None; count];
    for (unknown, inverse, Equation { mut value, coefficients }) in eliminated.into_iter().rev() {
        for (known, coefficient) in coefficients {
            let known = values[known].expect("it was eliminated later");
            value = plus(graph, value, coefficient.wrapping_neg(), known);
        }
        values[unknown] = Some(times(graph, inverse, value));
    }
    values.into_iter().flatten().collect()
}

/// The equation and the unknown whose elimination adds the fewest entries. A pivot other than 1 or
/// -1 is the last resort, since it costs multiplications. Chance breaks ties.
fn pivot(open: &[Equation], count: usize, random: &mut Rng) -> Option<(usize, usize)> {
    let mut heights = vec![0; count];
    open.iter().flat_map(|row| row.coefficients.keys()).for_each(|&unknown| heights[unknown] += 1);
    let entries = open.iter().enumerate().flat_map(|(row, Equation { coefficients, .. })| {
        let (odd, heights) = (coefficients.iter().filter(|(_, c)| *c & 1 == 1), &heights);
        odd.map(move |(&unknown, &c)| {
            let fill = (coefficients.len() - 1) * (heights[unknown] - 1);
            ((c.unsigned_abs() != 1, fill, c != 1), row, unknown)
        })
    });
    entries
        .min_by_key(|&(merit, ..)| (merit, random.u8(..)))
        .map(|(_, row, unknown)| (row, unknown))
}

/// By Newton's iteration, which doubles the number of correct bits. An odd number has three.
fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(x))))
}

fn times(graph: &mut Graph, factor: i64, value: Id) -> Id {
    match factor {
        1 => value,
        2 => graph.call("add", &[value, value]),
        -1 => {
            let zero = graph.constant(0);
            graph.call("sub", &[zero, value])
        }
        _ => {
            let factor = graph.constant(factor as u64);
            graph.call("mul", &[value, factor])
        }
    }
}

/// `sum + factor * value`.
pub fn plus(graph: &mut Graph, sum: Id, factor: i64, value: Id) -> Id {
    let term = times(graph, factor.wrapping_abs(), value);
    graph.call(if factor < 0 { "sub" } else { "add" }, &[sum, term])
}
