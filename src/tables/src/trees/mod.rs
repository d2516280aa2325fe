//! Bases, programs and decode steps of the tree counters.
//!
//! [`source`] derives them in a few seconds, nearly all for order 7. Only the basis of the
//! corner-tree entropy is stored, in `corner_basis.txt`.

mod bases;
mod corner;
mod emit;
mod program;
mod shape;
mod solve;
mod tree;

pub use emit::source;
