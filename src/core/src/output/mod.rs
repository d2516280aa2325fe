//! What is computed from the counts of each window, and the [`Sink`] that counters hand them to.

mod derived;
mod sink;
mod writer;

use serde::Deserialize;

pub use self::derived::Derivation;
pub use self::sink::{MinSamples, Occupancy, Presence, Sink, SinkScratch};
use crate::error::Result;
use crate::measure::{MAX_TABLED_ORDER, Measure, Measures, Outcomes};

/// The highest order whose patterns can each have a count in a result.
const MAX_PROFILE_ORDER: usize = 10;

/// One thing that is computed from counts.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Output {
    /// A measure, in one field.
    Measure(Measure),
    /// The share of each outcome, each in a field of its own.
    Frequencies {},
    /// The share of the first outcome, in one field.
    FirstFrequency {},
    /// The count of each outcome, all in one field.
    Counts {},
    /// The last outcome in the window.
    Symbol {},
    /// A number for each pair of series, all in one field. The counter computes them itself.
    Couplings {},
}

impl Output {
    /// The most outcomes that it can be had for.
    pub(crate) fn most_outcomes(&self) -> usize {
        match self {
            Self::Measure(_) | Self::Symbol {} | Self::Couplings {} => usize::MAX,
            Self::Frequencies {} | Self::FirstFrequency {} => {
                gpe_patterns::factorial(MAX_TABLED_ORDER)
            }
            Self::Counts {} => gpe_patterns::factorial(MAX_PROFILE_ORDER),
        }
    }

    pub(crate) fn is_float(&self) -> bool {
        matches!(self, Self::Measure(_) | Self::Frequencies {} | Self::FirstFrequency {})
    }

    /// The number of its fields, for so many `outcomes`.
    fn field_count(&self, outcomes: usize) -> usize {
        if matches!(self, Self::Frequencies {}) { outcomes } else { 1 }
    }

    pub(crate) fn is_symbol(&self) -> bool {
        matches!(self, Self::Symbol {})
    }

    pub(crate) fn measure(&self) -> Option<&Measure> {
        if let Self::Measure(measure) = self { Some(measure) } else { None }
    }
}

/// The type of the numbers in a field. A void result is NaN, or -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `f64`, in one word.
    Float,
    /// `i64`, in one word.
    Integer,
    /// `i128`, in two words, the lower first.
    Long,
}

impl Kind {
    /// The count in the two words of a [`Kind::Long`].
    pub fn long([low, high]: [u64; 2]) -> i128 {
        i128::from(high as i64) << 64 | i128::from(low)
    }
}

/// One array of a result. It has a row for each window of each series, in words of 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The type of its numbers.
    pub kind: Kind,
    /// The numbers in a row, or `None` for a single one.
    pub width: Option<usize>,
}

impl Field {
    /// A single float for each row.
    pub const FLOAT: Self = Self { kind: Kind::Float, width: None };

    /// The words in a row.
    pub fn words(self) -> usize {
        self.width.unwrap_or(1) * if self.kind == Kind::Long { 2 } else { 1 }
    }

    /// Every word of a void result.
    pub fn void(self) -> u64 {
        if self.kind == Kind::Float { f64::NAN.to_bits() } else { u64::MAX }
    }
}

/// The outputs of one count, checked against its outcomes.
pub struct Outputs {
    pub outcomes: Outcomes,
    pub list: Vec<Output>,
    pub measures: Measures,
    pub field_count: usize,
}

impl Outputs {
    pub fn new(list: Vec<Output>, outcomes: Outcomes) -> Result<Self> {
        let measures = Measures::new(list.iter().filter_map(Output::measure), outcomes)?;
        let outputs = Self { outcomes, list, measures, field_count: 0 };
        Ok(Self { field_count: outputs.fields(Kind::Integer).count(), ..outputs })
    }

    /// Their fields, where counts are of this `kind`.
    pub fn fields(&self, kind: Kind) -> impl Iterator<Item = Field> {
        let outcomes = self.outcomes.count;
        self.list.iter().flat_map(move |output| {
            let field = match output {
                Output::Measure(_) | Output::Frequencies {} | Output::FirstFrequency {} => {
                    Field::FLOAT
                }
                Output::Counts {} => Field { kind, width: Some(outcomes) },
                Output::Symbol {} => Field { kind: Kind::Integer, width: None },
                Output::Couplings {} => {
                    Field { width: (outcomes > 1).then_some(outcomes), ..Field::FLOAT }
                }
            };
            std::iter::repeat_n(field, output.field_count(outcomes))
        })
    }

    /// The outputs that take a pass over all outcomes of each window.
    pub fn tables(&self) -> usize {
        self.list
            .iter()
            .filter(|output| {
                matches!(
                    output,
                    Output::Counts {} | Output::Frequencies {} | Output::FirstFrequency {}
                )
            })
            .count()
    }

    /// The passes over the outcomes that they take, where Shannon entropy takes one.
    pub fn passes(&self) -> f64 {
        (self.measures.passes() + 4 * self.tables()) as f64
    }
}

/// Outputs, and how their counts come from those that a counter gives.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub outputs: &'a Outputs,
    pub derivation: Derivation,
    pub kind: Kind,
}
