//! The planner's choices where the right one is beyond doubt. Planning reads no data.

use gpe_core::{
    Algorithm, Column, Data, IndexColumn, Limits, Measure, Output, Part, Plan, Request, Resources,
    Rolling, Rows, Segments, Subsets, Tuples, Whole,
};
use gpe_exec::Isa;

struct Unread(usize, usize);

impl Column for Unread {
    type Value = f64;

    fn shape(&self) -> (usize, usize) {
        (self.0, self.1)
    }

    fn map<T: Copy>(&self, _: usize, _: usize, _: &mut [T], _: T, _: impl FnMut(f64) -> T) {
        panic!("planning read the data");
    }
}

/// The algorithms of the first part.
fn algorithms(plan: &Plan) -> Vec<Algorithm> {
    let named = |name: &&str| *Algorithm::ALL.iter().find(|own| own.name == *name).unwrap();
    plan.explain().unwrap()[0].algorithms.iter().map(named).collect()
}

fn is_lag_tables(algorithm: Algorithm) -> bool {
    algorithm.name.starts_with("lag tables")
}

/// The algorithm and the estimated seconds.
fn plan(isa: Isa, order: usize, source: Unread, window: usize, stride: usize) -> (Algorithm, f64) {
    let rolling = Rolling { stride: stride.into(), ..Rolling::new(window, false) };
    let query = Request::new(Subsets::new(order, None), shannon(), rolling).check().unwrap();
    let plan = Plan::new(&query, Data::of(&source), Resources::new(isa, 2, Limits::NONE)).unwrap();
    (algorithms(&plan)[0], plan.estimate().seconds)
}

fn shannon() -> Output {
    Output::Measure(Measure::named("shannon", None))
}

/// The algorithms for segments with these starts and stops.
fn algorithms_of_segments(isa: Isa, order: usize, bounds: [Vec<i64>; 2]) -> Vec<Algorithm> {
    let (source, bounds) =
        (Unread(1, 1_000_000), bounds.each_ref().map(|values| Rows { values, series: 1 }));
    let index_columns = bounds.each_ref().map(|source| IndexColumn { source, unit: None });
    let query =
        Request::new(Subsets::new(order, None), shannon(), Segments::new(true)).check().unwrap();
    let data = Data { index_columns: &index_columns, ..Data::of(&source) };
    algorithms(&Plan::new(&query, data, Resources::new(isa, 1, Limits::NONE)).unwrap())
}

#[test]
fn uneven_windows_use_the_vector_lanes_and_nested_ones_the_wavelet_matrix() {
    for isa in Isa::available() {
        let uneven = [(0..9_000).map(|i| i / 7 * 7).collect(), (30..9_030).collect()];
        let found = algorithms_of_segments(isa, 4, uneven)[0];
        assert!([Algorithm::UNEVEN_LAGS, Algorithm::ROLES].contains(&found), "{isa:?}");
        let nested =
            [(0..500).map(|i| 10 * i).collect(), (0..500).map(|i| 20_000 - 10 * i).collect()];
        assert_eq!(algorithms_of_segments(isa, 2, nested), [Algorithm::WAVELET], "{isa:?}");
    }
}

#[test]
fn lower_orders_of_a_long_series_come_from_the_highest() {
    let parts = (2..=5).map(|order| Part::new(Subsets::new(order, None), vec![Output::Counts {}]));
    let (source, resources) = (Unread(1, 5_000), Resources::new(Isa::best(), 1, Limits::NONE));
    // With gaps left out, too few points for the highest order may be enough for the others.
    for omit in [false, true] {
        let query = Request {
            parts: parts.clone().collect(),
            extent: Whole::new(omit).into(),
            tie_seed: None,
            independent_draws: false,
        };
        let query = query.check().unwrap();
        let explained = Plan::new(&query, Data::of(&source), resources).unwrap().explain().unwrap();
        let are_derived: Vec<_> = explained.iter().map(|part| part.is_derived).collect();
        assert_eq!(are_derived, [!omit, !omit, !omit, false]);
    }
}

#[test]
fn batches_of_any_shape_use_the_vector_lanes() {
    for isa in Isa::available() {
        for (series, length) in [(1, 650_000), (10, 1_000_000), (1_000, 10_000), (1_000_000, 30)] {
            assert!(is_lag_tables(plan(isa, 4, Unread(series, length), 30, 1).0), "{isa:?}");
        }
    }
}

