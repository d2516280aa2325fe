//! Ordinal patterns, their numbering, and the profile by plain enumeration.
//!
//! A pattern lists the rank of each point, from 0. Its index is its place in lexicographic order.
//! Of two equal values the earlier is the smaller, except in [`weak`].

mod enumerate;
pub mod weak;

pub use enumerate::{count_ending_at_last, enumerate};

/// The highest order of a global profile.
pub const MAX_ORDER: usize = 7;
/// The most points in any pattern.
pub const MAX_POINTS: usize = 16;

/// `k!`, for `k` up to 20.
#[inline]
pub const fn factorial(k: usize) -> usize {
    let (mut product, mut factor) = (1, 2);
    while factor <= k {
        (product, factor) = (product * factor, factor + 1);
    }
    product
}

/// `C(n, k)`, or `None` if it needs more than 128 bits.
pub fn binomial(n: usize, k: usize) -> Option<u128> {
    if k > n {
        return Some(0);
    }
    // Dividing 128 bits is slow, and a short call has many of these to plan with.
    let falling = (0..k as u64).try_fold(1u64, |product, i| product.checked_mul(n as u64 - i));
    if let Some(product) = falling {
        return Some((product / factorial(k) as u64).into());
    }
    // Dividing first keeps every intermediate value below the result.
    (1..=k.min(n - k) as u128).try_fold(1u128, |below, i| {
        let factor = n as u128 + 1 - i;
        (below / i).checked_mul(factor)?.checked_add(below % i * factor / i)
    })
}

/// The number of `k`-subsets of `points` points that fit in `span`, if it fits 128 bits.
pub fn subsets(points: usize, k: usize, span: Option<usize>) -> Option<u128> {
    let span = span.unwrap_or(points).min(points);
    let later = binomial(span.saturating_sub(1), k - 1)?.checked_mul((points - span) as u128)?;
    binomial(span, k)?.checked_add(later)
}

/// `C(n, k)` as a float, for estimates.
#[inline]
pub fn rough_binomial(n: f64, k: usize) -> f64 {
    (0..k).map(|i| (n - i as f64).max(0.0)).product::<f64>() / factorial(k) as f64
}

/// The index of the pattern that `values` form.
pub fn index<T: PartialOrd>(values: &[T]) -> usize {
    values.iter().enumerate().fold(0, |index, (i, value)| {
        let later_below = values[i + 1..].iter().filter(|&later| later < value).count();
        index * (values.len() - i) + later_below
    })
}

/// The pattern of order `k` with this index.
pub fn pattern(k: usize, index: usize) -> Vec<u8> {
    ranks(k, index)[..k].to_vec()
}

/// The same in the first `k` items of an array.
pub fn ranks(k: usize, mut index: usize) -> [u8; MAX_POINTS] {
    // From the last point back, each digit says how many later points lie below.
    let mut ranks = [0; MAX_POINTS];
    for point in (0..k).rev() {
        let below = (index % (k - point)) as u8;
        ranks[point + 1..k].iter_mut().for_each(|later| *later += u8::from(*later >= below));
        (ranks[point], index) = (below, index / (k - point));
    }
    ranks
}

/// Every pattern of order `k`, in lexicographic order.
pub fn patterns(k: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..factorial(k)).map(move |index| pattern(k, index))
}

/// The index of the time reversal of the pattern with this index.
pub fn reversed(k: usize, index: usize) -> usize {
    let mut ranks = pattern(k, index);
    ranks.reverse();
    self::index(&ranks)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_numbered_lexicographically() {
        let all: Vec<_> = patterns(5).collect();
        assert!(all.len() == 120 && all.is_sorted_by(|a, b| a < b));
        assert!(all.iter().enumerate().all(|(i, ranks)| index(ranks) == i));
        assert_eq!(pattern(3, index(&[7, 3, 5])), [2, 0, 1]);
        assert_eq!(pattern(3, index(&[5, 5, 1])), [1, 2, 0]);
        assert_eq!(pattern(3, reversed(3, 1)), [1, 2, 0]);
    }

    #[test]
    fn binomials_follow_pascal_until_they_overflow() {
        let mut row = vec![Some(1u128)];
        for n in 1..140 {
            let inner = row.windows(2).map(|pair| pair[0]?.checked_add(pair[1]?));
            row = [Some(1)].into_iter().chain(inner).chain([Some(1)]).collect();
            assert!((0..=n).all(|k| binomial(n, k) == row[k]), "row {n}");
        }
        assert_eq!((binomial(3, 4), row[70]), (Some(0), None));
    }
}
