//! Every algorithm and every kind of window against the definitions, on seeded random requests.

use std::ops::Range;
use std::sync::Arc;

use gpe_core::{
    Algorithm, Data, Error, Extent, IndexColumn, Limits, Measure, Output, Part, Plan, Request,
    Resources, Rolling, Rows, Segments, Space, Stream, Subsets, Tuples, Whole,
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

/// A request with its input, but for the outputs.
#[derive(Clone, Debug)]
struct Case {
    order: usize,
    /// A span, or a delay.
    counted: Result<Option<usize>, usize>,
    extent: Extent,
    segments: Vec<Range<usize>>,
    values: Vec<f64>,
    series: usize,
    members: usize,
    origin: usize,
    skip: usize,
}

fn extent(k: usize, length: usize) -> impl Strategy<Value = (Extent, Vec<Range<usize>>)> {
    let rolling = (k..k + 9, prop_oneof![1..2usize, 2..20usize], 0..9usize, any::<[bool; 3]>());
    let rolling = rolling.prop_map(move |(window, stride, fewer, [pad, center, full])| {
        let min_samples = Some(window.saturating_sub(fewer).into());
        (
            Rolling {
                stride: stride.into(),
                min_samples,
                center,
                full,
                ..Rolling::new(window, pad)
            }
            .into(),
            vec![],
        )
    });
    // Most windows follow the last, and some start or end before it.
    let moves = prop::collection::vec((-1..6isize, 0..14usize, prop::bool::weighted(0.8)), 0..30);
    let segments = (moves, any::<bool>()).prop_map(move |(moves, omit)| {
        let mut last = 0..0usize;
        let next = |(step, size, follows): (isize, usize, bool)| {
            let end = length.min(last.end.saturating_add_signed(step));
            let earliest = if follows { last.start.min(end) } else { 0 };
            last = earliest.max(end.saturating_sub(size))..end;
            last.clone()
        };
        (Segments::new(omit).into(), moves.into_iter().map(next).collect())
    });
    let whole = any::<bool>().prop_map(|omit| (Whole::new(omit).into(), vec![]));
    prop_oneof![3 => rolling, 2 => segments, u32::from(length < 22) * 3 => whole]
}

fn case() -> impl Strategy<Value = Case> {
    (2..=7usize, prop_oneof![batch(0..22), batch(22..90)]).prop_flat_map(|(order, (series, values))| {
        let counted = prop_oneof![4 => prop::option::of(order..order + 6).prop_map(Ok), 1 => (1..4usize).prop_map(Err)];
        let length = values.len() / series;
        let parts = (counted, extent(order, length), 0..5usize, 0..=length / 4, prop::bool::weighted(0.3));
        parts.prop_map(move |(counted, (extent, segments), origin, skip, pools)| {
            let (values, members) = (values.clone(), if pools { series } else { 1 });
            Case { order, counted, extent, segments, values, series, members, origin, skip }
        })
    })
}

impl Case {
    /// The positions of each row of the result, and the fewest points that it needs.
    fn rows(&self) -> Vec<Option<(Range<usize>, usize)>> {
        let n = self.values.len() / self.series;
        let whole =
            |range: Range<usize>, omit| Some((range.clone(), if omit { 0 } else { range.len() }));
        match &self.extent {
            &Extent::Whole(Whole { omit, .. }) => vec![whole(0..n, omit)],
            &Extent::Segments(Segments { omit, .. }) => {
                self.segments.iter().map(|own| whole(own.clone(), omit)).collect()
            }
            Extent::Rolling(rolling) => {
                let [window, stride, least] =
                    [rolling.window, rolling.stride, rolling.min_samples.unwrap()]
                        .map(|i| i.0 as usize);
                let ending = |end: usize| {
                    let is_wanted = (self.origin + end) % stride == window % stride
                        && (!rolling.full || (window..=n).contains(&end));
                    is_wanted.then(|| (end.saturating_sub(window)..end.min(n), least))
                };
                let ahead = if rolling.center { (window - 1) / 2 } else { 0 };
                match rolling.pad || rolling.center {
                    true => (self.skip..n).map(|row| ending(row + 1 + ahead)).collect(),
                    false => (window..=n).map(ending).filter(Option::is_some).collect(),
                }
            }
            Extent::Timed(_) => unreachable!(),
        }
    }

    fn count(&self, points: &[f64], k: usize, profile: &mut [u128]) {
        for end in (1..=points.len()).filter(|&end| !points[end - 1].is_nan()) {
            match self.counted {
                Ok(span) => {
                    let reach = points[end.saturating_sub(span.unwrap_or(end))..end].iter();
                    let present: Vec<_> = reach.copied().filter(|value| !value.is_nan()).collect();
                    count_ending_at_last(&present, k, profile);
                }
                Err(delay) => {
                    let Some(start) = end.checked_sub((k - 1) * delay + 1) else { continue };
                    let tuple: Vec<_> = points[start..end].iter().step_by(delay).collect();
                    profile[index(&tuple)] += u128::from(!tuple.iter().any(|value| value.is_nan()));
                }
            }
        }
    }

    /// The profile of order `k` of each row of each series, by the definition.
    fn profiles(&self, k: usize) -> Vec<Option<Vec<u128>>> {
        let length = self.values.len() / self.series;
        let of_row = |first: usize, (window, least): (Range<usize>, usize)| {
            // A series or a segment that is too short for one outcome has no counts.
            let shortest = (k - 1) * self.counted.err().unwrap_or(1) + 1;
            (matches!(self.extent, Extent::Rolling(_)) || window.len() >= shortest).then_some(())?;
            let mut profile = vec![0; factorial(k)];
            for series in first..first + self.members {
                let points = &self.values[series * length..][window.clone()];
                (points.iter().filter(|value| !value.is_nan()).count() >= least).then_some(())?;
                self.count(points, k, &mut profile);
            }
            Some(profile)
        };
        let of_series = |first| self.rows().into_iter().map(move |row| of_row(first, row?));
        (0..self.series).step_by(self.members).flat_map(of_series).collect()
    }

    /// Whether the request must be refused, since no tuple of its delay fits its window.
    fn is_too_short(&self) -> bool {
        let shortest = (self.order - 1) * self.counted.err().unwrap_or(1) + 1;
        matches!(&self.extent, Extent::Rolling(rolling) if (rolling.window.0 as usize) < shortest)
    }

    fn space(&self, k: usize) -> Space {
        self.counted
            .map_or_else(|delay| Tuples::new(k, delay).into(), |span| Subsets::new(k, span).into())
    }

    /// The words of the counts, of Shannon entropy and of two other measures, and then the counts of
    /// order 2. `None` if `algorithm` cannot serve, or needs more than so many `seconds`.
    fn run(&self, algorithm: Algorithm, context: Context, seconds: f64) -> Option<Vec<Vec<u64>>> {
        let measures = [("shannon", None), ("complexity", None), ("renyi", Some(70.0))];
        let measures = measures.map(|(kind, q)| Output::Measure(Measure::named(kind, q)));
        let outputs = [Output::Counts {}].into_iter().chain(measures).collect();
        let parts = [
            Part::new(self.space(self.order), outputs),
            Part::new(self.space(2), vec![Output::Counts {}]),
        ];
        let has_pairs =
            algorithm == Algorithm::ENUMERATION || self.order > 4 && algorithm == Algorithm::TREES;
        let parts = parts[..1 + usize::from(has_pairs)].to_vec();
        let query = Request::of_parts(parts, self.extent.clone()).check();
        assert_eq!(query.is_err(), self.is_too_short(), "{:?}", query.as_ref().err());
        let query = query.ok()?;
        let bounds: [Vec<_>; 2] = [0, 1].map(|side| {
            self.segments.iter().map(|own| [own.start, own.end][side] as i64).collect()
        });
        let (source, bounds) = (
            Rows { values: &self.values, series: self.series },
            bounds.each_ref().map(|values| Rows { values, series: 1 }),
        );
        let index_columns = bounds.each_ref().map(|source| IndexColumn { source, unit: None });
        let data = Data {
            source: &source,
            index_columns: &index_columns,
            members: self.members,
            origin: self.origin as u64,
            skip: self.skip,
            fingerprints: &[],
        };
        let resources = Resources {
            only: Some(algorithm),
            ..Resources::new(context.isa, context.threads(), Limits::NONE)
        };
        match Plan::new(&query, data, resources) {
            Err(Error::OutOfReach(_)) => None,
            plan => Some(plan.unwrap())
                .filter(|plan| plan.estimate().seconds < seconds)
                .map(|plan| plan.collect(context).unwrap()),
        }
    }
}

fn entropy(profile: &[u128]) -> f64 {
    let total = profile.iter().sum::<u128>() as f64;
    let terms = profile.iter().map(|&count| count as f64 / total).filter(|&p| p != 0.0);
    terms.map(|p| -p * p.ln()).sum::<f64>() / (profile.len() as f64).ln()
}

fn words(profiles: &[Option<Vec<u128>>], k: usize) -> Vec<u64> {
    let of = |profile: &Option<Vec<u128>>| profile.clone().unwrap_or(vec![u128::MAX; factorial(k)]);
    profiles.iter().flat_map(of).map(|count| count as u64).collect()
}

fn every_algorithm_gives_the_definition(isa: Isa) {
    proptest!(config(200), |(case in case())| {
        let (profiles, mut first) = (case.profiles(case.order), None);
        let entropies: Vec<_> = profiles.iter().map(|own| own.as_deref().map_or(f64::NAN, entropy)).collect();
        let (counts, pairs) = (words(&profiles, case.order), words(&case.profiles(2), 2));
        // Enumeration in portable code gives the bits that all others must have.
        for (algorithm, isa) in [(Algorithm::ENUMERATION, Isa::Portable)].into_iter().chain(Algorithm::ALL.iter().map(|&algorithm| (algorithm, isa))) {
            let Some(got) = case.run(algorithm, Context::unwatched(isa, 1), 9.0) else { continue };
            prop_assert!(got[0] == counts && got.get(4).is_none_or(|got| *got == pairs), "{algorithm:?} {isa:?}");
            let close = |(&a, b): (&u64, &f64)| (f64::from_bits(a) - b).abs() < 1e-12 || a == f64::NAN.to_bits() && b.is_nan();
            prop_assert!(got[1].iter().zip(&entropies).all(close), "{algorithm:?} {isa:?}");
            prop_assert!(got[1..4] == *first.get_or_insert(got[1..4].to_vec()), "{algorithm:?} {isa:?}");
        }
        prop_assert!(first.is_some() != case.is_too_short());
    });
}

gpe_exec::test_each_isa!(every_algorithm_gives_the_definition);

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_stream_gives_the_rolling_result_however_it_is_cut(
        (k, extra, fewer) in (2..=6usize, 0..8usize, 0..4usize),
        (span, tie_seed) in (prop::option::of(0..5usize), prop::option::of(0..3u64)),
        (_, values) in batch(0..70),
        cuts in prop::collection::vec(prop_oneof![0..3usize, 0..60usize], 200),
    ) {
        let (window, context) = (k + extra, Context::unwatched(Isa::best(), 1));
        let rolling = Rolling { min_samples: Some(window.saturating_sub(fewer).into()), ..Rolling::new(window, true) };
        let space: Space = if span == Some(4) { Tuples::new(k, 1).into() } else { Subsets::new(k, span.map(|extra| k + extra)).into() };
        let request = Request::new(space, Output::Measure(Measure::named("shannon", None)), rolling);
        let (query, resources) = (Arc::new(Request { tie_seed, ..request }.check()?), Resources::new(context.isa, 1, Limits::NONE));
        let expected = Plan::new(&query, Data::of(&Rows { values: &values, series: 1 }), resources)?.collect(context)?;
        let (mut stream, mut got, mut start) = (Stream::new(Arc::clone(&query), (1, 1), Default::default())?, values.clone(), 0);
        for size in cuts.into_iter().chain([values.len()]) {
            let block = start..values.len().min(start + size);
            stream.update(&Rows { values: &values[block.clone()], series: 1 }, resources, &mut got[block.clone()], |_, work| work(context))?;
            start = block.end;
        }
        prop_assert!(got.into_iter().map(f64::to_bits).eq(expected[0].iter().copied()));
    }
}

