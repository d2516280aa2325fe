//! The sums of eight steps, which wait to be decoded with a step in each lane.
//!
//! A *step* is a departure and then an arrival, and either may be absent. Running sums along the
//! lanes give the profile after each step, and the profile of the next lower order between its moves.

use std::marker::PhantomData;

use bytemuck::Zeroable;
use gpe_patterns::{binomial, factorial};

use super::generated::Generated;
use super::products::Transpose;
use super::sums::GROUP;
use crate::vector::{Lane, Vector};

/// The steps that wait at most.
pub const STEPS: usize = 8;

/// The departures of the waiting steps, or their arrivals.
struct QueuedMoves<D: Vector> {
    /// For each step, its groups of sums.
    sums: Vec<[D::Lane; GROUP]>,
    /// The points of the window below each mover, and above it.
    below: [D::Lane; STEPS],
    above: [D::Lane; STEPS],
    /// A bit for each step that has this move, and for each that counts it.
    present: u32,
    counted: u32,
    /// For one vector of steps: their sums, and the patterns that end at their movers.
    lane_sums: Vec<D>,
    shorter_counts: Vec<D>,
    counts: Vec<D>,
}

/// Waiting steps, and the running totals that they add to. `D` is the vector that decodes them.
pub struct StepQueue<D: Vector, G> {
    simd: D::Simd,
    departures: QueuedMoves<D>,
    arrivals: QueuedMoves<D>,
    /// The steps that are begun, and a bit for each whose profile is wanted.
    steps: usize,
    marks: u32,
    /// The window's profile of order `k - 1` after the decoded steps, in every lane.
    lower_profile: Vec<D>,
    /// The same between the two moves of each step, in forward time and reversed.
    between_moves: [Vec<D>; 2],
    /// What the decoded steps have counted, in every lane and in wrapping arithmetic.
    totals: Vec<D>,
    exact: ExactChanges<D::Lane>,
    /// For each pattern, its counts in the `marked` profiles. Each row has room for eight more.
    profiles: Vec<D::Lane>,
    pitch: usize,
    marked: usize,
    kernel: PhantomData<G>,
}

/// What was counted since the last drain, in 128 bits. It is brought up to date only as often as
/// the wrapping totals could otherwise change by more than half their range.
struct ExactChanges<L> {
    changes: Vec<u128>,
    /// The totals at the last update.
    known_totals: Vec<L>,
    /// The flushes since then, and the most that there may be.
    flushes: u128,
    most_flushes: u128,
}

impl<L: Lane> ExactChanges<L> {
    fn new(order: usize, capacity: usize) -> Self {
        let most_in_move =
            binomial(capacity.saturating_sub(1), order - 1).expect("it fits 64 bits");
        let most_flushes = (1 << (L::BITS - 1)) / (STEPS as u128 * most_in_move + 1);
        assert!(most_flushes > 0, "the changes of a flush fit a signed lane");
        let known_totals = vec![L::zeroed(); factorial(order)];
        Self { changes: vec![0; factorial(order)], known_totals, flushes: 0, most_flushes }
    }

    fn update<D: Vector<Lane = L>>(&mut self, totals: &[D]) {
        for ((change, known), total) in
            self.changes.iter_mut().zip(&mut self.known_totals).zip(totals)
        {
            let before: u64 = std::mem::replace(known, total.lane(0)).into();
            let difference = L::truncate((*known).into().wrapping_sub(before)).signed();
            *change = change.wrapping_add_signed(difference.into());
        }
        self.flushes = 0;
    }
}

/// The index of each pattern's reverse, at orders 3 to 5.
fn reversals(order: usize) -> &'static [u16] {
    crate::table::CellTable::sliding(order).reversed
}

impl<D: Transpose> QueuedMoves<D> {
    fn new(simd: D::Simd, order: usize, groups: usize) -> Self {
        let zeros = |count| vec![D::splat(simd, 0); count];
        Self {
            sums: vec![Zeroable::zeroed(); STEPS * groups],
            below: Zeroable::zeroed(),
            above: Zeroable::zeroed(),
            present: 0,
            counted: 0,
            lane_sums: zeros(GROUP * groups),
            shorter_counts: zeros((1..order).map(factorial).sum()),
            counts: zeros(factorial(order)),
        }
    }

