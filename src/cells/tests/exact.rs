//! Every kernel against enumeration, on every instruction set and counter width.

use gpe_cells::segments::Schedule;
use gpe_cells::{MISSING, anchors, segments};
use gpe_exec::{Context, Isa};
use gpe_patterns::{binomial, count_ending_at_last, enumerate, factorial};

/// Random, tied, constant, rising, falling or gapped, by `kind`.
fn series(kind: usize, length: usize) -> Vec<i64> {
    let mut random = fastrand::Rng::with_seed(kind as u64);
    let value = |i: usize| match kind % 6 {
        0 => random.i64(..MISSING),
        1 => random.i64(0..3),
        2 => 7,
        3 => i as i64,
        4 => -(i as i64),
        _ => [MISSING, i64::MIN, random.i64(0..9), random.i64(0..9)][random.usize(..4)],
    };
    (0..length).map(value).collect()
}

fn present(keys: &[i64]) -> Vec<i64> {
    keys.iter().copied().filter(|&key| key != MISSING).collect()
}

fn enumerate_within(window: &[i64], k: usize, span: usize) -> Vec<u128> {
    let mut profile = vec![0; factorial(k)];
    for end in (1..=window.len()).filter(|&end| window[end - 1] != MISSING) {
        count_ending_at_last(&present(&window[end.saturating_sub(span)..end]), k, &mut profile);
    }
    profile
}

fn schedule(order: usize, window: usize) -> Schedule {
    Schedule { order, window, span: window, stride: 1, uncounted: 0 }
}

/// Checks each emitted profile of each lane, where lane `i` holds `inputs[i % inputs.len()]`.
fn check_segments(
    isa: Isa,
    schedule: Schedule,
    inputs: &[Vec<i64>],
    truth: impl Fn(&[i64]) -> Vec<u128>,
) {
    let profiles = |keys: &Vec<i64>| -> Vec<_> {
        keys.windows(schedule.window).step_by(schedule.stride).map(&truth).collect()
    };
    let expected: Vec<_> = inputs.iter().map(profiles).collect();
    let layout = segments::Layout::new(isa, schedule).unwrap();
    let (lanes, mut counter) = (layout.lanes(), layout.counter());
    for first in (0..inputs.len()).step_by(lanes) {
        let input = |lane: usize| (first + lane) % inputs.len();
        let keys: Vec<_> = (0..lanes).flat_map(|lane| inputs[input(lane)].clone()).collect();
        let mut emitted = 0;
        let mut emit = |counts: &[u64]| {
            for lane in 0..lanes {
                let got = counts[lane..].iter().step_by(lanes).map(|&count| u128::from(count));
                let want = expected[input(lane)][emitted].iter().copied();
                assert!(got.eq(want), "{layout:?}, lane {lane}, window {emitted}");
            }
            emitted += 1;
        };
        counter.run(Context::unwatched(isa, 1), &keys, inputs[0].len(), &mut emit).unwrap();
        assert_eq!(emitted, expected[0].len());
    }
}

/// Slides `window` points through `keys`, in lanes that are sized for `capacity` points.
fn slide(isa: Isa, k: usize, keys: &[i64], window: usize, capacity: usize) -> Vec<Vec<u128>> {
    let context = Context::unwatched(isa, 1);
    let mut slider = anchors::Layout::sliding(isa, k, capacity).unwrap().slider();
    let (mut profile, mut profiles) = (vec![0; factorial(k)], vec![]);
    for (time, key) in keys.iter().enumerate() {
        if time >= window {
            slider.pop(context, true).unwrap();
        }
        let held = &keys[(time + 1).saturating_sub(window)..time];
        slider.push(context, held.iter().filter(|&old| old <= key).count(), true).unwrap();
        if time + 1 >= window {
            slider.drain(&mut profile);
            profiles.push(profile.clone());
        }
    }
    profiles
}

/// The sizes on both sides of each point where `width` changes.
fn borders<T: PartialEq>(sizes: std::ops::Range<usize>, width: impl Fn(usize) -> T) -> Vec<usize> {
    sizes.filter(|&size| width(size) != width(size + 1)).flat_map(|size| [size, size + 1]).collect()
}

/// Blocks of equal length that rise inside and are stacked in the order `heights`. They fill few
/// cells, and so make products as large as they get.
fn blocks(heights: &[i64], length: usize) -> Vec<i64> {
    (0..length).map(|i| (heights[i * heights.len() / length] << 32) + i as i64).collect()
}

/// The profile of a series of a few rising runs that do not overlap in value, in closed form.
fn profile_of_blocks(keys: &[i64], k: usize) -> Vec<u128> {
    fn draw(runs: &[&[i64]], k: usize, subset: Vec<i64>, ways: u128, profile: &mut [u128]) {
        match runs.split_first() {
            None if subset.len() == k => profile[gpe_patterns::index(&subset)] += ways,
            None => {}
            Some((run, rest)) => {
                for take in 0..=run.len().min(k - subset.len()) {
                    let ways = ways * binomial(run.len(), take).unwrap();
                    draw(rest, k, [&subset, &run[..take]].concat(), ways, profile);
                }
            }
        }
    }
    let runs: Vec<_> = keys.chunk_by(|a, b| a >> 32 == b >> 32).collect();
    let mut profile = vec![0; factorial(k)];
    draw(&runs, k, vec![], 1, &mut profile);
    profile
}

