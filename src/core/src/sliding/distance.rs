//! The Jensen-Shannon distance between two moving windows of events, with the bits of
//! [`Distributions`](crate::measure::Distributions).
//!
//! ```text
//! for each window:
//!     for each outcome whose count changed, or for all if a total did:
//!         p, q = its shares in the two windows
//!         terms[outcome] = [p ln p, q ln q, m ln m]   with m = (p + q) / 2
//!     distance = from the three sums of all terms
//! ```
//!
//! - The sums are rounded at each addition, so they are taken anew for each window. But that needs
//!   no logarithm, and the three go side by side in one vector.
//! - The changes of many windows are listed first, so that their logarithms fill vector lanes too.
//! - Once a total has lasted, `p` and `p ln p` come from a table of all counts.

use gpe_exec::{Cancelled, Context, Isa};

use super::events::{Events, Moves};
use crate::measure::distance::{SMALL, closely, distance, sum_with};
use crate::measure::math::zip;
use crate::measure::term::{AnyTerm, CLogC, Term};

/// About this many changes and windows wait for their terms.
const BATCH: usize = 512;

/// The counts of one outcome in both windows, in one word: that of the left is the lower half.
type CountPair = u64;
/// One event of each window, in a [`CountPair`].
const ONE: [CountPair; 2] = [1, 1 << 32];

/// A thread's scratch space.
pub struct SlidingDistance {
    /// Of each outcome.
    counts: Vec<CountPair>,
    batch: ChangeBatch,
}

/// An outcome, and the counts that an event has left it with.
#[derive(Clone, Copy, Default)]
struct Change {
    outcome: usize,
    counts: CountPair,
}

/// The changes of some windows that all have the same totals.
struct ChangeBatch {
    changes: Vec<Change>,
    /// Where the changes of each window end.
    ends: Vec<usize>,
    /// For each change, the terms of its two shares, and that of their mean.
    pair_terms: Vec<[f64; 2]>,
    mean_terms: Vec<f64>,
    tables: [ShareTable; 2],
    /// The three terms of each outcome. Zeros fill up the last eight.
    terms: Vec<[[f64; 4]; 8]>,
    /// Their sums in each window.
    sums: Vec<[f64; 4]>,
    /// The counts before the first change, and space for their shares.
    counts: Vec<CountPair>,
    shares: [Vec<[f64; 8]>; 2],
}

#[derive(Default)]
struct ShareTable {
    total: u32,
    /// The terms that were computed for this total, for want of `entries`.
    computed: usize,
    /// The share and the term of each count.
    entries: Vec<[f64; 2]>,
}

#[inline(always)]
fn halves(pair: CountPair) -> [u32; 2] {
    [pair as u32, (pair >> 32) as u32]
}

impl SlidingDistance {
    /// The most events in a window.
    pub const MOST_EVENTS: usize = i32::MAX as usize;

    pub fn new(outcomes: usize) -> Self {
        let (room, eights) = (Self::room(outcomes), outcomes.div_ceil(8));
        let batch = ChangeBatch {
            changes: vec![Change::default(); room],
            ends: Vec::with_capacity(BATCH),
            pair_terms: vec![[0.0; 2]; room],
            mean_terms: vec![0.0; room],
            tables: Default::default(),
            terms: vec![[[0.0; 4]; 8]; eights],
            sums: vec![[0.0; 4]; BATCH],
            counts: vec![0; outcomes],
            shares: [0, 1].map(|_| vec![[0.0; 8]; eights]),
        };
        Self { counts: vec![0; outcomes], batch }
    }

    /// The most changes in a batch.
    fn room(outcomes: usize) -> usize {
        (BATCH + outcomes.max(4)).next_multiple_of(8)
    }

    /// The memory that it takes for windows of up to `longest` events.
    pub fn bytes(outcomes: usize, longest: usize) -> f64 {
        120.0 * Self::room(outcomes) as f64 + 64.0 * (longest + 1) as f64
    }

    /// The nanoseconds that a distance takes, roughly, after a step of so many `events` in all.
    /// Where totals change, that number is as good as infinite. Measured on an AMD Zen 5.
    pub fn nanos(outcomes: usize, events: f64) -> f64 {
        5.0 + 0.3 * outcomes as f64 + 4.0 * events.min(outcomes as f64)
    }

