//! Every route and every kind of window against the definitions, on seeded random requests.

use std::ops::Range;

use gpe_core::global::Route;
use gpe_core::{
    Costs, Counted, Delays, Error, Extent, Limits, Measure, Method, Plan, Request, Rows, Stream,
};
use gpe_exec::{Context, Isa};
use gpe_patterns::{count_ending_at_last, factorial, index};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A batch of series with few or many distinct values, and with or without gaps.
fn batch(length: Range<usize>) -> impl Strategy<Value = (usize, Vec<f64>)> {
    let kinds =
        (1..4usize, length, prop_oneof![Just(3), Just(1000)], prop_oneof![Just(0.0), Just(0.2)]);
    kinds.prop_flat_map(|(series, length, distinct, gaps)| {
        let value = (0..distinct, 0.0..1.0)
            .prop_map(move |(v, p): (i32, f64)| if p < gaps { f64::NAN } else { f64::from(v) });
        (Just(series), prop::collection::vec(value, series * length))
    })
}

fn extent(k: usize, length: usize) -> impl Strategy<Value = Extent> {
    let rolling = (
        k..k + 9,
        prop_oneof![1..2usize, 2..20usize],
        0..9usize,
        any::<[bool; 2]>(),
        0..=length / 4,
    );
    let rolling = rolling.prop_map(move |(window, stride, fewer, [pad, center], skip)| {
        let min_samples = window.saturating_sub(fewer).max(k);
        Extent::Rolling { window, stride, min_samples, pad, center, skip }
    });
    // Most windows follow the last, and some start or end before it.
    let moves = prop::collection::vec((-1..6isize, 0..14usize, prop::bool::weighted(0.8)), 0..30);
    let ranges = moves.prop_map(move |moves| {
        let mut last = 0..0usize;
        let next = |(step, size, follows): (isize, usize, bool)| {
            let end = length.min(last.end.saturating_add_signed(step));
            let earliest = if follows { last.start.min(end) } else { 0 };
            last = earliest.max(end.saturating_sub(size))..end;
            last.clone()
        };
        Extent::Ranges { ranges: moves.into_iter().map(next).collect(), min_samples: k }
    });
    let whole = any::<bool>().prop_map(|omit| Extent::Whole { omit });
    prop_oneof![4 => rolling, 1 => ranges, u32::from(length < 22) * 4 => whole]
}

/// The points of each row of the result, or `None` where it is void.
fn rows<'a>(extent: &Extent, origin: usize, series: &'a [f64]) -> Vec<Option<&'a [f64]>> {
    let n = series.len();
    let (ranges, least): (Vec<_>, _) = match *extent {
        Extent::Whole { omit } => (vec![Some(0..n)], if omit { 0 } else { n }),
        Extent::Ranges { ref ranges, min_samples } => {
            (ranges.iter().cloned().map(Some).collect(), min_samples)
        }
        Extent::Rolling { window, stride, min_samples, pad, center, skip } => {
            let ending = |end: usize| {
                ((origin + end) % stride == window % stride)
                    .then(|| end.saturating_sub(window)..end.min(n))
            };
            let ahead = if center { (window - 1) / 2 } else { 0 };
            let padded = (skip..n).map(|row| ending(row + 1 + ahead)).collect();
            (
                if pad {
                    padded
                } else {
                    (window..=n).map(ending).filter(Option::is_some).collect()
                },
                min_samples,
            )
        }
    };
    let enough = |points: &&[f64]| points.iter().filter(|value| !value.is_nan()).count() >= least;
    ranges.into_iter().map(|range| Some(&series[range?]).filter(enough)).collect()
}

fn profile(points: &[f64], k: usize, counted: &Counted) -> Vec<u128> {
    let mut profile = vec![0; factorial(k)];
    for end in (1..=points.len()).filter(|&end| !points[end - 1].is_nan()) {
        match counted {
            Counted::Global { span, .. } => {
                let reach = points[end.saturating_sub(span.unwrap_or(end))..end].iter();
                let present: Vec<_> = reach.copied().filter(|value| !value.is_nan()).collect();
                count_ending_at_last(&present, k, &mut profile);
            }
            Counted::Delayed { delays: Delays::Listed(delays), .. } => {
                let Some(start) = end.checked_sub((k - 1) * delays[0] + 1) else { continue };
                let tuple: Vec<_> = points[start..end].iter().step_by(delays[0]).collect();
                profile[index(&tuple)] += u128::from(!tuple.iter().any(|value| value.is_nan()));
            }
            _ => unreachable!(),
        }
    }
    profile
}

