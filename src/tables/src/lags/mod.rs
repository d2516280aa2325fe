//! The sums and decodes of the lag-table counter, for orders 2 to 6, as Rust source.
//!
//! A step counts the subsets that hold the *mover*, the point that enters or leaves a window. Time
//! runs outward from it, so an arrival and a departure look alike: the mover is the first point of
//! a pattern, and an *anchor* has a *near* stretch on the mover's side and a *far* one beyond.
//!
//! A product of the counts in regions around an anchor, summed over the anchors, equals a fixed sum
//! of pattern counts. Where regions overlap, it also counts patterns of fewer points, and those
//! become further unknowns. Enough such sums determine every count. Their determinant must be odd,
//! so that the decode holds in wrapping arithmetic of any width.
//!
//! Orders 5 and 6 also need an *inner* anchor, and the loop over those is most of their cost. So one
//! inner sum is multiplied by many counts around the outer anchor, and serves many patterns.
//!
//! | module | job |
//! | --- | --- |
//! | `product`, `list` | regions, products and sums, and their text |
//! | `samples` | the counts that a sum adds up |
//! | `operands` | the vector code of an operand |
//! | `kernel` | checks a list, and solves for the counts |
//! | `emit` | writes a kernel as source |
//! | `search` | finds a cheap list. A maintainer runs it, and the build never does |

mod basis;
mod emit;
mod kernel;
mod list;
mod operands;
mod product;
mod samples;
#[cfg(any(test, feature = "search"))]
mod search;

use self::kernel::LagKernel;
use self::list::List;
use self::samples::Samples;
#[cfg(any(test, feature = "search"))]
pub use self::search::search;

/// The committed list of each order. Order 2 needs no sums.
const LISTS: [&str; 5] = [
    "",
    include_str!("../../lists/lags_3.txt"),
    include_str!("../../lists/lags_4.txt"),
    include_str!("../../lists/lags_5.txt"),
    include_str!("../../lists/lags_6.txt"),
];

fn committed_kernel(order: usize) -> Result<LagKernel, String> {
    LagKernel::new(List::parse(order, LISTS[order - 2])?, &Samples::new(order))
}

/// The source of the kernels, each in a module `order_k`.
pub fn source() -> String {
    let module = |order| match committed_kernel(order) {
        Ok(kernel) => emit::module(&kernel),
        Err(error) => panic!("lists/lags_{order}.txt: {error}"),
    };
    (2..=6).map(module).collect()
}

#[cfg(test)]
mod tests {
    use super::search::Operations;
    use super::*;

    /// A list that is edited by hand must not make the kernels dearer without notice.
    #[test]
    fn the_kernels_take_no_more_operations_than_these() {
        for (order, most) in [(3, 352.0), (4, 1_250.0), (5, 18_900.0), (6, 472_000.0)] {
            let operations = Operations::of(&committed_kernel(order).unwrap());
            assert!(operations.typical(order) <= most, "order {order}: {operations}");
            assert!(
                LISTS[order - 2].contains(&operations.to_string()),
                "order {order}: {operations}"
            );
        }
    }

    #[test]
    fn a_list_that_leaves_a_count_open_is_refused() {
        for order in 3..=6 {
            let mut list = List::parse(order, LISTS[order - 2]).unwrap();
            list.loops.last_mut().unwrap().sums.pop();
            assert!(LagKernel::new(list, &Samples::new(order)).is_err(), "order {order}");
        }
    }

    #[test]
    fn a_malformed_list_is_refused() {
        for text in ["near.all * 1", "[single]\nnear.al * 1", "[single]\n1 * 1\ntimes 1"] {
            assert!(List::parse(4, text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_search_writes_a_list_that_the_build_accepts() {
        for order in 3..=5 {
            let list = List::parse(order, &search(order, 1, 2)).unwrap();
            assert!(LagKernel::new(list, &Samples::new(order)).is_ok());
        }
    }
}
