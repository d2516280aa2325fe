//! The moves of a block for a short span, subset by subset: C(lags, k - 1) a step.
//!
//! Where a mover is in fewer subsets than there are patterns, naming each subset's pattern is
//! cheaper than any sum and decode. In scalar code:
//!
//! ```text
//! for each subset of the mover and k - 1 points in sight:
//!     index = 0
//!     for each of its points, from the mover outward, with n nearer ones:
//!         index += n! * the nearer points that lie below it
//!     counts[index] += 1
//! ```
//!
//! The optimisations, in turn:
//!
//! 1. Subsets that start alike share the start of their index, in nested loops.
//! 2. The indices are found for a whole block at once. Only the counting goes lane by lane.
//! 3. A subset with a missing point gets an extra index by a mask, and so needs no branch.
//! 4. Subsets are named and counted some hundreds at a time, so their indices stay in the cache.
//! 5. Counts have 16 bits. If a move has more subsets, they are carried into 32 bits in time.
//!
//! ```
//! let towards_mover = [6, 1, 4, 2, 5];
//! let outward: Vec<_> = towards_mover.iter().rev().collect();
//! let below = |n: usize| outward[..n].iter().filter(|&&nearer| nearer < outward[n]).count();
//! let index: usize = (1..5).map(|n| gpe_patterns::factorial(n) * below(n)).sum();
//! assert_eq!(index, gpe_patterns::index(&towards_mover));
//! ```

use gpe_patterns::{MAX_ORDER, factorial, rough_binomial};

use super::kernel::{BlockKernel, BlockMoves, Views};
use super::paired::Paired;
use super::view::LagView;
use crate::vector::Vector;

/// The points in sight of a mover, itself included, are at most this many. Beyond that, the other
/// kernels are quicker at every order.
pub const SIGHT: usize = 32;
/// The subsets that wait to be counted at most. Their places take 16 KB.
const MOST_WAITING: usize = 256;
/// The subsets that a 16-bit count can take.
const MOST_IN_LANE: usize = u16::MAX as usize;

/// Whether the counts of a move may pass 16 bits.
pub fn has_wide_moves(order: usize, lags: usize) -> bool {
    rough_binomial(lags as f64, order - 1) > MOST_IN_LANE as f64
}

/// The memory of a kernel: a vector for each comparison, and two for each place and each count.
pub fn bytes(order: usize, lags: usize) -> usize {
    32 * (SIGHT * (lags + 1) + 2 * MOST_WAITING + 2 * (factorial(order) + 1))
}

/// For bytes in 16-bit lanes only.
pub struct Direct<V: Paired, const K: usize> {
    simd: V::Simd,
    /// For a point and a further one, by their distances: 1 where the first lies below the second.
    below: Vec<[V; SIGHT]>,
    /// For each point and half of the block, a mask of where it is present: all ones or zero.
    present: [[V; 2]; SIGHT],
    /// For each waiting subset and half of the block: where its pattern's counts start, in fours.
    places: Vec<[V::Raw; 2]>,
    /// The 16-bit counts that are carried into wide moves. Other moves need none.
    narrow: Vec<V::Raw>,
}

/// The nearest points of a subset, which grows outward.
#[derive(Clone, Copy)]
struct Prefix<'a, V> {
    /// The row of `below` for each point.
    rows: [&'a [V; SIGHT]; MAX_ORDER],
    last: usize,
    /// The place of its pattern less that of the discarded one, so that masking it gives the latter.
    place: [V; 2],
    is_whole: [V; 2],
}

/// Counts that start at their top, and lose 1 for each subset. The last is of a *discarded*
/// pattern, for subsets with a missing point.
struct Countdown<'a, V: Paired> {
    simd: V::Simd,
    narrow: &'a mut [V::Raw],
    /// The subsets that `narrow` has lost since it was at its top.
    subsets: usize,
    /// Empty, unless the moves are wide.
    wide: &'a mut [V::Raw],
}

impl<V: Paired<Lane = u16>> Countdown<'_, V> {
    /// # Safety
    ///
    /// Each of `places` must be where the counts of one of the patterns of `narrow` start, in fours.
    #[inline(never)]
    unsafe fn subtract(&mut self, places: &[[V::Raw; 2]]) {
        if self.subsets + places.len() > MOST_IN_LANE {
            self.carry();
        }
        self.subsets += places.len();
        // Changing 32 bits in memory is twice as fast as changing 16, so two lanes share a word.
        // Neither borrows from the other, since no count passes zero.
        let words = bytemuck::cast_slice_mut::<_, u32>(self.narrow);
        for places in bytemuck::cast_slice::<_, u16>(places).chunks_exact(V::BLOCK) {
            // Neighbours often have the same pattern, and would wait for each other.
            for (parity, one) in [[1u16, 0], [0, 1]].into_iter().enumerate() {
                for word in 0..V::LANES {
                    let place = 2 * usize::from(places[2 * word + parity]);
                    debug_assert!(place % V::LANES == 0 && place + word < words.len());
                    // SAFETY: by the contract, a pattern's `LANES` words start at `place`.
                    unsafe {
                        *words.get_unchecked_mut(place + word) -= bytemuck::cast::<_, u32>(one)
                    };
                }
            }
        }
    }

    /// Takes from `wide` what `narrow` has lost, and puts that back at its top.
    #[inline(never)]
    fn carry(&mut self) {
        self.subsets = 0;
        vectorized!(V, self.simd, {
            let top = V::splat(self.simd, usize::MAX);
            for (wide, narrow) in self.wide.as_chunks_mut::<2>().0.iter_mut().zip(&mut *self.narrow)
            {
                let lost = top.sub(top.with(std::mem::replace(narrow, top.raw())));
                for (wide, lost) in wide.iter_mut().zip(lost.widened()) {
                    *wide = lost.with(*wide).sub(lost).raw();
                }
            }
        });
    }
}

