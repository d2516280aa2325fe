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
    profiles_in_words(context, ranks, k, chains::strip(ranks.len()), 0)
}

/// [`profiles`] from order 4, on strips of `strip` points and in words of at least `bits` bits.
///
/// With it, tests reach on short series the code that long ones need.
pub fn profiles_in_words(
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
