//! Patterns in which equal values share a rank: the *weak orders* of some points.
//!
//! Such a pattern lists dense ranks from 0, so the values 7, 3, 7 form `[1, 0, 1]`. Its index is
//! its place in lexicographic order.
//!
//! ```
//! use gpe_patterns::weak;
//!
//! assert_eq!([2, 3, 4, 5, 6].map(weak::count), [3, 13, 75, 541, 4683]);
//! assert_eq!(weak::ranks(3, weak::index(&[7, 3, 7]))[..3], [1, 0, 1]);
//! ```

use crate::MAX_POINTS;

const SIZES: usize = MAX_POINTS + 1;

/// The ways to finish a pattern, by the points that are left, the ranks up to the highest so far,
/// and how many of those are still unused. The largest, for 16 points, is below 2^53.
static ENDINGS: [[[u64; SIZES]; SIZES]; SIZES] = endings();

const fn endings() -> [[[u64; SIZES]; SIZES]; SIZES] {
    let mut table = [[[0; SIZES]; SIZES]; SIZES];
    let mut cell = 0;
    while cell < SIZES * SIZES * SIZES {
        let (left, levels, unused) = (cell / (SIZES * SIZES), cell / SIZES % SIZES, cell % SIZES);
        cell += 1;
        if unused > levels || left + levels - unused > MAX_POINTS {
            continue;
        }
        if left == 0 {
            table[0][levels][unused] = (unused == 0) as u64;
            continue;
        }
        // The next point repeats a rank, takes an unused one, or lies above all so far.
        let next = &table[left - 1];
        let mut ways = (levels - unused) as u64 * next[levels][unused];
        if unused > 0 {
            ways += unused as u64 * next[levels][unused - 1];
        }
        let mut skipped = 0;
        while levels + skipped < MAX_POINTS {
            ways += next[levels + skipped + 1][unused + skipped];
            skipped += 1;
        }
        table[left][levels][unused] = ways;
    }
    table
}

/// The ways to add `left` points to a pattern that has a bit in `used` for each of its ranks.
fn endings_after(used: u32, left: usize) -> usize {
    let levels = (u32::BITS - used.leading_zeros()) as usize;
    ENDINGS[left][levels][levels - used.count_ones() as usize] as usize
}

/// The number of patterns of `k` points, up to [`MAX_POINTS`].
pub fn count(k: usize) -> usize {
    endings_after(0, k)
}

/// The index of the pattern that `values` form, which are all below 32.
pub fn index(values: &[u8]) -> usize {
    let occurring = values.iter().fold(0u32, |bits, value| bits | 1 << value);
    let mut used = 0;
    let mut index = 0;
    for (point, value) in values.iter().enumerate() {
        let rank = (occurring & ((1 << value) - 1)).count_ones();
        let left = values.len() - 1 - point;
        index += (0..rank).map(|lower| endings_after(used | 1 << lower, left)).sum::<usize>();
        used |= 1 << rank;
    }
    index
}

/// The pattern of order `k` with this index, in the first `k` items of an array.
pub fn ranks(k: usize, mut index: usize) -> [u8; MAX_POINTS] {
    let mut ranks = [0; MAX_POINTS];
    let mut used = 0;
    for (point, rank) in ranks[..k].iter_mut().enumerate() {
        while let Some(rest) = index.checked_sub(endings_after(used | 1 << *rank, k - 1 - point)) {
            index = rest;
            *rank += 1;
        }
        used |= 1 << *rank;
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_numbered_lexicographically() {
        for k in 1..=6usize {
            let digits = |word: usize| -> Vec<u8> {
                (0..k as u32).rev().map(|place| (word / k.pow(place) % k) as u8).collect()
            };
            let is_dense =
                |word: &Vec<u8>| word.iter().all(|&rank| rank == 0 || word.contains(&(rank - 1)));
            let all: Vec<_> = (0..k.pow(k as u32)).map(digits).filter(is_dense).collect();
            assert_eq!(all.len(), count(k));
            for (place, pattern) in all.iter().enumerate() {
                assert_eq!((index(pattern), &ranks(k, place)[..k]), (place, &pattern[..]));
            }
        }
    }

    #[test]
    fn the_last_pattern_of_the_highest_order_falls() {
        let falling: Vec<_> = (0..MAX_POINTS as u8).rev().collect();
        // The 16th Fubini number: OEIS A000670.
        assert_eq!(count(MAX_POINTS), 5_315_654_681_981_355);
        assert_eq!(index(&falling), count(MAX_POINTS) - 1);
        assert_eq!(ranks(MAX_POINTS, index(&falling))[..], falling);
    }
}
