//! Picks between the two counters of tuples, and says what that will cost.

use super::stencil::Stencil;
use super::{blocks, sliding};
use crate::counters::{Candidate, Planning};
use crate::driver::{Counter, Counting, Job, Tasks, Variants};
use crate::limits::Estimate;
use crate::ranges::{Ranges, Windows};
use crate::sliding::MOST_WITHOUT_SERIES;

/// A window from this length on is read block by block, if sliding would gain nothing.
const LONG: usize = 1 << 13;

/// What a sum that follows the total adds to a window with a new total: for each outcome that occurs
/// if there are weights, and else in all. Measured on an AMD Zen 5.
const WEIGHTED_TERM_NANOS: f64 = 1.5;
const NEW_TOTAL_NANOS: f64 = 40.0;
/// For each outcome, while the tree that finds the heaviest doubles: up to six nodes of 24 bytes.
const TREE_BYTES: f64 = 144.0;

struct Coded<'a> {
    stencil: &'a dyn Stencil,
    variants: Variants,
    in_blocks: bool,
    tasks: Tasks,
}

pub fn choose<'a>(job: &Job, stencil: &'a dyn Stencil, planning: Planning) -> Candidate<'a> {
    let (Planning { threads, passes, tables, .. }, longest) = (planning, job.ranges.longest);
    let (variants, outcomes, is_weighted) =
        (stencil.variants(longest), stencil.outcomes(), stencil.is_weighted());
    let costs = &job.costs.tuples;
    let hash = if outcomes > 40_320 { costs.hash } else { 0.0 };
    let point = job.read_cost() + costs.comparison * stencil.comparisons() as f64 + hash;
    let (change, passes) =
        (if is_weighted { costs.weighted } else { costs.counted }, passes - 4.0 * tables);
    let table = tables * outcomes as f64;
    let in_blocks = longest >= LONG && job.mean(|points, moved| moved - points / 2.0) >= 0.0;
    let each = job.mean(|points, moved| match in_blocks {
        true => {
            points * (point + change / 2.0) + points.min(outcomes as f64) * passes * costs.weighted
        }
        false if moved >= points => costs.window + points * (point + passes * change / 2.0),
        false => moved * point + (moved + 0.5) * passes * change,
    });
    let (scale, occurring) = (mean_variants(job.ranges, stencil), outcomes.min(longest) as f64);
    // Gaps change the totals too, but nothing is known of them here.
    let is_steady = !is_weighted && matches!(job.ranges.windows, Windows::Regular(_));
    let repeats = if is_steady || in_blocks { 0.0 } else { planning.repeated_passes };
    let repeat = match is_weighted {
        true => occurring.min(MOST_WITHOUT_SERIES as f64) * WEIGHTED_TERM_NANOS,
        // Only the outcomes that occur 64 times or more have terms of their own.
        false => NEW_TOTAL_NANOS + occurring.min(longest as f64 / 64.0) * costs.counted / 2.0,
    };
    let each = scale * (each + repeats * repeat + table);
    let met = outcomes.min(job.piece_length().saturating_mul(job.members)) as f64;
    let tree = if is_weighted { TREE_BYTES * met } else { 0.0 };
    let bytes = 8.0 * table + 200.0 * occurring + tree;
    let (tasks, estimate) = if in_blocks {
        let block = blocks::length(stencil.farthest(longest)).min(longest);
        let (tasks, keys) = (job.recount_tasks(threads, each), (block * threads) as f64);
        let bytes = threads as f64 * (bytes + job.read_bytes(block)) + 56.0 * keys;
        (tasks, Estimate { seconds: tasks.nanos * 1e-9, bytes, keys })
    } else {
        let tasks = job.tasks(
            threads,
            each,
            (scale * longest as f64 * (point + passes * change) - each).max(0.0),
        );
        let per_point =
            job.members as f64 * (40.0 + 16.0 * passes + if is_weighted { 32.0 } else { 0.0 });
        (tasks, job.estimate(tasks, threads, bytes + per_point * job.piece_length() as f64))
    };
    let name = if in_blocks { "tuples, in blocks" } else { "tuples, sliding" };
    Candidate::new(Coded { stencil, variants, in_blocks, tasks }, estimate).named(name)
}

/// The variants that a window is counted for, on average over the work of counting it.
fn mean_variants(ranges: &Ranges, stencil: &dyn Stencil) -> f64 {
    let variants = stencil.variants(ranges.longest);
    let (Windows::Listed(windows), true) = (&ranges.windows, variants.are_optional) else {
        return variants.count as f64;
    };
    let (mut last, mut work, mut work_of_variants) = (&(0..0), 0, 0);
    let mut own_variants = 1u128;
    for window in windows {
        let entering =
            if Ranges::follows(last, window) { window.end - last.end } else { window.len() };
        if window.len() != last.len() {
            own_variants = stencil.variants(window.len()).count as u128;
        }
        work += 1 + entering as u128;
        work_of_variants =
            own_variants.saturating_mul(1 + entering as u128).saturating_add(work_of_variants);
        last = window;
    }
    (work_of_variants as f64 / work as f64).max(1.0)
}

impl Counting for Coded<'_> {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        if self.in_blocks { blocks::counter(self.stencil) } else { sliding::counter(self.stencil) }
    }

    fn variants(&self) -> Variants {
        self.variants
    }

    fn fewest_points(&self, variant: usize) -> usize {
        self.stencil.reach(variant) + 1
    }

    fn pools(&self) -> bool {
        true
    }
}
