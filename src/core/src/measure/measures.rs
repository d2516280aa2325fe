//! The measures of one count, and the sums that they share.

use std::ops::Range;

use gpe_exec::Isa;
use serde::Deserialize;

use super::formula::{AnyFormula, MOST_SUMS, Most, Scale, Sum, WindowTotals};
use super::formulas::{MEASURES, Maker};
use super::math;
use super::outcomes::Outcomes;
use super::term::Pivot;
use crate::error::{Error, Result, named, require};

/// A measure and its unit.
#[derive(Clone, Debug, Deserialize)]
pub struct Measure {
    /// Its name, such as "shannon".
    pub kind: String,
    /// The order of a Renyi or Tsallis entropy.
    pub q: Option<f64>,
    /// Whether the result is divided by the most that it can be.
    pub normalize: bool,
    /// The base of the logarithm, for a result that is not normalised.
    pub base: f64,
}

impl Measure {
    /// The normalised measure of this name.
    pub fn named(kind: &str, q: Option<f64>) -> Self {
        Self { kind: kind.into(), q, normalize: true, base: 2.0 }
    }
}

/// The measures of one count, with each of their sums once.
pub struct Measures {
    pub outcomes: Outcomes,
    /// The first is the largest count, which is only taken if a formula or a term asks for it.
    pub sums: Vec<Sum>,
    formulas: Vec<Prepared>,
}

struct Prepared {
    formula: Box<dyn AnyFormula>,
    scale: Scale,
    sums: Vec<usize>,
}

impl Measures {
    pub fn new<'a>(
        measures: impl Iterator<Item = &'a Measure>,
        outcomes: Outcomes,
    ) -> Result<Self> {
        let (mut sums, mut formulas) = (vec![Sum::Largest], vec![]);
        for &Measure { ref kind, q, normalize, base } in measures {
            let formula = match (named("measure", kind, MEASURES)?, q) {
                (Maker::Plain(make), None) => make(outcomes),
                (Maker::OfOrder(make), Some(q)) => make(outcomes, q),
                (Maker::Plain(_), Some(q)) => Err(Error::Invalid(format!(
                    "q={q} needs measure='renyi' or 'tsallis', got measure='{kind}'"
                ))),
                (Maker::OfOrder(_), None) => Err(Error::Invalid(format!(
                    "measure='{kind}' needs its order q, such as q=2, and got none"
                ))),
            }?;
            require!(base > 1.0 && base.is_finite(), "base must be finite and above 1, got {base}");
            let (most, unit) = match formula.most() {
                Most::Nats(most) => (most, libm::log(base)),
                Most::Plain(most) => (most, 1.0),
            };
            let unit = if normalize { most } else { unit };
            let place = |sum| {
                sums.iter().position(|known| *known == sum).unwrap_or_else(|| {
                    sums.push(sum);
                    sums.len() - 1
                })
            };
            let (scale, sums) =
                (Scale { unit, most: most / unit }, formula.sums().into_iter().map(place));
            formulas.push(Prepared { sums: sums.collect(), formula, scale });
        }
        Ok(Self { outcomes, sums, formulas })
    }

    /// The number of measures.
    pub fn len(&self) -> usize {
        self.formulas.len()
    }

    /// The number of passes over the outcomes that all sums take.
    pub fn passes(&self) -> usize {
        self.sums[1..].iter().filter(|sum| !matches!(sum, Sum::OfTotal(_))).count().max(1)
    }

    /// The number of sums that are taken anew in each window whose total differs from the last.
    pub fn repeated_passes(&self) -> usize {
        self.sums.iter().filter(|sum| sum.follows_total()).count()
    }

    /// Whether a formula asks for the largest count, or a term may.
    pub fn may_need_largest(&self) -> bool {
        let mut terms = self.sums.iter().filter_map(Sum::term);
        self.wants_largest() || terms.any(|term| matches!(term.pivot(), Pivot::Unit(_)))
    }

    fn wants_largest(&self) -> bool {
        self.formulas.iter().any(|formula| formula.sums.contains(&0))
    }

    /// Writes the measure with this `index` for the `windows` of `sums`.
    pub fn finish(
        &self,
        isa: Isa,
        index: usize,
        sums: &WindowSums,
        windows: Range<usize>,
        out: &mut [f64],
    ) {
        let Prepared { formula, scale, sums: own } = &self.formulas[index];
        let totals = &sums.totals[windows.clone()];
        let of =
            move |i: usize| own.get(i).map_or(totals, |&sum| &sums.values[sum][windows.clone()]);
        let totals = sums.shared.map_or(WindowTotals::Each(totals), WindowTotals::Shared);
        formula.finish(isa, *scale, totals, std::array::from_fn::<_, MOST_SUMS, _>(of), out);
    }
}

