//! Runs a counter over all windows of a batch: cuts them into tasks for threads, pools series,
//! averages over variants such as delays, and reports progress.

mod counting;
mod job;
mod pieces;
mod run;
mod variants;

pub use self::counting::{Counter, Counting, Task, Variants};
pub use self::job::{Job, Tasks, reported};
pub use self::pieces::{Joining, Keys, Piece};
pub use self::run::{Destination, run};
pub use self::variants::VariantMean;
