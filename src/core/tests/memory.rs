//! The memory that a plan says it needs covers what it allocates, on seeded random requests.
//!
//! There is one test in this file, since the allocator counts for the whole process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use fastrand::Rng;
use gpe_core::{
    Closed, Comparison, CornerTrees, Data, Delays, Extent, IndexColumn, JointSymbols, Limits,
    Measure, Output, PairAxis, Part, Plan, Reach, Request, Resources, Rolling, Rows, Segments,
    Space, Stream, Subsets, TiedPairs, Timed, Transitions, Tuples, Variance, Whole,
};
use gpe_exec::{Context, Isa};

/// What no plan counts: the tables that a thread or the process makes once, and small buffers.
const UNCOUNTED_BYTES: f64 = 4e6;
/// Requests that would take longer are passed over.
const MOST_SECONDS: f64 = 0.03;

static ALLOCATED: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

struct CountingAllocator;

fn note(change: isize) {
    PEAK.fetch_max(ALLOCATED.fetch_add(change, Relaxed) + change, Relaxed);
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        // SAFETY: the caller keeps the contract of this function, which is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        // SAFETY: likewise.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size as isize - layout.size() as isize);
        // SAFETY: likewise.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// The most bytes that `work` holds at once.
fn peak_of(work: impl FnOnce()) -> f64 {
    let before = ALLOCATED.load(Relaxed);
    PEAK.store(before, Relaxed);
    work();
    (PEAK.load(Relaxed) - before) as f64
}

/// A size from `least` to `most`, where each order of magnitude is as likely as the next.
fn size(random: &mut Rng, least: usize, most: usize) -> usize {
    (least as f64 * (most.max(least) as f64 / least as f64).powf(random.f64())) as usize
}

fn space(random: &mut Rng) -> Space {
    match random.usize(..8) {
        0 | 1 => Subsets::new(random.usize(2..=7), None).into(),
        2 => Subsets::new(random.usize(2..=7), Some(size(random, 7, 300))).into(),
        3 => Tuples::new(random.usize(2..=12), size(random, 1, 50)).into(),
        4 => Tuples {
            keeps_ties: random.bool(),
            delays: Delays::Listed(vec![1.into(), 3.into()]),
            weighting: random.bool().then(|| Variance {}.into()),
            ..Tuples::new(random.usize(2..=10), 1)
        }
        .into(),
        5 => {
            Transitions { order: random.usize(2..=5).into(), delay: 1.into(), lag: 1.into() }.into()
        }
        6 => CornerTrees { order: random.usize(2..=6).into() }.into(),
        _ => {
            TiedPairs { span: random.bool().then(|| size(random, 2, 100_000).into()), delay: None }
                .into()
        }
    }
}

fn joint_symbols(random: &mut Rng, channels: Option<usize>) -> Option<JointSymbols> {
    Some(JointSymbols {
        kind: random.choice(["mi", "wsmi", "te"])?.into(),
        order: random.usize(2..=6).into(),
        delay: size(random, 1, 50).into(),
        lag: size(random, 1, 50).into(),
        normalize: true,
        base: 2.0,
        channels: channels.map(Into::into),
    })
}

/// With its index columns.
fn extent(random: &mut Rng, length: usize) -> (Extent, Vec<Vec<i64>>) {
    let window = size(random, 8, length);
    match random.usize(..5) {
        0 => (Whole::new(true).into(), vec![]),
        1 => {
            let count = size(random, 1, 5_000);
            let starts: Vec<_> = (0..count).map(|_| random.i64(0..length as i64)).collect();
            let stops = starts
                .iter()
                .map(|start| (start + random.i64(0..=window as i64)).min(length as i64));
            let stops = stops.collect();
            (Segments::new(true).into(), vec![starts, stops])
        }
        2 => {
            let timed = Timed {
                reach: Reach::Steps((2 * window).to_string()),
                calendar: false,
                at: false,
                center: false,
                closed: Closed::default(),
                full: false,
                min_samples: None,
                omit: false,
            };
            (timed.into(), vec![(0..length as i64).map(|i| 2 * i + random.i64(0..2)).collect()])
        }
        _ => {
            let stride = if random.bool() { 1 } else { size(random, 1, 2 * window) };
            let min_samples = Some((window / 2).into());
            (
                Rolling { stride: stride.into(), min_samples, ..Rolling::new(window, true) }.into(),
                vec![],
            )
        }
    }
}

fn output(random: &mut Rng) -> Output {
    match random.usize(..5) {
        0 => Output::Counts {},
        1 => Output::Measure(Measure::named("complexity", None)),
        2 => Output::Measure(Measure::named("renyi", Some(30.0))),
        _ => Output::Measure(Measure::named("shannon", None)),
    }
}

/// The request of this seed, the bytes that its plan states, and those that its run takes.
fn trial(seed: u64, values: &[f64]) -> Option<(String, f64, f64)> {
    let random = &mut Rng::with_seed(seed);
    let length = size(random, 100, values.len() / 2);
    let (series, threads) = (size(random, 1, values.len() / 2 / length), random.usize(1..=2));
    let first = random.usize(..2) * values.len() / 2;
    let source = Rows { values: &values[first..][..series * length], series };

    let ((extent, index_columns), output) = (extent(random, length), output(random));
    let compares = matches!(output, Output::Counts {}) && random.bool();
    let mut part = Part::new(space(random), vec![output]);
    let is_joint = !compares && series > 1 && random.usize(..6) == 0;
    let channels = (random.bool() && series <= 40).then_some(series);
    if is_joint {
        part = Part::new(joint_symbols(random, channels)?, vec![Output::Couplings {}]);
    }
    if random.usize(..4) == 0 {
        part.scale = size(random, 2, 40).into();
        part.variant = random.choice(["plain", "composite", "refined"])?.into();
    }
    let mut request = Request::of_parts(vec![part], extent);
    request.tie_seed = (random.usize(..4) == 0).then_some(1);
    request.independent_draws = request.tie_seed.is_some() && random.bool();
    let members = if !compares && random.usize(..4) == 0 { series } else { 1 };
    let members = if is_joint { channels.unwrap_or(2) } else { members };
    let description = format!(
        "seed {seed}: {series} x {length}, {members} pooled, {threads} threads, {request:?}"
    );

    let query = request.check().ok()?;
    let index_columns: Vec<_> =
        index_columns.iter().map(|values| Rows { values, series: 1 }).collect();
    let index_columns: Vec<_> =
        index_columns.iter().map(|source| IndexColumn { source, unit: None }).collect();
    let data = Data { index_columns: &index_columns, members, ..Data::of(&source) };
    let plan = || Plan::new(&query, data, Resources::new(Isa::best(), threads, Limits::NONE)).ok();
    let context = Context::unwatched(Isa::best(), threads);
    let (estimate, peak) = if compares {
        let axes = vec![PairAxis { size: series, steps: [1, 1] }];
        let comparison = Comparison::new([plan()?, plan()?], axes).ok()?;
        let estimate = Some(comparison.estimate()).filter(|own| own.seconds < MOST_SECONDS)?;
        (
            estimate,
            peak_of(|| comparison.run(context, &mut vec![0; series * comparison.rows()]).unwrap()),
        )
    } else {
        let plan = plan()?;
        let estimate =
            Some(plan.estimate_with_result(8)).filter(|own| own.seconds < MOST_SECONDS)?;
        (estimate, peak_of(|| drop(plan.collect(context).unwrap())))
    };
    Some((description, estimate.bytes, peak))
}

/// A stream that gets single values keeps a counter for each channel, if half its limit holds them.
/// So the least limit at which it keeps them gives the memory that it states for them.
fn check_the_counters_of_a_stream(
    order: usize,
    span: Option<usize>,
    window: usize,
    values: &[f64],
) {
    const CHANNELS: usize = 8;
    let shannon = Output::Measure(Measure::named("shannon", None));
    let query = Arc::new(
        Request::new(Subsets::new(order, span), shannon, Rolling::new(window, true))
            .check()
            .unwrap(),
    );
    let kept_bytes = |max_bytes: f64| {
        let resources = Resources::new(Isa::best(), 1, Limits { max_bytes, ..Limits::NONE });
        let context = Context::unwatched(Isa::best(), 1);
        let mut stream =
            Stream::new(Arc::clone(&query), (CHANNELS, 1), Default::default()).unwrap();
        for values in values.chunks(CHANNELS).take(12) {
            let block = Rows { values, series: CHANNELS };
            // A low limit may refuse the block.
            _ = stream.update(&block, resources, &mut [0.0; CHANNELS], |_, work| work(context));
        }
        let with_counters = ALLOCATED.load(Relaxed);
        stream.restore(stream.snapshot());
        (with_counters - ALLOCATED.load(Relaxed)) as f64
    };
    let limits = (0..100).map(|step| 1e5 * 1.1f64.powi(step));
    let (limit, kept) =
        limits.map(|limit| (limit, kept_bytes(limit))).find(|own| own.1 > 0.0).unwrap();
    // The lanes in which a profile is measured are shared by all channels, and are not stated.
    let shared = 40_000.0 + 200.0 * gpe_patterns::factorial(order) as f64;
    assert!(
        kept <= limit / 2.0 + shared,
        "{kept} bytes under a limit of {limit}: {:?}",
        query.request()
    );
}

#[test]
fn a_run_allocates_no_more_than_its_plan_says() {
    // The first half is noise. The second is tied, and has gaps.
    let mut random = Rng::with_seed(0);
    let mut values: Vec<_> = (0..1_000_000).map(|_| random.f64()).collect();
    values.extend((0..1_000_000).map(|_| match random.u8(..100) {
        0 => f64::NAN,
        level => level.into(),
    }));
    for order in 2..=7 {
        for (span, window) in [(None, 20), (None, 3_000), (Some(9), 100), (Some(500), 1_000)] {
            check_the_counters_of_a_stream(order, span, window, &values);
        }
    }
    let seeds = std::env::var("GPE_TEST_SEEDS").map_or(600, |seeds| seeds.parse().unwrap());
    let trials: Vec<_> = (0..seeds).filter_map(|seed| trial(seed, &values)).collect();
    let large = trials.iter().filter(|(_, _, peak)| *peak > UNCOUNTED_BYTES).count();
    assert!(large >= 20, "only {large} requests were large enough to fail");
    let over = trials.iter().filter(|(_, stated, peak)| *peak > stated + UNCOUNTED_BYTES);
    let over: Vec<_> =
        over.map(|(what, stated, peak)| format!("{peak} > {stated:.0}: {what}")).collect();
    assert!(over.is_empty(), "{}", over.join("\n"));
}
