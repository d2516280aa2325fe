//! The sliding trees against enumeration, and against a recount.

use std::ops::Range;

use gpe_exec::{Context, Isa};
use gpe_patterns::enumerate;
use gpe_trees::{NARROW_WINDOW, Sliding, sliding};

use crate::series::{shuffled, varied};

/// Moves to `window`, and checks that both forms of the profile agree.
fn profile_at(isa: Isa, sliding: &mut dyn Sliding, window: Range<usize>) -> Vec<u128> {
    let mut counts = [0; 6];
    sliding.advance(Context::unwatched(isa, 1), &[window], &mut counts, 1).unwrap();
    assert!(sliding.profile().iter().zip(counts).all(|(&exact, low)| exact as u64 == low));
    sliding.profile()
}

fn any_moves_equal_enumeration(isa: Isa) {
    let mut rng = fastrand::Rng::with_seed(6);
    for ranks in [0, 1, 2, 16, 33, 90].into_iter().flat_map(varied) {
        for (k, longest, growth) in
            [(2, 90, 3), (2, 90, 6), (3, 90, 2), (3, 90, 5), (3, 1 << 20, 4)]
        {
            let (mut sliding, mut window) = (sliding(k, &ranks, longest), 0..0);
            while window.start < ranks.len() {
                window.end = ranks.len().min(window.end + rng.usize(..growth));
                window.start = window.end.min(window.start + rng.usize(..3));
                let found = profile_at(isa, &mut *sliding, window.clone());
                assert_eq!(found, enumerate(&ranks[window.clone()], k));
            }
        }
    }
}

fn windows_on_both_sides_of_the_width_equal_a_recount(isa: Isa) {
    let len = NARROW_WINDOW as u32 + 9_000;
    // Two layers put the last point in the middle, where the sums have their widest range.
    let layers = |low, high: Vec<u32>| [high, low, vec![len / 2]].concat();
    let rising = layers((0..len / 2).collect(), (len / 2 + 1..len).collect());
    let turned = rising.iter().map(|rank| len - 1 - rank).collect();
    for ranks in [shuffled(len as usize, 7), (0..len).collect(), rising, turned] {
        for window in [NARROW_WINDOW, NARROW_WINDOW + 1] {
            check_last_window(isa, &ranks, window);
        }
    }
}

fn check_last_window(isa: Isa, ranks: &[u32], window: usize) {
    let last: Vec<_> = ranks[ranks.len() - window..].iter().map(|&y| y.into()).collect();
    let context = Context::unwatched(isa, 1);
    let expected = gpe_trees::profiles(context, &gpe_range::ranks(&last), 3).unwrap();
    for (k, expected) in (2..).zip(expected) {
        let mut sliding = sliding(k, ranks, window);
        let profiles =
            (window..=ranks.len()).map(|end| profile_at(isa, &mut *sliding, end - window..end));
        assert_eq!(profiles.fold(vec![], |_, last| last), expected);
    }
}

gpe_exec::test_each_isa!(
    any_moves_equal_enumeration,
    windows_on_both_sides_of_the_width_equal_a_recount
);
