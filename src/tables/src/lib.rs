//! Derives the tables of the counters. Nothing here runs when the package is used.

pub mod cells;
mod decode;
mod graph;
pub mod lags;
pub mod roles;
pub mod trees;
