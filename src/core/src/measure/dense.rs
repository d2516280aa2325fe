//! The sums of many whole profiles at once, one in each lane. O(outcomes) a profile and sum.
//!
//! Where an outcome's counts all fit 16 bits, their terms are looked up. Plain loads beat vector
//! gathers for that, on AMD and Intel alike. Other terms are computed, by the code that fills the
//! tables, and all are added in one order. So a result does not depend on the other lanes.

use std::ops::{Add, BitOr, Range};

use gpe_exec::Isa;

use super::formula::Sum;
use super::math::{small_to_float, small_to_integer, zip};
use super::measures::{Measures, WindowSums, most_for_floats};
use super::term::{AnyTerm, TermTable, table};

/// The lanes that are computed together.
pub const LANES: usize = 8;
/// Terms are summed in blocks of this many, which keeps the error of 5,040 terms below 1e-12.
const BLOCK: usize = 64;
/// About this many counts are converted at once.
const RUN: usize = 2048;

/// The counts of several profiles: that of outcome `p` in lane `i` is at `p * pitch + i`.
#[derive(Clone, Copy)]
pub enum Counts<'a> {
    U16(&'a [u16]),
    U32(&'a [u32]),
    /// The sum of a profile is below 2^52.
    U64(&'a [u64]),
    /// Whole numbers, likewise.
    Whole(&'a [f64]),
    /// Shares, or rounded counts.
    Real(&'a [f64]),
}

/// Evaluates `$body` with `$counts` as the slice in `$given`, whatever its type.
macro_rules! with_counts {
    ($given:expr, |$counts:ident| $body:expr) => {
        match $given {
            $crate::measure::Counts::U16($counts) => $body,
            $crate::measure::Counts::U32($counts) => $body,
            $crate::measure::Counts::U64($counts) => $body,
            $crate::measure::Counts::Whole($counts) | $crate::measure::Counts::Real($counts) => {
                $body
            }
        }
    };
}
pub(crate) use with_counts;

/// Profiles side by side.
#[derive(Clone, Copy)]
pub struct Lanes<'a> {
    pub counts: Counts<'a>,
    /// A multiple of [`LANES`].
    pub pitch: usize,
    /// The sum of each profile that is wanted, if they are known to have the same.
    pub total: Option<f64>,
}

/// The type of a lane's counts, which holds their sum too.
pub trait Number: bytemuck::Pod + Default {
    /// It wraps, since lanes of no meaning are summed too.
    fn plus(self, other: Self) -> Self;
    fn integer(self) -> u64;
    /// A number that is at least as large as both, unless it is too large for any table.
    fn upper_bound(self, other: Self) -> Self;
    fn float(self) -> f64;
}

macro_rules! number {
    ($($type:ty: $plus:expr, $bound:expr, $integer:expr, $float:expr;)*) => {$(
        impl Number for $type {
            #[inline(always)]
            fn plus(self, other: Self) -> Self { $plus(self, other) }
            #[inline(always)]
            fn upper_bound(self, other: Self) -> Self { $bound(self, other) }
            #[inline(always)]
            fn integer(self) -> u64 { $integer(self) }
            #[inline(always)]
            fn float(self) -> f64 { $float(self) }
        }
    )*};
}
number! {
    u16: u16::wrapping_add, BitOr::bitor, u64::from, f64::from;
    u32: u32::wrapping_add, BitOr::bitor, u64::from, |count| small_to_float(u64::from(count));
    u64: u64::wrapping_add, BitOr::bitor, u64::from, small_to_float;
    f64: Add::add, |a: f64, b: f64| if b > a { b.min(65_536.0) } else { a }, small_to_integer, f64::from;
}

/// A thread's tables and scratch space, for one set of measures.
#[derive(Default)]
pub struct Dense {
    pub sums: WindowSums,
    /// For each sum, how its terms are found.
    terms: Vec<TermCache>,
    /// The total of all lanes and their number, while `sums` holds what follows from those alone.
    steady: Option<(f64, usize)>,
    buffer: RowBuffer,
}

#[derive(Default)]
struct TermCache {
    /// The terms that were computed for want of a table, with the last pivot.
    computed: usize,
    pivot: f64,
    /// A table for that pivot, and how many of its entries are filled.
    table: Option<(Box<TermTable>, usize)>,
}

/// Consecutive rows that wait to be added to `block`: those that are looked up, and the others.
#[derive(Default)]
struct RowBuffer {
    shorts: Vec<[u16; LANES]>,
    floats: Vec<[f64; LANES]>,
    block: Vec<f64>,
    /// The counts of a group, in the type of the profiles.
    group: Vec<u64>,
}

/// What a sum is taken over: each of `count` rows, or the groups of them.
#[derive(Clone, Copy)]
struct CountRows<'a, T> {
    counts: &'a [T],
    pitch: usize,
    width: usize,
    count: usize,
    groups: Option<&'a [Vec<u32>]>,
}

impl<'a, T: Number> CountRows<'a, T> {
    #[inline(always)]
    fn plain(&self, row: usize) -> &'a [T] {
        &self.counts[row * self.pitch..][..self.width]
    }

    #[inline(always)]
    fn sum(&self, rows: impl Iterator<Item = usize>, space: &'a mut [u64]) -> &'a [T] {
        let sums = &mut bytemuck::cast_slice_mut::<_, T>(space)[..self.width];
        sums.fill(T::default());
        for row in rows {
            sums.iter_mut().zip(self.plain(row)).for_each(|(sum, &count)| *sum = sum.plus(count));
        }
        sums
    }

    #[inline(always)]
    fn get(&self, row: usize, space: &'a mut [u64]) -> &'a [T] {
        match self.groups.map(|groups| &groups[row][..]) {
            None => self.plain(row),
            Some(&[only]) => self.plain(only as usize),
            Some(members) => self.sum(members.iter().map(|&member| member as usize), space),
        }
    }
}

/// How the terms of one sum are found in these lanes.
#[derive(Clone, Copy)]
struct TermSource<'a> {
    isa: Isa,
    term: &'a dyn AnyTerm,
    pivots: &'a [[f64; LANES]],
    /// A table, and the bound below which it has the counts.
    table: Option<(&'a TermTable, usize)>,
    /// Whether it has every count that matters.
    has_all: bool,
}

impl Dense {
    /// Takes the sums of the profiles in `wanted`, and returns where they are in [`Dense::sums`].
    pub fn sum(
        &mut self,
        isa: Isa,
        measures: &Measures,
        lanes: Lanes,
        wanted: Range<usize>,
    ) -> Range<usize> {
        let first = wanted.start / LANES * LANES;
        let wanted = wanted.start - first..wanted.end - first;
        self.sums.resize(measures, wanted.end);
        self.terms.resize_with(measures.sums.len(), TermCache::default);
        let (width, count) = (self.sums.totals.len(), measures.outcomes.count);
        self.buffer.group.resize(width, 0);
        with_counts!(lanes.counts, |counts| {
            let rows = CountRows {
                counts: &counts[first..],
                pitch: lanes.pitch,
                width,
                count,
                groups: None,
            };
            isa.vectorize_up_to_avx2(
                #[inline(always)]
                || self.sum_rows(isa, measures, (lanes, rows), wanted.clone()),
            );
        });
        wanted
    }

    #[inline(always)]
    fn sum_rows<T: Number>(
        &mut self,
        isa: Isa,
        measures: &Measures,
        (lanes, rows): (Lanes, CountRows<T>),
        wanted: Range<usize>,
    ) {
        let Self { sums, terms, steady, buffer } = self;
        let is_steady = steady.is_some() && *steady == lanes.total.map(|total| (total, rows.width));
        *steady = lanes.total.map(|total| (total, rows.width));
        sums.shared = lanes.total;
        match lanes.total {
            _ if is_steady => {}
            Some(total) => sums.totals.fill(total),
            None => to_floats(rows.sum(0..rows.count, &mut buffer.group), &mut sums.totals),
        }
        let most = |power| most_for_floats(measures.outcomes, power);
        if sums.need_largest(measures, most, wanted.clone()) {
            *steady = None;
            sums.values[0].fill(0.0);
            for row in 0..rows.count {
                for (largest, count) in sums.values[0].iter_mut().zip(rows.plain(row)) {
                    *largest = if count.float() > *largest { count.float() } else { *largest };
                }
            }
        }
        for (i, (sum, terms)) in measures.sums.iter().zip(terms).enumerate() {
            let is_known = is_steady && matches!(sum, Sum::OfTotal(_));
            let Some(term) = sum.term().filter(|_| !is_known) else { continue };
            let pivot = sums.set_pivots(term.pivot(), (most, 0), wanted.clone());
            let groups =
                sum.grouping().zip(measures.outcomes.order).and_then(|(own, k)| own.table(k));
            let groups = groups.map(|groups| &groups.members[..]);
            let rows = CountRows { groups, count: groups.map_or(rows.count, <[_]>::len), ..rows };
            let bound = lanes.total.map_or(1 << 16, |total| total.min(65_535.0) as usize + 1);
            let table = match (sum, lanes.counts) {
                (Sum::OfTotal(_) | Sum::Links(..), _) | (_, Counts::Real(_)) => None,
                _ => terms.table(isa, term, pivot, (bound, rows.count * wanted.len())),
            };
            let largest =
                lanes.total.unwrap_or(if size_of::<T>() == 2 { 65_535.0 } else { f64::MAX });
            let has_all = table.is_some_and(|(_, filled)| largest < filled as f64);
            let source =
                TermSource { isa, term, pivots: sums.pivots.as_chunks().0, table, has_all };
            let out = &mut sums.values[i][..];
            match (sum, lanes.total.zip(pivot)) {
                (Sum::OfTotal(_), Some((total, pivot))) => out.fill(term.one(total, pivot)),
                (Sum::OfTotal(_), None) => {
                    out.copy_from_slice(&sums.totals);
                    term.map(isa, out.as_chunks_mut().0, source.pivots);
                }
                (Sum::Links(..), _) => buffer.links(source, rows, out),
                (Sum::Terms(..) | Sum::Largest, _) => buffer.terms(source, rows, out),
            }
        }
    }
}

impl TermCache {
    /// A table for the counts below `bound`, once it would have paid for itself.
    fn table(
        &mut self,
        isa: Isa,
        term: &dyn AnyTerm,
        pivot: Option<f64>,
        (bound, terms): (usize, usize),
    ) -> Option<(&TermTable, usize)> {
        if let Some(table) = term.shared_table() {
            return Some((table, table.len()));
        }
        let is_known = pivot? == self.pivot;
        if !is_known || self.table.as_ref().is_none_or(|&(_, filled)| filled < bound) {
            // A table is kept through a few windows with another pivot, such as gaps give.
            self.pivot = if self.table.is_none() { pivot? } else { self.pivot };
            self.computed += terms;
            if self.computed > bound.max(1024) {
                *self = Self {
                    computed: 0,
                    pivot: pivot?,
                    table: Some((table(term, isa, pivot?, bound), bound)),
                };
            }
        } else {
            self.computed = self.computed.saturating_sub(terms);
        }
        self.table
            .as_ref()
            .filter(|_| pivot == Some(self.pivot))
            .map(|(table, filled)| (&**table, *filled))
    }
}

impl RowBuffer {
    #[inline(always)]
    fn terms<T: Number>(&mut self, source: TermSource, rows: CountRows<T>, out: &mut [f64]) {
        out.fill(0.0);
        for first in (0..rows.count).step_by(BLOCK) {
            let (end, mut block) = (rows.count.min(first + BLOCK), std::mem::take(&mut self.block));
            block.clear();
            block.resize(if first == 0 { 0 } else { rows.width }, 0.0);
            self.add(source, rows, first..end, if first == 0 { &mut *out } else { &mut block });
            out.iter_mut().zip(&block).for_each(|(sum, block)| *sum += block);
            self.block = block;
        }
    }

    /// Adds the terms of the rows in `part` to `out`, in their order.
    #[inline(always)]
    fn add<T: Number>(
        &mut self,
        source: TermSource,
        rows: CountRows<T>,
        part: Range<usize>,
        out: &mut [f64],
    ) {
        if let Some((table, _)) = source.table.filter(|_| source.has_all && rows.groups.is_none())
            && size_of::<T>() == 2
        {
            let counts =
                &rows.counts[part.start * rows.pitch..(part.end - 1) * rows.pitch + rows.width];
            return look_up(table, bytemuck::cast_slice(counts), rows.pitch, out);
        }
        let (chunks, together) = (rows.width / LANES, (RUN / rows.width).clamp(1, part.len()));
        if self.floats.len() < together * chunks {
            self.shorts = vec![[0; LANES]; together * chunks];
            self.floats = vec![[0.0; LANES]; together * chunks];
        }
        let in_table = source.table.map_or(0, |(_, filled)| filled as u64);
        for first in part.clone().step_by(together) {
            let (mut shorts, mut floats, mut are_short) = (0, 0, 0u64);
            let count = together.min(part.end - first);
            for index in 0..count {
                let row = rows.get(first + index, &mut self.group).as_chunks::<LANES>().0;
                if source.has_all || upper_bound(row).integer() < in_table {
                    convert(row, &mut self.shorts[shorts..], |count| count.integer() as u16);
                    shorts += chunks;
                    are_short |= 1 << index;
                } else {
                    convert(row, &mut self.floats[floats..], T::float);
                    floats += chunks;
                }
            }
            let waiting = WaitingRows {
                shorts: &self.shorts[..shorts],
                floats: &mut self.floats[..floats],
                are_short,
            };
            waiting.add_to(source, out);
        }
    }

    #[inline(always)]
    fn links<T: Number>(&mut self, source: TermSource, rows: CountRows<T>, out: &mut [f64]) {
        let (width, together) = (rows.width, RUN.div_ceil(rows.width).min(rows.count));
        // The terms of the last row stand before those of the next rows.
        self.block.clear();
        self.block.resize((1 + together) * width, 0.0);
        out.fill(0.0);
        for first in (0..rows.count).step_by(together) {
            let terms = &mut self.block[..(1 + together.min(rows.count - first)) * width];
            for (row, floats) in (first..).zip(terms[width..].chunks_exact_mut(width)) {
                to_floats(rows.get(row, &mut self.group), floats);
            }
            source.term.map(source.isa, terms[width..].as_chunks_mut().0, source.pivots);
            for (earlier, later) in
                terms.chunks_exact(width).zip(terms[width..].chunks_exact(width))
            {
                out.iter_mut()
                    .zip(earlier.iter().zip(later))
                    .for_each(|(sum, (a, b))| *sum += a * b);
            }
            terms.copy_within(terms.len() - width.., 0);
        }
    }
}

#[inline(always)]
fn to_floats<T: Number>(counts: &[T], floats: &mut [f64]) {
    floats.iter_mut().zip(counts).for_each(|(float, count)| *float = count.float());
}

/// The [`Number::upper_bound`] of all counts of a row.
#[inline(always)]
fn upper_bound<T: Number>(row: &[[T; LANES]]) -> T {
    let mut bounds = [T::default(); LANES];
    for counts in row {
        // This keeps the compiler from vectorising across chunks, which short rows do not repay.
        std::hint::black_box(());
        for lane in 0..LANES {
            bounds[lane] = bounds[lane].upper_bound(counts[lane]);
        }
    }
    bounds.into_iter().fold(T::default(), T::upper_bound)
}

#[inline(always)]
fn convert<T: Number, U>(row: &[[T; LANES]], out: &mut [[U; LANES]], of: impl Fn(T) -> U) {
    for (out, &counts) in out.iter_mut().zip(row) {
        // As in `upper_bound`.
        std::hint::black_box(());
        for lane in 0..LANES {
            out[lane] = of(counts[lane]);
        }
    }
}

/// Up to [`BLOCK`] consecutive rows, sorted into those that a table has and the others.
struct WaitingRows<'a> {
    shorts: &'a [[u16; LANES]],
    floats: &'a mut [[f64; LANES]],
    /// A bit for each row that is among `shorts`.
    are_short: u64,
}

impl WaitingRows<'_> {
    /// Computes all terms of `floats` at once, and then adds those of every row in their order.
    #[inline(never)]
    fn add_to(self, source: TermSource, out: &mut [f64]) {
        let Self { shorts, floats, are_short } = self;
        source.term.map(source.isa, floats, source.pivots);
        let Some((table, _)) = source.table.filter(|_| are_short != 0) else {
            return source.isa.vectorize_up_to_avx2(
                #[inline(always)]
                || {
                    for terms in floats.as_flattened().chunks_exact(out.len()) {
                        out.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                    }
                },
            );
        };
        if floats.is_empty() {
            return look_up(table, shorts.as_flattened(), out.len(), out);
        }
        let out = out.as_chunks_mut::<LANES>().0;
        let rows = (shorts.len() + floats.len()) / out.len();
        let mut shorts = shorts.chunks_exact(out.len());
        let mut floats = floats.chunks_exact(out.len());
        for row in 0..rows {
            if are_short >> row & 1 == 1 {
                for (sums, counts) in out.iter_mut().zip(shorts.next().unwrap_or_default()) {
                    add_looked_up(table, counts, sums);
                }
            } else {
                for (sums, &terms) in out.iter_mut().zip(floats.next().unwrap_or_default()) {
                    *sums = zip(*sums, terms, |sum, term| sum + term);
                }
            }
        }
    }
}

/// Adds to `sums` the terms of each row of `counts`. It is not inlined, since wider vectors would
/// only add shuffles.
#[inline(never)]
fn look_up(table: &TermTable, counts: &[u16], pitch: usize, sums: &mut [f64]) {
    let (counts, step) = (counts.as_chunks::<LANES>().0, pitch / LANES);
    for (first, sums) in sums.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let (mut own, mut next) = (*sums, first);
        while let Some(counts) = counts.get(next) {
            add_looked_up(table, counts, &mut own);
            next += step;
        }
        *sums = own;
    }
}

#[inline(always)]
fn add_looked_up(table: &TermTable, counts: &[u16; LANES], sums: &mut [f64; LANES]) {
    for (own, &counts) in sums.as_chunks_mut::<2>().0.iter_mut().zip(counts.as_chunks::<2>().0) {
        // Look-ups are bound by their loads, so both counts come in one.
        let both = u32::from_le(bytemuck::cast(counts));
        let [a, b] = [u16::from_le(both as u16), u16::from_le((both >> 16) as u16)];
        *own = [own[0] + table[usize::from(a)], own[1] + table[usize::from(b)]];
    }
}