impl<V: Paired<Lane = u16>, const K: usize> Direct<V, K> {
    /// The fours of counts that a pattern has.
    const UNIT: usize = V::BLOCK / 4;
    /// The vectors of 16-bit counts.
    const VECTORS: usize = 2 * (factorial(K) + 1);

    pub fn new(simd: V::Simd, lags: usize) -> Self {
        let (zero, top) = (V::splat(simd, 0), V::splat(simd, usize::MAX));
        Self {
            simd,
            below: vec![[zero; SIGHT]; lags + 1],
            present: [[zero; 2]; SIGHT],
            places: vec![[zero.raw(); 2]; MOST_WAITING],
            narrow: vec![top.raw(); if has_wide_moves(K, lags) { Self::VECTORS } else { 0 }],
        }
    }

    /// Fills `present` and `below`.
    #[inline(always)]
    fn compare(&mut self, view: LagView<V>) {
        for far in 0..view.lags() + 1 {
            // The counting is in bounds only if each mask is all ones or zero. A comparison makes
            // sure of that, whatever the tables hold in columns of no meaning.
            let mask = view.present(far).ones().is_positive();
            self.present[far] = [mask.zip_low(mask), mask.zip_high(mask)];
            for (near, below) in self.below[..far].iter_mut().enumerate() {
                below[far] = view.lies_below(near, far).ones();
            }
        }
    }

    /// Takes 1 from `counts` for each subset of a mover and `lags` points, by the pattern that it
    /// forms towards the mover.
    #[inline(always)]
    fn subtract(&mut self, lags: usize, counts: &mut [V::Raw]) {
        let Self { simd, ref below, ref present, ref mut places, ref mut narrow } = *self;
        let (narrow, wide) =
            if narrow.is_empty() { (counts, &mut [][..]) } else { (&mut narrow[..], counts) };
        let mut counts =
            Countdown::<V> { simd, narrow: &mut narrow[..Self::VECTORS], subsets: 0, wide };
        // SAFETY: each point adds at most the number of nearer ones times its weight, as `below`
        // holds only 0 and 1. So the index of a pattern is below k!. Each mask in `present` is all
        // ones or zero, so masking leaves that index or gives k!, the discarded pattern.
        let mut count = |named: &[[V::Raw; 2]]| unsafe { counts.subtract(named) };
        let (zero, discarded) = (V::splat(simd, 0), V::splat(simd, factorial(K) * Self::UNIT));
        let (below, places) = (&below[..=lags], &mut places[..]);
        let mut waiting = 0;
        // One loop for each further point. A point adds to the index of the pattern the factorial
        // of the number of nearer points, times how many of them lie below it.
        macro_rules! grow {
            ($prefix:ident,) => {
                _ = $prefix
            };
            ($prefix:ident, $size:literal $($larger:literal)*) => {
                if const { $size + 1 == K } && waiting + SIGHT > MOST_WAITING {
                    count(&places[..std::mem::take(&mut waiting)]);
                }
                for point in $prefix.last + 1..(lags + 2 + $size).saturating_sub(K).min(SIGHT) {
                    let (mut prefix, mut digit) = ($prefix, zero);
                    for row in &prefix.rows[..$size] {
                        digit = digit.add_halves(row[point]);
                    }
                    let weight = V::splat(simd, const { factorial($size) } * Self::UNIT);
                    for (half, digit) in [digit.zip_low(zero), digit.zip_high(zero)].into_iter().enumerate() {
                        prefix.place[half] = prefix.place[half].add(digit.mul(weight));
                        prefix.is_whole[half] = prefix.is_whole[half].and(present[point][half]);
                    }
                    if const { $size + 1 >= K } {
                        for half in 0..2 {
                            places[waiting][half] = prefix.place[half].and(prefix.is_whole[half]).add(discarded).raw();
                        }
                        waiting += 1;
                    } else {
                        (prefix.rows[$size], prefix.last) = (&below[point], point);
                        grow!(prefix, $($larger)*);
                    }
                }
            };
        }
        let (rows, place) = ([&below[0]; MAX_ORDER], [zero.sub(discarded); 2]);
        let mover = Prefix { rows, last: 0, place, is_whole: present[0] };
        grow!(mover, 1 2 3 4 5 6);
        count(&places[..waiting]);
        if !counts.wide.is_empty() {
            counts.carry();
        }
    }
}

impl<V: Paired<Lane = u16>, const K: usize> BlockKernel<V> for Direct<V, K> {
    fn widens(&self) -> bool {
        !self.narrow.is_empty()
    }

    fn masks_movers(&self) -> bool {
        true
    }

    fn count(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>) {
        // Patterns read towards the mover are the reverse of those read outward. So a negative
        // count in the other direction's place has the same effect.
        let BlockMoves { arrivals, departures, .. } = moves;
        vectorized!(V, self.simd, {
            V::align_stack(self.simd);
            for (view, counts) in [(Some(views.arrivals), departures), (views.departures, arrivals)]
            {
                // Only the difference of the two directions matters, so both may start at the top.
                counts.fill(V::splat(self.simd, usize::MAX).raw());
                if let Some(view) = view {
                    self.compare(view);
                    self.subtract(view.lags(), counts);
                }
            }
        });
    }
}
