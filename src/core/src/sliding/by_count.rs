//! The sum of a term that follows the total, where every event counts 1 and the total varies.
//!
//! A new total changes the term of every group. But groups with equal counts have equal terms, and
//! most counts are small. So the groups with small counts are only counted, by their count:
//!
//! ```text
//! sum = sum over c < SMALL of (groups with count c) * term(c, total)
//!     + sum over the other groups of term(count, total)
//! ```
//!
//! The first terms come from a short table for each total. A window of n events has at most
//! n / SMALL other groups, whose terms are computed for many windows at once, in vector lanes.
//! Terms are cut in two by [`cut`], so that no product or sum is rounded.

use gpe_exec::{Cancelled, Context, Isa};
use wide::f64x2;

use super::pass::{SumPass, coarsened, cut, joined};
use crate::measure::term::AnyTerm;

/// Counts below this are small.
const SMALL: usize = 64;
/// The totals whose tables are kept. Those of nearby windows differ by less.
const TABLES: usize = 512;
/// About this many windows and large counts wait for their terms.
const BATCH: usize = 1024;

/// The two parts of the term of each small count, and then 0 for all others.
struct SmallTerms {
    key: TableKey,
    terms: [f64x2; SMALL + 1],
}

#[derive(Clone, Copy, PartialEq)]
struct TableKey {
    /// Which sum of the measures.
    index: usize,
    total: f64,
    cutter: f64,
}

/// A window that waits for the terms of its large counts.
struct WaitingWindow {
    small_sum: f64x2,
    /// Whether its large counts replace those of the window before, rather than change them.
    is_afresh: bool,
    /// Where they end in [`LargeCounts`].
    end: usize,
}

/// Large counts whose terms are added to a sum, or taken from it.
#[derive(Default)]
struct LargeCounts {
    counts: Vec<f64>,
    totals: Vec<f64>,
    signs: Vec<f64>,
}

#[derive(Default)]
pub struct ByCount {
    tables: Vec<Option<Box<SmallTerms>>>,
    /// The groups with large counts, and the place of each group among them.
    large: Vec<u32>,
    places: Vec<u32>,
    waiting: Vec<WaitingWindow>,
    pending: LargeCounts,
}

impl SmallTerms {
    #[cold]
    fn new(isa: Isa, term: &dyn AnyTerm, key: TableKey) -> Self {
        let (mut whole, mut terms) = ([[0.0; 8]; SMALL / 8], [f64x2::ZERO; SMALL + 1]);
        term.fill(isa, key.total, &mut whole);
        for (parts, &whole) in terms.iter_mut().zip(whole.as_flattened()) {
            *parts = cut(coarsened(whole), key.cutter);
        }
        Self { key, terms }
    }

    /// The sum over so many groups with each count.
    #[inline(always)]
    fn sum(&self, groups: &[i32]) -> f64x2 {
        let mut sums = [f64x2::ZERO; 4];
        for (groups, terms) in groups.as_chunks::<4>().0.iter().zip(self.terms.as_chunks::<4>().0) {
            for lane in 0..4 {
                sums[lane] += f64x2::splat(groups[lane].into()) * terms[lane];
            }
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}

/// The table for `key`, which is made unless `tables` has it.
#[inline(always)]
fn table<'a>(
    tables: &'a mut [Option<Box<SmallTerms>>],
    isa: Isa,
    term: &dyn AnyTerm,
    key: TableKey,
) -> &'a SmallTerms {
    let slot = &mut tables[key.total as u32 as usize % TABLES];
    slot.take_if(|table| table.key != key);
    slot.get_or_insert_with(|| Box::new(SmallTerms::new(isa, term, key)))
}

impl LargeCounts {
    #[inline(always)]
    fn push(&mut self, count: u32, total: f64, sign: f64) {
        if count as usize >= SMALL {
            self.counts.push(count.into());
            self.totals.push(total);
            self.signs.push(sign);
        }
    }
}

