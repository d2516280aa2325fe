//! Where a counter hands over its profiles: to a measure, or to the caller as they are.

use std::marker::PhantomData;
use std::ops::Range;

use gpe_exec::Isa;

use crate::measure::{Evaluator, shannon};

/// The profiles of several lanes: the count of pattern `p` in lane `i` is at `p * lanes + i`.
#[derive(Clone, Copy)]
pub struct LaneProfiles<'a> {
    pub counts: &'a [u64],
    pub lanes: usize,
    /// The sum of each profile that is wanted, if they all have the same.
    pub total: Option<u64>,
}

impl LaneProfiles<'_> {
    fn lane(&self, lane: usize) -> impl Iterator<Item = u64> {
        self.counts[lane..].iter().step_by(self.lanes).copied()
    }
}

/// The rows of the result that each lane in use fills, and how many of them it has filled.
pub type LaneRows<'a> = (&'a [Range<usize>], usize);

/// Hands `write` each lane that has rows left, and the next of them.
#[inline(always)]
fn next_rows((rows, filled): LaneRows, mut write: impl FnMut(usize, usize)) {
    for (lane, rows) in rows.iter().enumerate() {
        if rows.start + filled < rows.end {
            write(lane, rows.start + filled);
        }
    }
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

    /// Writes the result of each lane that has rows of `out` left, into the next of them.
    fn write_lanes(&self, isa: Isa, profiles: LaneProfiles, rows: LaneRows, out: &mut [Self::Item]);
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

    fn write_lanes(&self, isa: Isa, profiles: LaneProfiles, rows: LaneRows, out: &mut [f64]) {
        let Some(scale) = self.shannon() else {
            return next_rows(rows, |lane, row| {
                out[row] =
                    self.of_weights((0..).zip(profiles.lane(lane).map(|count| count as f64)));
            });
        };
        macro_rules! scatter {
            ($lanes:literal) => {
                isa.vectorize(
                    #[inline(always)]
                    || {
                        let counts = profiles.counts.as_chunks::<$lanes>().0;
                        let values = shannon::of_lanes(scale, counts, profiles.total);
                        next_rows(rows, |lane, row| out[row] = values[lane % $lanes]);
                    },
                )
            };
        }
        match profiles.lanes {
            32 => scatter!(32),
            16 => scatter!(16),
            8 => scatter!(8),
            _ => scatter!(4),
        }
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

    fn write_lanes(&self, _: Isa, profiles: LaneProfiles, rows: LaneRows, out: &mut [T]) {
        next_rows(rows, |lane, row| {
            let out = out[row * self.0..].iter_mut();
            out.zip(profiles.lane(lane)).for_each(|(out, count)| *out = T::narrow(count.into()));
        });
    }
}
