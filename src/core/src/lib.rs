//! Requests, ranges, planning and measures: everything but Python.
//!
//! Data goes one way: values, ranges, outcome spaces, outputs. A front end wraps its memory in a
//! [`Column`], checks a [`Request`], and runs the [`Plan`] made from the two.
//!
//! ```
//! use gpe_core::{Data, Limits, Measure, Output, Plan, Request, Resources, Rolling, Rows, Subsets};
//! use gpe_exec::{Context, Isa};
//!
//! let shannon = Output::Measure(Measure::named("shannon", None));
//! let query = Request::new(Subsets::new(2, None), shannon, Rolling::new(4, false)).check()?;
//! let series = Rows { values: &[4, 1, 2, 3, 5], series: 1 };
//! let plan = Plan::new(&query, Data::of(&series), Resources::new(Isa::best(), 1, Limits::NONE))?;
//! let fields = plan.collect(Context::unwatched(Isa::best(), 1))?;
//! assert_eq!(fields, [[1.0, 0.0].map(f64::to_bits)]);
//! # Ok::<(), gpe_core::Error>(())
//! ```

// Each module uses only those before it, so each stands by itself here.
#[macro_use]
mod registry;

mod error;

mod limits;

mod costs;

mod input;

mod measure;

mod sliding;

mod output;

mod ranges;

mod driver;

mod counters;

mod spaces;

mod request;

mod plan;

mod stream;

pub use costs::Costs;
pub use counters::global::Algorithm;
pub use error::{Error, Integer, Result};
pub use input::{Column, Exact, PairedSeries, Rows, Source, Stacked, Value, ValueType};
pub use limits::{Estimate, Limits};
pub use measure::Measure;
pub use output::{Field, Kind, Output};
pub use plan::comparison::{Comparison, PairAxis};
pub use plan::{Data, Explanation, Plan, Resources};
pub use ranges::{
    Chunk, Closed, Extent, IndexColumn, Reach, Rolling, Segments, Shortest, Timed, Whole,
};
pub use request::{Part, Query, Request};
pub use spaces::{
    CornerTrees, Delays, GivenCounts, JointSymbols, Pixels, Space, Subsets, TiedPairs, Transitions,
    Tuples, Variance, Weighting,
};
pub use stream::{History, Snapshot, Stream, StreamWork};
