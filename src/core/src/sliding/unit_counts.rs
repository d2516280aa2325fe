//! The sums of events that each count 1, with terms from a table.
//!
//! A term is cut in two at a fixed bit. Each part of a sum then fits a float without rounding, and
//! adding the two parts rounds it once.

use gpe_exec::{Cancelled, Context, Isa};
use rustc_hash::FxHashMap;
use wide::f64x2;

use super::by_count::ByCount;
use super::events::Moves;
use super::pass::{SumPass, coarsened, cut, joined};
use crate::measure::formula::Sum;
use crate::measure::math::{exp, ln};
use crate::measure::term::AnyTerm;

/// A sum over `n` outcomes is exact if it is below 64 times this over `n`.
const ROOM: f64 = (1u64 << 44) as f64;
/// The most outcomes that may occur in one window.
const MOST_OUTCOMES: usize = 1 << 20;
/// The tables of all pivots are dropped when they have this many entries.
const MOST_ENTRIES: usize = 1 << 20;
/// Up to this many events in a window, every pivot can have a table of all counts.
pub const LONGEST_TABLE_PER_PIVOT: usize = 4096;
/// Up to this many groups in a window, adding up their terms is as quick as going [`ByCount`].
const FEW_GROUPS: usize = 128;

/// The values of a byte.
const BYTE: usize = 256;

/// Whether the sums of windows of up to `longest` events are exact.
pub fn fits(outcomes: usize, longest: usize) -> bool {
    let occurring = outcomes.min(longest);
    occurring <= MOST_OUTCOMES && longest <= 1 << 30 && longest as f64 * occurring as f64 <= ROOM
}

/// The largest total whose counts have exact sums when raised to `power`.
pub fn most(outcomes: usize, power: f64) -> f64 {
    exp([ln([ROOM / outcomes.min(MOST_OUTCOMES) as f64])[0] / power])[0]
}

/// The bits that an exact sum may have. So few leave the term of the total far from overflow.
pub fn room(outcomes: usize) -> u32 {
    (64 * ROOM as u64 / outcomes.min(MOST_OUTCOMES) as u64).ilog2()
}

/// Whether a pivot is a power of two.
pub fn is_round(pivot: f64) -> bool {
    pivot.to_bits() << 12 == 0
}

#[derive(Default)]
pub struct UnitCounts {
    /// The count of each group. All are zero between calls.
    counts: Vec<u32>,
    /// For each count, how many groups have it.
    sizes: Vec<u32>,
    /// For each sum, pivot and cut, the terms of the counts from 0 on, in their two parts.
    tables: FxHashMap<(usize, u64, u64), Vec<f64x2>>,
    entries: usize,
    by_count: ByCount,
}

impl UnitCounts {
    /// Writes the sum with this `index` of each window. None has more than `longest` events.
    pub fn slide(
        &mut self,
        context: Context,
        index: usize,
        (pass, longest): (SumPass, usize),
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let SumPass { sum, groups, moves, pivots, has_one_pivot } = pass;
        self.counts.resize(self.counts.len().max(groups.places), 0);
        // The lower parts of all terms, and of a few more on their way, add up to less than 2.
        let cutter = 1.5 * (1u64 << 53) as f64
            / (groups.places.min(longest + 2) + 2).next_power_of_two() as f64;
        let is_large = groups.places.min(longest) > FEW_GROUPS || longest > LONGEST_TABLE_PER_PIVOT;
        match (sum, moves) {
            (Sum::Terms(_, term), Moves::Steady { length, .. }) if has_one_pivot => {
                self.prepare(context.isa, &**term, (index, pivots[0], cutter), longest);
                let table = &self.tables[&(index, pivots[0].to_bits(), cutter.to_bits())];
                let is_short =
                    groups.places <= BYTE && (1..BYTE).contains(&length) && out.len() >= BYTE;
                if is_short && !groups.has_strays {
                    slide_short_windows(table, groups.ids, length, out);
                } else {
                    slide_steadily(&mut self.counts, table, groups.ids, length, out);
                }
            }
            (Sum::Terms(_, term), _) if sum.follows_total() && !has_one_pivot && is_large => {
                let counts = &mut self.counts[..];
                self.by_count.slide(context, &**term, (index, cutter), (pass, counts), out)?
            }
            (Sum::Terms(_, term), _) => {
                self.slide_terms(context, &**term, (index, cutter, longest), pass, out)?
            }
            (Sum::Links(_, term), _) => {
                self.prepare(context.isa, &**term, (index, pivots[0], 0.0), longest);
                let table = &self.tables[&(index, pivots[0].to_bits(), 0)];
                slide_links(&mut self.counts, (table, cutter), pass, out);
            }
            (Sum::Largest | Sum::OfTotal(_), _) => self.slide_largest(pass, longest, out),
        }
        groups.ids[moves.window(out.len() - 1)].iter().for_each(|&id| self.counts[id as usize] = 0);
        Ok(())
    }

