//! What one count adds to a sum.

use std::any::Any;
use std::sync::LazyLock;

use gpe_exec::Isa;

use super::math::{ln, ln_of_reduced, reduced, zip};
use super::series::{Changes, SummedSeries, TaylorSeries};

/// A term for each count of 16 bits.
pub type TermTable = [f64; 1 << 16];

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

    /// Replaces counts by their terms, with the bits of [`Term::of`]. The `pivots` repeat.
    fn of_all(self, isa: Isa, counts: &mut [[f64; 8]], pivots: &[[f64; 8]]) {
        sixteen_at_a_time(self, isa, counts, pivots);
    }

    fn pivot(self) -> Pivot {
        Pivot::Nothing
    }

    /// Its series around `total`, which every term has whose pivot is [`Pivot::Total`].
    /// Mark it `#[inline(always)]` too.
    fn taylor_series(self, _counts: Changes, _total: f64) -> Option<TaylorSeries> {
        None
    }

    /// Its table, if all calls share one.
    fn shared_table(self) -> Option<&'static TermTable> {
        None
    }
}

/// A [`Term`] with its type erased.
pub trait AnyTerm: Any + Send + Sync {
    fn two(&self, counts: [f64; 2], pivot: f64) -> [f64; 2];
    /// Replaces counts by their terms. The `pivots` repeat.
    fn map(&self, isa: Isa, counts: &mut [[f64; 8]], pivots: &[[f64; 8]]);
    fn pivot(&self) -> Pivot;
    /// Adds to `sums` the [`Term::taylor_series`] of all `changes`.
    fn add_series(&self, isa: Isa, changes: &[Changes], total: f64, sums: &mut SummedSeries);
    fn shared_table(&self) -> Option<&'static TermTable>;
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
        self.of_all(isa, counts, pivots);
    }

    fn pivot(&self) -> Pivot {
        Term::pivot(*self)
    }

    fn add_series(&self, isa: Isa, changes: &[Changes], total: f64, sums: &mut SummedSeries) {
        isa.vectorize_up_to_avx2(
            #[inline(always)]
            || {
                for &counts in changes {
                    sums.add(&self.taylor_series(counts, total).expect("the term has a series"));
                }
            },
        );
    }

    fn shared_table(&self) -> Option<&'static TermTable> {
        Term::shared_table(*self)
    }

    fn equals(&self, other: &dyn AnyTerm) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

/// [`Term::of_all`] for any term.
pub fn sixteen_at_a_time(term: impl Term, isa: Isa, counts: &mut [[f64; 8]], pivots: &[[f64; 8]]) {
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
                let terms = term.of::<16>(bytemuck::cast(both), bytemuck::cast(pivots));
                let [first, second]: [[f64; 8]; 2] = bytemuck::cast(terms);
                counts[last] = second;
                counts[0] = first;
            }
        },
    );
}

/// A table whose first `counts` entries are filled.
pub fn table(term: &dyn AnyTerm, isa: Isa, pivot: f64, counts: usize) -> Box<TermTable> {
    let mut table: Box<TermTable> =
        vec![0.0; 1 << 16].try_into().expect("it has the type's length");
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

    /// The two halves of the logarithm each get a loop. Short chains of steps overlap better.
    fn of_all(self, isa: Isa, counts: &mut [[f64; 8]], pivots: &[[f64; 8]]) {
        let whole_blocks = counts.len() / 8 * 8;
        let (blocks, rest) = counts.split_at_mut(whole_blocks);
        sixteen_at_a_time(self, isa, rest, pivots);
        isa.vectorize(
            #[inline(always)]
            || {
                let (mut wholes, mut quotients) = ([[0.0; 8]; 8], [[0.0; 8]; 8]);
                for block in blocks.as_chunks_mut::<8>().0 {
                    for (i, &counts) in block.iter().enumerate() {
                        // As in `sixteen_at_a_time`.
                        std::hint::black_box(());
                        (wholes[i], quotients[i]) = reduced(counts);
                    }
                    let halves = |block| bytemuck::cast_ref::<[[f64; 8]; 8], [[f64; 32]; 2]>(block);
                    let parts = halves(&wholes).iter().zip(halves(&quotients));
                    let counts = block.as_flattened_mut().as_chunks_mut::<32>().0;
                    for (counts, (&whole, &s)) in counts.iter_mut().zip(parts) {
                        std::hint::black_box(());
                        *counts = zip(*counts, ln_of_reduced(whole, s), |count, ln| count * ln);
                    }
                }
            },
        );
    }

    fn shared_table(self) -> Option<&'static TermTable> {
        static TABLE: LazyLock<Box<TermTable>> =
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

/// The count itself.
#[derive(Clone, Copy, PartialEq)]
pub struct Count;

impl Term for Count {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], _: [f64; N]) -> [f64; N] {
        counts
    }
}
