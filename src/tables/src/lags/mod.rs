//! The sums and decodes of the lag-table counter, as Rust source.
//!
//! A step counts the subsets that hold the *mover*, the point that enters or leaves a window. Time
//! runs outward from it, so an arrival and a departure look alike: the mover is the first point of
//! a pattern, and an *anchor* has a *near* column on the mover's side and a *far* one beyond.
//!
//! A *feature* is a number that is cheap to compute and equals a fixed sum of pattern counts. The
//! dear part of it is a sum over anchors, and one sum may serve several features. [`select`] buys
//! sums until the features determine every count, and `crate::decode` solves for the counts. Both insist
//! on an odd determinant, so that the solution holds in wrapping arithmetic of any width.

mod basis;
mod emit;
mod high;
mod low;
mod operands;
mod passes;
mod region;
mod select;

/// The source of the kernels of orders 2 to 6, each in a module `order_k`.
pub fn source() -> String {
    let order = |k| if k <= 4 { low::source(k) } else { high::source(k) };
    (2..=6).map(|k| format!("pub mod order_{k} {{\nuse super::*;\n{}}}\n", order(k))).collect()
}
