//! The moves of a block at orders 2 to 4: O(1) a step at order 2, and else O(lags).
//!
//! This is the scalar code in [the header of the counter](super), for one half of a block at a time.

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
/// With bytes, the doubled sums of a part must fit 16 bits. An anchor with n near points adds up to
/// n (n - 1). That makes 2 C(58, 3) = 61,712 in the first part, and at most 12 * 73 * 72 = 63,072 in others.
const FIRST_PART_OF_BYTES: usize = 29;
const LATER_PART_OF_BYTES: usize = 6;
/// The sums of order 4.
const MOST_SUMS: usize = order_4::SHARED.sums + order_4::SINGLE.sums;

/// The passes over the anchors of a block, in turn.
#[derive(Clone, Copy, PartialEq)]
enum AnchorPass {
    /// The shared sums and the single ones, and then their decode.
    Arrivals,
    /// The shared sums of the departures, unless they are those of the arrivals.
    Turned,
    /// The single sums, and then the decode.
    Departures,
}

impl<V: Paired, const K: usize> OneAnchor<V, K> {
    const IS_LONG: bool = size_of::<V::Entry>() > 1;
    /// The halves of a block that are summed together. Those of long tables share their cache lines.
    const HALVES: usize = if Self::IS_LONG { 2 } else { 1 };
    const SHARED: usize = generated!(SHARED.sums);

    /// Starts the sums of a `pass` anew, for each half of the block from `first_half` on.
    #[inline(always)]
    fn sum(
        &self,
        view: &LagView<V>,
        pass: AnchorPass,
        first_half: usize,
        sums: &mut [[V; MOST_SUMS]; 2],
    ) {
        let zero = V::splat(self.0, 0);
        for sums in &mut sums[..Self::HALVES] {
            if pass != AnchorPass::Departures {
                sums[..Self::SHARED].fill(zero);
            }
            sums[Self::SHARED..].fill(zero);
        }
        let mut first = 0;
        loop {
            let most = match first {
                _ if Self::IS_LONG => PART,
                _ if K < 4 => usize::MAX,
                0 => FIRST_PART_OF_BYTES,
                _ => LATER_PART_OF_BYTES,
            };
            for (half, sums) in (first_half..).zip(&mut sums[..Self::HALVES]) {
                let anchors = view.half(half);
                let part = Sublist::new(&anchors, first, most);
                if pass != AnchorPass::Departures {
                    generated!(shared(&part, &mut [], sums));
                }
                if pass != AnchorPass::Turned {
                    generated!(single(&part, &mut [], &mut sums[Self::SHARED..]));
                }
            }
            if most >= view.lags().div_ceil(2) - first {
                return;
            }
            first += most;
        }
    }

    #[inline(always)]
    fn count_moves(&mut self, views: &Views<V>, moves: &mut BlockMoves<V::Raw>) {
        let passes = [
            (AnchorPass::Arrivals, Some(&views.arrivals)),
            (AnchorPass::Turned, views.turned.as_ref()),
            (AnchorPass::Departures, views.departures.as_ref()),
        ];
        let mut sums = [[V::splat(self.0, 0); MOST_SUMS]; 2];
        for first_half in (0..2).step_by(Self::HALVES) {
            for &(pass, view) in &passes {
                let Some(view) = view else { continue };
                self.sum(view, pass, first_half, &mut sums);
                for (half, sums) in (first_half..).zip(&sums[..Self::HALVES]) {
                    let mover = view.half(half).mover();
                    match pass {
                        AnchorPass::Arrivals => {
                            generated!(decode(mover, sums, &mut moves.arrivals[half..]))
                        }
                        AnchorPass::Turned => {}
                        AnchorPass::Departures => {
                            generated!(decode_departure(
                                mover,
                                sums,
                                &mut moves.departures[half..]
                            ));
                        }
                    }
                }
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
