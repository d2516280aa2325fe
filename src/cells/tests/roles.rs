//! The role counter against enumeration and a closed form, on every instruction set and width.

mod common;

use common::{STACKINGS, blocks, count_at, present, profile_of_blocks, series};
use gpe_cells::anchors::Slider;
use gpe_cells::roles::{MOST_POINTS, RoleLayout};
use gpe_cells::{anchors, lags::Counts};
use gpe_exec::{Context, Isa};
use gpe_patterns::{enumerate, factorial};

/// A long rise and a short one below it, which makes the role `2341.0` large.
const LOW_AT_THE_END: &[i64] = &[1, 1, 1, 1, 1, 1, 1, 0];

/// Appends the last of `keys` to a slider that holds the others.
fn push(slider: &mut dyn Slider, keys: &[i64], counted: bool) {
    let (key, held) = keys.split_last().unwrap();
    let below = held.iter().filter(|&old| old <= key).count();
    slider.push(Context::unwatched(Isa::Portable, 1), below, counted).unwrap();
}

fn pop(slider: &mut dyn Slider, counted: bool) {
    slider.pop(Context::unwatched(Isa::Portable, 1), counted).unwrap();
}

fn marked_profile(layout: RoleLayout, counts: Counts, lane: usize) -> Vec<u128> {
    let count = |pattern| count_at(counts, pattern * layout.pitch() + lane);
    (0..factorial(layout.order)).map(count).collect()
}

/// A window that grows, shrinks and starts again at random, read both by draining and in batches.
fn any_moves_equal_enumeration(isa: Isa) {
    let mut random = fastrand::Rng::with_seed(4);
    // Counts of 32 bits and of 64, and then long roles.
    let kinds = [(4, 36, 0), (4, 36, u128::MAX), (5, 36, 0), (5, 36, u128::MAX), (5, 257, 0)];
    for (order, capacity, largest_count) in kinds {
        let layout = RoleLayout::new(isa, order, capacity, largest_count).unwrap();
        let mut slider = layout.slider();
        for keys in (0..7).map(|kind| present(&series(kind, 170))) {
            let (mut start, mut end, mut expected) = (0, 0, vec![]);
            let mut drained = vec![0; factorial(order)];
            while end < keys.len() {
                if end - start >= random.usize(1..=36).max(36 - end.abs_diff(90) / 2 % 36) {
                    pop(&mut *slider, true);
                    start += 1;
                } else {
                    end += 1;
                    push(&mut *slider, &keys[start..end], true);
                }
                for _ in 0..[0, 0, 0, 0, 0, 1, 1, 2][random.usize(..8)] {
                    slider.mark();
                    expected.push(enumerate(&keys[start..end], order));
                }
                if expected.len() + 2 > layout.batch() || end == keys.len() {
                    let counts = slider.take_marked();
                    for (lane, expected) in expected.drain(..).enumerate() {
                        assert_eq!(marked_profile(layout, counts, lane), expected, "{layout:?}");
                    }
                }
                if random.u8(..30) == 0 || end == keys.len() {
                    slider.drain(&mut drained);
                    assert_eq!(drained, enumerate(&keys[start..end], order), "{layout:?}");
                }
            }
            slider.clear();
            slider.reset_totals();
        }
    }
}

