//! Every kernel against enumeration, on every instruction set and counter width.

mod common;

use common::{STACKINGS, blocks, count_at, present, profile_of_blocks, series};
use gpe_cells::lags::{Kernel, Mode, Schedule, Width};
use gpe_cells::{MISSING, anchors, lags};
use gpe_exec::{Context, Isa};
use gpe_patterns::{binomial, count_ending_at_last, enumerate, factorial};

/// The profile of the `window` positions up to each of `keys`, by enumerating what comes and goes.
fn enumerate_along(keys: &[i64], Schedule { order, window, span, .. }: Schedule) -> Vec<Vec<u128>> {
    let mut profile = vec![0; factorial(order)];
    let reversed: Vec<_> = (0..profile.len()).map(|p| gpe_patterns::reversed(order, p)).collect();
    let step = |end: usize| {
        if let Some(oldest) = end.checked_sub(window + 1).filter(|&i| keys[i] != MISSING) {
            // Positions break the ties, so that reading backwards keeps every comparison.
            let ahead = (oldest..oldest + span).rev().map(|i| (keys[i], i));
            let ahead: Vec<_> = ahead.filter(|&(key, _)| key != MISSING).collect();
            let mut leaving = vec![0; profile.len()];
            count_ending_at_last(&ahead, order, &mut leaving);
            reversed.iter().zip(leaving).for_each(|(&pattern, count)| profile[pattern] -= count);
        }
        if keys[end - 1] != MISSING {
            count_ending_at_last(
                &present(&keys[end.saturating_sub(span)..end]),
                order,
                &mut profile,
            );
        }
        profile.clone()
    };
    (1..=keys.len()).map(step).collect()
}

fn whole(keys: &[i64], order: usize, span: usize) -> Vec<u128> {
    let window = keys.len().max(span);
    let schedule = Schedule { order, window, span, longest: window, mode: Mode::Sliding };
    enumerate_along(keys, schedule).pop().unwrap_or_else(|| vec![0; factorial(order)])
}

fn reader(keys: &[i64]) -> impl FnMut(usize, &mut [i64]) -> Result<bool, gpe_exec::Cancelled> {
    |start, out| {
        out.copy_from_slice(&keys[start..][..out.len()]);
        Ok(out.contains(&MISSING))
    }
}

/// Slides along each of `tapes` with one counter, and hands `check` the profile after each step.
fn slide_lags(
    layout: lags::LagLayout,
    tapes: &[Vec<i64>],
    mut check: impl FnMut(usize, usize, &mut dyn Iterator<Item = u128>),
) {
    let (mut counter, Schedule { order, window, .. }) = (layout.counter(), layout.schedule);
    for (tape, keys) in tapes.iter().enumerate() {
        let (mut step, mut points) = (0, 0);
        let mut read = reader(keys);
        let mut emit = |batch: &lags::StepBatch| {
            assert_eq!(batch.first, step);
            for lane in 0..batch.steps {
                points += usize::from(keys[step] != MISSING);
                points -= usize::from(step >= window && keys[step - window] != MISSING);
                assert_eq!(batch.present(lane), points);
                assert!(batch.fewest_present(lane / 2..batch.steps) <= points);
                let count = |pattern: usize| count_at(batch.counts, pattern * batch.lanes + lane);
                check(tape, step, &mut (0..factorial(order)).map(count));
                step += 1;
            }
        };
        counter
            .run(Context::unwatched(Isa::Portable, 1), keys.len(), &mut read, &mut emit)
            .unwrap();
        assert_eq!(step, keys.len());
    }
}

/// Checks every step of each kernel that serves `schedule` against enumeration.
fn check_lags(isa: Isa, schedule: Schedule, tapes: &[Vec<i64>]) {
    let expected: Vec<_> = tapes.iter().map(|keys| enumerate_along(keys, schedule)).collect();
    let layouts =
        [Kernel::Sums, Kernel::Direct].map(|kernel| lags::LagLayout::new(isa, schedule, kernel));
    assert!(layouts.iter().any(Option::is_some), "{schedule:?}");
    for layout in layouts.into_iter().flatten() {
        slide_lags(layout, tapes, |tape, step, got| {
            assert!(
                got.eq(expected[tape][step].iter().copied()),
                "{layout:?}, tape {tape}, step {step}"
            );
        });
    }
}