fn entropy(profile: &[u128]) -> f64 {
    let total = profile.iter().sum::<u128>() as f64;
    let terms = profile.iter().map(|&count| count as f64 / total).filter(|&p| p != 0.0);
    terms.map(|p| -p * p.ln()).sum::<f64>() / (profile.len() as f64).ln()
}

fn case() -> impl Strategy<Value = (Request, (usize, Vec<f64>))> {
    (2..=7usize, prop_oneof![batch(0..22), batch(22..90)]).prop_flat_map(|(k, batch)| {
        let global = prop::option::of(k..k + 6)
            .prop_map(|span| Counted::Global { span, method: Method::Auto });
        let delayed = (1..4usize)
            .prop_map(|d| Counted::Delayed { delays: Delays::Listed(vec![d]), weighted: false });
        let parts =
            (prop_oneof![4 => global, 1 => delayed], extent(k, batch.1.len() / batch.0), 0..5u64);
        let request = parts.prop_map(move |(counted, extent, origin)| Request {
            order: k,
            counted,
            extent,
            measure: None,
            tie_seed: None,
            origin,
        });
        (request, Just(batch))
    })
}

/// The counts and the entropies along one route, if it can serve.
fn run(
    request: &Request,
    source: &Rows<f64>,
    route: Route,
    context: Context,
) -> Option<(Vec<i64>, Vec<f64>)> {
    let plan = |request| match Plan::among(
        request,
        source,
        (context.isa, Costs::of(context.isa)),
        context.threads(),
        |r| r == route,
    ) {
        Err(Error::Limit(_)) => None,
        plan => Some(plan.unwrap()),
    };
    let measured = Request { measure: Some(Measure::DEFAULT), ..request.clone() };
    let (counting, measuring) = (plan(request)?, plan(&measured)?);
    let mut counts = vec![7; counting.shape().iter().product()];
    let mut values = vec![7.0; measuring.shape().iter().product()];
    counting.counts(context, &mut counts).unwrap();
    measuring.measure(context, &mut values).unwrap();
    Some((counts, values))
}

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

fn every_route_gives_the_definition(isa: Isa) {
    proptest!(config(300), |((request, (series, values)) in case())| {
        let (k, length) = (request.order, values.len() / series);
        let (mut counts, mut entropies) = (vec![], vec![]);
        for i in 0..series {
            for points in rows(&request.extent, request.origin as usize, &values[i * length..][..length]) {
                let profile = points.map(|points| profile(points, k, &request.counted));
                entropies.push(profile.as_deref().map_or(f64::NAN, entropy));
                counts.extend(profile.map_or(vec![-1; factorial(k)], |p| p.iter().map(|&c| c as i64).collect()));
            }
        }
        let (source, mut first) = (Rows { values: &values, series }, None);
        // Enumeration in portable code gives the bits that all others must have.
        for (route, isa) in [(Route::Enumerate, Isa::Portable)].into_iter().chain(Route::ALL.map(|route| (route, isa))) {
            let Some(got) = run(&request, &source, route, Context::unwatched(isa, 1)) else { continue };
            prop_assert!(got.0 == counts, "{route:?} {isa:?}");
            let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12 || (a.is_nan() && b.is_nan());
            prop_assert!(got.1.iter().zip(&entropies).all(close), "{route:?} {isa:?}");
            prop_assert_eq!(&bits(&got.1), first.get_or_insert(bits(&got.1)), "{:?}", route);
        }
        prop_assert!(first.is_some());
    });
}

