//! Where a counter hands over its profiles: to a measure, or to the caller as they are.

use std::marker::PhantomData;
use std::ops::Range;

use gpe_cells::lags;
use gpe_exec::Isa;

use crate::measure::Evaluator;
use crate::measure::lanes::entropies;

/// The lanes whose measures are computed together.
pub const GROUP: usize = 8;

/// The profiles of several lanes: the count of pattern `p` in lane `i` is at `p * lanes + i`.
#[derive(Clone, Copy)]
pub struct LaneProfiles<'a> {
    pub counts: lags::Counts<'a>,
    /// A multiple of [`GROUP`].
    pub lanes: usize,
    /// The sum of each profile that is wanted, if they all have the same.
    pub total: Option<u64>,
}

/// Evaluates `$body` with `$counts` as the slice in `$profiles`, whatever its type.
macro_rules! with_counts {
    ($profiles:expr, |$counts:ident| $body:expr) => {
        match $profiles.counts {
            lags::Counts::U16($counts) => $body,
            lags::Counts::U32($counts) => $body,
            lags::Counts::U64($counts) => $body,
        }
    };
}

/// One lane's profile.
fn lane<T: Copy + Into<u64>>(counts: &[T], lanes: usize, lane: usize) -> impl Iterator<Item = u64> {
    counts[lane..].iter().step_by(lanes).map(|&count| count.into())
}

/// Turns profiles into the items of a result.
pub trait Output: Sync {
    type Item: Copy + Send;
    /// Stands in every item of a window that has too few points.
    const VOID: Self::Item;

    /// The items for one window.
    fn width(&self) -> usize;

    /// Writes the result of one window.
    fn write(&self, counts: &[u128], out: &mut [Self::Item]);

    /// Writes the result of each of `lanes`.
    fn write_lanes(
        &self,
        isa: Isa,
        profiles: LaneProfiles,
        lanes: Range<usize>,
        out: &mut [Self::Item],
    );
}

impl Output for Evaluator {
    type Item = f64;
    const VOID: f64 = f64::NAN;

    fn width(&self) -> usize {
        1
    }

    fn write(&self, counts: &[u128], out: &mut [f64]) {
        out[0] = self.of_counts(counts);
    }

    fn write_lanes(&self, isa: Isa, profiles: LaneProfiles, lanes: Range<usize>, out: &mut [f64]) {
        let LaneProfiles { lanes: pitch, total, .. } = profiles;
        with_counts!(profiles, |counts| match self.shannon() {
            Some(scale) => entropies(isa, scale, (counts, pitch), total, lanes, out),
            None => {
                for (i, out) in lanes.zip(out) {
                    *out = self.of_weights((0..).zip(lane(counts, pitch, i).map(|c| c as f64)));
                }
            }
        })
    }
}

/// An integer type that counts are returned in. A window with too few points has counts of -1.
pub trait Count: Copy + Send + Sync {
    /// The largest count.
    const MAX: u128;
    #[doc(hidden)]
    const VOID: Self;
    #[doc(hidden)]
    fn narrow(count: u128) -> Self;
}

macro_rules! count {
    ($($integer:ty),*) => {$(
        impl Count for $integer {
            const MAX: u128 = <$integer>::MAX as u128;
            const VOID: Self = -1;

            fn narrow(count: u128) -> Self {
                count as Self
            }
        }
    )*};
}
count!(i64, i128);

/// Profiles as they are, with this many counts each.
pub struct Counts<T>(pub usize, pub PhantomData<T>);

impl<T: Count> Output for Counts<T> {
    type Item = T;
    const VOID: T = T::VOID;

    fn width(&self) -> usize {
        self.0
    }

    fn write(&self, counts: &[u128], out: &mut [T]) {
        out.iter_mut().zip(counts).for_each(|(out, &count)| *out = T::narrow(count));
    }

    fn write_lanes(&self, _: Isa, profiles: LaneProfiles, lanes: Range<usize>, out: &mut [T]) {
        with_counts!(profiles, |counts| {
            for (i, out) in lanes.zip(out.chunks_exact_mut(self.0)) {
                let counts = lane(counts, profiles.lanes, i);
                out.iter_mut().zip(counts).for_each(|(out, count)| *out = T::narrow(count.into()));
            }
        })
    }
}
