//! The algorithms over the lag tables of [`gpe_cells::lags`], which count a window in each lane.
//!
//! They differ in how they lay the windows out. Most lay them on a *tape*: a stretch of one series,
//! or several end to end. Most also come with each of two kernels: sums of products, and for short
//! spans at high orders, the direct count of each subset.

mod cost;
mod lane_per_window;
mod shared;
mod tapes;
mod uneven;

use gpe_cells::lags;

use crate::measure::Counts;

pub fn counts(counts: lags::Counts) -> Counts {
    match counts {
        lags::Counts::U16(counts) => Counts::U16(counts),
        lags::Counts::U32(counts) => Counts::U32(counts),
        lags::Counts::U64(counts) => Counts::U64(counts),
    }
}
