//! The sums and decodes that `gpe_tables::lags` writes, and the loops that they are written in.

// All functions of a kind have one signature, whatever their order leaves unused.
#![allow(
    unused,
    clippy::extra_unused_lifetimes,
    clippy::needless_lifetimes,
    clippy::erasing_op,
    clippy::identity_op
)]

use super::operands::{Anchor, AnchorPair, Items, MoverCounts};
use super::paired::Paired;

/// The sums of a stage, and the operands that it stores for each item.
pub struct StageSize {
    pub sums: usize,
    pub stored: usize,
}

/// Consecutive outer sums, by the places of their operands in the row of an anchor.
pub struct OuterTerms {
    pub first: u16,
    pub seconds: &'static [u16],
}

/// Replaces the sum at `target` by a total of sums, each given by its place and its factor.
pub struct DecodeStep {
    pub target: u16,
    pub terms: &'static [(u16, i64)],
}

macro_rules! each {
    ($item:ident in $items:ident, $($row:ident in $rows:ident,)? $body:block) => {
        for i in 0..$items.len() {
            // SAFETY: the loop keeps `i` below the length.
            let $item = unsafe { $items.get(i) };
            $(let $row = &mut $rows[i];)?
            $body
        }
    };
}

macro_rules! each_quickly {
    ($item:ident in $items:ident, $body:block) => {
        for i in 0..$items.quick_len() {
            // SAFETY: the loop keeps `i` below the number of quick items.
            let $item = unsafe { $items.quick(i) };
            $body
        }
        for i in $items.quick_len()..$items.len() {
            // SAFETY: the loop keeps `i` below the length.
            let $item = unsafe { $items.get(i) };
            $body
        }
    };
}

macro_rules! for_rows {
    ($row:ident in $rows:ident, $body:block) => {
        for $row in &*$rows $body
    };
}

include!(concat!(env!("OUT_DIR"), "/lags.rs"));

/// Calls a function of the module of order `$order`, which is a constant and one of those listed.
macro_rules! of_order {
    ($order:ident in [$($k:literal: $module:ident),*], $($call:tt)*) => {
        of_order!(@arms $order, [$($k $module)*], {$($call)*})
    };
    (@arms $order:ident, [$k:literal $module:ident], {$($call:tt)*}) => {
        super::generated::$module::$($call)*
    };
    (@arms $order:ident, [$k:literal $module:ident $($rest:tt)+], {$($call:tt)*}) => {
        if const { $order == $k } {
            super::generated::$module::$($call)*
        } else {
            of_order!(@arms $order, [$($rest)+], {$($call)*})
        }
    };
}
pub(super) use of_order;
