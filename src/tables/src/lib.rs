//! Derives the tables of the counters. Nothing here runs when the package is used.

pub mod cells;
pub mod lags;
pub mod trees;
