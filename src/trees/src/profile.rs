//! The profiles of a whole series: picks the route, counts its basis and decodes.

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::{MAX_ORDER, binomial, factorial};

use crate::columns::Evaluator;
use crate::tables::{ANCHORED, CHAINED};
use crate::{anchored, chains, cost, low};

/// A way to count orders from 4.
#[derive(Clone, Copy, Debug)]
pub enum Route {
    /// Plain corner trees and capped chains, on strips of this many points. Orders 4 and 5.
    Chained { strip: usize },
    /// Anchored corner trees.
    Anchored,
}

/// The profiles of orders 2 to `k`, from order 2, of the series with these ranks.
///
/// # Panics
///
/// Unless `k` is from 2 to 7 and C(n, k) fits 128 bits.
pub fn profiles(context: Context, ranks: &[u32], k: usize) -> Result<Vec<Vec<u128>>, Cancelled> {
    assert!((2..=MAX_ORDER).contains(&k), "no tree counter for order {k}");
    if k <= 3 {
        return low::profiles(context, ranks, k);
    }
    assert!(binomial(ranks.len(), k).is_some(), "the profile needs more than 128 bits");
    profiles_by(context, ranks, k, cost::route(ranks.len(), k), 0)
}

/// [`profiles`] by this route, in words of at least `bits` bits.
pub fn profiles_by(
    context: Context,
    ranks: &[u32],
    k: usize,
    route: Route,
    bits: u32,
) -> Result<Vec<Vec<u128>>, Cancelled> {
    let mut slots = vec![I256::ZERO; (2..=k).map(factorial).sum()];
    match route {
        Route::Chained { strip } => {
            let plan = &CHAINED[k - 4];
            Evaluator::new(&plan.program, bits).plain(context.part(0.02), ranks, &mut slots)?;
            chains::count(context.part(0.98), ranks, plan.chains, strip, bits, &mut slots)?;
            plan.decode(&mut slots);
        }
        Route::Anchored => {
            let plan = &ANCHORED[k - 4];
            anchored::count(context, ranks, &plan.program, bits, &mut slots)?;
            plan.decode(&mut slots);
        }
    }
    let mut counts = slots.into_iter().map(I256::as_u128);
    Ok((2..=k).map(|order| counts.by_ref().take(factorial(order)).collect()).collect())
}

#[cfg(test)]
mod tests {
    use gpe_patterns::enumerate;

    use super::*;
    use crate::testing::{contexts, shuffled, varied};

    fn enumerated(ranks: &[u32], k: usize) -> Vec<Vec<u128>> {
        (2..=k).map(|order| enumerate(ranks, order)).collect()
    }

    fn check(ranks: &[u32], k: usize, routes: &[Route]) {
        let expected = Ok(enumerated(ranks, k));
        for context in contexts().filter(|context| context.threads() == 1) {
            for (&route, bits) in routes.iter().flat_map(|r| [32, 64, 128].map(|bits| (r, bits))) {
                let found = profiles_by(context, ranks, k, route, bits);
                assert!(found == expected, "order {k}, {route:?}, {bits} bits, {ranks:?}");
            }
        }
    }

    #[test]
    fn chains_equal_enumeration_on_any_strip() {
        let routes = [1, 2, 3, 5, 8, 13, 50].map(|strip| Route::Chained { strip });
        for ranks in [0, 1, 3, 4, 5, 9, 24, 45].into_iter().flat_map(varied) {
            check(&ranks, 4, &routes);
            check(&ranks, 5, &routes);
        }
    }

    #[test]
    fn anchored_trees_equal_enumeration() {
        for ranks in [0, 1, 6, 7, 21].into_iter().flat_map(varied) {
            (4..=7).for_each(|k| check(&ranks, k, &[Route::Anchored]));
        }
    }

    #[test]
    fn the_routes_agree_beyond_enumeration() {
        let ranks = shuffled(1100, 5);
        let mut expected = None;
        for context in contexts() {
            for route in [Route::Anchored, Route::Chained { strip: 29 }] {
                let found = profiles_by(context, &ranks, 5, route, 0);
                assert_eq!(&found, expected.get_or_insert(found.clone()));
            }
        }
    }
}