gpe_exec::test_each_isa!(every_route_gives_the_definition);

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_stream_gives_the_rolling_result_however_it_is_cut(
        (k, extra, fewer) in (2..=6usize, 0..8usize, 0..4usize),
        (span, tie_seed) in (prop::option::of(0..4usize), prop::option::of(0..3u64)),
        (_, values) in batch(0..70),
        cuts in prop::collection::vec(prop_oneof![0..3usize, 0..60usize], 200),
    ) {
        let (window, context) = (k + extra, Context::unwatched(Isa::best(), 1));
        let min_samples = window.saturating_sub(fewer).max(k);
        let request = Request {
            order: k,
            counted: Counted::Global { span: span.map(|extra| k + extra), method: Method::Auto },
            extent: Extent::Rolling { window, stride: 1, min_samples, pad: true, center: false, skip: 0 },
            measure: Some(Measure::DEFAULT),
            tie_seed,
            origin: 0,
        };
        let (mut expected, mut got) = (values.clone(), values.clone());
        let source = Rows { values: &values, series: 1 };
        Plan::new(&request, &source, context.isa, 1)?.measure(context, &mut expected)?;
        let (mut stream, mut start) = (Stream::new(request, 1, vec![])?, 0);
        for size in cuts.into_iter().chain([values.len()]) {
            let block = start..values.len().min(start + size);
            let limits = Limits { max_hours: 1.0, max_bytes: 1e9 };
            let update = stream.prepare(&Rows { values: &values[block.clone()], series: 1 }, context.isa, &limits)?;
            stream.update(context, update, &mut got[block.clone()])?;
            start = block.end;
        }
        prop_assert_eq!(bits(&got), bits(&expected));
    }
}

/// Sizes at which work is cut into tasks, pieces and threads, and which enumeration cannot reach.
#[test]
fn routes_agree_on_long_series_with_one_and_two_threads() {
    let mut random = fastrand::Rng::with_seed(2);
    let rolling = |window, stride| Extent::Rolling {
        window,
        stride,
        min_samples: 7,
        pad: true,
        center: false,
        skip: 0,
    };
    let whole = Extent::Whole { omit: true };
    let cases = [
        (2, 2, 30_000, rolling(700, 3), None),
        (3, 1, 40_000, rolling(300, 11), None),
        (4, 3, 9_000, rolling(61, 7), None),
        (4, 1, 9_000, rolling(200, 450), Some(20)),
        (4, 1, 3_000, whole.clone(), None),
        (5, 1, 1_200, whole.clone(), None),
        (5, 2, 40_000, whole.clone(), Some(9)),
        (3, 1, 30_000, rolling(9_000, 7_000), Some(200)),
        (6, 40, 90, rolling(12, 1), Some(10)),
        (6, 1, 150, whole.clone(), None),
        (7, 1, 60, whole, None),
    ];
    let mut tested = vec![];
    for (order, series, length, extent, span) in cases {
        let mut values: Vec<f64> = (0..series * length).map(|_| random.u8(..).into()).collect();
        values[length / 3] = f64::NAN;
        let counted = Counted::Global { span, method: Method::Auto };
        let request = Request { order, counted, extent, measure: None, tie_seed: None, origin: 0 };
        let source = Rows { values: &values, series };
        let quick = |&route: &Route| {
            let plan =
                Plan::among(&request, &source, (Isa::best(), Costs::of(Isa::best())), 1, |r| {
                    r == route
                });
            plan.is_ok_and(|plan| plan.estimate().seconds < 0.4)
        };
        let runs = Route::ALL.into_iter().filter(quick).flat_map(|route| [(route, 1), (route, 2)]);
        let results = runs.map(|(route, threads)| {
            (route, run(&request, &source, route, Context::unwatched(Isa::best(), threads)))
        });
        let results: Vec<_> =
            results.filter_map(|(route, result)| Some((route, result?))).collect();
        assert!(results.len() >= 4, "order {order}");
        for (route, (counts, values)) in &results {
            assert!(
                *counts == results[0].1.0 && bits(values) == bits(&results[0].1.1),
                "{route:?} {order}"
            );
            tested.push(*route);
        }
    }
    assert_eq!(Route::ALL.into_iter().find(|route| !tested.contains(route)), None);
}
