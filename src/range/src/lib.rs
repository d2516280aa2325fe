//! Ranks, and counts and sums over ranges of ranked points. Nothing here knows of patterns.

mod fenwick;
mod pace;
mod rank_set;
mod ranks;
mod wavelet;
mod weight;

pub use fenwick::Fenwick;
pub use pace::{paced, zero};
pub use rank_set::RankSet;
pub use ranks::{MAX_LEN, ranks, ranks_in};
pub use wavelet::WaveletMatrix;
pub use weight::{Aligned, Weight, Word};
