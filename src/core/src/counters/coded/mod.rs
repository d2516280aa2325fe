//! Counts outcomes that each have a few points at fixed distances: a *tuple*. O(1) a point.
//!
//! A [`Stencil`] gives the outcome of the tuple at each position. Short windows slide over those.
//! Long ones that hardly overlap are read block by block, by all threads.

mod blocks;
mod coder;
mod histogram;
mod planner;
mod sliding;
mod stencil;

pub use self::coder::{Coder, Stretch};
pub use self::planner::choose;
pub use self::sliding::PieceCoder;
pub use self::stencil::Stencil;
