//! Outputs that also take the few patterns that occur, since k! is out of reach for high orders.

use crate::Count;
use crate::measure::{Evaluator, shannon};
use crate::output::{Counts, Output};

/// An output for classical patterns.
pub trait SparseOutput: Output {
    /// Writes the result of one window, from its patterns in ascending order and their counts.
    fn write_sparse(&self, entries: &[(u64, u64)], out: &mut [Self::Item]);

    /// The measure and its results, unless the results are counts.
    fn as_measure<'a>(&self, out: &'a mut [Self::Item]) -> Option<(&Evaluator, &'a mut [f64])>;
}

impl SparseOutput for Evaluator {
    fn write_sparse(&self, entries: &[(u64, u64)], out: &mut [f64]) {
        out[0] = match self.shannon() {
            Some(scale) => shannon::of_unordered(scale, entries.iter().map(|&(_, count)| count)),
            None => self.of_weights(entries.iter().map(|&(code, count)| (code, count as f64))),
        };
    }

    fn as_measure<'a>(&self, out: &'a mut [f64]) -> Option<(&Evaluator, &'a mut [f64])> {
        Some((self, out))
    }
}

impl<T: Count> SparseOutput for Counts<T> {
    fn write_sparse(&self, entries: &[(u64, u64)], out: &mut [T]) {
        out.fill(T::narrow(0));
        entries.iter().for_each(|&(code, count)| out[code as usize] = T::narrow(count.into()));
    }

    fn as_measure<'a>(&self, _: &'a mut [T]) -> Option<(&Evaluator, &'a mut [f64])> {
        None
    }
}
