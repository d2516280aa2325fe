//! Any route, on any instruction set, against enumeration. Six bytes of settings, then the series.
#![no_main]

use gpe_core::global::Route;
use gpe_core::{Counted, Error, Extent, Method, Plan, Request, Rows};
use gpe_exec::{Context, Isa};
use gpe_patterns::{count_ending_at_last, factorial};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((settings, points)) = bytes.split_first_chunk::<6>() else { return };
    let [k, window, stride, span, route, isa] = settings.map(usize::from);
    // As long as enumeration stays quick. The tests of `gpe-cells` cover the wider counters.
    let k = 2 + k % 6;
    let (longest, most_windows) = [(100, 40), (40, 8), (24, 6), (16, 5), (13, 4), (11, 3)][k - 2];
    let (window, stride) = (k + window % (longest - k), 1 + stride % 20);
    let span = (span % 2 == 1).then_some(k + span / 2 % window);
    let value = |&byte: &u8| match byte {
        0 => f64::NAN,
        1 => f64::NEG_INFINITY,
        2 => f64::INFINITY,
        3 => -0.0,
        _ => f64::from(byte) - 128.0,
    };
    let values: Vec<_> = points.iter().take(window + most_windows * stride).map(value).collect();

    let mut expected = vec![];
    for points in values.windows(window).step_by(stride) {
        let mut profile = vec![0; factorial(k)];
        for end in (1..=window).filter(|&end| !points[end - 1].is_nan()) {
            let reach = points[end.saturating_sub(span.unwrap_or(end))..end].iter();
            let present: Vec<_> = reach.copied().filter(|value| !value.is_nan()).collect();
            count_ending_at_last(&present, k, &mut profile);
        }
        expected.extend(profile.into_iter().map(|count| count as i64));
    }

    let request = Request {
        order: k,
        counted: Counted::Global { span, method: Method::Auto },
        extent: Extent::Rolling {
            window,
            stride,
            min_samples: 0,
            pad: false,
            center: false,
            skip: 0,
        },
        measure: None,
        tie_seed: None,
        origin: 0,
    };
    let (route, isa) =
        (Route::ALL[route % Route::ALL.len()], Isa::available().take(1 + isa % 3).last().unwrap());
    let source = Rows { values: &values, series: 1 };
    let plan = match Plan::among(&request, &source, isa, 1, |allowed| allowed == route) {
        Err(Error::Limit(_)) => return,
        plan => plan.unwrap(),
    };
    let mut counts = vec![0i64; expected.len()];
    plan.counts(Context::unwatched(isa, 1), &mut counts).unwrap();
    assert!(counts == expected, "{route:?} {isa:?} {request:?}");
});