    /// Writes the distance of each window of both `events`, which all count 1.
    pub fn slide(
        &mut self,
        context: Context,
        events: [Events; 2],
        moves: Moves,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        self.counts.fill(0);
        self.batch.ends.clear();
        let outcomes = events.map(|events| events.outcomes);
        match moves {
            Moves::Steady { length, .. } if events.iter().all(|events| !events.has_gaps) => {
                let (first, others) = out.split_at_mut(1);
                self.slide_freely(context, outcomes, Moves::Steady { length, count: 1 }, first)?;
                self.slide_steadily(context, outcomes, length, others)
            }
            _ => self.slide_freely(context, outcomes, moves, out),
        }
    }

    /// Goes on from the first window, where each step has four changes and the totals stay.
    fn slide_steadily(
        &mut self,
        context: Context,
        [left, right]: [&[u64]; 2],
        length: usize,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let (counts, batch) = (&mut self.counts[..], &mut self.batch);
        for (first, out) in (0..).step_by(BATCH / 4).zip(out.chunks_mut(BATCH / 4)) {
            context.advance(0.0)?;
            let mut change = |outcome: u64, by: CountPair| {
                let outcome = outcome as usize;
                counts[outcome] = counts[outcome].wrapping_add(by);
                Change { outcome, counts: counts[outcome] }
            };
            let leaving = left[first..].iter().zip(&right[first..]);
            let entering = left[first + length..].iter().zip(&right[first + length..]);
            let steps = batch.changes.as_chunks_mut().0[..out.len()].iter_mut();
            for (step, (leaving, entering)) in steps.zip(leaving.zip(entering)) {
                *step = [
                    change(*leaving.0, ONE[0].wrapping_neg()),
                    change(*leaving.1, ONE[1].wrapping_neg()),
                    change(*entering.0, ONE[0]),
                    change(*entering.1, ONE[1]),
                ];
            }
            batch.ends.extend((1..out.len() + 1).map(|windows| 4 * windows));
            batch.finish(context.isa, length as CountPair * (ONE[0] + ONE[1]), counts, out);
        }
        Ok(())
    }

    fn slide_freely(
        &mut self,
        context: Context,
        [left, right]: [&[u64]; 2],
        moves: Moves,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let (counts, batch) = (&mut self.counts[..], &mut self.batch);
        let (mut totals, mut written, mut listed) = (0 as CountPair, 0, 0);
        for (window, [leaving, entering]) in moves.steps().enumerate() {
            let last_totals = totals;
            // After a long step, all outcomes are listed in place of its changes.
            let is_short = 2 * (leaving.len() + entering.len()) <= counts.len().max(4);
            let mut change = |outcome: u64, by: CountPair| {
                // An event that is no outcome has no count, and changes nothing.
                let outcome = outcome as usize;
                let Some(own) = counts.get_mut(outcome) else { return };
                *own = own.wrapping_add(by);
                totals = totals.wrapping_add(by);
                batch.changes[listed] = Change { outcome, counts: *own };
                listed += usize::from(is_short);
            };
            for i in leaving {
                change(left[i], ONE[0].wrapping_neg());
                change(right[i], ONE[1].wrapping_neg());
            }
            for i in entering {
                change(left[i], ONE[0]);
                change(right[i], ONE[1]);
            }
            if window == 0 || !is_short || totals != last_totals {
                context.advance(0.0)?;
                batch.finish(context.isa, last_totals, counts, &mut out[written..window]);
                (written, listed) = (window, counts.len());
                for (outcome, change) in batch.changes[..listed].iter_mut().enumerate() {
                    *change = Change { outcome, counts: counts[outcome] };
                }
            }
            batch.ends.push(listed);
            if listed.max(batch.ends.len()) >= BATCH || window + 1 == out.len() {
                context.advance(0.0)?;
                batch.finish(context.isa, totals, counts, &mut out[written..=window]);
                (written, listed) = (window + 1, 0);
            }
        }
        Ok(())
    }
}

impl ShareTable {
    /// Whether it has the entries for `total`. It makes them once they would have paid for themselves.
    #[inline(always)]
    fn prepare(&mut self, total: u32, wanted: usize) -> bool {
        if self.total != total {
            (self.total, self.computed) = (total, 0);
            self.entries.clear();
        }
        self.computed += wanted;
        if self.entries.is_empty() && self.computed > BATCH.max(total as usize) {
            self.entries.resize(total as usize + 1, [0.0; 2]);
            for (count, entry) in self.entries.iter_mut().enumerate() {
                let share = f64::from(count as i32) / f64::from(total);
                *entry = [share, CLogC.of([share], [1.0])[0]];
            }
        }
        !self.entries.is_empty()
    }
}

