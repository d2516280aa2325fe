//! One sum over all windows, and the rounding that every way to take it must share.

use wide::f64x2;

use super::events::Moves;
use super::ids::EventGroups;
use crate::measure::formula::Sum;

/// One sum over all windows.
#[derive(Clone, Copy)]
pub struct SumPass<'a> {
    pub sum: &'a Sum,
    pub groups: EventGroups<'a>,
    pub moves: Moves<'a>,
    pub pivots: &'a [f64],
    pub has_one_pivot: bool,
}

/// As much of a term as its sum keeps.
#[inline(always)]
pub fn kept(term: f64, are_weights: bool) -> f64 {
    if are_weights { term } else { coarsened(term) }
}

/// The term of a count, without its bits below 2^-52. Only a term below 1 has any.
#[inline(always)]
pub fn coarsened(term: f64) -> f64 {
    let size = if term.abs() < 1.0 { (term.abs() + 1.0) - 1.0 } else { term.abs() };
    size.copysign(term)
}

/// Cuts a term into a multiple of the unit in the last place of `cutter`, and the rest.
#[inline(always)]
pub fn cut(term: f64, cutter: f64) -> f64x2 {
    let high = (term + cutter) - cutter;
    f64x2::from([high, term - high])
}

#[inline(always)]
pub fn joined(parts: f64x2) -> f64 {
    let [high, low] = parts.to_array();
    high + low
}
