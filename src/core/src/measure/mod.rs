//! What is computed from counts. A measure knows no counter.
//!
//! Every measure is a formula in a few sums over the outcomes. [`Dense`] takes those sums from whole
//! profiles, many at a time. The module `sliding` keeps them while single outcomes come and go.

mod dense;
pub mod distance;
pub mod exact;
pub mod formula;
mod formulas;
pub mod grouping;
pub mod math;
pub mod measures;
mod outcomes;
pub mod series;
pub mod term;

pub(crate) use self::dense::with_counts;
pub use self::dense::{Counts, Dense, LANES, Lanes, Number};
pub use self::distance::Distributions;
pub use self::exact::{Amount, ExactWeight};
pub use self::grouping::MAX_TABLED_ORDER;
pub use self::measures::{Measure, Measures};
pub use self::outcomes::Outcomes;
