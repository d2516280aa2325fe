//! The profiles of a whole series: counts a basis and decodes it.

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_patterns::{MAX_ORDER, binomial, factorial};

use crate::columns::Evaluator;
use crate::tables::{ANCHORED, CHAINED};
use crate::{anchored, chains, low};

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
    solve(context, ranks, k, chains::strip(ranks.len()), 0)
}

/// [`profiles`] from order 4, on strips of `strip` points and in words of at least `bits` bits.
fn solve(
    context: Context,
    ranks: &[u32],
    k: usize,
    strip: usize,
    bits: u32,
) -> Result<Vec<Vec<u128>>, Cancelled> {
    let mut slots = vec![I256::ZERO; (2..=k).map(factorial).sum()];
    if k <= 5 {
        let plan = &CHAINED[k - 4];
        Evaluator::new(&plan.program, bits).plain(context.part(0.01), ranks, &mut slots)?;
        chains::count(context.part(0.99), ranks, plan.chains, strip, bits, &mut slots)?;
        plan.decode(&mut slots);
    } else {
        let plan = &ANCHORED[k - 6];
        anchored::count(context, ranks, &plan.program, bits, &mut slots)?;
        plan.decode(&mut slots);
    }
    let mut counts = slots.into_iter().map(I256::as_u128);
    Ok((2..=k).map(|order| counts.by_ref().take(factorial(order)).collect()).collect())
}

#[cfg(test)]
mod tests {
    use gpe_exec::Isa;
    use gpe_patterns::enumerate;

    use super::*;
    use crate::testing::{contexts, shuffled, varied};

    /// Checks every width of word on each of these strips.
    fn check(isa: Isa, ranks: &[u32], k: usize, strips: &[usize]) {
        let expected = Ok((2..=k).map(|order| enumerate(ranks, order)).collect());
        for (&strip, bits) in strips.iter().flat_map(|s| [32, 64, 128].map(|bits| (s, bits))) {
            let found = solve(Context::unwatched(isa, 1), ranks, k, strip, bits);
            assert!(found == expected, "order {k}, strip {strip}, {bits} bits, {ranks:?}");
        }
    }

    fn chains_equal_enumeration_on_any_strip(isa: Isa) {
        for ranks in [0, 1, 3, 4, 5, 9, 24, 45].into_iter().flat_map(varied) {
            (4..=5).for_each(|k| check(isa, &ranks, k, &[1, 2, 3, 5, 8, 13, 50]));
        }
    }

    fn anchored_trees_equal_enumeration(isa: Isa) {
        for ranks in [0, 1, 6, 7, 21].into_iter().flat_map(varied) {
            (6..=7).for_each(|k| check(isa, &ranks, k, &[1]));
        }
    }

    fn threads_share_the_anchors(isa: Isa) {
        let ranks = shuffled(37, 4);
        let expected = Ok((2..=6).map(|order| enumerate(&ranks, order)).collect());
        assert!(contexts(isa).into_iter().all(|context| profiles(context, &ranks, 6) == expected));
    }

    /// Order 6 finds the lower profiles by anchored trees, and so shares no counter with order 5.
    fn chains_equal_anchored_trees_beyond_enumeration(isa: Isa) {
        for (ranks, context) in varied(1100).iter().zip(contexts(isa).iter().cycle()) {
            let expected = profiles(Context::unwatched(Isa::best(), 2), ranks, 6).unwrap();
            assert_eq!(profiles(*context, ranks, 5).unwrap(), expected[..4]);
        }
    }

    gpe_exec::test_each_isa!(
        chains_equal_enumeration_on_any_strip,
        anchored_trees_equal_enumeration,
        threads_share_the_anchors,
        chains_equal_anchored_trees_beyond_enumeration
    );
}
