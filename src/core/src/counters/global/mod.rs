//! Global profiles: the algorithms that count them, and the planner that picks one.
//!
//! Each [`Algorithm`] is one module. Its function `candidate` says whether it can serve a job, what
//! that will cost, and how it runs. `docs/counters.md` says why each exists.

mod algorithm;
mod anchors;
mod cache;
mod enumeration;
mod lags;
mod planner;
mod roles;
mod slider;
mod slider_end;
mod sliding_trees;
mod split;
mod trees;
mod wavelet;
mod window;

pub use self::algorithm::{Algorithm, Method, ProfileKind};
pub use self::planner::{choose, choose_slider};
pub use self::slider::SliderKind;
pub use self::window::ProfileWindow;

impl Algorithm {
    /// Every algorithm. The planner, the tests, the fuzz target and the fit go through this list.
    pub const ALL: &[Self] = &[
        Self::SLIDING_LAGS,
        Self::JOINED_LAGS,
        Self::RESTARTED_LAGS,
        Self::UNEVEN_LAGS,
        Self::LANE_PER_WINDOW_LAGS,
        Self::SHARED_LAGS,
        Self::SLIDING_DIRECT,
        Self::RESTARTED_DIRECT,
        Self::UNEVEN_DIRECT,
        Self::LANE_PER_WINDOW_DIRECT,
        Self::SHARED_DIRECT,
        Self::ROLES,
        Self::ANCHORS,
        Self::SHARED_ANCHORS,
        Self::TREES,
        Self::SLIDING_TREES,
        Self::WAVELET,
        Self::ENUMERATION,
    ];
}
