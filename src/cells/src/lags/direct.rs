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
//!
//! ```
//! let towards_mover = [6, 1, 4, 2, 5];
//! let outward: Vec<_> = towards_mover.iter().rev().collect();
//! let below = |n: usize| outward[..n].iter().filter(|&&nearer| nearer < outward[n]).count();
//! let index: usize = (1..5).map(|n| gpe_patterns::factorial(n) * below(n)).sum();
//! assert_eq!(index, gpe_patterns::index(&towards_mover));
//! ```

use gpe_patterns::{MAX_ORDER, binomial, factorial};

use super::kernel::{BlockKernel, BlockMoves, Views};
use super::paired::Paired;
use super::view::LagView;

/// The points in sight of a mover, itself included, are at most this many. Its subsets, at most
/// C(19, 6) = 27,132, fit a signed 16-bit lane.
pub const SIGHT: usize = 20;

/// For bytes in 16-bit lanes only.
pub struct Direct<V: Paired, const K: usize> {
    simd: V::Simd,
    /// For a point and a further one, by their distances: 1 where the first lies below the second.
    below: Box<[[V; SIGHT]; SIGHT]>,
    /// For each point and half of the block, a mask of where it is present: all ones or zero.
    present: [[V; 2]; SIGHT],
    /// For each subset and half of the block: where its pattern's counts start, in fours.
    places: Vec<[V::Raw; 2]>,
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

impl<V: Paired<Lane = u16>, const K: usize> Direct<V, K> {
    /// The fours of counts that a pattern has.
    const UNIT: usize = V::BLOCK / 4;

    pub fn new(simd: V::Simd, lags: usize) -> Self {
        let (zero, subsets) = (V::splat(simd, 0), binomial(lags, K - 1).unwrap_or(0) as usize);
        let (below, places) = (Box::new([[zero; SIGHT]; SIGHT]), vec![[zero.raw(); 2]; subsets]);
        Self { simd, below, present: [[zero; 2]; SIGHT], places }
    }

    /// Fills `places` for the subsets of the mover and `lags` points, and returns their number.
    #[inline(always)]
    fn name(&mut self, lags: usize) -> usize {
        let (simd, below, present) = (self.simd, &*self.below, &self.present);
        let (zero, discarded) = (V::splat(simd, 0), V::splat(simd, factorial(K) * Self::UNIT));
        let (lags, mut count) = (lags.min(SIGHT - 1), 0);
        // One loop for each further point. A point adds to the index of the pattern the factorial
        // of the number of nearer points, times how many of them lie below it.
        macro_rules! grow {
            ($prefix:ident,) => {
                _ = $prefix
            };
            ($prefix:ident, $size:literal $($larger:literal)*) => {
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
                        let place = |half: usize| (prefix.place[half], prefix.is_whole[half]);
                        let ((a, a_whole), (b, b_whole)) = (place(0), place(1));
                        self.places[count] = [a.and(a_whole).add(discarded).raw(), b.and(b_whole).add(discarded).raw()];
                        count += 1;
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
        count
    }

    /// Takes 1 from `counts` for each subset that holds a mover, by the pattern that it forms
    /// towards the mover. `counts` ends with a *discarded* pattern, for subsets with a missing point.
    #[inline(always)]
    fn subtract(&mut self, view: LagView<V>, counts: &mut [V::Raw]) {
        for far in 0..view.lags() + 1 {
            // The write below is in bounds only if each mask is all ones or zero. A comparison makes
            // sure of that, whatever the tables hold in columns of no meaning.
            let mask = view.present(far).ones().is_positive();
            self.present[far] = [mask.zip_low(mask), mask.zip_high(mask)];
            for near in 0..far {
                self.below[near][far] = view.lies_below(near, far).ones();
            }
        }
        let subsets = self.name(view.lags());
        // Changing 32 bits in memory is twice as fast as changing 16, so two lanes share a word.
        // Neither borrows from the other, since no count starts below the number of subsets.
        let words =
            &mut bytemuck::cast_slice_mut::<_, u32>(counts)[..(factorial(K) + 1) * V::LANES];
        for places in V::lanes_mut(self.places[..subsets].as_flattened_mut()).chunks_exact(V::BLOCK)
        {
            // Neighbours often have the same pattern, and would wait for each other.
            for parity in 0..2 {
                let one = u32::from_ne_bytes(bytemuck::cast([
                    u16::from(parity == 0),
                    u16::from(parity == 1),
                ]));
                for word in 0..V::LANES {
                    let place = 2 * usize::from(places[2 * word + parity]);
                    debug_assert!(place % V::LANES == 0 && place + word < words.len());
                    // SAFETY: each point adds at most the number of nearer ones times its weight,
                    // as `below` holds only 0 and 1. So the index of a pattern is below k!. Each
                    // mask in `present` is all ones or zero, so masking leaves that index or gives
                    // k!, the discarded pattern. `words` has a block for each.
                    unsafe { *words.get_unchecked_mut(place + word) -= one };
                }
            }
        }
    }
}

impl<V: Paired<Lane = u16>, const K: usize> BlockKernel<V> for Direct<V, K> {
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
                    self.subtract(view, counts);
                }
            }
        });
    }
}
