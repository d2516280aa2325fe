//! The profile of order 2 or 3 of any range of a block, from a wavelet matrix.
//!
//! The matrix says how many points of a range lie below a value, in log n steps and with no state.
//! At order 2 that gives what a point adds at either end of a window, so ends may move both ways for
//! one query each. At order 3 it gives each point's quadrants, for two queries a point.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};
use gpe_range::{WaveletMatrix, Weight, paced};

use crate::low::{order_three, terms};

/// A block of the series, ready for windows that lie in any way.
#[derive(Clone, Debug)]
pub struct Ranged<'a> {
    order: usize,
    ranks: &'a [u32],
    matrix: WaveletMatrix,
    /// The last window, and its profile.
    window: Range<usize>,
    profile: [u128; 6],
}

impl<'a> Ranged<'a> {
    /// For a block with these ranks.
    ///
    /// # Panics
    ///
    /// Unless `order` is 2 or 3.
    pub fn new(context: Context, order: usize, ranks: &'a [u32]) -> Result<Self, Cancelled> {
        assert!((2..=3).contains(&order), "no wavelet counter for order {order}");
        Ok(Self {
            order,
            ranks,
            matrix: WaveletMatrix::new(context, ranks)?,
            window: 0..0,
            profile: [0; 6],
        })
    }

    /// The profile of `window`.
    pub fn profile(
        &mut self,
        context: Context,
        window: Range<usize>,
    ) -> Result<&[u128], Cancelled> {
        context.isa.vectorize(
            #[inline(always)]
            || {
                if self.order == 2 {
                    self.move_to(context, window)
                } else {
                    self.recount(context, window)
                }
            },
        )?;
        Ok(&self.profile[..if self.order == 2 { 2 } else { 6 }])
    }

    #[inline(always)]
    fn move_to(&mut self, context: Context, to: Range<usize>) -> Result<(), Cancelled> {
        let (mut own, mut rising) = (self.window.clone(), self.profile[0] as u64);
        let mut moves = own.start.abs_diff(to.start) + own.end.abs_diff(to.end);
        if moves > to.len() {
            (own, rising, moves) = (to.start..to.start, 0, to.len());
        }
        let below = |points: Range<usize>, point: usize| {
            self.matrix.count_below(points, self.ranks[point]) as u64
        };
        let above = |points: Range<usize>, point: usize| points.len() as u64 - below(points, point);
        // The window grows before it shrinks, so its ends never cross.
        paced(
            context,
            moves,
            #[inline(always)]
            |_| {
                if own.end < to.end {
                    rising += below(own.clone(), own.end);
                    own.end += 1;
                } else if own.start > to.start {
                    rising += above(own.clone(), own.start - 1);
                    own.start -= 1;
                } else if own.end > to.end {
                    own.end -= 1;
                    rising -= below(own.clone(), own.end);
                } else {
                    own.start += 1;
                    rising -= above(own.clone(), own.start - 1);
                }
            },
        )?;
        let pairs = to.len() as u128 * to.len().saturating_sub(1) as u128 / 2;
        (self.window, self.profile[0], self.profile[1]) =
            (to, rising.into(), pairs - u128::from(rising));
        Ok(())
    }

    #[inline(always)]
    fn recount(
        &mut self,
        context: Context,
        Range { start, end }: Range<usize>,
    ) -> Result<(), Cancelled> {
        let mut sums = [0u128; 7];
        paced(
            context,
            end - start,
            #[inline(always)]
            |i| {
                let (point, rank) = (start + i, self.ranks[start + i]);
                let (sw, se) = (
                    self.matrix.count_below(start..point, rank),
                    self.matrix.count_below(point..end, rank),
                );
                let quadrants = [end - point - 1 - se, i - sw, se, sw].map(|count| count as u32);
                sums = sums.plus(terms(quadrants).map(u128::from));
            },
        )?;
        self.profile = order_three(sums);
        Ok(())
    }
}
