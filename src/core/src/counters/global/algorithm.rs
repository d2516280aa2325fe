//! What an algorithm is, and the problem that it is asked to solve. All times are in nanoseconds.

use std::fmt;

use gpe_exec::Isa;
use gpe_patterns::{factorial, rough_binomial};

use crate::counters::Candidate;
use crate::driver::{Counter, Counting, Job, Tasks};
use crate::limits::Estimate;
use crate::measure::LANES;
use crate::ranges::Windows;

/// The profiles that a sink takes side by side stay below this, and so convert to floats exactly.
pub const LARGEST_IN_LANES: u128 = 1 << 52;
/// Terms are looked up for counts of 16 bits. Of noise, few pass that while their mean is below this.
const MOST_LOOKED_UP: f64 = 4e4;

/// Which subsets are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProfileKind {
    pub order: usize,
    /// Only those that fit in this many consecutive positions.
    pub span: Option<usize>,
    /// The method that the caller asks for, if any.
    pub method: Option<Method>,
}

/// The algorithms that one value of the option `method` allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Enumerate,
    Cells,
    Trees,
    Wavelet,
}

/// A way to count global profiles. All give the same counts.
#[derive(Clone, Copy)]
pub struct Algorithm {
    /// What users are told that it is. No two have the same.
    pub name: &'static str,
    pub(super) method: Method,
    /// `None` if it cannot serve.
    pub(super) candidate: fn(&Problem) -> Option<Candidate<'static>>,
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

/// A job of global profiles, and the machine that it runs on.
pub struct Problem<'a> {
    pub job: &'a Job<'a>,
    pub order: usize,
    /// It is `usize::MAX` if all subsets count.
    pub span: usize,
    /// The passes over the patterns that the outputs take.
    pub passes: f64,
    pub isa: Isa,
    pub threads: usize,
}

/// Tasks, and a function that makes each thread's counter.
struct CounterFactory<F>(Tasks, F);

impl<F: Fn() -> Counter<'static> + Send + Sync> Counting for CounterFactory<F> {
    fn tasks(&self) -> Tasks {
        self.0
    }

    fn counter(&self) -> Counter<'_> {
        self.1()
    }
}

/// The candidate whose threads each run `tasks` with a `counter`.
pub fn new_candidate(
    tasks: Tasks,
    estimate: Estimate,
    counter: impl Fn() -> Counter<'static> + Send + Sync + 'static,
) -> Option<Candidate<'static>> {
    Some(Candidate::new(CounterFactory(tasks, counter), estimate))
}

impl Problem<'_> {
    pub fn patterns(&self) -> f64 {
        factorial(self.order) as f64
    }

    /// Whether the counters that see only the ranks of a whole window can serve.
    pub fn is_rankable(&self) -> bool {
        self.span >= self.job.ranges.longest && self.job.piece_length() <= gpe_range::MAX_LEN
    }

    /// The tasks of an algorithm that counts each window from nothing, in `nanos(points)`.
    pub fn recount_tasks(&self, nanos: impl Fn(f64) -> f64) -> Tasks {
        let job = self.job;
        let each = job.mean(|points, moved| nanos(points) + moved.min(points) * job.read_cost());
        job.recount_tasks(self.threads, each + self.lone_output_nanos())
    }

    /// Turning one profile that comes by itself into its results.
    pub fn lone_output_nanos(&self) -> f64 {
        let costs = &self.job.costs.output;
        costs.lone_window + self.patterns() * (costs.lone_pattern + self.passes * costs.look_up)
    }

    /// The same for the profile of so many `points`, where `run` profiles come side by side.
    pub fn batched_output_nanos(&self, points: f64, run: usize) -> f64 {
        let (costs, patterns) = (&self.job.costs.output, self.patterns());
        let within_span = points * rough_binomial(self.span as f64 - 1.0, self.order - 1);
        let mean_count = rough_binomial(points, self.order).min(within_span) / patterns;
        let term = if mean_count < MOST_LOOKED_UP { costs.look_up } else { costs.logarithm };
        let is_gathered = run <= LANES / 2;
        let gathering = if is_gathered { costs.lone_window + costs.gather * patterns } else { 0.0 };
        let is_uneven = matches!(self.job.ranges.windows, Windows::Listed(_));
        let totalling = if is_uneven { costs.uneven_window } else { 0.0 };
        // The total and the formula cost about as much as two more patterns.
        gathering + totalling + self.passes * term * (patterns + 2.0)
    }
}