/// Moves that are not counted must still keep the roles, and leave the profile alone.
fn uncounted_moves_equal_those_of_the_anchors_counter(isa: Isa) {
    let mut random = fastrand::Rng::with_seed(5);
    for (order, window) in [(4, 50), (4, 700), (5, 50), (5, 300)] {
        for keys in [0, 1].map(|kind| series(kind, 2 * window + 150)) {
            let ours = RoleLayout::new(isa, order, window, 0).unwrap().slider();
            let theirs = anchors::AnchorLayout::sliding(isa, order, window).unwrap().slider();
            let mut sliders: [Box<dyn Slider>; 2] = [ours, theirs];
            let mut profiles = [vec![0; factorial(order)], vec![0; factorial(order)]];
            for end in 1..=keys.len() {
                let counted = [random.u8(..4) == 0, random.u8(..4) == 0];
                for (slider, profile) in sliders.iter_mut().zip(&mut profiles) {
                    if end > window {
                        pop(&mut **slider, counted[0]);
                    }
                    push(&mut **slider, &keys[end.saturating_sub(window)..end], counted[1]);
                    if end % 50 == 0 {
                        slider.drain(profile);
                    }
                }
                assert_eq!(profiles[0], profiles[1], "order {order}, window {window}, step {end}");
            }
        }
    }
}

/// Slides `window` points for a whole batch, and checks the first profile and the last.
fn check_blocks(isa: Isa, order: usize, window: usize, heights: &[i64], is_falling: bool) {
    let layout = RoleLayout::new(isa, order, window, 0).unwrap();
    let (mut slider, steps) = (layout.slider(), layout.batch());
    let rising = blocks(heights, window + steps);
    let keys: Vec<_> = rising.iter().map(|&key| if is_falling { -key } else { key }).collect();
    let expected = |start: usize| {
        let mut profile = profile_of_blocks(&rising[start..start + window], order);
        // Turning a series upside down reverses the list of its counts.
        if is_falling {
            profile.reverse();
        }
        profile
    };
    (1..=window).for_each(|end| push(&mut *slider, &keys[..end], true));
    slider.slide(&keys, window);
    let counts = slider.take_marked();
    for lane in [0, steps - 1] {
        let wrapped: Vec<_> =
            expected(lane + 1).iter().map(|&count| count as u64 as u128).collect();
        assert_eq!(marked_profile(layout, counts, lane), wrapped, "{layout:?} {heights:?}");
    }
    let mut drained = vec![0; factorial(order)];
    slider.drain(&mut drained);
    assert_eq!(drained, expected(steps), "{layout:?} {heights:?}");
}

/// The borders are those of 32-bit counts, of a second digit of triples, and of a third of quadruples.
fn roles_are_exact_on_both_sides_of_each_width(isa: Isa) {
    for (order, narrow) in [(4, 568), (5, 222)] {
        let is_wide = |window| RoleLayout::new(isa, order, window, 0).unwrap().is_wide;
        assert!(!is_wide(narrow) && is_wide(narrow + 1));
    }
    let order_4 = [568, 569, 3_000].map(|window| (4, window));
    let order_5 = [222, 223, 256, 257, 258, 366, 1_865].map(|window| (5, window));
    for (order, window) in order_4.into_iter().chain(order_5) {
        // The last two make the roles of four points as large as they get.
        for heights in STACKINGS.into_iter().chain([&[2, 0, 1, 3][..], LOW_AT_THE_END]) {
            check_blocks(isa, order, window, heights, false);
            check_blocks(isa, order, window, heights, true);
        }
    }
}

/// Here a lane's sum has room for so few products that it, and not the cache, limits a stretch.
fn roles_are_exact_in_long_windows(isa: Isa) {
    check_blocks(isa, 4, MOST_POINTS, &[0], true);
    check_blocks(isa, 5, 9_000, LOW_AT_THE_END, false);
}

/// Counts of order 5 pass 64 bits.
#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "an emulator takes many minutes")]
fn roles_are_exact_in_the_longest_window() {
    assert!(RoleLayout::new(Isa::best(), 5, MOST_POINTS + 1, 0).is_none());
    check_blocks(Isa::best(), 5, MOST_POINTS, LOW_AT_THE_END, false);
}

gpe_exec::test_each_isa!(
    any_moves_equal_enumeration,
    uncounted_moves_equal_those_of_the_anchors_counter,
    roles_are_exact_on_both_sides_of_each_width,
    roles_are_exact_in_long_windows
);
