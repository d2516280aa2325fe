//! The measures. Each is one file, and one line of [`MEASURES`].

mod complexity;
mod conditional;
mod fisher;
mod generalized;
mod irreversibility;
mod missing;
mod shannon;

use super::Outcomes;
use super::formula::NewFormula;

/// How a formula is made for some outcomes.
#[derive(Clone, Copy)]
pub enum Maker {
    Plain(fn(Outcomes) -> NewFormula),
    /// It has an order `q`.
    OfOrder(fn(Outcomes, f64) -> NewFormula),
}

pub const MEASURES: &[(&str, Maker)] = &[
    ("shannon", Maker::Plain(shannon::new)),
    ("renyi", Maker::OfOrder(generalized::renyi)),
    ("tsallis", Maker::OfOrder(generalized::tsallis)),
    ("conditional", Maker::Plain(conditional::new)),
    ("complexity", Maker::Plain(complexity::new)),
    ("irreversibility", Maker::Plain(irreversibility::new)),
    ("missing", Maker::Plain(missing::new)),
    ("fisher", Maker::Plain(fisher::new)),
];
