//! Takes the counts of consecutive windows, in any of three forms, and writes all their outputs.
//!
//! It alone decides that a window has too few points, and it adds up the counts of pooled series.

use std::ops::Range;

use gpe_exec::{Cancelled, Context, Isa};

use super::writer::{Target, Writer};
use super::{Derivation, View};
use crate::measure::{Counts, LANES, Lanes, Number, with_counts};
use crate::sliding::{Events, Moves};

/// A profile with a smaller sum stays exact in floats, through every derivation.
const SMALL: u128 = 1 << 45;
/// The most lanes that are written at once.
const MOST_LANES: usize = 384;

/// What a window needs for a result.
#[derive(Clone, Copy, Debug)]
pub struct MinSamples {
    /// The fewest points present.
    pub points: usize,
    /// Whether it may have no gap.
    pub is_complete: bool,
}

/// What a window holds.
#[derive(Clone, Copy, Debug)]
pub struct Occupancy {
    /// The points present.
    pub points: usize,
    pub has_gap: bool,
}

impl Occupancy {
    /// What holds of both windows.
    pub fn least(self, other: Self) -> Self {
        Self { points: self.points.min(other.points), has_gap: self.has_gap | other.has_gap }
    }
}

impl MinSamples {
    #[inline]
    pub fn admits(self, occupancy: Occupancy) -> bool {
        occupancy.points >= self.points && !(self.is_complete && occupancy.has_gap)
    }
}

/// What some windows hold. Most often the bound shows that all have enough.
#[derive(Clone, Copy)]
pub struct Presence<'a> {
    /// None holds less.
    pub least: Occupancy,
    /// What one holds, by its lane or its index.
    pub each: &'a dyn Fn(usize) -> Occupancy,
}

/// What a thread keeps from one [`Sink`] to the next, for one list of views.
#[derive(Default)]
pub struct SinkScratch {
    writers: Vec<Writer>,
    /// Lone profiles wait here, side by side, until they fill the lanes.
    gathered: Vec<u64>,
    waiting: Vec<Occupancy>,
    /// The profiles that derivations start from and arrive at, and the points in each lane.
    derived: Vec<[f64; 2 * LANES]>,
    points: Vec<[u32; 2 * LANES]>,
    /// The sums of the profiles of pooled series, window after window, and what each holds.
    pooled: Vec<u128>,
    pooled_occupancy: Vec<Occupancy>,
}

pub struct Sink<'a, 'b> {
    isa: Isa,
    views: &'a [View<'a>],
    outcomes: usize,
    order: usize,
    min_samples: MinSamples,
    /// The fields of each view in turn.
    fields: &'a mut [&'b mut [u64]],
    /// The row of the first window that is not yet written.
    row: usize,
    is_pooling: bool,
    /// What a measure gives for weights that have no value.
    pub undefined: f64,
    scratch: &'a mut SinkScratch,
}

