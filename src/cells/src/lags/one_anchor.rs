//! The moves of a block at orders 2 to 4: O(1) a step at order 2, and else O(lags).

use std::ops::Range;

use super::counter::{Step, Views};
use super::generated::of_order;
use super::operands::Part;
use super::paired::Paired;
use super::totals::Moves;
use super::view::View;

macro_rules! generated {
    ($($call:tt)*) => { of_order!(K in [2: order_2, 3: order_3, 4: order_4], $($call)*) };
}

pub struct OneAnchor<V: Paired, const K: usize>(pub V::Simd);

/// Long tables are summed this many pairs of anchors at a time, so that only the first loop over
/// them waits for the second cache.
const PART: usize = 16;

impl<V: Paired, const K: usize> OneAnchor<V, K> {
    /// For each half of the block, adds the sums that are `shared`, those that are its `own`, or both.
    #[inline(always)]
    fn sum(
        &self,
        view: View<V>,
        [shared, own]: [bool; 2],
        halves: Range<usize>,
        sums: &mut [[V; 24]],
    ) {
        let (simd, pairs) = (self.0, view.lags().div_ceil(2));
        let most = if Self::IS_LONG { PART } else { usize::MAX };
        let mut first = 0;
        loop {
            for (half, sums) in halves.clone().zip(&mut *sums) {
                let anchors = view.half(half);
                let part = Part::new(&anchors, first, most);
                if shared {
                    generated!(shared(simd, &part, &mut [], sums));
                }
                if own {
                    generated!(own(simd, &part, &mut [], &mut sums[generated!(SHARED.sums)..]));
                }
            }
            first += PART;
            if !Self::IS_LONG || first >= pairs {
                return;
            }
        }
    }

    const IS_LONG: bool = size_of::<V::Entry>() > 1;
}

impl<V: Paired, const K: usize> Step<V> for OneAnchor<V, K> {
    #[inline(always)]
    fn count(&mut self, views: &Views<V>, moves: &mut Moves<V::Raw>) {
        let (simd, zero) = (self.0, V::splat(self.0, 0));
        // The sums of a lone half stay in registers.
        let together = if Self::IS_LONG { 2 } else { 1 };
        for first in 0..2 / together {
            let (halves, mut sums) = (first..first + together, [[zero; 24]; 2]);
            self.sum(views.arrivals, [true, true], halves.clone(), &mut sums);
            for (half, sums) in halves.clone().zip(&mut sums) {
                let mover = views.arrivals.half(half).mover();
                generated!(arrivals::<V, 2>(
                    simd,
                    mover,
                    sums,
                    &mut [],
                    &mut moves.arrivals[half..]
                ));
                sums[generated!(SHARED.sums)..].fill(zero);
            }
            let Some(departures) = views.departures else { continue };
            if let Some(turned) = views.turned {
                sums = [[zero; 24]; 2];
                self.sum(turned, [true, false], halves.clone(), &mut sums);
            }
            self.sum(departures, [false, true], halves.clone(), &mut sums);
            for (half, sums) in halves.zip(&sums) {
                let mover = departures.half(half).mover();
                generated!(departures::<V, 2>(
                    simd,
                    mover,
                    sums,
                    &mut [],
                    &mut moves.departures[half..]
                ));
            }
        }
    }
}
