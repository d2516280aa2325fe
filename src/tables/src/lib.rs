//! Derives the tables of the counters. Nothing here runs when the package is used.
//!
//! The kernels of `gpe-cells` come from the lists of sums in `lists`. A build checks that each list
//! determines every count, and writes its code. `make search` looks for cheaper lists, and
//! `make kernels` prints the code.

pub mod anchors;
mod decode;
mod graph;
pub mod lags;
pub mod roles;
pub mod trees;
mod unknowns;
