//! The products and decodes of the anchors counter, for orders 2 to 7, as Rust source.
//!
//! The mover and the anchors cut a series into a grid of cells, which are numbered by column and
//! then from the lowest row. A *monomial* is a multiset of cells, and a *feature* is a monomial with
//! a *shape*, the pattern of the anchors. Its value is the number of ways to draw a point from each
//! cell, summed over all anchor choices of that shape, and equals a fixed sum of pattern counts.
//!
//! The features of a list must give a triangular system with unit pivots. A kernel multiplies a
//! monomial out once for all shapes, so the search keeps the monomials few.

mod emit;
mod monomial;
#[cfg(any(test, feature = "search"))]
mod search;

pub use self::emit::source;
#[cfg(any(test, feature = "search"))]
pub use self::search::search;

#[cfg(test)]
mod tests {
    use super::monomial::{Substitution, committed, monomials};

    #[test]
    fn the_kernels_take_no_more_monomials_than_these() {
        for (order, most) in (2..=7).zip([2, 3, 14, 22, 151, 292]) {
            assert!(committed(order, &monomials(order)).len() <= most, "order {order}");
        }
    }

    #[test]
    fn a_list_that_lacks_a_monomial_leaves_a_count_open() {
        let all = monomials(3);
        let mut substitution = Substitution::new(3);
        substitution.extend(&committed(3, &all)[1..]);
        assert!(substitution.solved.contains(&None));
    }

    #[test]
    fn a_search_writes_a_list_that_is_no_longer() {
        assert!(super::search(4, 1, 20).lines().count() <= 2 + 14);
    }
}