    /// Makes sure that the table of a sum, pivot and cut reaches the count `longest`.
    fn prepare(
        &mut self,
        isa: Isa,
        term: &dyn AnyTerm,
        (index, pivot, cutter): (usize, f64, f64),
        longest: usize,
    ) {
        let key = (index, pivot.to_bits(), cutter.to_bits());
        if self.tables.get(&key).is_some_and(|table| table.len() > longest) {
            return;
        }
        if self.entries > MOST_ENTRIES.max(8 * longest) {
            self.tables.clear();
            self.entries = 0;
        }
        let mut terms = vec![[0.0; 8]; longest / 8 + 1];
        term.fill(isa, pivot, &mut terms);
        self.entries += 8 * terms.len();
        self.tables.insert(
            key,
            terms.as_flattened().iter().map(|&term| cut(coarsened(term), cutter)).collect(),
        );
    }

    fn slide_terms(
        &mut self,
        context: Context,
        term: &dyn AnyTerm,
        (index, cutter, longest): (usize, f64, usize),
        SumPass { groups, moves, pivots, .. }: SumPass,
        out: &mut [f64],
    ) -> Result<(), Cancelled> {
        let (mut steps, mut window) = (moves.steps(), 0);
        for run in pivots[..out.len()].chunk_by(|a, b| a == b) {
            context.advance(0.0)?;
            // Only a round pivot can lie below a count.
            let reach = if is_round(run[0]) { longest } else { longest.min(run[0] as usize) };
            self.prepare(context.isa, term, (index, run[0], cutter), reach);
            let table = &self.tables[&(index, run[0].to_bits(), cutter.to_bits())][..];
            let counts = &mut self.counts[..groups.places];
            let members = |events| groups.members(events);
            let Some([leaving, entering]) = steps.next() else { break };
            members(leaving).for_each(|id| counts[id] -= 1);
            members(entering).for_each(|id| counts[id] += 1);
            let mut sum = f64x2::ZERO;
            if counts.len() <= 2 * moves.window(window).len() {
                counts.iter().for_each(|&count| sum += table[count as usize]);
            } else {
                members(moves.window(window))
                    .for_each(|id| sum += table[std::mem::take(&mut counts[id]) as usize]);
                members(moves.window(window)).for_each(|id| counts[id] += 1);
            }
            out[window] = joined(sum);
            for (out, [leaving, entering]) in
                out[window + 1..window + run.len()].iter_mut().zip(&mut steps)
            {
                for id in members(leaving) {
                    counts[id] -= 1;
                    sum -= table[counts[id] as usize + 1] - table[counts[id] as usize];
                }
                for id in members(entering) {
                    counts[id] += 1;
                    sum += table[counts[id] as usize] - table[counts[id] as usize - 1];
                }
                *out = joined(sum);
            }
            window += run.len();
        }
        Ok(())
    }

