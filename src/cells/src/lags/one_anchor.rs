//! The moves of a block at orders 2 to 4: O(1) a step at order 2, and else O(lags).

use std::ops::Range;

use super::generated::{of_order, order_4};
use super::kernel::{BlockKernel, BlockMoves, Views};
use super::operands::Sublist;
use super::paired::Paired;
use super::view::LagView;

macro_rules! generated {
    ($($call:tt)*) => { of_order!(K in [2: order_2, 3: order_3, 4: order_4], $($call)*) };
}

pub struct OneAnchor<V: Paired, const K: usize>(pub V::Simd);

/// Long tables are summed this many pairs of anchors at a time, so that only the first loop over
/// them waits for the second cache.
const PART: usize = 16;
/// The sums of order 4.
const MOST_SUMS: usize = order_4::SHARED.sums + order_4::SINGLE.sums;

impl<V: Paired, const K: usize> OneAnchor<V, K> {
    const IS_LONG: bool = size_of::<V::Entry>() > 1;

    /// For each half of the block, adds the sums that are `shared`, the other `single` ones, or both.
    #[inline(always)]
    fn sum(
        &self,
        view: LagView<V>,
        [shared, single]: [bool; 2],
        halves: Range<usize>,
        sums: &mut [[V; MOST_SUMS]],
    ) {
        let pairs = view.lags().div_ceil(2);
        let most = if Self::IS_LONG { PART } else { usize::MAX };
        let mut first = 0;
        loop {
            for (half, sums) in halves.clone().zip(&mut *sums) {
                let anchors = view.half(half);
                let part = Sublist::new(&anchors, first, most);
                if shared {
                    generated!(shared(&part, &mut [], sums));
                }
                if single {
                    generated!(single(&part, &mut [], &mut sums[generated!(SHARED.sums)..]));
                }
            }
            first += PART;
            if !Self::IS_LONG || first >= pairs {
                return;
            }
        }
    }

    #[inline(always)]
    fn count_moves(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>) {
        let zero = V::splat(self.0, 0);
        // The sums of a lone half stay in registers.
        let together = if Self::IS_LONG { 2 } else { 1 };
        for first in 0..2 / together {
            let (halves, mut sums) = (first..first + together, [[zero; MOST_SUMS]; 2]);
            self.sum(views.arrivals, [true, true], halves.clone(), &mut sums);
            for (half, sums) in halves.clone().zip(&mut sums) {
                let mover = views.arrivals.half(half).mover();
                generated!(decode(mover, sums, &mut moves.arrivals[half..]));
                sums[generated!(SHARED.sums)..].fill(zero);
            }
            let Some(departures) = views.departures else { continue };
            if let Some(turned) = views.turned {
                sums = [[zero; MOST_SUMS]; 2];
                self.sum(turned, [true, false], halves.clone(), &mut sums);
            }
            self.sum(departures, [false, true], halves.clone(), &mut sums);
            for (half, sums) in halves.zip(&sums) {
                let mover = departures.half(half).mover();
                generated!(decode_departure(mover, sums, &mut moves.departures[half..]));
            }
        }
    }
}

impl<V: Paired, const K: usize> BlockKernel<V> for OneAnchor<V, K> {
    fn count(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>) {
        vectorized!(V, self.0, {
            V::align_stack(self.0);
            self.count_moves(views, moves);
        });
    }
}
