//! The sums of a single window of counts. Nothing will leave it, so no term has to be kept.

use gpe_exec::Isa;

use super::pass::{SumPass, coarsened};
use crate::measure::exact::{Amount, ExactSum};
use crate::measure::formula::Sum;

/// The sum of `pass` over its first window, whose events have these `counts`.
pub fn sum(
    isa: Isa,
    SumPass { sum, groups, moves, pivots, .. }: SumPass,
    counts: &[Amount],
) -> f64 {
    let mut own = vec![0; groups.places.next_multiple_of(8)];
    moves.window(0).for_each(|i| own[groups.ids[i] as usize] += counts[i].mantissa);
    own[0] = 0;
    let mut values: Vec<_> = own.into_iter().map(|count| count as f64).collect();
    let Some(term) = sum.term() else { return values.into_iter().fold(0.0, f64::max) };
    term.map(isa, values.as_chunks_mut().0, &[[pivots[0]; 8]]);
    let (mut total, mut last) = (ExactSum::default(), 0.0);
    for term in values.into_iter().map(coarsened) {
        let factor =
            if let Sum::Links(..) = sum { std::mem::replace(&mut last, term) } else { 1.0 };
        total.add(Amount::of(term * factor, 0));
    }
    total.read().float(0)
}
