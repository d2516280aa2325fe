//! From the operands of a stretch of anchors to the sums of their products.

use std::ops::Range;

use seq_macro::seq;

use super::digits::{DIGIT_BITS, DIGIT_MASK};
use super::generated::Generated;
use super::products::Products;
use crate::vector::{Lane, Vector};

/// The sums that one loop over the anchors keeps in registers.
pub const GROUP: usize = 8;
/// The groups that [`add_sums`] unrolls.
const MOST_GROUPS: usize = 11;
/// The operands of a stretch of anchors take at most this, so that they stay in the first cache.
pub const ROW_BYTES: usize = 28 << 10;

/// The vectors of anchors in a stretch, for rows of `row` operands and windows of `capacity` points.
pub fn stretch_vectors<V: Products, G: Generated>(row: usize, capacity: usize) -> usize {
    // A 32-bit lane takes two products from each vector: a count, times a count or a digit.
    let second = if G::SLOTS > G::FIRST_LONG_SLOT { DIGIT_MASK } else { capacity };
    let without_overflow = u32::MAX as usize / (2 * capacity * second).max(1);
    let in_cache = ROW_BYTES / (row * size_of::<V::Raw>());
    // A pass notes the rows that have a high digit in the bits of one word.
    assert!(row == G::SLOTS || in_cache <= u64::BITS as usize);
    in_cache.min(without_overflow).min(capacity.div_ceil(V::LANES) + 1).max(1)
}

/// Adds to each group of `totals` its products over `rows`, or if `IS_HIGH` those of the high digits.
///
/// Only `groups` are summed.
#[inline(always)]
pub fn add_sums<'a, V: Products, G: Generated, T: Lane, const IS_HIGH: bool>(
    simd: V::Simd,
    rows: impl Iterator<Item = &'a [V::Raw]> + Clone,
    groups: Range<usize>,
    totals: &mut [[T; GROUP]],
) {
    const { assert!(G::SUMS.len() <= MOST_GROUPS * GROUP) };
    let totals = &mut totals[..G::SUMS.len().div_ceil(GROUP)];
    seq!(INDEX in 0..11 {
        let group: usize = INDEX;
        if const { G::SUMS.len().div_ceil(GROUP) > INDEX } && groups.contains(&group) {
            add_group::<V, G, T, IS_HIGH, INDEX>(simd, rows.clone(), &mut totals[group]);
        }
    });
}

/// The places in a row of the two operands of a sum, unless there is no such sum or digit.
const fn places<G: Generated>(group: usize, member: usize, is_high: bool) -> Option<[usize; 2]> {
    let sum = GROUP * group + member;
    if sum >= G::SUMS.len() {
        return None;
    }
    let [first, second] = G::SUMS[sum];
    match is_high {
        false => Some([first, second]),
        true if second < G::FIRST_LONG_SLOT => None,
        true => Some([first, G::SLOTS + second - G::FIRST_LONG_SLOT]),
    }
}

/// The products in one row, for the group with this `INDEX`.
#[inline(always)]
fn products<V: Products, G: Generated, const IS_HIGH: bool, const INDEX: usize>(
    simd: V::Simd,
    row: &[V::Raw],
) -> [V::Sums; GROUP] {
    let mut products = [V::Sums::splat(simd, 0); GROUP];
    seq!(MEMBER in 0..8 {
        if let Some([first, second]) = const { places::<G>(INDEX, MEMBER, IS_HIGH) } {
            products[MEMBER] = V::new(simd, row[first]).dot(V::new(simd, row[second]));
        }
    });
    products
}

#[inline(always)]
fn add_group<'a, V: Products, G: Generated, T: Lane, const IS_HIGH: bool, const INDEX: usize>(
    simd: V::Simd,
    mut rows: impl Iterator<Item = &'a [V::Raw]>,
    totals: &mut [T; GROUP],
) {
    // The first row starts the sums, which saves a good part of the additions in a short window.
    let Some(first) = rows.next() else { return };
    let mut sums = products::<V, G, IS_HIGH, INDEX>(simd, first);
    for row in rows {
        let products = products::<V, G, IS_HIGH, INDEX>(simd, row);
        for member in 0..GROUP {
            sums[member] = sums[member].add(products[member]);
        }
    }
    if T::BITS == u32::BITS {
        let (totals, own) = (bytemuck::cast_mut::<_, [u32; GROUP]>(totals), V::totals(sums));
        for member in 0..GROUP {
            totals[member] += own[member];
        }
    } else {
        let (totals, own) = (bytemuck::cast_mut::<_, [u64; GROUP]>(totals), V::wide_totals(sums));
        for member in 0..GROUP {
            totals[member] += own[member] << if IS_HIGH { DIGIT_BITS } else { 0 };
        }
    }
}