#[test]
fn a_small_batch_does_not_take_a_dearer_algorithm_for_the_sake_of_a_thread() {
    let query = Request::new(Subsets::new(2, None), shannon(), Whole::new(false)).check().unwrap();
    for (isa, series) in Isa::available().flat_map(|isa| [150, 200, 250].map(|own| (isa, own))) {
        let source = Unread(series, 100);
        let [alone, shared] = [1, 2].map(|threads| {
            let resources = Resources::new(isa, threads, Limits::NONE);
            Plan::new(&query, Data::of(&source), resources).unwrap().estimate().seconds
        });
        assert!(shared < 1.25 * alone, "{isa:?} {series}");
    }
}

#[test]
fn a_large_stride_does_not_pay_for_the_windows_that_it_skips() {
    for (isa, order) in Isa::available().flat_map(|isa| (2..=7).map(move |order| (isa, order))) {
        let seconds = |stride| plan(isa, order, Unread(1, 10_000_000), 30, stride).1;
        assert!(seconds(10_000) < seconds(1) / 100.0, "{isa:?} {order}");
    }
}

#[test]
fn long_windows_of_orders_4_and_5_cost_their_length_and_not_its_square() {
    for (isa, order) in Isa::available().flat_map(|isa| [(isa, 4), (isa, 5)]) {
        let [short, long] = [1_000, 10_000].map(|w| plan(isa, order, Unread(1, 1_000_000), w, 1));
        assert_eq!([short.0, long.0], [Algorithm::ROLES; 2], "{isa:?} {order}");
        assert!(long.1 < 15.0 * short.1, "{isa:?} {order}");
    }
}

#[test]
fn a_burst_of_long_windows_leaves_the_short_ones_their_algorithm() {
    for isa in Isa::available() {
        let algorithm = |burst: i64| {
            let start =
                |stop: i64| if (5_000..5_000 + burst).contains(&stop) { 4_980 } else { stop - 20 };
            let stops = (20..9_000).filter(|stop| stop % 7 != 0);
            algorithms_of_segments(isa, 6, [stops.clone().map(start).collect(), stops.collect()])
        };
        // Lag tables cannot serve the burst. With 128 bits they do not win anyway.
        assert!(isa.vector_bytes() == 16 || is_lag_tables(algorithm(0)[0]), "{isa:?}");
        assert_eq!(algorithm(400)[0], algorithm(0)[0], "{isa:?}");
        assert!(isa.vector_bytes() == 16 || algorithm(400).len() == 2, "{isa:?}");
    }
}

#[test]
fn long_series_and_long_windows_go_to_the_trees() {
    for isa in Isa::available() {
        for order in 2..=7 {
            assert_eq!(plan(isa, order, Unread(1, 100_000), 100_000, 1).0, Algorithm::TREES);
        }
        assert_eq!(plan(isa, 3, Unread(1, 1_000_000), 10_000, 1).0, Algorithm::SLIDING_TREES);
    }
}

#[test]
fn every_part_is_explained_in_the_order_of_the_request() {
    let scaled = Part { scale: 3.into(), ..Part::new(Subsets::new(4, None), vec![shannon()]) };
    let parts = vec![Part::new(Tuples::new(3, 1), vec![shannon()]), scaled];
    let query = Request::of_parts(parts, Rolling::new(90, false)).check().unwrap();
    let explain = |source: Unread| {
        let resources = Resources::new(Isa::best(), 2, Limits::NONE);
        Plan::new(&query, Data::of(&source), resources).unwrap().explain().unwrap()
    };
    let long = explain(Unread(1, 1_000_000));
    assert_eq!((&long[0].algorithms[..], long[0].threads), (&["tuples, sliding"][..], 2));
    assert!(Algorithm::ALL.iter().any(|own| long[1].algorithms == [own.name]));
    assert!(explain(Unread(1, 100)).iter().all(|part| part.threads == 1));
    assert!(explain(Unread(0, 100)).iter().all(|part| part.algorithms.is_empty()));
}

#[test]
fn no_two_algorithms_have_one_name() {
    let names: std::collections::HashSet<_> = Algorithm::ALL.iter().map(|own| own.name).collect();
    assert_eq!(names.len(), Algorithm::ALL.len());
}
