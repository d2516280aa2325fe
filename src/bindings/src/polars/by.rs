//! Windows over time, for irregular samples. O(n), or a sort if the times are not in order.

use std::ops::Range;

use gpe_core::{Column, Error, Result, Source};
use serde::Deserialize;

use super::abi::Series;
use super::column::Values;
use super::dtype::time_unit;

/// How far a window reaches back from the times in the last input.
#[derive(Deserialize)]
pub struct By {
    /// In nanoseconds, or for integers in their own unit. A string, since it may pass 64 bits.
    reach: String,
    integers: bool,
    closed_left: bool,
    closed_right: bool,
}

/// The rows that have a time, in time order, and the window of each.
pub struct Timeline {
    pub rows: Vec<usize>,
    pub windows: Vec<Range<usize>>,
}

fn wide_keys(column: &Series) -> Result<Vec<Option<i128>>> {
    let values = Values::of(column)?;
    let mut keys = vec![None; values.series[0].as_ref().map_or(0, Range::len)];
    values.source(&[0], keys.len()).wide_keys(0, 0, &mut keys);
    Ok(keys)
}

impl By {
    /// The unit of the times, if they suit the window.
    pub fn unit(&self, field: &arrow_schema::ffi::FFI_ArrowSchema) -> Result<i128> {
        match (time_unit(field)?, self.integers) {
            (None, true) => Ok(1),
            (Some(unit), false) => Ok(unit),
            (None, false) => {
                Err(Error::Invalid("`by` holds integers, so `window` must be like '30i'".into()))
            }
            (Some(_), true) => {
                Err(Error::Invalid("`by` holds times, so `window` must be like '5m'".into()))
            }
        }
    }

    /// `inputs` are the times, and then the same moved back by whole days and months, if any.
    pub fn timeline(&self, inputs: &[Series], length: usize) -> Result<Timeline> {
        let unit = self.unit(inputs[0].field())?;
        let reach: i128 =
            self.reach.parse().map_err(|_| Error::Invalid("`window` is too long".into()))?;
        // As in Polars, a reach is cut to whole units of a Datetime. A Date stands for its midnight.
        let reach = if unit <= 1_000_000 { reach / unit * unit } else { reach };
        let times = &wide_keys(&inputs[0])?;
        let moved = inputs.get(1).map(wide_keys).transpose()?;
        let moved = moved.as_ref().unwrap_or(times);
        if times.len() != length || moved.len() != length {
            return Err(Error::Invalid(format!(
                "`by` has {} rows, and the column {length}",
                times.len()
            )));
        }
        let mut rows: Vec<_> = (0..length).filter(|&row| times[row].is_some()).collect();
        rows.sort_by_key(|&row| times[row]);
        if rows.iter().any(|&row| moved[row].is_none()) {
            return Err(Error::Invalid("`window` reaches back past the earliest time".into()));
        }
        let nanos = |time: Option<i128>| time.unwrap_or(0) * unit;
        let (mut start, mut end) = (0, 0);
        let window = |&row: &usize| {
            let upper = nanos(times[row]) + i128::from(self.closed_right);
            let lower = nanos(moved[row]).saturating_sub(reach) + i128::from(!self.closed_left);
            let before = |limit: i128| move |&row: &usize| nanos(times[row]) < limit;
            end += rows[end..].iter().take_while(|row| before(upper)(row)).count();
            // A start moves back where months differ in length, and where clocks change.
            if rows[..start].last().is_some_and(|row| !before(lower)(row)) {
                start = rows[..start].partition_point(before(lower));
            }
            start += rows[start..end].iter().take_while(|row| before(lower)(row)).count();
            start..end
        };
        Ok(Timeline { windows: rows.iter().map(window).collect(), rows })
    }
}

/// The points of a series in another order, as their 128-bit keys.
pub struct Reordered(Vec<Option<i128>>);

impl Reordered {
    pub fn new(source: &dyn Source, rows: &[usize]) -> Self {
        let mut keys = vec![None; source.shape().1];
        source.wide_keys(0, 0, &mut keys);
        Self(rows.iter().map(|&row| keys[row]).collect())
    }
}

impl Column for Reordered {
    type Value = i128;

    fn shape(&self) -> (usize, usize) {
        (1, self.0.len())
    }

    fn map<T: Copy>(
        &self,
        _: usize,
        start: usize,
        out: &mut [T],
        missing: T,
        mut convert: impl FnMut(i128) -> T,
    ) {
        out.iter_mut()
            .zip(&self.0[start..])
            .for_each(|(out, key)| *out = key.map_or(missing, &mut convert));
    }
}
