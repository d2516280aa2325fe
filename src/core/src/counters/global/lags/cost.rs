//! What the work on lag tables costs, however the windows are laid out. Times are in nanoseconds.

use gpe_cells::lags::{Kernel, LagLayout, LagWork, Schedule};

use crate::counters::global::algorithm::Problem;
use crate::driver::Tasks;
use crate::limits::Estimate;

/// Tables beyond this size no longer fit any cache, and the anchors counter does better.
pub const MOST_BYTES: usize = 32 << 20;
/// About what the second cache holds.
const CACHE_BYTES: f64 = 256e3;

/// The points on a tape that joins series or takes part of a window. It is long beside the
/// `overlap`, the points that are counted in vain at each joint.
pub fn tape_length(overlap: usize) -> usize {
    overlap.saturating_mul(16).max(4096)
}

impl Problem<'_> {
    /// `None` if lag tables cannot serve `schedule`, or would be too large.
    pub(super) fn lag_layout(&self, schedule: Schedule, kernel: Kernel) -> Option<LagLayout> {
        LagLayout::new(self.isa, schedule, kernel).filter(|layout| layout.bytes() <= MOST_BYTES)
    }

    /// Making a counter.
    pub(super) fn lag_setup_nanos(&self, layout: &LagLayout) -> f64 {
        let costs = &self.job.costs.lags;
        let pattern =
            if layout.kernel == Kernel::Sums { costs.sums_setup } else { costs.direct_setup };
        let tables = self.job.costs.scratch_byte * layout.table_bytes() as f64;
        costs.counter + pattern * self.patterns() + tables
    }

    /// The cost of `tasks`, where each thread makes a counter, and reads so many `keys` at once.
    pub(super) fn lag_estimate(&self, layout: &LagLayout, tasks: Tasks, keys: usize) -> Estimate {
        let threads = self.job.busy_threads(tasks, self.threads) as f64;
        Estimate {
            seconds: 1e-9 * (tasks.nanos + self.lag_setup_nanos(layout)),
            bytes: threads * (layout.bytes() as f64 + self.job.read_bytes(keys)),
            keys: threads * keys as f64,
        }
    }

    /// Sliding along a tape of `length` points.
    pub(super) fn tape_nanos(&self, layout: &LagLayout, length: usize) -> f64 {
        let reading = length as f64 * self.job.read_cost();
        self.job.costs.lags.tape + reading + self.lag_work_nanos(layout, layout.work(length))
    }

    /// Doing `work`.
    pub(super) fn lag_work_nanos(&self, layout: &LagLayout, work: LagWork) -> f64 {
        let (costs, order) = (&self.job.costs.lags, self.order);
        let doublings = (layout.table_bytes() as f64 / CACHE_BYTES).max(1.0).log2();
        let comparing = work.lags * (costs.lag + doublings * costs.lag_miss);
        let counting = match layout.kernel {
            Kernel::Sums => {
                let is_narrow = layout.schedule.span <= LagLayout::narrow_span(order);
                let sums = if is_narrow { &costs.narrow_sums } else { &costs.wide_sums }[order - 2];
                work.moves * sums.decode + work.anchors * sums.anchor + work.pairs * sums.pair
            }
            Kernel::Direct => {
                work.subsets * costs.direct_subset
                    + work.blocks * self.patterns() * costs.direct_pattern
            }
        };
        let running_sum = costs.running_sum.nanos(8 * layout.width.bytes());
        comparing + counting + work.blocks * self.patterns() * running_sum
    }
}
