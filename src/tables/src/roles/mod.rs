//! The sums and decodes of the role counter, for orders 4 and 5, as Rust source.
//!
//! The *mover* is the point that arrives or departs, and an *anchor* is any other point of the
//! window. Time is turned so that the mover comes last. A *feature* is a number that is cheap to
//! compute, and that equals a fixed sum of the counts of the patterns that end at the mover.
//!
//! | module | job |
//! | --- | --- |
//! | `operand` | what is known about one anchor, by name, by definition and as vector code |
//! | `feature` | the candidate features, and the counts that each one sums |
//! | `kernel` | from a list of features to the sums over anchors and their decode |
//! | `emit` | writes a kernel as source |
//! | `search` | finds a cheap list of features. A maintainer runs it, and the build never does |
//!
//! The lists are `lists/roles_4.txt` and `lists/roles_5.txt`. The build checks that they determine every count.

mod emit;
mod feature;
mod kernel;
mod operand;
#[cfg(any(test, feature = "search"))]
mod search;

use self::feature::FeaturePool;
use self::kernel::RoleKernel;
#[cfg(any(test, feature = "search"))]
pub use self::search::search;
use crate::decode::DECODE_TRIES;

/// The committed list of features of an order.
fn feature_list(order: usize) -> &'static str {
    if order == 4 {
        include_str!("../../lists/roles_4.txt")
    } else {
        include_str!("../../lists/roles_5.txt")
    }
}

fn committed_kernel(order: usize) -> RoleKernel {
    let candidates = FeaturePool::new(order);
    RoleKernel::new(&candidates, &candidates.parse(feature_list(order)), DECODE_TRIES)
}

/// The source of the kernels, in the modules `order_4` and `order_5`.
pub fn source() -> String {
    [4, 5].map(|order| emit::module(&committed_kernel(order))).concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A list that is edited by hand must not make the kernels dearer without notice.
    #[test]
    fn the_kernels_take_no_more_operations_than_these() {
        for (order, sums, operands, decode) in [(4, 13, 7.0, 92.0), (5, 81, 29.0, 764.0)] {
            let kernel = committed_kernel(order);
            assert!(kernel.sums.len() <= sums && kernel.operand_operations() <= operands);
            let operations = kernel.graph.operations(&kernel.counts);
            assert!(operations <= decode, "the decode of order {order} takes {operations}");
        }
    }

    #[test]
    #[should_panic(expected = "the determinant is even")]
    fn a_list_that_leaves_a_count_open_is_refused() {
        let candidates = FeaturePool::new(4);
        let list = feature_list(4).replace("window(123)", "window(321)");
        RoleKernel::new(&candidates, &candidates.parse(&list), 1);
    }

    #[test]
    fn a_search_writes_a_list_that_the_build_accepts() {
        let candidates = FeaturePool::new(4);
        let kernel = RoleKernel::new(&candidates, &candidates.parse(&search(4, 1, 50)), 1);
        assert_eq!(kernel.counts.len(), 1 + 2 + 6 + 24);
    }
}
