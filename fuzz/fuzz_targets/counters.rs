//! Any algorithm, on any instruction set, against a reference. Eight bytes of settings, then the series.
//!
//! Most inputs have windows that enumeration can count. One in four has long ones, which need the
//! wide counters, and is checked against the trees, or with a span against the enumerating algorithm.
#![no_main]

use gpe_core::{
    Algorithm, Data, Error, IndexColumn, Limits, Output, Plan, Request, Resources, Rows, Segments,
    Subsets,
};
use gpe_exec::{Context, Isa};
use gpe_patterns::{count_ending_at_last, factorial};

/// The counts along `algorithm`, unless it cannot serve or would take long.
fn count(subsets: &Subsets, data: Data, algorithm: Algorithm, isa: Isa) -> Option<Vec<u64>> {
    let query =
        Request::new(subsets.clone(), Output::Counts {}, Segments::new(true)).check().unwrap();
    let plan = match Plan::new(
        &query,
        data,
        Resources { only: Some(algorithm), ..Resources::new(isa, 1, Limits::NONE) },
    ) {
        Err(Error::OutOfReach(_)) => return None,
        plan => Some(plan.unwrap()).filter(|plan| plan.estimate().seconds < 0.03)?,
    };
    plan.collect(Context::unwatched(isa, 1)).unwrap().pop()
}

fn enumerate(points: &[f64], k: usize, span: Option<usize>) -> impl Iterator<Item = u64> + use<> {
    // A segment that is too short for one subset has no counts, which all ones stand for.
    let mut profile = vec![if points.len() < k { u128::MAX } else { 0 }; factorial(k)];
    for end in (1..=points.len()).filter(|&end| !points[end - 1].is_nan()) {
        let reach = points[end.saturating_sub(span.unwrap_or(end))..end].iter();
        let present: Vec<_> = reach.copied().filter(|value| !value.is_nan()).collect();
        count_ending_at_last(&present, k, &mut profile);
    }
    profile.into_iter().map(|count| count as u64)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((settings, points)) = bytes.split_first_chunk::<8>() else { return };
    let [k, window, stride, span, algorithm, isa, size, series] = settings.map(usize::from);
    let (k, is_long, series) = (2 + k % 6, size % 4 == 0, 1 + series % 3);
    let (short, most_windows) = [(100, 40), (40, 8), (24, 6), (16, 5), (13, 4), (11, 3)][k - 2];
    let long = if span % 2 == 1 { 6_000 } else { [1_000, 1_000, 700, 600, 70, 30][k - 2] };
    let window = k + (size / 4 * 256 + window) % (if is_long { long } else { short } - k);
    let (stride, span) = (1 + stride % 20, (span % 2 == 1).then_some(k + span / 2 % window));
    let value = |(i, &byte): (usize, &u8)| match byte {
        0 => f64::NAN,
        1 => f64::NEG_INFINITY,
        2 => f64::INFINITY,
        3 => -0.0,
        // Ramps put many subsets in few counts, and tiny steps need all bits of a key.
        4..32 => 200.0 + i as f64,
        32..48 => 1.0 + f64::from(byte) * f64::EPSILON,
        _ => f64::from(byte) - 128.0,
    };
    let length = window - 1 + points.len().min(most_windows * stride);
    let values: Vec<_> =
        points.iter().cycle().take(series * length).enumerate().map(value).collect();

    // Half of the inputs have windows of one length, which become regular ones.
    let shortening = |start: usize| {
        if isa % 2 == 0 { 0 } else { usize::from(points[start % points.len()]) % window }
    };
    let starts = (0..length + 1 - window).step_by(stride);
    let windows: Vec<_> = starts.map(|start| start + shortening(start)..start + window).collect();
    let bounds: [Vec<_>; 2] =
        [0, 1].map(|side| windows.iter().map(|own| [own.start, own.end][side] as i64).collect());
    let (source, bounds) = (
        Rows { values: &values, series },
        bounds.each_ref().map(|values| Rows { values, series: 1 }),
    );
    let index_columns = bounds.each_ref().map(|source| IndexColumn { source, unit: None });
    let (subsets, data) =
        (Subsets::new(k, span), Data { index_columns: &index_columns, ..Data::of(&source) });

    let (algorithm, isa) = (
        Algorithm::ALL[algorithm % Algorithm::ALL.len()],
        Isa::available().take(1 + isa / 2 % 3).last().unwrap(),
    );
    let Some(counts) = count(&subsets, data, algorithm, isa) else { return };
    let expected = if is_long {
        let mut others = [Algorithm::TREES, Algorithm::ENUMERATION, Algorithm::ANCHORS].into_iter();
        others
            .find_map(|other| count(&subsets, data, Some(other).filter(|&o| o != algorithm)?, isa))
    } else {
        let windows =
            values.chunks(length).flat_map(|own| windows.iter().map(|window| &own[window.clone()]));
        Some(windows.flat_map(|points| enumerate(points, k, span)).collect())
    };
    assert!(
        expected.is_none_or(|expected| counts == expected),
        "{algorithm:?} {isa:?} {subsets:?} {windows:?}"
    );
});
