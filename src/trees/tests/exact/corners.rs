//! The counts of corner trees against their definition.

use gpe_exec::{Context, Isa};
use gpe_patterns::binomial;
use gpe_trees::{CornerCounter, Direction, corner_max_len, corner_trees};

use crate::series::{contexts, shuffled, varied};

/// The ways to place the remaining vertices, by trying every point for each.
fn occurrences(edges: &[(usize, Direction)], ranks: &[u32], placed: &mut Vec<usize>) -> u128 {
    let Some(&(parent, direction)) = edges.get(placed.len() - 1) else { return 1 };
    let (from, name) = (placed[parent], direction.name());
    let fits = |&x: &usize| {
        (x > from) == name.ends_with('E') && (ranks[x] > ranks[from]) == name.starts_with('N')
    };
    let choices = (0..ranks.len()).filter(|&x| x != from).filter(fits);
    let completions = |x| {
        placed.push(x);
        let count = occurrences(edges, ranks, placed);
        placed.pop();
        count
    };
    choices.map(completions).sum()
}

fn counts_equal_a_direct_count(isa: Isa) {
    for k in 2..=7 {
        let trees = corner_trees(k);
        let mut counters = [32, 64, 128].map(|bits| CornerCounter::with_bits(k, bits));
        for ranks in [if k < 6 { 19 } else { 10 }, 0, 1, 8].into_iter().flat_map(varied) {
            let roots = 0..ranks.len();
            let count = |tree: &Vec<_>| {
                roots.clone().map(|root| occurrences(tree, &ranks, &mut vec![root])).sum()
            };
            let expected: Vec<u128> = trees.iter().map(count).collect();
            for context in contexts(isa) {
                for counter in &mut counters {
                    assert_eq!(counter.count(context, &ranks), Ok(&expected[..]));
                }
            }
        }
    }
}

fn threads_and_widths_agree_on_a_long_series(isa: Isa) {
    let ranks = shuffled(5000, 8);
    for k in [4, 6] {
        let mut widest = CornerCounter::with_bits(k, 128);
        let expected = widest.count(Context::unwatched(Isa::Portable, 1), &ranks);
        for context in contexts(isa) {
            assert_eq!(CornerCounter::new(k).count(context, &ranks), expected);
        }
    }
}

#[test]
fn the_longest_series_fits() {
    // The first tree is a star to the north-east, which a rising series makes as large as any.
    let n = corner_max_len(7);
    let (rising, mut counter): (Vec<_>, _) = ((0..n as u32).collect(), CornerCounter::new(7));
    let counts = counter.count(Context::unwatched(Isa::best(), 2), &rising).unwrap();
    assert_eq!(counts[0], (0..n as u128).map(|later| later.pow(6)).sum::<u128>());
    let sum = counts.iter().try_fold(0i128, |sum, &count| sum.checked_add_unsigned(count));
    assert!(sum.unwrap() as u128 > binomial(n, 7).unwrap());
}

#[test]
fn the_basis_never_changes() {
    let written = |tree: &Vec<(usize, Direction)>| {
        tree.iter().map(|(parent, way)| format!("{parent}{}", way.name())).collect::<String>()
    };
    let third: Vec<_> = corner_trees(3).iter().map(written).collect();
    assert_eq!(third, ["0NE0NE", "0NE0NW", "0NE0SE", "0NE0SW", "0NE1NW", "0NW0NW"]);
    let bases = [2, 3, 4, 5, 6, 7].map(corner_trees);
    assert_eq!(bases.each_ref().map(Vec::len), [2, 6, 23, 100, 463, 2323]);
    let text: String = bases.iter().flatten().map(written).collect();
    let fnv = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    assert_eq!(text.bytes().fold(0xcbf2_9ce4_8422_2325, fnv), 0x95cd_68f4_fcdc_ce66);
}

gpe_exec::test_each_isa!(counts_equal_a_direct_count, threads_and_widths_agree_on_a_long_series);