const STACKINGS: [&[i64]; 4] = [&[0], &[1, 0], &[1, 2, 0], &[2, 0, 3, 1]];

#[test]
fn the_closed_form_equals_enumeration() {
    for (k, heights) in (2..=7).flat_map(|k| STACKINGS.map(|heights| (k, heights))) {
        assert_eq!(profile_of_blocks(&blocks(heights, 14), k), enumerate(&blocks(heights, 14), k));
    }
}

fn segments_equal_enumeration(isa: Isa) {
    for k in 2..=6 {
        for window in (k..12).chain([19]) {
            let inputs: Vec<_> = (0..11).map(|kind| series(kind, window + 25)).collect();
            for (span, stride) in [(window, 1), (window, 3), (k, 1), ((k + window) / 2, 2)] {
                let schedule = Schedule { span, stride, ..schedule(k, window) };
                check_segments(isa, schedule, &inputs, |keys| enumerate_within(keys, k, span));
            }
        }
    }
}

fn segments_are_exact_on_both_sides_of_every_width_border(isa: Isa) {
    for (k, longest) in [(2, 33_000), (3, 17_000), (4, 2_400), (5, 480), (6, 200)] {
        let width =
            |w| segments::Layout::new(Isa::Portable, schedule(k, w)).map(|l| (l.bits, l.wide));
        let windows = borders(k..longest, width);
        assert!(windows.len() >= 2 * (k - 1).min(3), "order {k}: {windows:?}");
        for window in windows {
            let inputs = STACKINGS.map(|heights| blocks(heights, window + 2));
            check_segments(isa, schedule(k, window), &inputs, |keys| profile_of_blocks(keys, k));
            if binomial(window, k) < Some(1_000_000) {
                let inputs = [0, 1, 4, 5].map(|kind| series(kind, window + 1));
                check_segments(isa, schedule(k, window), &inputs, |keys| {
                    enumerate(&present(keys), k)
                });
            }
        }
    }
}

fn anchors_equal_enumeration_in_every_width(isa: Isa) {
    for k in 2..=7 {
        let capacities = [40, 70, 3_000, 40_000, 100_000];
        for (kind, window) in (k..12).chain([17, if k < 6 { 37 } else { 20 }]).enumerate() {
            let keys = present(&series(kind, 2 * window + 30));
            let expected: Vec<_> = keys.windows(window).map(|w| enumerate(w, k)).collect();
            for capacity in capacities {
                assert!(
                    slide(isa, k, &keys, window, capacity) == expected,
                    "{isa:?} {k} {capacity}"
                );
            }
        }
    }
}

fn anchors_are_exact_on_both_sides_of_width_borders(isa: Isa) {
    for (k, longest) in [(2, 33_000), (3, 33_000), (4, 2_000), (5, 300), (6, 100), (7, 60)] {
        let width = |w| anchors::Layout::sliding(Isa::Portable, k, w).map(|layout| layout.bits);
        let windows = borders(k..longest, width);
        assert!(!windows.is_empty(), "order {k}");
        for window in windows {
            for keys in [blocks(&[0], window + 1), blocks(&[1, 2, 0], window + 1)] {
                let expected: Vec<_> =
                    keys.windows(window).map(|w| profile_of_blocks(w, k)).collect();
                assert!(slide(isa, k, &keys, window, window) == expected, "{isa:?} {k} {window}");
            }
        }
    }
}

fn whole_5(isa: Isa, keys: &[i64], capacity: usize) -> Vec<u128> {
    let mut order: Vec<_> = (0..keys.len()).collect();
    order.sort_by_key(|&i| keys[i]);
    let mut ranks = vec![0; keys.len()];
    (0..).zip(order).for_each(|(rank, i)| ranks[i] = rank);
    let mut profile = vec![0; 120];
    let mut counter = anchors::Layout::whole_5(isa, capacity).unwrap().whole();
    for parity in 0..2 {
        counter.load(&ranks);
        for anchor in (parity..keys.len()).step_by(2) {
            counter.add(Context::unwatched(isa, 1), anchor).unwrap();
        }
        counter.drain(&mut profile);
    }
    profile
}

fn free_anchors_are_exact_in_every_width(isa: Isa) {
    let width = |n| anchors::Layout::whole_5(Isa::Portable, n).map(|layout| layout.bits);
    let lengths = borders(5..5_000, width);
    assert_eq!(lengths.len(), 4);
    for (kind, length) in [0, 4, 5, 6, 9, 33, 34, 40].into_iter().enumerate() {
        let keys = present(&series(kind, length));
        for capacity in [40, 500, 5_000] {
            assert_eq!(whole_5(isa, &keys, capacity), enumerate(&keys, 5));
        }
    }
    for keys in lengths.iter().flat_map(|&n| [blocks(&[0], n), blocks(&[1, 2, 0], n)]) {
        assert_eq!(whole_5(isa, &keys, keys.len()), profile_of_blocks(&keys, 5));
    }
}

gpe_exec::test_each_isa!(
    segments_equal_enumeration,
    segments_are_exact_on_both_sides_of_every_width_border,
    anchors_equal_enumeration_in_every_width,
    anchors_are_exact_on_both_sides_of_width_borders,
    free_anchors_are_exact_in_every_width
);