    /// Fills `lane_sums` and `shorter_counts` for the vector of steps from `first` on.
    #[inline(never)]
    fn decode_shorter<G: Generated>(&mut self, simd: D::Simd, first: usize) {
        vectorized!(D, simd, {
            let width = G::SUMS.len().next_multiple_of(GROUP);
            let sums = &self.sums.as_flattened()[first * width..][..D::LANES * width];
            let lane_sums = &mut self.lane_sums[..width];
            for (index, square) in lane_sums.chunks_exact_mut(D::LANES).enumerate() {
                let mut rows = [D::splat(simd, 0); STEPS];
                for step in 0..D::LANES {
                    rows[step] = D::load(simd, &sums[step * width + index * D::LANES..]);
                }
                D::transpose(&mut rows);
                square.copy_from_slice(&rows[..D::LANES]);
            }
            let below = D::load(simd, &self.below[first..]);
            let above = D::load(simd, &self.above[first..]);
            let shorter = &mut self.shorter_counts[..const { shorter_patterns(G::ORDER) }];
            G::shorter_counts(below, above, lane_sums, shorter);
        });
    }

    /// Then fills `counts`, given the profile of the next lower order in the mover's direction.
    #[inline(never)]
    fn decode<G: Generated>(&mut self, simd: D::Simd, first: usize, window: &[D]) {
        vectorized!(D, simd, {
            G::counts(
                D::load(simd, &self.below[first..]),
                D::load(simd, &self.above[first..]),
                &self.lane_sums[..G::SUMS.len()],
                &self.shorter_counts[..const { shorter_patterns(G::ORDER) }],
                &window[..const { factorial(G::ORDER - 1) }],
                &mut self.counts[..const { factorial(G::ORDER) }],
            );
        });
    }
}

/// The patterns of fewer than `order` points.
const fn shorter_patterns(order: usize) -> usize {
    if order == 1 { 0 } else { factorial(order - 1) + shorter_patterns(order - 1) }
}

/// The lanes whose bit is set in `steps`, from the bit `first` on.
#[inline(always)]
fn mask<D: Vector>(simd: D::Simd, steps: u32, first: usize) -> D::Mask {
    D::splat(simd, 0).less(D::from_fn(simd, |lane| (steps >> first & 1 << lane).into()))
}

impl<D: Transpose, G: Generated> StepQueue<D, G> {
    const GROUPS: usize = G::SUMS.len().div_ceil(GROUP);

    pub fn new(simd: D::Simd, capacity: usize, pitch: usize) -> Self {
        let zeros = |order| vec![D::splat(simd, 0); factorial(order)];
        Self {
            simd,
            departures: QueuedMoves::new(simd, G::ORDER, Self::GROUPS),
            arrivals: QueuedMoves::new(simd, G::ORDER, Self::GROUPS),
            steps: 0,
            marks: 0,
            lower_profile: zeros(G::ORDER - 1),
            between_moves: [zeros(G::ORDER - 1), zeros(G::ORDER - 1)],
            totals: zeros(G::ORDER),
            exact: ExactChanges::new(G::ORDER, capacity),
            profiles: vec![Zeroable::zeroed(); factorial(G::ORDER) * pitch],
            pitch,
            marked: 0,
            kernel: PhantomData,
        }
    }

    /// The last step, unless there is none or its bit is set in `taken`. Otherwise a new one.
    #[inline(always)]
    fn open_step(&mut self, taken: u32) -> usize {
        if self.steps == 0 || taken >> (self.steps - 1) != 0 {
            if self.steps == STEPS {
                self.flush();
            }
            self.steps += 1;
        }
        self.steps - 1
    }

    /// Enters a move, and returns its sums, which are zero.
    #[inline(always)]
    pub fn add_move(
        &mut self,
        is_departure: bool,
        counted: bool,
        [below, above]: [usize; 2],
    ) -> &mut [[D::Lane; GROUP]] {
        // A departure is the first thing in its step, and only a mark can follow an arrival.
        let step = self.open_step(if is_departure {
            u32::MAX
        } else {
            self.marks | self.arrivals.present
        });
        let moves = if is_departure { &mut self.departures } else { &mut self.arrivals };
        moves.present |= 1 << step;
        moves.counted |= u32::from(counted) << step;
        moves.below[step] = Lane::truncate(below as u64);
        moves.above[step] = Lane::truncate(above as u64);
        let sums = &mut moves.sums[step * Self::GROUPS..][..Self::GROUPS];
        sums.fill(Zeroable::zeroed());
        sums
    }

    #[inline(always)]
    pub fn mark(&mut self) {
        let step = self.open_step(self.marks);
        self.marks |= 1 << step;
    }

