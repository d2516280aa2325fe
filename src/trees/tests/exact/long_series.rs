//! What must hold at lengths that nothing can enumerate.

use gpe_exec::{Cancelled, Context, Isa, Monitor};
use gpe_patterns::{binomial, enumerate, factorial, index, pattern, patterns};
use gpe_trees::{CornerCounter, profiles};

use crate::series::shuffled;

/// An order, and a length for it.
const SIZES: [(usize, usize); 6] =
    [(2, 100_001), (3, 100_001), (4, 8009), (5, 1301), (6, 301), (7, 131)];

fn count(ranks: &[u32], k: usize) -> Vec<Vec<u128>> {
    profiles(Context::unwatched(Isa::best(), 2), ranks, k).unwrap()
}

fn short_series_equal_enumeration(isa: Isa) {
    for (k, n) in (2..=7).flat_map(|k| (0..=16).map(move |n| (k, n))) {
        let ranks = shuffled(n, k as u64);
        let expected: Vec<_> = (2..=k).map(|order| enumerate(&ranks, order)).collect();
        assert_eq!(profiles(Context::unwatched(isa, 2), &ranks, k).unwrap(), expected);
    }
}

#[test]
fn each_profile_has_its_total_and_reduces_to_the_one_below() {
    for (k, n) in SIZES {
        let all = count(&shuffled(n, 1), k);
        for (order, profile) in (2..).zip(&all) {
            assert_eq!(Some(profile.iter().sum()), binomial(n, order));
        }
        for (order, pair) in (3..).zip(all.windows(2)) {
            let mut reduced = vec![0; factorial(order - 1)];
            for (ranks, count) in patterns(order).zip(&pair[1]) {
                for i in 0..order {
                    reduced[index(&[&ranks[..i], &ranks[i + 1..]].concat())] += count;
                }
            }
            let extensions = (n + 1 - order) as u128;
            assert!(reduced.into_iter().eq(pair[0].iter().map(|count| count * extensions)));
        }
    }
}

/// The image under one of the eight symmetries of the square.
fn turned(ranks: &[u32], symmetry: u8) -> Vec<u32> {
    let last = ranks.len() as u32 - 1;
    let mut image = vec![0; ranks.len()];
    for (x, &y) in (0..).zip(ranks) {
        let flip = |place: u32, bit| if symmetry & bit == 0 { place } else { last - place };
        let (x, y) = if symmetry & 4 == 0 { (x, y) } else { (y, x) };
        image[flip(x, 1) as usize] = flip(y, 2);
    }
    image
}

fn the_symmetries_of_the_square_permute_the_profile(isa: Isa) {
    for (k, n) in SIZES {
        let ranks = shuffled(n, 2);
        let profile = &count(&ranks, k)[k - 2];
        for symmetry in 1..8 {
            let context = Context::unwatched(isa, usize::from(1 + symmetry % 2));
            let image = &profiles(context, &turned(&ranks, symmetry), k).unwrap()[k - 2];
            for (pattern, count) in patterns(k).zip(profile) {
                let pattern: Vec<_> = pattern.into_iter().map(u32::from).collect();
                assert_eq!(image[index(&turned(&pattern, symmetry))], *count);
            }
        }
    }
}

/// A monotone run: its place among the runs in value, its length, and whether it rises.
type Block = (i64, usize, bool);

/// Checks a series of runs against the sum, over how many points each run gives, of binomials.
/// Returns the largest count.
fn check_blocks(blocks: &[Block], k: usize) -> u128 {
    fn keys(&(level, _, rises): &Block, len: usize) -> impl Iterator<Item = i64> {
        (0..len as i64).map(move |i| (level << 40) + if rises { i } else { -i })
    }
    fn add(blocks: &[Block], k: usize, chosen: Vec<i64>, ways: u128, profile: &mut [u128]) {
        if chosen.len() == k {
            profile[index(&chosen)] += ways;
        } else if let Some((block, rest)) = blocks.split_first() {
            for taken in 0..=k - chosen.len() {
                let chosen = chosen.iter().copied().chain(keys(block, taken)).collect();
                add(rest, k, chosen, ways * binomial(block.1, taken).unwrap(), profile);
            }
        }
    }
    let mut expected = vec![0; factorial(k)];
    add(blocks, k, Vec::new(), 1, &mut expected);
    let series: Vec<_> = blocks.iter().flat_map(|block| keys(block, block.1)).collect();
    let found = &count(&gpe_range::ranks(&series), k)[k - 2];
    if let Some(i) = (0..found.len()).find(|&i| found[i] != expected[i]) {
        panic!("{:?} in {blocks:?}: {} for {}", pattern(k, i), found[i], expected[i]);
    }
    expected.into_iter().max().unwrap()
}

#[test]
fn monotone_layered_and_block_series_match_their_closed_forms() {
    for (k, n) in SIZES {
        check_blocks(&[(0, n, true)], k);
        check_blocks(&[(0, n, false)], k);
        check_blocks(&[(0, n / 2, false), (1, n / 3, false), (2, n / 7, false)], k);
        let levels = [4, 2, 1, 0, 6, 3, 5];
        check_blocks(&levels.map(|level| (level, n / 7 + level as usize, level % 3 == 0)), k);
    }
}

#[test]
fn counts_above_64_bits_are_exact() {
    for (k, n) in [(3, 4_900_000), (4, 147_000), (5, 19_000), (6, 4900), (7, 1950)] {
        let blocks = [(2, 9, true), (1, n, false), (0, 5, true), (4, 7, false), (3, 6, true)];
        assert!(check_blocks(&blocks, k) > u128::from(u64::MAX));
    }
}

#[test]
fn progress_adds_up_and_a_cancelled_call_stops() {
    for (k, n) in SIZES {
        let ranks = shuffled(n, 3);
        let count_profiles = |context: Context| profiles(context, &ranks, k).map(drop);
        let count_trees = |context: Context| CornerCounter::new(k).count(context, &ranks).map(drop);
        for count in [&count_profiles as &dyn Fn(Context) -> _, &count_trees] {
            let monitor = Monitor::new();
            let context = Context::new(Isa::best(), 2, &monitor).part(0.5);
            assert_eq!(count(context), Ok(()));
            assert!((monitor.progress() - 0.5).abs() < 1e-6, "order {k}: {}", monitor.progress());
            monitor.cancel();
            assert_eq!(count(context), Err(Cancelled));
        }
    }
}

gpe_exec::test_each_isa!(
    short_series_equal_enumeration,
    the_symmetries_of_the_square_permute_the_profile
);