impl<'a, 'b> Sink<'a, 'b> {
    /// `order` is that of the patterns counted, if a view is derived from them.
    pub fn new(
        isa: Isa,
        (views, order): (&'a [View<'a>], usize),
        min_samples: MinSamples,
        fields: &'a mut [&'b mut [u64]],
        scratch: &'a mut SinkScratch,
    ) -> Self {
        let outcomes = match views[0].derivation {
            Derivation::Same => views[0].outputs.outcomes.count,
            Derivation::Lower(_) | Derivation::Trees => gpe_patterns::factorial(order),
        };
        scratch.writers.resize_with(views.len(), Writer::default);
        scratch.waiting.clear();
        Self {
            isa,
            views,
            outcomes,
            order,
            min_samples,
            fields,
            row: 0,
            is_pooling: false,
            undefined: f64::NAN,
            scratch,
        }
    }

    /// The counts in a profile.
    pub fn outcomes(&self) -> usize {
        self.outcomes
    }

    /// Whether a window that holds this much is worth counting.
    pub fn admits(&self, occupancy: Occupancy) -> bool {
        self.min_samples.admits(occupancy)
    }

    /// Takes a window that it does not admit.
    pub fn skip(&mut self, occupancy: Occupancy) {
        self.flush();
        match self.is_pooling {
            true => self.pool(occupancy, |_| 0),
            false => self.void(Presence { least: occupancy, each: &|_| occupancy }, 0..1),
        }
    }

    /// Takes the profile of one window.
    pub fn profile(&mut self, profile: &[u128], occupancy: Occupancy) {
        if self.is_pooling {
            return self.pool(occupancy, |outcome| profile[outcome]);
        }
        if profile.iter().sum::<u128>() < SMALL {
            return self.gather(occupancy, profile.iter().map(|&count| count as u64));
        }
        self.flush();
        let mut rows: Vec<_> = profile.iter().map(|&count| [count]).collect();
        self.each_view(|sink, index, fields| {
            let view = sink.views[index];
            let first = view.derivation.apply(sink.order, &mut rows, &[[occupancy.points as u32]]);
            let exact = rows[first..][..view.outputs.outcomes.count].as_flattened();
            let rounded: Vec<_> = exact.iter().flat_map(|&count| [count as f64; LANES]).collect();
            let total = Some(exact.iter().sum::<u128>() as f64);
            let lanes = Lanes { counts: Counts::Real(&rounded), pitch: LANES, total };
            let target = Target { view, fields: &mut sink.fields[fields], row: sink.row };
            sink.scratch.writers[index].lanes(sink.isa, target, (lanes, 0..1), Some(exact));
        });
        self.void(Presence { least: occupancy, each: &|_| occupancy }, 0..1);
    }

    /// Takes the profiles in the `wanted` lanes.
    #[inline]
    pub fn lanes(&mut self, lanes: Lanes, wanted: Range<usize>, presence: Presence) {
        if self.is_pooling || 2 * wanted.len() <= LANES {
            for lane in wanted {
                let (occupancy, outcomes) = ((presence.each)(lane), 0..self.outcomes);
                with_counts!(lanes.counts, |counts| {
                    let count = |outcome: usize| counts[outcome * lanes.pitch + lane].integer();
                    match self.is_pooling {
                        true => self.pool(occupancy, |outcome| count(outcome).into()),
                        false => self.gather(occupancy, outcomes.map(count)),
                    }
                });
            }
            return;
        }
        self.shares(lanes, wanted, presence);
    }

    /// Takes the profiles in the first lanes of `counts`, whose windows hold `occupancy`. `total` gives
    /// the sum of the profile of so many points without a gap.
    pub fn batch(
        &mut self,
        counts: Counts,
        pitch: usize,
        occupancy: &[Occupancy],
        total: impl Fn(usize) -> Option<u128>,
    ) {
        let least = occupancy.iter().copied().fold(occupancy[0], Occupancy::least);
        let are_alike = !least.has_gap && occupancy.iter().all(|own| own.points == least.points);
        let total = are_alike.then(|| total(least.points)).flatten().map(|total| total as f64);
        let presence = Presence { least, each: &|lane| occupancy[lane] };
        self.lanes(Lanes { counts, pitch, total }, 0..occupancy.len(), presence);
    }

    /// Takes `wanted` lanes of any numbers, which are never pooled.
    #[inline]
    pub fn shares(&mut self, lanes: Lanes, wanted: Range<usize>, presence: Presence) {
        self.flush();
        for first in wanted.clone().step_by(MOST_LANES) {
            self.write(lanes, first..wanted.end.min(first + MOST_LANES), presence);
        }
    }

    /// Takes windows of events. Those of pooled series must already be among each other.
    pub fn events(
        &mut self,
        context: Context,
        events: Events,
        moves: Moves,
        presence: Presence,
    ) -> Result<(), Cancelled> {
        let mut result = Ok(());
        self.each_view(|sink, index, fields| {
            let target =
                Target { view: sink.views[index], fields: &mut sink.fields[fields], row: sink.row };
            result = result.and(sink.scratch.writers[index].events(
                context,
                target,
                (events, moves),
                sink.undefined,
            ));
        });
        self.void(presence, 0..moves.count());
        result
    }

    /// The rows of the next `windows`, for a counter that computes the floats of its one field itself.
    pub fn floats(&mut self, windows: usize) -> &mut [f64] {
        let width = self.outcomes;
        let first = self.row;
        self.row += windows;
        bytemuck::cast_slice_mut(&mut self.fields[0][first * width..][..windows * width])
    }

    /// Runs `count` for each of so many series, which must each hand it the same `windows`, and
    /// takes the sums of their profiles.
    pub fn pooled(
        &mut self,
        (members, windows): (usize, usize),
        mut count: impl FnMut(usize, &mut Self) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let (row, SinkScratch { pooled, pooled_occupancy, .. }) = (self.row, &mut *self.scratch);
        pooled.clear();
        pooled.resize(windows * self.outcomes, 0);
        pooled_occupancy.clear();
        pooled_occupancy.resize(windows, Occupancy { points: usize::MAX, has_gap: false });
        self.is_pooling = true;
        for member in 0..members {
            self.row = 0;
            count(member, self)?;
        }
        (self.row, self.is_pooling) = (row, false);
        let pooled = std::mem::take(&mut self.scratch.pooled);
        for (window, profile) in pooled.chunks_exact(self.outcomes).enumerate() {
            self.profile(profile, self.scratch.pooled_occupancy[window]);
        }
        self.scratch.pooled = pooled;
        self.flush();
        Ok(())
    }

    /// Writes the windows that are waiting. It must be called after the last.
    #[inline]
    pub fn flush(&mut self) {
        if !self.scratch.waiting.is_empty() {
            let gathered = std::mem::take(&mut self.scratch.gathered);
            let mut waiting = std::mem::take(&mut self.scratch.waiting);
            let least = waiting.iter().copied().fold(waiting[0], Occupancy::least);
            let lanes = Lanes { counts: Counts::U64(&gathered), pitch: self.pitch(), total: None };
            self.write(lanes, 0..waiting.len(), Presence { least, each: &|lane| waiting[lane] });
            waiting.clear();
            (self.scratch.gathered, self.scratch.waiting) = (gathered, waiting);
        }
    }

    /// The lone profiles that wait at most.
    fn pitch(&self) -> usize {
        (LANES * (96 / self.outcomes).max(1)).min(self.fields[0].len().next_multiple_of(LANES))
    }

    #[inline]
    fn gather(&mut self, occupancy: Occupancy, counts: impl Iterator<Item = u64>) {
        let (pitch, SinkScratch { gathered, waiting, .. }) = (self.pitch(), &mut *self.scratch);
        gathered.resize(pitch * self.outcomes, 0);
        let places = gathered[waiting.len()..].iter_mut().step_by(pitch);
        places.zip(counts).for_each(|(place, count)| *place = count);
        waiting.push(occupancy);
        if waiting.len() == pitch {
            self.flush();
        }
    }

    #[inline]
    fn pool(&mut self, occupancy: Occupancy, count: impl Fn(usize) -> u128) {
        let SinkScratch { pooled, pooled_occupancy, .. } = &mut *self.scratch;
        let sums = &mut pooled[self.row * self.outcomes..][..self.outcomes];
        sums.iter_mut().enumerate().for_each(|(outcome, sum)| *sum += count(outcome));
        pooled_occupancy[self.row] = pooled_occupancy[self.row].least(occupancy);
        self.row += 1;
    }

    fn write(&mut self, lanes: Lanes, wanted: Range<usize>, presence: Presence) {
        let mut derived = std::mem::take(&mut self.scratch.derived);
        derived.clear();
        self.each_view(|sink, index, fields| {
            let (view, mut own) = (sink.views[index], (lanes, wanted.clone()));
            if view.derivation != Derivation::Same {
                let first =
                    sink.derive(view.derivation, (lanes, wanted.clone()), presence, &mut derived);
                let pitch = 2 * LANES * sink.scratch.points.len();
                let counts = Counts::Whole(&derived.as_flattened()[first * pitch..]);
                own = (Lanes { counts, pitch, total: None }, 0..wanted.len());
            }
            let target = Target { view, fields: &mut sink.fields[fields], row: sink.row };
            sink.scratch.writers[index].lanes(sink.isa, target, own, None);
        });
        self.scratch.derived = derived;
        self.void(presence, wanted);
    }

    /// Makes `rows` hold the counts of `derivation`, and returns the first row of those.
    fn derive(
        &mut self,
        derivation: Derivation,
        (lanes, wanted): (Lanes, Range<usize>),
        presence: Presence,
        rows: &mut Vec<[f64; 2 * LANES]>,
    ) -> usize {
        let (points, pitch) = (&mut self.scratch.points, wanted.len().div_ceil(2 * LANES));
        self.isa.vectorize_up_to_avx2(
            #[inline(always)]
            || {
                if rows.is_empty() {
                    points.clear();
                    points.resize(pitch, [presence.least.points as u32; _]);
                    for (points, lane) in points.as_flattened_mut().iter_mut().zip(wanted.clone()) {
                        *points = if lanes.total.is_some() {
                            *points
                        } else {
                            (presence.each)(lane).points as u32
                        };
                    }
                    rows.resize(pitch * self.outcomes, [0.0; _]);
                    with_counts!(lanes.counts, |counts| {
                        for (row, counts) in
                            rows.chunks_exact_mut(pitch).zip(counts.chunks(lanes.pitch))
                        {
                            let floats = row.as_flattened_mut().iter_mut();
                            floats
                                .zip(&counts[wanted.clone()])
                                .for_each(|(float, count)| *float = count.float());
                        }
                    });
                }
                derivation.apply(self.order, rows, points)
            },
        )
    }

    /// Runs `work` with the index of each view, and the indices of its fields.
    #[inline]
    fn each_view(&mut self, mut work: impl FnMut(&mut Self, usize, Range<usize>)) {
        let mut first = 0;
        for (index, view) in self.views.iter().enumerate() {
            let end = first + view.outputs.field_count;
            work(self, index, first..end);
            first = end;
        }
    }

    /// Voids those of the next `windows` that have too few points, and moves past them all.
    #[inline]
    fn void(&mut self, presence: Presence, windows: Range<usize>) {
        if !self.min_samples.admits(presence.least) {
            let rows = (self.row..).zip(windows.clone());
            for (row, _) in
                rows.filter(|&(_, window)| !self.min_samples.admits((presence.each)(window)))
            {
                let kinds = self.views.iter().flat_map(|view| view.outputs.fields(view.kind));
                for (words, field) in self.fields.iter_mut().zip(kinds) {
                    words[row * field.words()..][..field.words()].fill(field.void());
                }
            }
        }
        self.row += windows.len();
    }
}
