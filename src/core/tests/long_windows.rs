//! The algorithms that slide through long windows, against the trees, which count each from nothing.

use std::ops::Range;

use gpe_core::{
    Algorithm, Data, IndexColumn, Limits, Output, Plan, Request, Resources, Rows, Segments, Subsets,
};
use gpe_exec::{Context, Isa};

/// Two series, one after the other: noise with ties and gaps, and rising or falling layers.
fn two_series(length: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(3);
    let tied =
        (0..length).map(|_| if random.u8(..50) == 0 { f64::NAN } else { random.u8(..).into() });
    let layered = (0..length).map(|i| [i, 3 * length - i, i + length][3 * i / length] as f64);
    tied.chain(layered).collect()
}

/// The counts of `windows`, in each of the two series or for both `pooled`.
fn count(
    context: Context,
    subsets: Subsets,
    windows: &[Range<usize>],
    only: Option<Algorithm>,
    pooled: bool,
) -> Vec<Vec<u64>> {
    let values = two_series(windows.iter().map(|window| window.end).max().unwrap());
    let starts: Vec<_> = windows.iter().map(|window| window.start as i64).collect();
    let stops: Vec<_> = windows.iter().map(|window| window.end as i64).collect();
    let bounds = [&starts, &stops].map(|values| Rows { values, series: 1 });
    let index_columns = bounds.each_ref().map(|source| IndexColumn { source, unit: None });
    let source = Rows { values: &values, series: 2 };
    let data = Data {
        index_columns: &index_columns,
        members: 1 + usize::from(pooled),
        ..Data::of(&source)
    };
    let query = Request::new(subsets, Output::Counts {}, Segments::new(true)).check().unwrap();
    let resources =
        Resources { only, ..Resources::new(context.isa, context.threads(), Limits::NONE) };
    Plan::new(&query, data, resources).unwrap().collect(context).unwrap()
}

/// Each pair of windows lies on both sides of a border: of 32-bit counts, of short roles, or of the
/// profiles that fit a batch. The first ten steps are single, and then the ends jump.
fn sliding_equals_the_trees_on_both_sides_of_each_border(isa: Isa) {
    let context = Context::unwatched(isa, 1);
    for (order, longest) in [(3, 300_080), (4, 568), (5, 222), (5, 256), (5, 3_522)] {
        let algorithm = if order == 3 { Algorithm::SLIDING_TREES } else { Algorithm::ROLES };
        let steps = if longest < 1_000 { 10 } else { 1 };
        for window in [longest, longest + 1] {
            let mut windows: Vec<_> = (0..steps).map(|start| start..start + window).collect();
            windows.push(30..window + 17);
            let counts =
                |only| count(context, Subsets::new(order, None), &windows, Some(only), false);
            assert!(
                counts(algorithm) == counts(Algorithm::TREES),
                "order {order}, window {window}"
            );
        }
    }
}

#[test]
fn those_are_the_borders_of_a_batch() {
    let fits = |points, order| gpe_patterns::binomial(points, order).unwrap() < 1 << 52;
    assert!(fits(300_080, 3) && !fits(300_081, 3) && fits(3_522, 5) && !fits(3_523, 5));
}

/// A span gives the role counter an edge at each end of the window, whose profiles are added.
fn roles_with_a_span_equal_the_anchors_counter(isa: Isa) {
    let context = Context::unwatched(isa, 1);
    for (order, window, span) in
        [(4, 900, 70), (4, 900, 600), (5, 100, 40), (5, 1_500, 100), (5, 300, 260)]
    {
        let starts = (0..70).chain([75, 300]);
        let windows: Vec<_> = starts.map(|start| start..start + window).collect();
        let counts =
            |only| count(context, Subsets::new(order, Some(span)), &windows, Some(only), false);
        assert!(counts(Algorithm::ROLES) == counts(Algorithm::ANCHORS), "{order} {window} {span}");
    }
}

gpe_exec::test_each_isa!(
    sliding_equals_the_trees_on_both_sides_of_each_border,
    roles_with_a_span_equal_the_anchors_counter
);

/// The short windows and the long ones are counted apart, and must come back in their order.
#[test]
fn windows_with_bursts_equal_each_window_alone() {
    let start = |stop: usize| match stop {
        400..440 => 390,
        1_100..1_130 => 1_090,
        _ => stop - 10,
    };
    let windows: Vec<_> = (10..1_500).map(|stop| start(stop)..stop).collect();
    let values = two_series(1_499);
    for (order, threads, pooled) in [(3, 1, false), (4, 2, true), (5, 2, false), (6, 1, true)] {
        let patterns = gpe_patterns::factorial(order);
        let context = Context::unwatched(Isa::best(), threads);
        let found = count(context, Subsets::new(order, None), &windows, None, pooled).concat();
        let mut expected = vec![0; found.len()];
        for (index, series) in values.chunks(1_499).enumerate() {
            let first = if pooled { 0 } else { index * windows.len() };
            for (window, row) in windows.iter().zip(expected.chunks_mut(patterns).skip(first)) {
                let points = series[window.clone()].iter().copied().filter(|own| !own.is_nan());
                let points: Vec<_> = points.collect();
                let profile = if points.len() < 25 {
                    gpe_patterns::enumerate(&points, order)
                } else {
                    by_trees(context, &points, order)
                };
                row.iter_mut().zip(profile).for_each(|(sum, count)| *sum += count as u64);
            }
        }
        assert!(found == expected, "order {order}");
    }
}

fn by_trees(context: Context, points: &[f64], order: usize) -> Vec<u128> {
    let keys: Vec<_> = points.iter().map(|&point| point as i64).collect();
    gpe_trees::profiles(context, &gpe_range::ranks(&keys), order).unwrap().swap_remove(order - 2)
}