impl ByCount {
    /// Writes the sum with this `index` of each window. `counts` are zero, and end as those of the
    /// last window.
    pub fn slide(
        &mut self,
        context: Context,
        term: &dyn AnyTerm,
        (index, cutter): (usize, f64),
        (pass, counts): (SumPass, &mut [u32]),
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let SumPass { groups, moves, pivots: totals, .. } = pass;
        let mut tables = std::mem::take(&mut self.tables);
        tables.resize_with(TABLES, || None);
        self.places.resize(self.places.len().max(groups.places), 0);
        self.large.clear();
        // The groups with each small count, less those there were at first, and then all others.
        let mut with_count = [0i32; SMALL + 1];
        let (mut small_sum, mut large_sum, mut written) = (f64x2::ZERO, f64x2::ZERO, 0);
        context.isa.vectorize_up_to_avx2(
            #[inline(always)]
            || {
                for (window, [leaving, entering]) in moves.steps().enumerate() {
                    let total = totals[window];
                    let is_long_step = leaving.len() + entering.len() > SMALL + self.large.len();
                    let is_afresh = window == 0 || total != totals[window - 1] || is_long_step;
                    let table =
                        table(&mut tables, context.isa, term, TableKey { index, total, cutter });
                    for (events, by) in [(leaving, -1), (entering, 1)] {
                        for id in groups.members(events) {
                            let old = counts[id];
                            let new = old.wrapping_add_signed(by);
                            counts[id] = new;
                            let [from, to] = [old, new].map(|count| SMALL.min(count as usize));
                            with_count[from] -= 1;
                            with_count[to] += 1;
                            small_sum += table.terms[to] - table.terms[from];
                            if old.max(new) as usize >= SMALL {
                                self.relist(id, old, new);
                                if !is_afresh {
                                    self.pending.push(old, total, -1.0);
                                    self.pending.push(new, total, 1.0);
                                }
                            }
                        }
                    }
                    if is_afresh {
                        small_sum = table.sum(&with_count[..SMALL]);
                        for &id in &self.large {
                            self.pending.push(counts[id as usize], total, 1.0);
                        }
                    }
                    let end = self.pending.counts.len();
                    self.waiting.push(WaitingWindow { small_sum, is_afresh, end });
                    if self.waiting.len() + end >= BATCH || window + 1 == out.len() {
                        context.advance(0.0)?;
                        let out = &mut out[written..=window];
                        self.finish(context.isa, (term, cutter), &mut large_sum, out);
                        written = window + 1;
                    }
                }
                Ok(())
            },
        )?;
        self.tables = tables;
        Ok(())
    }

    /// Keeps the list of large groups, as a count moves by 1 from or to a large one.
    #[inline(always)]
    fn relist(&mut self, id: usize, old: u32, new: u32) {
        if (old as usize) < SMALL {
            self.places[id] = self.large.len() as u32;
            self.large.push(id as u32);
        } else if (new as usize) < SMALL {
            let place = self.places[id];
            self.large.swap_remove(place as usize);
            if let Some(&moved) = self.large.get(place as usize) {
                self.places[moved as usize] = place;
            }
        }
    }

    /// Writes the windows that wait. `large_sum` is that of the window before them.
    #[inline(always)]
    fn finish(
        &mut self,
        isa: Isa,
        (term, cutter): (&dyn AnyTerm, f64),
        large_sum: &mut f64x2,
        out: &mut [f64],
    ) {
        let LargeCounts { counts: terms, totals, signs } = &mut self.pending;
        terms.resize(signs.len().next_multiple_of(8), 0.0);
        totals.resize(terms.len(), 1.0);
        term.map(isa, terms.as_chunks_mut().0, totals.as_chunks().0);
        terms.iter_mut().zip(&*signs).for_each(|(term, sign)| *term = sign * coarsened(*term));
        let mut start = 0;
        for (out, window) in out.iter_mut().zip(self.waiting.drain(..)) {
            if window.is_afresh {
                *large_sum = f64x2::ZERO;
            }
            terms[start..window.end].iter().for_each(|&term| *large_sum += cut(term, cutter));
            *out = joined(window.small_sum + *large_sum);
            start = window.end;
        }
        [terms, totals, signs].into_iter().for_each(Vec::clear);
    }
}
