//! What an outcome space tells the counters of tuples.

use gpe_exec::Isa;

use super::coder::{Coder, Stretch};
use crate::driver::Variants;
use crate::input::Exact;
use crate::measure::Amount;

/// Which points form a tuple, and what it counts as. It may have variants, such as delays.
pub trait Stencil: Sync {
    fn outcomes(&self) -> usize;

    /// The comparisons for each tuple.
    fn comparisons(&self) -> usize;

    /// The variants for windows of up to `longest` points.
    fn variants(&self, _longest: usize) -> Variants {
        Variants { count: 1, are_optional: false }
    }

    /// How far the last point of a tuple is from its first.
    fn reach(&self, variant: usize) -> usize;

    /// The largest reach of a variant that fits `longest` points.
    fn farthest(&self, longest: usize) -> usize {
        self.reach(0).min(longest)
    }

    /// The outcome of the tuple that starts at each key, as far as tuples fit, and whether one of
    /// them may be [`NO_OUTCOME`](crate::sliding::NO_OUTCOME).
    fn code<'a>(
        &self,
        coder: &'a mut Coder,
        isa: Isa,
        stretch: Stretch,
        variant: usize,
    ) -> (&'a [u64], bool);

    fn is_weighted(&self) -> bool {
        false
    }

    /// Appends the weight of the tuple that starts at each value, as far as tuples fit.
    fn weigh(&self, _values: &[Exact], _variant: usize, _out: &mut Vec<Amount>) {}
}