/// Sizes at which work is cut into tasks, pieces and threads, and which enumeration cannot reach.
#[test]
fn algorithms_agree_on_long_series_with_one_and_two_threads() {
    let mut random = fastrand::Rng::with_seed(2);
    let rolling = |window, stride: usize| {
        (
            Rolling {
                stride: stride.into(),
                min_samples: Some(7.into()),
                ..Rolling::new(window, true)
            }
            .into(),
            vec![],
        )
    };
    let whole = || (Whole::new(true).into(), vec![]);
    // Lengths swing between nothing and `longest`, across the widths of the counters.
    let uneven = |count: usize, longest: usize| {
        let start = |end: usize| {
            (end / longest * longest).max(end.saturating_sub(longest / (1 + end / 2_000 % 3)))
        };
        let starts = (0..count).scan(0, |last, end| {
            *last = start(end).max(*last);
            Some(*last)
        });
        (Segments::new(true).into(), starts.zip(0..).map(|(start, end)| start..end).collect())
    };
    let cases: [(_, _, _, (Extent, Vec<_>), _); _] = [
        (2, 2, 30_000, rolling(700, 3), None),
        (3, 1, 40_000, rolling(300, 11), None),
        (4, 3, 9_000, rolling(61, 7), None),
        (4, 1, 9_000, rolling(200, 450), Some(20)),
        (4, 1, 3_000, whole(), None),
        (5, 1, 1_200, whole(), None),
        (5, 2, 40_000, whole(), Some(9)),
        (3, 1, 30_000, rolling(9_000, 7_000), Some(200)),
        (6, 40, 90, rolling(12, 1), Some(10)),
        (6, 1, 150, whole(), None),
        (7, 1, 60, whole(), None),
        (2, 1, 7_000, uneven(7_000, 300), None),
        (3, 2, 7_000, uneven(7_000, 140), None),
        (4, 1, 7_000, uneven(7_000, 90), None),
        (5, 1, 3_000, uneven(3_000, 40), None),
        (5, 1, 3_000, uneven(3_000, 400), Some(9)),
        (6, 1, 300, uneven(300, 36), None),
    ];
    let mut tested = vec![];
    for (order, series, length, (extent, segments), span) in cases {
        let mut values: Vec<f64> = (0..series * length).map(|_| random.u8(..).into()).collect();
        values[length / 3] = f64::NAN;
        let case = Case {
            order,
            counted: Ok(span),
            extent,
            segments,
            values,
            series,
            members: 1,
            origin: 0,
            skip: 0,
        };
        let run_all = |threads: usize| {
            let context = Context::unwatched(Isa::best(), threads);
            let run = |&algorithm| Some((algorithm, case.run(algorithm, context, 0.2)?));
            Algorithm::ALL.iter().filter_map(run).collect::<Vec<_>>()
        };
        // Side by side they keep two cores busy.
        let results = std::thread::scope(|scope| {
            let with_two = scope.spawn(|| run_all(2));
            [run_all(1), with_two.join().unwrap()].concat()
        });
        assert!(results.len() >= 4, "order {order}");
        for (algorithm, fields) in &results {
            assert!(fields[..4] == results[0].1[..4], "{algorithm:?} {order}");
            tested.push(*algorithm);
        }
    }
    assert_eq!(Algorithm::ALL.iter().find(|algorithm| !tested.contains(algorithm)), None);
}
