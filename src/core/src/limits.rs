//! What a plan will cost, and the refusal of one that costs too much.

use crate::error::{Error, Result};

/// The cost of a plan, from operation counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    /// The time on one thread.
    pub seconds: f64,
    /// The memory beyond the input and the result.
    pub bytes: f64,
    /// The most keys that all threads together read at once.
    pub keys: f64,
}

impl Estimate {
    /// The cost of this work and then that of `next`, which can use the same memory.
    pub fn then(self, next: Self) -> Self {
        Self {
            seconds: self.seconds + next.seconds,
            bytes: self.bytes.max(next.bytes),
            keys: self.keys.max(next.keys),
        }
    }
}

/// The most that one call may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The estimated time on one thread.
    pub max_hours: f64,
    /// The estimated memory.
    pub max_bytes: f64,
}

impl Limits {
    /// No limit at all.
    pub const NONE: Self = Self { max_hours: f64::INFINITY, max_bytes: f64::INFINITY };

    /// Refuses `estimate` if it passes a limit. `describe` names the work, and what is cheaper.
    pub fn check(&self, estimate: Estimate, describe: impl FnOnce() -> [String; 2]) -> Result<()> {
        let (hours, bytes) = (estimate.seconds / 3600.0, estimate.bytes);
        let (need, limit, most) = if bytes > self.max_bytes {
            (format!("{} GB of memory", rounded(bytes / 1e9)), "max_bytes", self.max_bytes)
        } else if hours > self.max_hours {
            (format!("{} hours on one core", rounded(hours)), "max_hours", self.max_hours)
        } else {
            return Ok(());
        };
        let [work, cheaper] = describe();
        let message =
            format!("{work} needs about {need}, above {limit}={most}. Cheaper: {cheaper}");
        Err(Error::OverLimit { message, limit })
    }

    /// Refuses to keep `bytes` for each of `count` `things`.
    pub(crate) fn check_list(&self, count: f64, bytes: f64, things: &str) -> Result<()> {
        let estimate = Estimate { bytes: count * bytes, ..Estimate::default() };
        self.check(estimate, || [format!("listing {count} {things}"), "less data at a time".into()])
    }
}

fn rounded(value: f64) -> String {
    if (0.1..1e6).contains(&value) { format!("{value:.1}") } else { format!("{value:.1e}") }
}