impl ChangeBatch {
    /// Writes the windows that wait. The next batch starts from `next_counts`.
    #[inline(never)]
    fn finish(&mut self, isa: Isa, totals: CountPair, next_counts: &[CountPair], out: &mut [f64]) {
        let totals = halves(totals);
        if totals.contains(&0) {
            out.fill(f64::NAN);
        } else if let Some(&listed) = self.ends.last() {
            isa.vectorize_up_to_avx2(
                #[inline(always)]
                || {
                    self.take_terms(isa, totals, listed);
                    self.take_sums();
                    self.take_distances(isa, totals, out);
                },
            );
        }
        self.ends.clear();
        self.counts.copy_from_slice(next_counts);
    }

    /// Those of the first `listed` changes.
    #[inline(always)]
    fn take_terms(&mut self, isa: Isa, totals: [u32; 2], listed: usize) {
        let Self { changes, pair_terms, mean_terms, tables: [left, right], .. } = self;
        let has_tables = left.prepare(totals[0], listed) & right.prepare(totals[1], listed);
        let (left, right) = (&left.entries[..], &right.entries[..]);
        let terms = pair_terms.iter_mut().zip(mean_terms.iter_mut());
        let padded = listed.next_multiple_of(8);
        if has_tables {
            for (change, (pair, mean)) in changes[..listed].iter().zip(terms) {
                let counts = halves(change.counts);
                let [p, left_term] = left[counts[0] as usize];
                let [q, right_term] = right[counts[1] as usize];
                (*pair, *mean) = ([left_term, right_term], 0.5 * (p + q));
            }
        } else {
            for (change, (pair, mean)) in changes[..listed].iter().zip(terms) {
                *pair = shares(change.counts, totals);
                *mean = 0.5 * (pair[0] + pair[1]);
            }
            pair_terms[listed..padded].fill([0.0; 2]);
            CLogC.map(isa, bytemuck::cast_slice_mut(&mut pair_terms[..padded]), &[[1.0; 8]]);
        }
        mean_terms[listed..padded].fill(0.0);
        CLogC.map(isa, mean_terms[..padded].as_chunks_mut().0, &[[1.0; 8]]);
    }

    #[inline(always)]
    fn take_sums(&mut self) {
        let terms = &mut self.terms[..];
        let new_terms = self.pair_terms.iter().zip(&self.mean_terms);
        let (mut changes, mut start) = (self.changes.iter().zip(new_terms), 0);
        for (sums, &end) in self.sums.iter_mut().zip(&self.ends) {
            for _ in start..end {
                let Some((change, (&[left, right], &mean))) = changes.next() else { break };
                terms.as_flattened_mut()[change.outcome] = [left, right, mean, mean];
            }
            start = end;
            *sums = sum_with(
                terms,
                [0.0; 4],
                #[inline(always)]
                |a, b| zip(a, b, |a, b| a + b),
            );
        }
    }

    #[inline(always)]
    fn take_distances(&mut self, isa: Isa, totals: [u32; 2], out: &mut [f64]) {
        let mut has_small = false;
        for (divergence, [left, right, mean, _]) in out.iter_mut().zip(&self.sums) {
            *divergence = 0.5 * (left + right) - mean;
            has_small |= *divergence < SMALL;
        }
        if has_small {
            self.refine(isa, totals, out);
        }
        out.iter_mut().for_each(|out| *out = distance(*out));
    }

    /// Takes the small `divergences` again, from the shares themselves.
    fn refine(&mut self, isa: Isa, totals: [u32; 2], divergences: &mut [f64]) {
        let Self { changes, ends, counts, shares: [left, right], .. } = self;
        let mut start = 0;
        for (divergence, &end) in divergences.iter_mut().zip(&*ends).filter(|own| *own.0 < SMALL) {
            changes[start..end].iter().for_each(|change| counts[change.outcome] = change.counts);
            start = end;
            let both = left.as_flattened_mut().iter_mut().zip(right.as_flattened_mut());
            for ((p, q), &counts) in both.zip(&*counts) {
                [*p, *q] = shares(counts, totals);
            }
            *divergence = closely(isa, left, right);
        }
    }
}

#[inline(always)]
fn shares(counts: CountPair, totals: [u32; 2]) -> [f64; 2] {
    let [left, right] = halves(counts).map(|count| f64::from(count as i32));
    [left / f64::from(totals[0]), right / f64::from(totals[1])]
}
