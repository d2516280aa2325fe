//! The symbols of two series, taken together, and the information that they share.
//!
//! A *step* holds the symbol of x, that of y `lag` positions later, and for transfer entropy also
//! y's present one. A step that touches a gap is dropped. The series of one result are consecutive
//! in the source, as pooled ones are: x and y, or all channels of a recording.

mod counting;
mod logs;
mod pairs;
mod symbols;
mod table;

use gpe_patterns::factorial;
use serde::Deserialize;

use self::counting::JointCounting;
use self::pairs::ChannelPairs;
use self::symbols::Embedding;
use self::table::Information;
use super::OutcomeSpace;
use crate::counters::{Candidate, Planning};
use crate::driver::Job;
use crate::error::{Integer, MAX_LENGTH, Result, named, require};
use crate::measure::Outcomes;
use crate::output::Output;
use crate::ranges::Shortest;

/// The most cells in a joint table: 270 MB, of which a series touches only some pages.
const MOST_CELLS: usize = 1 << 25;
/// The most channels of a matrix, which then takes 34 GB.
const MOST_CHANNELS: usize = 1 << 16;

/// The joint symbols of two series, or of each pair of some channels.
#[derive(Clone, Debug, Deserialize)]
pub struct JointSymbols {
    /// "mi", "wsmi" or "te".
    pub kind: String,
    /// The points in a tuple.
    pub order: Integer,
    /// Their spacing.
    pub delay: Integer,
    /// The positions from the symbol of x to that of y.
    pub lag: Integer,
    /// Whether a result is divided by log k!.
    pub normalize: bool,
    /// The base of the logarithm, for a result that is not normalised.
    pub base: f64,
    /// The number of channels, for a matrix of all their pairs. `None` for x and y alone.
    pub channels: Option<Integer>,
}

impl JointSymbols {
    fn information(&self) -> Result<Information> {
        let kinds = [
            ("mi", Information::Mutual),
            ("wsmi", Information::Weighted),
            ("te", Information::Transfer),
        ];
        named("kind", &self.kind, &kinds)
    }

    fn embedding(&self) -> Embedding {
        Embedding { order: self.order.get(), delay: self.delay.get(), lag: self.lag.0 as isize }
    }
}

impl OutcomeSpace for JointSymbols {
    fn check(&self, outputs: &[Output]) -> Result<Outcomes> {
        let (information, Self { kind, base, lag, .. }) = (self.information()?, self);
        require!(outputs.len() == 1, "joint symbols have one output");
        let fits = |&order: &usize| information.cells(factorial(order)) <= MOST_CELLS;
        let highest = (2..).take_while(fits).last().unwrap_or(2);
        let why = format!("for kind='{kind}', whose joint table would not fit in memory beyond");
        self.order.within("k", 2..=highest, &why)?;
        self.delay.at_least("delay", 1, "")?;
        if information == Information::Transfer {
            lag.at_least("lag", 1, "for kind='te'")?;
        }
        let is_length = lag.0.unsigned_abs() <= MAX_LENGTH as u64;
        require!(is_length, "lag must be from -{MAX_LENGTH} to {MAX_LENGTH}, got {}", lag.0);
        require!(*base > 1.0 && base.is_finite(), "base must be finite and above 1, got {base}");
        let channels = self
            .channels
            .map(|count| count.within("the number of channels", 2..=MOST_CHANNELS, ""));
        Ok(Outcomes::other(channels.transpose()?.map_or(1, |count| count * count)))
    }

    fn order(&self) -> usize {
        self.order.get()
    }

    fn shortest(&self) -> Shortest {
        let embedding @ Embedding { order, delay, lag } = self.embedding();
        let why = format!("k={order} with delay={delay} and lag={lag}");
        Shortest { points: embedding.reach() + 1, why }
    }

    fn choose(&self, job: &Job, Planning { threads, .. }: Planning) -> Option<Candidate<'_>> {
        let (information, embedding) = (self.information().ok()?, self.embedding());
        let is_symmetric = information != Information::Transfer && embedding.lag == 0;
        let pairs = self.channels.map_or(ChannelPairs::One, |channels| ChannelPairs::All {
            channels: channels.get(),
            is_symmetric,
        });
        let unit =
            libm::log(if self.normalize { factorial(self.order()) as f64 } else { self.base });
        let (counting, estimate) =
            JointCounting::new(job, threads, information, embedding, pairs, unit);
        (job.members == pairs.series())
            .then(|| Candidate::new(counting, estimate).named("joint symbols"))
    }
}
