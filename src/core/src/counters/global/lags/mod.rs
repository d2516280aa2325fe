//! The routes over lag tables, which count consecutive windows in the lanes of a vector.
//!
//! Windows are laid on a *tape*: a stretch of one series, or several end to end. Or each has a lane.

pub mod abreast;
mod parts;
mod tapes;
mod uneven;

use gpe_cells::lags;

pub use self::parts::Parts;
pub use self::tapes::Tapes;
pub use self::uneven::Uneven;
use crate::measure::Counts;

pub fn counts(counts: lags::Counts) -> Counts {
    match counts {
        lags::Counts::U16(counts) => Counts::U16(counts),
        lags::Counts::U32(counts) => Counts::U32(counts),
        lags::Counts::U64(counts) => Counts::U64(counts),
    }
}