/// The total and each sum of some windows. All lists have one length, a multiple of 8.
#[derive(Default)]
pub struct WindowSums {
    pub totals: Vec<f64>,
    /// Their one value, if they are known to have it.
    pub shared: Option<f64>,
    pub values: Vec<Vec<f64>>,
    pub pivots: Vec<f64>,
    /// How many of the first pivots are known to be 1.
    ones: usize,
}

impl WindowSums {
    /// Makes room. What the lists hold has no meaning.
    pub fn resize(&mut self, measures: &Measures, windows: usize) {
        if self.values.len() < measures.sums.len() {
            self.values.resize(measures.sums.len(), vec![]);
        }
        for list in [&mut self.totals, &mut self.pivots].into_iter().chain(&mut self.values) {
            list.resize(windows.next_multiple_of(8), 0.0);
        }
        self.ones = self.ones.min(self.pivots.len());
    }

    /// Fills `pivots`, and returns the one that the `wanted` windows share, if they do.
    ///
    /// A unit is 1 for totals up to `most(power)`. The largest counts must be known for the others,
    /// whose sums may take `room` bits if a steadier unit is worth that.
    pub fn set_pivots(
        &mut self,
        pivot: Pivot,
        (most, room): (impl Fn(f64) -> f64, u32),
        wanted: Range<usize>,
    ) -> Option<f64> {
        let ones = std::mem::take(&mut self.ones);
        match pivot {
            Pivot::Nothing => {
                // No term reads them, but one may divide by them.
                self.pivots[ones..].fill(1.0);
                self.ones = self.pivots.len();
                return Some(1.0);
            }
            Pivot::Total => self.pivots.copy_from_slice(&self.totals),
            Pivot::Unit(power) => {
                let (most, windows) = (most(power), self.totals.iter().zip(&self.values[0]));
                // It changes seldom, and only with the leading bit of the total or the largest count.
                let mut last = ([0; 2], None);
                for (pivot, (&total, &largest)) in self.pivots.iter_mut().zip(windows) {
                    if total <= most || largest < f64::MIN_POSITIVE {
                        *pivot = 1.0;
                        continue;
                    }
                    let exponents = [total, largest].map(|value| (value.to_bits() >> 52) as i32);
                    if exponents != last.0 {
                        last = (exponents, steady_unit(exponents.map(|e| e - 1023), power, room));
                    }
                    *pivot = last.1.unwrap_or(largest);
                }
            }
        }
        common(&self.pivots[wanted])
    }

    /// Whether the largest counts are needed, by the same rule.
    pub fn need_largest(
        &self,
        measures: &Measures,
        most: impl Fn(f64) -> f64,
        wanted: Range<usize>,
    ) -> bool {
        let passes = |sum: &Sum| match sum.term().map(|term| term.pivot()) {
            Some(Pivot::Unit(power)) => {
                let most = most(power);
                self.totals[wanted.clone()].iter().fold(false, |any, &total| any | (total > most))
            }
            _ => false,
        };
        measures.wants_largest() || measures.sums.iter().any(passes)
    }
}

/// The power of two up to the largest count, on the coarsest grid that keeps a sum within `room` bits.
fn steady_unit([total, largest]: [i32; 2], power: f64, room: u32) -> Option<f64> {
    let step = (f64::from(room as i32 - total.max(0) - 1) / (power - 1.0)) as i32;
    (step > 0 && largest >= 0).then(|| libm::scalbn(1.0, largest - largest % step))
}

/// The value of all `values`, if they have one.
pub fn common(values: &[f64]) -> Option<f64> {
    values.first().copied().filter(|&first| values.iter().fold(true, |all, &v| all & (v == first)))
}

/// The largest total whose counts and shares stay in range when raised to `power`, or 0 for none.
pub fn most_for_floats(outcomes: Outcomes, power: f64) -> f64 {
    Some(math::exp([600.0 / power])[0]).filter(|&most| outcomes.count as f64 <= most).unwrap_or(0.0)
}
