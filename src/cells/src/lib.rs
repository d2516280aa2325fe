//! The cell counters: exact profiles of sliding windows and short series.
//!
//! A step of a window adds the subsets that end at the newest point, and removes those that start
//! at the oldest, which is the same sum mirrored in time. The moving point and some older *anchors*
//! cut the window into cells. Products of cell counts, summed over the anchors, decode into pattern
//! counts.
//!
//! | counter | a vector lane holds | orders | a step costs | memory |
//! | --- | --- | --- | --- | --- |
//! | [`lags`] | a window | 2 to 7 | w to order 4, w^2 at 5 and 6 | w^2 |
//! | [`roles`] | an anchor | 4 and 5 | w | w |
//! | [`anchors`] | an anchor | 2 to 7 | w to order 4, w^2 at 5 and 6, w^3 at 7 | w |

/// Marks each function `#[inline(always)]`: only inlined code gets its caller's instruction set.
macro_rules! inlined {
    ($($function:item)*) => { $(#[inline(always)] $function)* };
}

/// Marks each function `#[inline]`, for operations that need no instruction set. The compiler then
/// reduces each to its few instructions before it inlines them, which makes the build quicker.
macro_rules! simplified {
    ($($function:item)*) => { $(#[inline] $function)* };
}

/// Runs a block that is compiled for the instruction set of a vector type.
macro_rules! vectorized {
    ($vector:ty, $simd:expr, $body:block) => {
        <$vector>::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}

pub mod anchors;
mod column;
mod cost;
mod deque;
pub mod lags;
pub mod roles;
mod table;
mod vector;

pub use cost::older_anchors;

/// The key of a missing point. Every other key is smaller.
pub const MISSING: i64 = i64::MAX;