/// Slides `window` points through `keys`, in lanes that are sized for `capacity` points.
fn slide(isa: Isa, k: usize, keys: &[i64], window: usize, capacity: usize) -> Vec<Vec<u128>> {
    let context = Context::unwatched(isa, 1);
    let mut slider = anchors::AnchorLayout::sliding(isa, k, capacity).unwrap().slider();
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

#[test]
fn the_closed_form_equals_enumeration() {
    for (k, heights) in (2..=7).flat_map(|k| STACKINGS.map(|heights| (k, heights))) {
        assert_eq!(profile_of_blocks(&blocks(heights, 14), k), enumerate(&blocks(heights, 14), k));
    }
}

#[test]
fn enumerating_the_moves_equals_enumerating_each_window() {
    for (order, kind) in (2..=5).flat_map(|order| (0..7).map(move |kind| (order, kind))) {
        let (keys, schedule) = (
            series(kind, 30),
            Schedule { order, window: 9, span: 9, longest: 30, mode: Mode::Sliding },
        );
        for (step, profile) in enumerate_along(&keys, schedule).into_iter().enumerate() {
            assert_eq!(profile, enumerate(&present(&keys[step.saturating_sub(8)..=step]), order));
        }
    }
}

fn lags_equal_enumeration(isa: Isa) {
    for order in 2..=7 {
        for window in (order..order + 4).chain([13, if order < 6 { 19 } else { 16 }]) {
            let longest = window + 40;
            let tapes: Vec<_> = (0..7).map(|kind| series(kind, longest - kind * 6)).collect();
            for span in [window, order, (order + window) / 2] {
                check_lags(
                    isa,
                    Schedule { order, window, span, longest, mode: Mode::Sliding },
                    &tapes,
                );
            }
        }
    }
}

/// Tapes of several tiles, with gaps in some tiles only, and windows that are longer than a tile.
fn lags_are_exact_across_tiles(isa: Isa) {
    let shapes = [(2, 30, 30), (2, 300, 300), (3, 31, 31), (3, 290, 130), (4, 17, 17), (4, 257, 8)];
    let higher = [(5, 11, 11), (5, 256, 8), (6, 9, 9), (6, 300, 8), (7, 260, 8)];
    for (order, window, span) in shapes.into_iter().chain(higher) {
        let mut gapped = series(0, 800);
        [255, 256, 257, 799].into_iter().for_each(|i| gapped[i] = MISSING);
        let mixed = [series(6, 300), series(1, 200), series(0, 13)].concat();
        let schedule = Schedule { order, window, span, longest: 800, mode: Mode::Sliding };
        check_lags(isa, schedule, &[gapped, mixed, series(5, 512)]);
    }
}

fn lags_are_exact_on_both_sides_of_each_entry_width(isa: Isa) {
    for order in 2..=6 {
        let layout = |window| {
            let schedule =
                Schedule { order, window, span: window, longest: window + 3, mode: Mode::Sliding };
            lags::LagLayout::new(isa, schedule, Kernel::Sums)
        };
        let mut windows =
            borders(order..33_000, |window| layout(window).map(|l| (l.block(), l.width)));
        // From 224 points, a move of order 6 needs 64 bits.
        windows.extend([223, 224].into_iter().filter(|_| order == 6));
        // From 60 points and from 72, order 4 sums its anchors in one more part.
        windows.extend([59, 60, 71, 72].into_iter().filter(|_| order == 4));
        // The planner allows far smaller tables than those of the longest windows of orders 2 and 3.
        windows.retain(|&window| layout(window).is_some() && window < 3_000);
        assert!(windows.len() >= 2, "order {order}: {windows:?}");
        for layout in windows.into_iter().filter_map(layout) {
            let Schedule { window, longest, .. } = layout.schedule;
            let mut tapes = STACKINGS.map(|heights| blocks(heights, longest)).to_vec();
            tapes.push((0..longest as i64).map(|i| -i << 32).collect());
            slide_lags(layout, &tapes, |tape, step, got| {
                let Some(start) = (step + 1).checked_sub(window) else { return };
                let mut expected = profile_of_blocks(&tapes[tape % 4][start..=step], order);
                if tape == 4 {
                    expected.reverse();
                }
                assert!(got.eq(expected), "{layout:?}, tape {tape}, step {step}");
            });
            if binomial(window, order) < Some(3_000_000) {
                check_lags(isa, layout.schedule, &[0, 1, 5].map(|kind| series(kind, longest)));
            }
        }
    }
}

/// With a span, a long window fills any count. A rising series puts every subset in one of them.
fn lags_are_exact_on_both_sides_of_each_count_width(isa: Isa) {
    let sums = [(2, 128), (3, 128), (3, 400), (4, 75), (5, 32), (6, 33)];
    let shapes = sums.map(|(order, span)| (order, span, Kernel::Sums));
    let mut seen = vec![];
    for (order, span, kernel) in
        shapes.into_iter().chain([(5, 16, Kernel::Direct), (7, 9, Kernel::Direct)])
    {
        let layout = |window| {
            lags::LagLayout::new(
                isa,
                Schedule { order, window, span, longest: window + 40, mode: Mode::Sliding },
                kernel,
            )
        };
        let windows = borders(span..160_000, |window| layout(window).map(|layout| layout.width));
        for layout in windows.into_iter().filter_map(layout) {
            let Schedule { window, longest, .. } = layout.schedule;
            // The longest borders are slow to reach, and one of each kind will do.
            let kind = (layout.width, layout.block(), order == 6, kernel);
            if window > 20_000 && seen.contains(&kind) {
                continue;
            }
            seen.push(kind);
            slide_lags(layout, &[(0..longest as i64).collect()], |_, step, got| {
                if step + 1 >= window || step % 997 == 0 {
                    let all = gpe_patterns::subsets(window.min(step + 1), order, Some(span));
                    assert!(got.next() == all && got.sum::<u128>() == 0, "{layout:?}, step {step}");
                }
            });
        }
    }
    for width in [Width::U16, Width::U32, Width::U64] {
        assert!(seen.iter().any(|kind| kind.0 == width));
    }
}

/// A rising series puts all subsets of a move in one count. That passes 16 bits from a span of 27
/// at order 6, and of 23 at order 7.
fn direct_counts_are_exact_on_both_sides_of_16_bits(isa: Isa) {
    let schedule =
        |order, span, mode| Schedule { order, window: span, span, longest: span + 3, mode };
    let layout = |schedule| lags::LagLayout::new(isa, schedule, Kernel::Direct);
    assert!(layout(schedule(5, 33, Mode::Sliding)).is_none());
    for (order, span) in [(5, 32), (6, 26), (6, 27), (6, 32), (7, 22), (7, 23)] {
        let tapes = [0, 3, 5].map(|kind| series(kind, span + 3));
        check_lags(isa, schedule(order, span, Mode::Sliding), &tapes);
        let windows = tapes.map(|keys| keys[..span].to_vec()).to_vec();
        let in_lanes = layout(schedule(order, span, Mode::LanePerWindow)).unwrap();
        check_lane_per_window(in_lanes, &[windows], |keys| enumerate(&present(keys), order));
    }
}

/// Enumeration is too slow where a move of order 6 needs 64 bits, so the anchors counter stands in.
fn long_moves_equal_those_of_the_anchors_counter(isa: Isa) {
    let (order, window, longest) = (6, 226, 244);
    let mut keys = series(0, longest);
    [3, 100, 228, 233, 242].into_iter().for_each(|i| keys[i] = MISSING);
    let last = present(&keys[longest - window..]);
    let expected = slide(Isa::best(), order, &last, last.len(), window).remove(0);
    let schedule = Schedule { order, window, span: window, longest, mode: Mode::Sliding };
    let layout = lags::LagLayout::new(isa, schedule, Kernel::Sums).unwrap();
    slide_lags(layout, &[keys], |_, step, got| {
        assert!(step + 1 < longest || got.eq(expected.clone()))
    });
}

/// Random windows, whose lengths pass the byte tables of each order.
fn uneven_lags_equal_enumeration(isa: Isa) {
    let mut random = fastrand::Rng::with_seed(9);
    let shapes = [
        (2, 140, 140),
        (2, 128, 128),
        (3, 128, 128),
        (3, 130, 130),
        (4, 20, 20),
        (4, 75, 75),
        (4, 77, 77),
    ];
    for (order, window, span) in
        shapes.into_iter().chain([(5, 32, 32), (5, 60, 9), (6, 18, 18), (7, 30, 9)])
    {
        for kind in [0, 1, 5] {
            let keys = series(kind, if order < 5 { 600 } else { 300 });
            let mut ranges: Vec<_> = std::iter::once(0..0).collect();
            while let Some(last) = ranges.last().cloned().filter(|last| last.end < keys.len()) {
                let step = [0, 1, 1, 2, 11, window][random.usize(..6)];
                let end = keys.len().min(last.end + step);
                let start = end.min(last.start + [0, 0, 1, 9][random.usize(..4)]);
                ranges.push(start.max(end.saturating_sub(window))..end);
            }
            let expected: Vec<_> =
                ranges.iter().map(|own| whole(&keys[own.clone()], order, span)).collect();
            let schedule =
                Schedule { order, window, span, longest: keys.len(), mode: Mode::Uneven };
            for layout in [Kernel::Sums, Kernel::Direct]
                .into_iter()
                .filter_map(|kernel| lags::LagLayout::new(isa, schedule, kernel))
            {
                let mut counter = layout.uneven_counter();
                let (counts, pitch) =
                    counter.count(Context::unwatched(isa, 1), &ranges, &mut reader(&keys)).unwrap();
                for (lane, expected) in expected.iter().enumerate() {
                    let got =
                        (0..expected.len()).map(|pattern| count_at(counts, pattern * pitch + lane));
                    assert!(got.eq(expected.iter().copied()), "{layout:?} {:?}", ranges[lane]);
                }
            }
        }
    }
}

/// Counts each of `batches` with one counter, and compares each window with `expected`.
fn check_lane_per_window(
    layout: lags::LagLayout,
    batches: &[Vec<Vec<i64>>],
    expected: impl Fn(&[i64]) -> Vec<u128>,
) {
    let mut counter = layout.lane_per_window();
    for windows in batches.iter().flat_map(|batch| batch.chunks(layout.lanes())) {
        let lengths: Vec<_> = windows.iter().map(Vec::len).collect();
        let mut read = |index: usize, out: &mut [i64]| reader(&windows[index])(0, out);
        let counts =
            counter.count(Context::unwatched(Isa::Portable, 1), &lengths, &mut read).unwrap();
        for (lane, keys) in windows.iter().enumerate() {
            let expected = expected(keys);
            let got = (0..expected.len())
                .map(|pattern| count_at(counts, pattern * layout.lanes() + lane));
            assert!(got.eq(expected), "{layout:?} {keys:?}");
        }
    }
}

fn separate_windows_equal_enumeration(isa: Isa) {
    let shapes = [
        (2, 2, 2),
        (2, 129, 129),
        (3, 18, 18),
        (3, 140, 129),
        (4, 37, 37),
        (4, 300, 11),
        (5, 20, 20),
        (5, 40, 9),
        (6, 15, 15),
        (7, 20, 9),
    ];
    for (order, window, span) in shapes {
        // Whole ones, shorter ones without gaps, and some with gaps.
        let batches = [
            (0..33).map(|i| series(7 * i + i % 2, window)).collect(),
            (0..70).map(|i| series(7 * i + i % 5, i * i % (window + 1))).collect(),
            (0..9).map(|i| series(i, window - i % 2)).collect(),
        ];
        let schedule = Schedule { order, window, span, longest: window, mode: Mode::LanePerWindow };
        for layout in [Kernel::Sums, Kernel::Direct]
            .map(|kernel| lags::LagLayout::new(isa, schedule, kernel))
            .into_iter()
            .flatten()
        {
            check_lane_per_window(layout, &batches, |keys| whole(keys, order, span));
        }
    }
}

fn separate_windows_are_exact_on_both_sides_of_each_width(isa: Isa) {
    for order in 2..=6 {
        let layout = |window| {
            let schedule = Schedule {
                order,
                window,
                span: window,
                longest: window,
                mode: Mode::LanePerWindow,
            };
            lags::LagLayout::new(isa, schedule, Kernel::Sums)
        };
        let windows = borders(order..600, |window| layout(window).map(|l| (l.block(), l.width)));
        assert!(windows.len() >= 2, "order {order}: {windows:?}");
        for layout in windows.into_iter().filter_map(layout) {
            let batch = STACKINGS.map(|heights| blocks(heights, layout.schedule.window)).to_vec();
            check_lane_per_window(layout, &[batch], |keys| profile_of_blocks(keys, order));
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
        let width =
            |w| anchors::AnchorLayout::sliding(Isa::Portable, k, w).map(|layout| layout.bits);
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

/// Lag tables run their AVX2 kernels on AVX-512 too, so one test on that is enough.
macro_rules! test_up_to_avx2 {
    ($($name:ident),*) => {$(
        mod $name {
            #[test]
            fn portable() {
                super::$name(gpe_exec::Isa::Portable);
            }
            gpe_exec::test_avx2!($name);
        }
    )*};
}

test_up_to_avx2!(
    lags_are_exact_across_tiles,
    lags_are_exact_on_both_sides_of_each_entry_width,
    lags_are_exact_on_both_sides_of_each_count_width,
    direct_counts_are_exact_on_both_sides_of_16_bits,
    long_moves_equal_those_of_the_anchors_counter,
    uneven_lags_equal_enumeration,
    separate_windows_equal_enumeration,
    separate_windows_are_exact_on_both_sides_of_each_width
);

gpe_exec::test_each_isa!(
    lags_equal_enumeration,
    anchors_equal_enumeration_in_every_width,
    anchors_are_exact_on_both_sides_of_width_borders
);
