//! The planner's choices where the right one is beyond doubt. Planning reads no data.

use gpe_core::global::Route;
use gpe_core::{Column, Counted, Extent, Measure, Method, Plan, Request};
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

/// The route and the estimated seconds.
fn plan(isa: Isa, order: usize, source: Unread, window: usize, stride: usize) -> (Route, f64) {
    let request = Request {
        order,
        counted: Counted::Global { span: None, method: Method::Auto },
        extent: Extent::Rolling {
            window,
            stride,
            min_samples: window,
            pad: false,
            center: false,
            skip: 0,
        },
        measure: Some(Measure::DEFAULT),
        tie_seed: None,
        origin: 0,
    };
    let plan = Plan::new(&request, &source, isa, 2).unwrap();
    (plan.route().unwrap(), plan.estimate().seconds)
}

#[test]
fn batches_of_any_shape_use_the_vector_lanes() {
    for isa in Isa::available() {
        for (series, length) in [(1, 650_000), (10, 1_000_000), (1_000, 10_000), (1_000_000, 30)] {
            assert!(
                matches!(plan(isa, 4, Unread(series, length), 30, 1).0, Route::Lags(..)),
                "{isa:?}"
            );
        }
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
fn long_series_and_long_windows_go_to_the_trees() {
    for isa in Isa::available() {
        for order in 2..=7 {
            assert_eq!(plan(isa, order, Unread(1, 100_000), 100_000, 1).0, Route::Trees);
        }
        assert_eq!(plan(isa, 3, Unread(1, 1_000_000), 10_000, 1).0, Route::SlidingTrees);
    }
}
