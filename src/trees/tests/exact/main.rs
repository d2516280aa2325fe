//! The tests that run the counters. As unit tests, they would compile all counters a second time.

mod corners;
mod long_series;
mod profiles;
mod ranged;
mod series;
mod sliding;
