//! What each algorithm is worth, and how well the planner picks among them.

use gpe_core::Algorithm;

use crate::timing::{Bench, Timing};

/// The worst case of a report is timed this often again, in turns with its rival.
const CONFIRMING_ROUNDS: usize = 5;
/// An algorithm has a reason to exist where its absence costs this factor.
const WORTHWHILE: f64 = 1.25;
/// A planned algorithm that takes this factor more than the quickest is listed.
const NOTABLE_REGRET: f64 = 1.4;

/// Two timings of one shape, by their indices.
#[derive(Clone, Copy, PartialEq)]
struct Rivals {
    slower: usize,
    quickest: usize,
}

impl Rivals {
    fn ratio(self, timings: &[Timing]) -> f64 {
        timings[self.slower].seconds / timings[self.quickest].seconds
    }
}

/// For each shape, its quickest timing and the quickest of those that are `allowed`. The largest
/// ratio comes first.
fn rivals(timings: &[Timing], allowed: &impl Fn(usize) -> bool) -> Vec<Rivals> {
    let global: Vec<_> = (0..timings.len()).filter(|&i| timings[i].is_global()).collect();
    let by_time = |&a: &usize, &b: &usize| timings[a].seconds.total_cmp(&timings[b].seconds);
    let of_shape = |indices: &[usize]| {
        let slower = indices.iter().copied().filter(|&i| allowed(i)).min_by(by_time)?;
        Some(Rivals { slower, quickest: indices.iter().copied().min_by(by_time)? })
    };
    let shapes = global.chunk_by(|&a, &b| timings[a].point == timings[b].point);
    let mut all: Vec<_> = shapes.filter_map(of_shape).collect();
    all.sort_by(|a, b| b.ratio(timings).total_cmp(&a.ratio(timings)));
    all
}

/// The same, once the first has been timed again. The largest of many ratios is often a slow spell.
fn confirmed_rivals(
    bench: &Bench,
    timings: &mut [Timing],
    allowed: impl Fn(usize) -> bool,
) -> Vec<Rivals> {
    let mut confirmed = vec![];
    loop {
        let all = rivals(timings, &allowed);
        if confirmed.contains(&all[0]) {
            return all;
        }
        for _ in 0..CONFIRMING_ROUNDS {
            timings[all[0].slower].time(bench);
            timings[all[0].quickest].time(bench);
        }
        confirmed.push(all[0]);
    }
}

/// Prints the worst slowdown without each algorithm. Shapes on which no other was quick enough to
/// be timed are left out, so each figure is a lower bound.
pub fn slowdowns(bench: &Bench, timings: &mut [Timing]) {
    println!(
        "\n| without | worst slowdown | shapes above {WORTHWHILE} | at k | next best | worst shape |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for &algorithm in Algorithm::ALL {
        let others: Vec<_> = timings.iter().map(|timing| timing.algorithm != algorithm).collect();
        let all = confirmed_rivals(bench, timings, |i| others[i]);
        let missed = all.iter().take_while(|rivals| rivals.ratio(timings) > WORTHWHILE);
        let mut orders: Vec<_> = missed.map(|rivals| timings[rivals.slower].point.order).collect();
        let shapes = orders.len();
        orders.sort_unstable();
        orders.dedup();
        let Timing { point, algorithm: next_best, .. } = &timings[all[0].slower];
        let worst = all[0].ratio(timings);
        println!(
            "| {algorithm:?} | {worst:.2} | {shapes} | {orders:?} | {next_best:?} | {point:?} |"
        );
    }
}

/// Prints the planner's regret: the time of what it picks, over that of the quickest algorithm.
pub fn regret(bench: &Bench, timings: &mut [Timing]) {
    let is_planned = |timing: &Timing| timing.planned(bench) == Some(timing.algorithm.name);
    let planned: Vec<_> = timings.iter().map(is_planned).collect();
    let all = confirmed_rivals(bench, timings, |i| planned[i]);
    let ratios: Vec<_> = all.iter().map(|rivals| rivals.ratio(timings)).collect();
    let count = ratios.len();
    let mean = ratios.iter().sum::<f64>() / count as f64;
    println!(
        "\nRegret on {count} shapes: mean {mean:.3}, 95th percentile {:.2}, worst {:.2}",
        ratios[count / 20],
        ratios[0]
    );
    for (rivals, ratio) in all.iter().zip(ratios).filter(|&(_, ratio)| ratio > NOTABLE_REGRET) {
        let Timing { point, algorithm, .. } = &timings[rivals.slower];
        let quickest = timings[rivals.quickest].algorithm;
        println!("  {algorithm:?} takes {ratio:.2} times {quickest:?}: {point:?}");
    }
}
