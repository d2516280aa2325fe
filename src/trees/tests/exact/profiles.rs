//! Whole profiles against enumeration, in words of every width.

use gpe_exec::{Context, Isa};
use gpe_patterns::enumerate;
use gpe_trees::{profiles, profiles_in_words};

use crate::series::{contexts, shuffled, varied};

/// Checks every width of word on each of these strips.
fn check(isa: Isa, ranks: &[u32], k: usize, strips: &[usize]) {
    let expected = Ok((2..=k).map(|order| enumerate(ranks, order)).collect());
    for (&strip, bits) in strips.iter().flat_map(|s| [32, 64, 128].map(|bits| (s, bits))) {
        let found = profiles_in_words(Context::unwatched(isa, 1), ranks, k, strip, bits);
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
