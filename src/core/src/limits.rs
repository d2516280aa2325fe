//! What a plan will cost, and the refusal of one that costs too much.

use crate::{Counted, Error, Extent, Request, Result};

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

/// The most that one call may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The estimated time on one thread.
    pub max_hours: f64,
    /// The estimated memory.
    pub max_bytes: f64,
}

impl Limits {
    /// Refuses `estimate` if it passes a limit, and says what to do about it.
    pub fn check(&self, request: &Request, estimate: Estimate) -> Result<()> {
        let (hours, bytes) = (estimate.seconds / 3600.0, estimate.bytes);
        let (need, name, limit) = if bytes > self.max_bytes {
            (format!("{} GB of memory", rounded(bytes / 1e9)), "max_bytes", self.max_bytes)
        } else if hours > self.max_hours {
            (format!("{} hours on one core", rounded(hours)), "max_hours", self.max_hours)
        } else {
            return Ok(());
        };
        Err(Error::Limit(format!(
            "this call with k={} needs about {need}, above {name}={limit}. Cheaper: {}. \
             To run it anyway, lift the limit with gpe.config({name}=...)",
            request.order,
            cheaper_choices(request),
        )))
    }
}

/// The ways to make `request` cheaper.
pub fn cheaper_choices(request: &Request) -> String {
    let windows = match request.extent {
        Extent::Whole { .. } => "a shorter series, a rolling `window` with a `stride`",
        _ => "a shorter `window`, a larger `stride`",
    };
    let counted = match request.counted {
        Counted::Global { .. } => ", a short `span`",
        Counted::Delayed { .. } => ", fewer delays",
        Counted::CornerTrees {} => "",
    };
    format!("{windows}{counted}, or a lower `k`")
}

fn rounded(value: f64) -> String {
    if (0.1..1e6).contains(&value) { format!("{value:.1}") } else { format!("{value:.1e}") }
}
