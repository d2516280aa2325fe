//! The memory that the outputs and the driver take, beside what a counter states for itself.
//!
//! `tests/memory.rs` holds these figures against what is allocated.

use crate::driver::{Counting, Job};
use crate::limits::Estimate;
use crate::output::{Kind, Outputs};
use crate::ranges::Placement;

/// An outcome that occurs, in a hash table and with its exact sum.
const OUTCOME_BYTES: f64 = 200.0;
/// A window of a piece in the lists of its sums, or a count in the tables of their terms.
const SUM_BYTES: f64 = 64.0;
/// The tables of terms for totals that change, and the counts of pooled series, have at most so many
/// entries of 16 bytes in each thread.
const MOST_ENTRIES: f64 = (1 << 20) as f64;

/// For a count of `job` whose counter has this `estimate`.
pub fn beside_the_counter(
    job: &Job,
    counting: &dyn Counting,
    outputs: &Outputs,
    estimate: Estimate,
    threads: usize,
) -> f64 {
    let tasks = counting.tasks();
    let threads = job.busy_threads(tasks, threads) as f64;
    let (outcomes, members) = (outputs.outcomes.count as f64, job.members as f64);
    let words = outputs.fields(Kind::Integer).map(|field| field.words() as f64).sum::<f64>();

    let mut each_thread = 0.0;
    if counting.pools() {
        // Such a counter hands over the outcomes of all points of a piece, of all pooled series.
        let read = members * estimate.keys / threads;
        let longest = members * job.ranges.longest as f64;
        let stated = outcomes.min(job.ranges.longest as f64);
        each_thread += OUTCOME_BYTES * (outcomes.min(read.max(longest)) - stated);
        each_thread += SUM_BYTES * read;
        if outputs.measures.repeated_passes() > 0 {
            each_thread += 16.0 * MOST_ENTRIES.min(longest * longest);
        }
    } else if job.members > 1 {
        each_thread += 16.0 * MOST_ENTRIES.min(outcomes * tasks.size as f64);
    }
    if counting.variants().count > 1 {
        each_thread += 16.0 * words * tasks.size.min(job.windows()) as f64;
    }
    // Rows that come in another order than their windows are moved through a copy.
    let is_reordered = matches!(job.ranges.placement, Placement::Listed(_));
    let copy = if is_reordered { 8.0 * words * job.ranges.count() as f64 } else { 0.0 };
    threads * each_thread + copy
}
