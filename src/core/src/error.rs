//! Why a request gave no result, and the checks of single arguments.

use std::ops::RangeInclusive;

use gpe_exec::Cancelled;
use serde::{Deserialize, Deserializer};

/// No argument that is a length may pass this, so that sums of lengths cannot overflow.
pub const MAX_LENGTH: usize = if usize::BITS == 64 { (1u64 << 48) as usize } else { 1 << 28 };

/// Why a request gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The request makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// No limit that the caller could choose would admit the request.
    #[error("{0}")]
    OutOfReach(String),
    /// The request passes one of the caller's [`Limits`](crate::Limits).
    #[error("{message}")]
    OverLimit {
        /// What it needs, and what would be cheaper.
        message: String,
        /// The name of that limit.
        limit: &'static str,
    },
    /// The caller asked to stop.
    #[error("the computation was interrupted")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// The result of anything that a request can make fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns [`Error::Invalid`] with this message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;

/// An integer as the caller wrote it, which has to be checked before it is used as a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integer(pub i64);

impl From<usize> for Integer {
    fn from(value: usize) -> Self {
        Self(value.try_into().unwrap_or(i64::MAX))
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        i64::deserialize(deserializer).map(Self)
    }
}

impl Integer {
    /// Its value, if that is `allowed`. `why` says where a bound comes from, and may be empty.
    pub(crate) fn within(
        self,
        name: &str,
        allowed: RangeInclusive<usize>,
        why: &str,
    ) -> Result<usize> {
        if let Some(value) = usize::try_from(self.0).ok().filter(|value| allowed.contains(value)) {
            return Ok(value);
        }
        let (least, most) = allowed.into_inner();
        let allowed = match most == MAX_LENGTH && self.0 < least as i64 {
            true => format!("at least {least}"),
            false => format!("from {least} to {most}"),
        };
        let why = if why.is_empty() { String::new() } else { format!(" ({why})") };
        Err(Error::Invalid(format!("{name} must be {allowed}{why}, got {}", self.0)))
    }

    /// Its value, once that has been checked.
    pub(crate) fn get(self) -> usize {
        self.0 as usize
    }

    /// Its value, if that is a length of at least `least`.
    pub(crate) fn at_least(self, name: &str, least: usize, why: &str) -> Result<usize> {
        self.within(name, least..=MAX_LENGTH, why)
    }
}

/// The entry of `choices` that has the name `given`.
pub(crate) fn named<T: Copy>(name: &str, given: &str, choices: &[(&str, T)]) -> Result<T> {
    choices.iter().find(|choice| choice.0 == given).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", choice.0)).collect();
        Error::Invalid(format!("{name} must be one of {}, got '{given}'", names.join(", ")))
    })
}