    fn slide_largest(
        &mut self,
        SumPass { groups, moves, .. }: SumPass,
        longest: usize,
        out: &mut [f64],
    ) {
        self.sizes.clear();
        self.sizes.resize(longest + 2, 0);
        let (counts, sizes, mut largest) = (&mut self.counts[..], &mut self.sizes[..], 0);
        let members = |events| groups.members(events);
        for (out, [leaving, entering]) in out.iter_mut().zip(moves.steps()) {
            // A size counts the groups that have at least its count.
            for id in members(leaving) {
                sizes[counts[id] as usize] -= 1;
                largest -= u32::from(sizes[counts[id] as usize] == 0);
                counts[id] -= 1;
            }
            for id in members(entering) {
                counts[id] += 1;
                sizes[counts[id] as usize] += 1;
                largest = largest.max(counts[id]);
            }
            *out = largest.into();
        }
    }
}

/// Windows of `length` events, each one event after the last. An event in no group changes nothing.
/// It is not inlined, so that its loop has all registers to itself.
#[inline(never)]
fn slide_steadily(
    counts: &mut [u32],
    table: &[f64x2],
    ids: &[u32],
    length: usize,
    out: &mut [f64],
) {
    let mut change = |id: u32, by: i32| {
        let old = counts[id as usize];
        let new = old.wrapping_add_signed(by * i32::from(id != 0));
        counts[id as usize] = new;
        table[new as usize] - table[old as usize]
    };
    let mut sum = ids[..length].iter().fold(f64x2::ZERO, |sum, &id| sum + change(id, 1));
    out[0] = joined(sum);
    for (out, (&leaving, &entering)) in out[1..].iter_mut().zip(ids.iter().zip(&ids[length..])) {
        sum += change(leaving, -1) + change(entering, 1);
        *out = joined(sum);
    }
}

/// [`slide_steadily`] for groups and counts that fit a byte, which no index check has to guard. A
/// table of the rise from each count to the next takes one look-up for a change.
#[inline(never)]
fn slide_short_windows(table: &[f64x2], ids: &[u32], length: usize, out: &mut [f64]) {
    let (mut counts, mut rises) = ([0u32; BYTE], [f64x2::ZERO; BYTE]);
    for (rise, terms) in rises.iter_mut().zip(table[..=length].windows(2)) {
        *rise = terms[1] - terms[0];
    }
    let byte = |value: u32| usize::from(value as u8);
    let mut sum = f64x2::ZERO;
    for &id in &ids[..length - 1] {
        sum += rises[byte(counts[byte(id)])];
        counts[byte(id)] += 1;
    }
    let mut fall = f64x2::ZERO;
    for (out, (&leaving, &entering)) in out.iter_mut().zip(ids.iter().zip(&ids[length - 1..])) {
        sum += rises[byte(counts[byte(entering)])] - fall;
        counts[byte(entering)] += 1;
        *out = joined(sum);
        counts[byte(leaving)] -= 1;
        fall = rises[byte(counts[byte(leaving)])];
    }
}

/// The first part of each entry of `table` is the whole term.
fn slide_links(
    counts: &mut [u32],
    (table, cutter): (&[f64x2], f64),
    pass: SumPass,
    out: &mut [f64],
) {
    let (term, mut sum) = (|count: u32| table[count as usize].to_array()[0], f64x2::ZERO);
    let mut change = |sum: &mut f64x2, id: usize, by: i32| {
        let [before, own, after] = &mut counts[id - 1..id + 2] else { return };
        let (old, before, after) = (term(*own), term(*before), term(*after));
        *own = own.wrapping_add_signed(by);
        let links = |own: f64| cut(own * before, cutter) + cut(own * after, cutter);
        *sum += links(term(*own)) - links(old);
    };
    let members = |events| pass.groups.members(events);
    for (out, [leaving, entering]) in out.iter_mut().zip(pass.moves.steps()) {
        members(leaving).for_each(|id| change(&mut sum, id, -1));
        members(entering).for_each(|id| change(&mut sum, id, 1));
        *out = joined(sum);
    }
}
