//! The profile by its definition: the reference for every other counter. C(n, k) steps.

use crate::{MAX_ORDER, factorial, index};

/// The number of `k`-subsets of `values` that form each pattern.
pub fn enumerate<T: PartialOrd + Copy>(values: &[T], k: usize) -> Vec<u128> {
    let mut profile = vec![0; factorial(k)];
    for end in 1..=values.len() {
        count_ending_at_last(&values[..end], k, &mut profile);
    }
    profile
}

/// Adds to `profile` the `k`-subsets of `values` that include the last value.
pub fn count_ending_at_last<T: PartialOrd + Copy>(values: &[T], k: usize, profile: &mut [u128]) {
    fn choose<T: PartialOrd + Copy>(from: &[T], open: usize, subset: &mut [T], out: &mut [u128]) {
        if open == 0 {
            return out[index(subset)] += 1;
        }
        for (i, &value) in from.iter().enumerate().skip(open - 1) {
            subset[open - 1] = value;
            choose(&from[..i], open - 1, subset, out);
        }
    }
    if let Some((&last, earlier)) = values.split_last() {
        choose(earlier, k - 1, &mut [last; MAX_ORDER][..k], profile);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_profiles_counted_by_eye() {
        assert_eq!(enumerate(&[1, 3, 2, 4], 3), [2, 1, 1, 0, 0, 0]);
        assert_eq!(enumerate(&[2, 2, 1], 2), [1, 2]);
        assert_eq!(enumerate(&[1, 2], 3), [0; 6]);
    }
}
