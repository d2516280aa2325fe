//! What a measure has to say of itself: which sums it is made of, and how.
//!
//! From that alone it gets table look-ups in vector lanes, and updates in constant time.

use gpe_exec::Isa;

use super::grouping::Grouping;
use super::term::{AnyTerm, Pivot, Term};
use crate::error::Result;

/// The most sums in one formula.
pub const MOST_SUMS: usize = 3;

/// A number that is taken from the counts of a window.
pub enum Sum {
    /// The sum of a term over the outcomes, or over their groups.
    Terms(Option<&'static Grouping>, Box<dyn AnyTerm>),
    /// The sum of the products of the terms of each two consecutive groups.
    Links(&'static Grouping, Box<dyn AnyTerm>),
    /// The term of the total.
    OfTotal(Box<dyn AnyTerm>),
    /// The largest count.
    Largest,
}

impl Sum {
    pub fn of(term: impl Term) -> Self {
        Self::Terms(None, Box::new(term))
    }

    pub fn grouped(grouping: &'static Grouping, term: impl Term) -> Self {
        Self::Terms(Some(grouping), Box::new(term))
    }

    pub fn of_total(term: impl Term) -> Self {
        Self::OfTotal(Box::new(term))
    }

    pub fn term(&self) -> Option<&dyn AnyTerm> {
        match self {
            Self::Terms(_, term) | Self::Links(_, term) | Self::OfTotal(term) => Some(&**term),
            Self::Largest => None,
        }
    }

    /// Whether the term of every outcome changes with the total.
    pub fn follows_total(&self) -> bool {
        matches!(self, Self::Terms(_, term) if matches!(term.pivot(), Pivot::Total))
    }

    pub fn grouping(&self) -> Option<&'static Grouping> {
        match *self {
            Self::Terms(grouping, _) => grouping,
            Self::Links(grouping, _) => Some(grouping),
            Self::OfTotal(_) | Self::Largest => None,
        }
    }
}

impl PartialEq for Sum {
    fn eq(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.grouping().map(std::ptr::from_ref) == other.grouping().map(std::ptr::from_ref)
            && self.term().zip(other.term()).is_none_or(|(own, other)| own.equals(other))
    }
}

/// The most that a measure can be.
#[derive(Clone, Copy)]
pub enum Most {
    /// A logarithm, in nats, which the caller may want to another base.
    Nats(f64),
    Plain(f64),
}

/// A measure of the shares of outcomes. Multiplying all counts by one factor must not change it.
pub trait Formula: Send + Sync + 'static {
    /// At most [`MOST_SUMS`].
    fn sums(&self) -> Vec<Sum>;

    fn most(&self) -> Most;

    /// The measure over `unit`, for a positive `total`. Mark it `#[inline(always)]`.
    fn value(&self, total: f64, sums: [f64; MOST_SUMS], unit: f64) -> f64;
}

/// What a raw value is divided by, and the most that the result can be.
#[derive(Clone, Copy)]
pub struct Scale {
    pub unit: f64,
    pub most: f64,
}

/// The totals of some windows.
#[derive(Clone, Copy)]
pub enum WindowTotals<'a> {
    /// What a formula computes from this alone, such as a quotient, is computed once.
    Shared(f64),
    Each(&'a [f64]),
}

/// A formula, or why its arguments do not suit the outcomes.
pub type NewFormula = Result<Box<dyn AnyFormula>>;

/// A [`Formula`] with its type erased.
pub trait AnyFormula: Formula {
    /// The result of each window: NaN where the total is 0.
    fn finish(
        &self,
        isa: Isa,
        scale: Scale,
        totals: WindowTotals,
        sums: [&[f64]; MOST_SUMS],
        out: &mut [f64],
    );
}

impl<F: Formula> AnyFormula for F {
    fn finish(
        &self,
        isa: Isa,
        scale: Scale,
        totals: WindowTotals,
        sums: [&[f64]; MOST_SUMS],
        out: &mut [f64],
    ) {
        isa.vectorize_up_to_avx2(
            #[inline(always)]
            || {
                let [a, b, c] = sums;
                let windows = out.iter_mut().zip(a.iter().zip(b).zip(c));
                match totals {
                    WindowTotals::Shared(total) => {
                        for (out, ((&a, &b), &c)) in windows {
                            *out = result(self, scale, total, [a, b, c]);
                        }
                    }
                    WindowTotals::Each(totals) => {
                        for ((out, ((&a, &b), &c)), &total) in windows.zip(totals) {
                            *out = result(self, scale, total, [a, b, c]);
                        }
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn result(formula: &impl Formula, scale: Scale, total: f64, sums: [f64; MOST_SUMS]) -> f64 {
    // Rounding must not leave the range or give -0.0, and every NaN has the same bits.
    let value = formula.value(total, sums, scale.unit);
    let value = if value > 0.0 { value } else { 0.0 };
    let value = if value < scale.most { value } else { scale.most };
    if total > 0.0 { value } else { f64::NAN }
}