    /// Decodes the waiting steps.
    #[inline(never)]
    pub fn flush(&mut self) {
        assert!(self.marked + STEPS <= self.pitch, "too many profiles are marked");
        vectorized!(D, self.simd, {
            for first in (0..self.steps).step_by(D::LANES) {
                self.decode(first);
            }
        });
        self.keep_marked();
        self.exact.flushes += 1;
        if self.exact.flushes == self.exact.most_flushes {
            self.exact.update(&self.totals);
        }
        (self.steps, self.marks) = (0, 0);
        for moves in [&mut self.departures, &mut self.arrivals] {
            (moves.present, moves.counted) = (0, 0);
        }
    }

    /// Writes the profiles after the vector of steps from `first` on, behind those that are marked.
    #[inline(always)]
    fn decode(&mut self, first: usize) {
        let (simd, Self { departures, arrivals, .. }) = (self.simd, &mut *self);
        let has_any = |steps: u32| steps >> first & ((1 << D::LANES) - 1) != 0;
        for moves in [&mut *departures, &mut *arrivals] {
            if has_any(moves.present) {
                moves.decode_shorter::<G>(simd, first);
            }
        }
        self.advance_lower_profile(first);
        let Self { departures, arrivals, between_moves: [forward, backward], .. } = self;
        for (moves, window) in [(&mut *departures, backward), (&mut *arrivals, forward)] {
            if has_any(moves.counted) {
                moves.decode::<G>(simd, first, window);
            }
        }
        let departs = mask::<D>(simd, departures.counted, first);
        let arrives = mask::<D>(simd, arrivals.counted, first);
        let patterns = const { factorial(G::ORDER) };
        let (departed, arrived) = (&departures.counts[..patterns], &arrivals.counts[..patterns]);
        let totals = &mut self.totals[..patterns];
        let (reversals, column) = (&reversals(G::ORDER)[..patterns], self.marked + first);
        for (pattern, row) in (0..patterns).zip(self.profiles.chunks_exact_mut(self.pitch)) {
            let removed = departed[usize::from(reversals[pattern])].keep(departs);
            let changes = arrived[pattern].keep(arrives).sub(removed).prefix_sum();
            let profiles = changes.add(totals[pattern]);
            profiles.store(&mut row[column..]);
            totals[pattern] = profiles.repeat_last();
        }
    }

    /// Fills `between_moves` from the shorter counts, and takes `lower_profile` past their steps.
    #[inline(always)]
    fn advance_lower_profile(&mut self, first: usize) {
        let departs = mask::<D>(self.simd, self.departures.present, first);
        let arrives = mask::<D>(self.simd, self.arrivals.present, first);
        let departed = &self.departures.shorter_counts[const { shorter_patterns(G::ORDER - 1) }..];
        let arrived = &self.arrivals.shorter_counts[const { shorter_patterns(G::ORDER - 1) }..];
        let [forward, backward] = &mut self.between_moves;
        for (pattern, &reversed) in reversals(G::ORDER - 1).iter().enumerate() {
            let added = arrived[pattern].keep(arrives);
            let removed = departed[usize::from(reversed)].keep(departs);
            let after = added.sub(removed).prefix_sum().add(self.lower_profile[pattern]);
            self.lower_profile[pattern] = after.repeat_last();
            forward[pattern] = after.sub(added);
            backward[usize::from(reversed)] = after.sub(added);
        }
    }

    /// Closes up the profiles of the marked steps, behind those that were marked before.
    fn keep_marked(&mut self) {
        let mut kept = self.marks.trailing_ones() as usize;
        for step in (kept..STEPS).filter(|step| self.marks >> step & 1 == 1) {
            for row in self.profiles.chunks_exact_mut(self.pitch) {
                row[self.marked + kept] = row[self.marked + step];
            }
            kept += 1;
        }
        self.marked += kept;
    }

    /// The counts of each pattern in the marked profiles, which it then forgets.
    pub fn take_marked(&mut self) -> &[D::Lane] {
        self.flush();
        self.marked = 0;
        &self.profiles
    }

    /// Moves what was counted since the last call into `profile`.
    pub fn drain(&mut self, profile: &mut [u128]) {
        self.flush();
        self.exact.update(&self.totals);
        for (count, change) in profile.iter_mut().zip(&mut self.exact.changes) {
            *count = count.wrapping_add(std::mem::take(change));
        }
    }

    /// Notes that the window is empty from now on.
    pub fn clear_window(&mut self) {
        self.flush();
        self.lower_profile.fill(D::splat(self.simd, 0));
    }

    pub fn reset_totals(&mut self) {
        self.flush();
        self.exact.update(&self.totals);
        self.exact.known_totals.fill(Zeroable::zeroed());
        self.totals.fill(D::splat(self.simd, 0));
    }
}
