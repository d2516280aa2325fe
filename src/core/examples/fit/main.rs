//! Fits the planner's constants to this machine, and rewrites `src/costs/fitted.rs`.
//!
//! `make fit` runs it. Every algorithm is timed on a [`grid`] of shapes. Each constant in turn is
//! then moved to where the logarithms of the estimates come closest to those of the times. Last
//! comes a [`report`] on what each algorithm is worth, and on the planner's choices.
//!
//! The times and their estimates are saved in `target/fit-times.txt`. After a change to a cost
//! formula alone, `cargo run --release --example fit -- --reuse` fits to those again.

mod grid;
mod report;
mod timing;

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;

use gpe_core::Costs;
use gpe_exec::Isa;

use self::timing::{Bench, Timing};

const FITTED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/costs/fitted.rs");
const SAVED_TIMES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../target/fit-times.txt");

/// An algorithm that is estimated above this many seconds is not timed.
const MOST_SECONDS: f64 = 0.03;
/// The grid is timed this often, and the least time counts, so that no slow spell lasts for all.
const ROUNDS: usize = 4;
/// What takes this factor more than a rival will never be picked, and is timed only once.
const HOPELESS: f64 = 5.0;

/// The least time of a global profile on the shape of each timing.
fn quickest_rivals(timings: &[Timing]) -> Vec<f64> {
    let of_shape = |all: &[Timing]| {
        let global = all.iter().filter(|timing| timing.is_global());
        vec![global.map(|timing| timing.seconds).fold(f64::INFINITY, f64::min); all.len()]
    };
    timings.chunk_by(|a, b| a.point == b.point).flat_map(of_shape).collect()
}

/// Times the grid, but for what has a `saved` time.
fn measure(bench: &Bench, saved: &BTreeMap<String, f64>) -> Vec<Timing> {
    let is_quick = |timing: &Timing| {
        timing.estimate(bench).is_some_and(|seconds| seconds > 0.0 && seconds < MOST_SECONDS)
    };
    let all = (2..=7).flat_map(grid::grid).flat_map(Timing::all);
    let mut timings: Vec<_> = all.filter(is_quick).collect();
    for round in 0..ROUNDS {
        let quickest = quickest_rivals(&timings);
        for (timing, quickest) in timings.iter_mut().zip(quickest) {
            let is_hopeless = timing.is_global() && timing.seconds > HOPELESS * quickest;
            match saved.get(&timing.key(bench)) {
                Some(&seconds) => timing.seconds = seconds,
                None if round == 0 || !is_hopeless => timing.time(bench),
                None => {}
            }
        }
    }
    timings
}

/// A timing, and how much its error counts.
struct Observation<'a> {
    timing: &'a Timing,
    weight: f64,
}

/// The timings on one thread. An estimate matters most where its algorithm may be picked, so the
/// weight falls with the time over that of the quickest rival.
fn observations<'a>(timings: &'a [Timing]) -> Vec<Observation<'a>> {
    let observe = |(timing, quickest): (&'a Timing, f64)| {
        let share = if timing.is_global() { quickest / timing.seconds } else { 1.0 };
        Observation { timing, weight: share.max(1.0 / (HOPELESS * HOPELESS)) }
    };
    let all = timings.iter().zip(quickest_rivals(timings));
    all.filter(|(timing, _)| timing.point.threads == 1).map(observe).collect()
}

fn total_error(bench: &Bench, observations: &[&Observation]) -> f64 {
    observations.iter().map(|own| own.weight * own.timing.error(bench)).sum()
}

/// Coordinate descent, in steps that shrink from a factor of 2. A constant of 0 stays 0.
fn fit(bench: &mut Bench, observations: &[Observation]) {
    let errors: Vec<_> = observations.iter().map(|own| own.timing.error(bench)).collect();
    let depending_on = |constant: usize| {
        bench.costs.constants()[constant] *= 2.0;
        let all = observations.iter().zip(&errors);
        let changed = all.filter(|&(own, &error)| own.timing.error(bench) != error);
        let changed: Vec<_> = changed.map(|(own, _)| own).collect();
        bench.costs.constants()[constant] /= 2.0;
        changed
    };
    let dependents: Vec<_> = (0..size_of::<Costs>() / size_of::<f64>()).map(depending_on).collect();
    for step in (0..12).map(|round| 2f64.powf(0.75f64.powi(round))) {
        for (constant, dependents) in dependents.iter().enumerate() {
            let old = bench.costs.constants()[constant];
            let mut best = old;
            // A change that barely helps is not made, so that no constant drifts.
            let error_to_beat = 0.999 * total_error(bench, dependents);
            for value in [old * step, old / step] {
                bench.costs.constants()[constant] = value;
                if total_error(bench, dependents) < error_to_beat {
                    best = value;
                    break;
                }
            }
            bench.costs.constants()[constant] = best;
        }
    }
    for constant in bench.costs.constants() {
        *constant = format!("{constant:.2e}").parse().expect("it is a number");
    }
}

fn read_saved_times() -> Result<BTreeMap<String, f64>, Box<dyn Error>> {
    let parse = |line: &str| {
        let [seconds, _estimate, key] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err("a saved time is damaged".into());
        };
        Ok((key.to_owned(), seconds.parse()?))
    };
    std::fs::read_to_string(SAVED_TIMES)?.lines().map(parse).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let reuses = std::env::args().any(|argument| argument == "--reuse");
    let saved = if reuses { read_saved_times()? } else { BTreeMap::new() };
    let mut random = fastrand::Rng::with_seed(0);
    let mut source = String::from("//! Written by `make fit`.\n\nuse super::*;\n");
    let mut times = String::new();
    for (name, bytes) in [("AVX2", 32), ("PORTABLE", 16)] {
        let isa = Isa::up_to(bytes);
        if isa.vector_bytes() != bytes {
            return Err("the fit needs AVX2".into());
        }
        let values = (0..1 << 21).map(|_| random.f64()).collect();
        let mut bench = Bench { isa, costs: *Costs::of(isa), values };
        let mut timings = measure(&bench, &saved);
        let observations = observations(&timings);
        fit(&mut bench, &observations);
        let weight: f64 = observations.iter().map(|own| own.weight).sum();
        let error = total_error(&bench, &observations.iter().collect::<Vec<_>>()) / weight;
        let (count, factor) = (observations.len(), error.sqrt().exp());
        println!("\n{name}: {count} estimates, typically within a factor of {factor:.2}");
        report::slowdowns(&bench, &mut timings);
        report::regret(&bench, &mut timings);
        writeln!(source, "\npub const {name}: Costs = {:?};", bench.costs)?;
        for timing in &timings {
            let estimate = timing.estimate(&bench).unwrap_or(f64::NAN);
            writeln!(times, "{:.3e}\t{estimate:.3e}\t{}", timing.seconds, timing.key(&bench))?;
        }
    }
    std::fs::write(SAVED_TIMES, times)?;
    Ok(std::fs::write(FITTED, source)?)
}
