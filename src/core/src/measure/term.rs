//! What one count adds to a sum.

use std::any::Any;
use std::sync::LazyLock;

use gpe_exec::Isa;

use super::exact::{Amount, ExactSum};
use super::math::{ln, zip};

/// A term for each count of 16 bits.
pub type Table = [f64; 1 << 16];

/// What a term depends on beside its count.
#[derive(Clone, Copy)]
pub enum Pivot {
    Nothing,
    /// The sum of all counts.
    Total,
    /// Any unit of counts. The term grows as the count to this power, so the unit is 1 while that
    /// stays in range, and else the largest count, or a power of two below it.
    Unit(f64),
}

/// A function of a count that is 0 at 0. A sum of terms is at most 64 times the total, or times the
/// power of the total that [`Pivot::Unit`] states.
pub trait Term: Copy + PartialEq + Send + Sync + 'static {
    /// Mark it `#[inline(always)]`, and it is vectorised for the instruction set in use.
    fn of<const N: usize>(self, counts: [f64; N], pivots: [f64; N]) -> [f64; N];

    fn pivot(self) -> Pivot {
        Pivot::Nothing
    }

    /// Its table, if all calls share one.
    fn shared_table(self) -> Option<&'static Table> {
        None
    }
}

/// A [`Term`] with its type erased.
pub trait AnyTerm: Any + Send + Sync {
    fn two(&self, counts: [f64; 2], pivot: f64) -> [f64; 2];
    /// Replaces counts by their terms. The `pivots` repeat.
    fn map(&self, isa: Isa, counts: &mut [[f64; 8]], pivots: &[[f64; 8]]);
    /// The exact sum of the terms of `counts`, rounded once.
    fn sum(&self, isa: Isa, counts: &[f64], pivot: f64) -> f64;
    fn pivot(&self) -> Pivot;
    fn shared_table(&self) -> Option<&'static Table>;
    fn equals(&self, other: &dyn AnyTerm) -> bool;

    fn one(&self, count: f64, pivot: f64) -> f64 {
        self.two([count; 2], pivot)[0]
    }

    /// The terms of the counts from 0 on.
    fn fill(&self, isa: Isa, pivot: f64, terms: &mut [[f64; 8]]) {
        (0..)
            .zip(terms.as_flattened_mut())
            .for_each(|(count, term): (i64, _)| *term = count as f64);
        self.map(isa, terms, &[[pivot; 8]]);
    }
}

impl<T: Term> AnyTerm for T {
    fn two(&self, counts: [f64; 2], pivot: f64) -> [f64; 2] {
        self.of(counts, [pivot; 2])
    }

    fn map(&self, isa: Isa, counts: &mut [[f64; 8]], pivots: &[[f64; 8]]) {
        isa.vectorize(
            #[inline(always)]
            || {
                let mut pivots = pivots.iter().copied().cycle();
                for counts in counts.chunks_mut(2) {
                    // This keeps the compiler from vectorising across chunks too, by shuffles.
                    std::hint::black_box(());
                    let last = counts.len() - 1;
                    let pivots = [pivots.next(), pivots.next()].map(Option::unwrap_or_default);
                    let both = [counts[0], counts[last]];
                    let terms = self.of::<16>(bytemuck::cast(both), bytemuck::cast(pivots));
                    let [first, second]: [[f64; 8]; 2] = bytemuck::cast(terms);
                    counts[last] = second;
                    counts[0] = first;
                }
            },
        );
    }

    fn sum(&self, isa: Isa, counts: &[f64], pivot: f64) -> f64 {
        if matches!(Term::pivot(*self), Pivot::Total)
            && let Some(sum) = sum_in_two_floats(*self, isa, counts, pivot)
        {
            return sum;
        }
        let mut sum = ExactSum::default();
        counts.iter().for_each(|&count| sum.add(Amount::of(self.one(count, pivot), 0)));
        sum.read().float(0)
    }

    fn pivot(&self) -> Pivot {
        Term::pivot(*self)
    }

    fn shared_table(&self) -> Option<&'static Table> {
        Term::shared_table(*self)
    }

    fn equals(&self, other: &dyn AnyTerm) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

/// The exact sum of the terms of `counts`, whose pivot is their `total`, if two floats can hold it.
///
/// Adding and subtracting `3 b`, for a power of two `b`, rounds a number up to `b` to a multiple of
/// `2^-51 b`. Sums of such multiples are exact up to `4 b`. So each term is cut into such a multiple
/// and a rest, and the rests must be such multiples for a bound of their own.
fn sum_in_two_floats(term: impl Term, isa: Isa, counts: &[f64], total: f64) -> Option<f64> {
    let high_bound = 64.0 * (total.ceil() as u64).checked_next_power_of_two()? as f64;
    let low_bound = high_bound * f64::EPSILON * counts.len().next_power_of_two() as f64;
    let (high_cutter, low_cutter) = (3.0 * high_bound, 3.0 * low_bound);
    isa.vectorize(
        #[inline(always)]
        || {
            // The multiples are added as integers, which the compiler may do in any order.
            let (mut highs, mut lows, mut lost) = (0i64, 0i64, 0);
            let units = |shifted: f64, cutter: f64| {
                (shifted.to_bits() as i64).wrapping_sub(cutter.to_bits() as i64)
            };
            // Two short loops overlap better than one with a long chain of steps.
            let mut terms = [0.0; 256];
            for counts in counts.chunks(terms.len()) {
                for (own, &count) in terms.iter_mut().zip(counts) {
                    [*own] = term.of([count], [total]);
                }
                for &own in &terms[..counts.len()] {
                    let high = own + high_cutter;
                    let rest = own - (high - high_cutter);
                    let low = rest + low_cutter;
                    highs = highs.wrapping_add(units(high, high_cutter));
                    lows = lows.wrapping_add(units(low, low_cutter));
                    lost |= (rest - (low - low_cutter)).abs().to_bits();
                }
            }
            let value = |units: i64, bound: f64| units as f64 * (2.0 * f64::EPSILON * bound);
            (lost == 0).then_some(value(highs, high_bound) + value(lows, low_bound))
        },
    )
}

/// A table whose first `counts` entries are filled.
pub fn table(term: &dyn AnyTerm, isa: Isa, pivot: f64, counts: usize) -> Box<Table> {
    let mut table: Box<Table> = vec![0.0; 1 << 16].try_into().expect("it has the type's length");
    term.fill(isa, pivot, &mut table.as_chunks_mut().0[..counts.div_ceil(8)]);
    table
}

/// `c ln c`.
#[derive(Clone, Copy, PartialEq)]
pub struct CLogC;

impl Term for CLogC {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], _: [f64; N]) -> [f64; N] {
        zip(counts, ln(counts), |count, ln| count * ln)
    }

    fn shared_table(self) -> Option<&'static Table> {
        static TABLE: LazyLock<Box<Table>> =
            LazyLock::new(|| table(&CLogC, Isa::Portable, 1.0, 1 << 16));
        Some(&TABLE)
    }
}

/// 1 for an outcome that occurs.
#[derive(Clone, Copy, PartialEq)]
pub struct Occurs;

impl Term for Occurs {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], _: [f64; N]) -> [f64; N] {
        zip(counts, counts, |count, _| if count > 0.0 { 1.0 } else { 0.0 })
    }
}
