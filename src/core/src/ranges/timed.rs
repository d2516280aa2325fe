//! Windows over time, for uneven samples. O(n), or a sort if the times are not in order.

use std::ops::Range;

use serde::Deserialize;

use super::rolling::Fixed;
use super::times::{Times, index_column};
use super::{Closed, RangeKind, Ranges, SeriesShape, Shortest};
use crate::error::{Error, Integer, Result, require};
use crate::output::MinSamples;

/// How far a window reaches. Whole numbers are strings, since they may pass 64 bits.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reach {
    /// For times.
    Nanoseconds(String),
    /// For integers.
    Steps(String),
    /// In the unit of any index column: a whole number, and a fraction.
    Units(String, f64),
}

/// The points whose times, in the first index column, lie within some reach of a moment.
#[derive(Clone, Debug, Deserialize)]
pub struct Timed {
    /// The length of a window, beside its `calendar` part.
    pub reach: Reach,
    /// Whether the last index column has each moment moved back by the days and months of the window.
    pub calendar: bool,
    /// Whether the second index column has the moments. Otherwise they are the times.
    pub at: bool,
    /// Whether a moment is the middle of its window, and not its end.
    pub center: bool,
    /// Which ends of a window belong to it.
    pub closed: Closed,
    /// Whether a window that passes the first or the last time is void.
    pub full: bool,
    /// The fewest points present for a result. Default: any that hold an outcome.
    pub min_samples: Option<Integer>,
    /// Whether a point without a time is in no window. Otherwise it is an error.
    pub omit: bool,
}

/// Beyond any distance of two times, and far from overflow.
const ENDLESS: i128 = 1 << 125;

/// What the search for windows needs of times, in any type.
struct Axis<'a, T, B> {
    /// In their order.
    keys: &'a [i64],
    time: T,
    /// The two ends of the window of each row.
    edges: B,
}

/// The times that count as lying on one end of a window.
#[derive(Clone, Copy)]
struct Edge<V> {
    least: V,
    most: V,
}

impl Timed {
    fn min_samples(&self) -> Result<usize> {
        self.min_samples.map_or(Ok(1), |least| least.at_least("min_samples", 0, ""))
    }

    /// Checks the type of the times: their unit, and whether they are floats.
    pub fn check_times(&self, unit: Option<u64>, are_floats: bool) -> Result<()> {
        let message = match (&self.reach, unit, are_floats) {
            (Reach::Nanoseconds(_), None, false) => {
                "integers, so `window` must be a number, or like '30i'"
            }
            (Reach::Nanoseconds(_) | Reach::Steps(_), None, true) => {
                "floats, so `window` must be a number"
            }
            (Reach::Steps(_), Some(_), _) => "times, so `window` must be like '5m'",
            _ => return Ok(()),
        };
        Err(Error::Invalid(format!("`by` holds {message}")))
    }

    /// The reach in ticks, and as a plain number.
    fn reach(&self, unit: i128) -> Result<(i128, f64)> {
        let (whole, fraction, unit) = match &self.reach {
            Reach::Nanoseconds(whole) => (whole, 0.0, 1),
            Reach::Steps(whole) => (whole, 0.0, unit),
            Reach::Units(whole, fraction) => (whole, *fraction, unit),
        };
        let float = whole.parse::<f64>().unwrap_or(f64::NAN) + fraction;
        require!(
            float.is_finite() && (float > 0.0 || (float == 0.0 && self.calendar)),
            "window must be positive and finite, got {float}"
        );
        let ticks = whole.parse().unwrap_or(ENDLESS).saturating_mul(unit).min(ENDLESS);
        Ok((ticks + (fraction * unit as f64).ceil() as i128, float))
    }

    /// Times at even steps have fixed windows. `reach` is that of each side, in half ticks.
    fn fixed(&self, times: &Times, [back, forth]: [i128; 2]) -> Result<Option<Fixed>> {
        let ([left, right], keys) = (self.closed.ends()?, &times.keys[..]);
        let [first, second, ..] = *keys else { return Ok(None) };
        let step = second.wrapping_sub(first);
        let is_even = keys
            .iter()
            .zip(&keys[1..])
            .fold(true, |all, (a, b)| all & (b.wrapping_sub(*a) == step) & (a < b));
        if !is_even || step < 0 {
            return Ok(None);
        }
        let (step, most) = (2 * (times.ticks(second) - times.ticks(first)), keys.len() as i128 + 1);
        // The points on one side of a moment that lie within, with the one at the moment itself.
        let within = |reach: i128, closed: bool| {
            ((reach - i128::from(!closed) + step) / step).min(most) as usize
        };
        let needed = |reach: i128| ((reach + step - 1) / step).min(most) as usize;
        let (behind, ahead) = (within(back, left), within(forth, right));
        let (earliest, overhang) = match self.full {
            true => (needed(back) + ahead, ahead.checked_sub(needed(forth) + 1)),
            false => (0, Some(ahead)),
        };
        let (window, min_samples) = ((behind + ahead).saturating_sub(1), self.min_samples()?);
        // A fixed window cannot end before the first point, as an empty one that has counts would.
        let overhang = if forth == 0 { Some(0) } else { overhang }
            .filter(|_| window > 0 && ahead + min_samples > 0);
        Ok(overhang.map(|overhang| Fixed {
            window,
            ahead,
            stride: 1,
            min_samples,
            earliest,
            overhang,
        }))
    }

    /// Hands `take` each of `rows` that has a window, with that window.
    #[inline(always)]
    fn search<V: PartialOrd + Copy>(
        &self,
        axis: Axis<impl Fn(i64) -> V, impl Fn(usize) -> [Edge<V>; 2]>,
        rows: impl Iterator<Item = usize>,
        mut take: impl FnMut(Range<usize>, usize),
    ) -> Result<()> {
        let (Axis { keys, time, edges }, [left, right]) = (axis, self.closed.ends()?);
        let (mut start, mut end) = (0, 0);
        let ends = keys.first().zip(keys.last()).map(|(&first, &last)| (time(first), time(last)));
        for row in rows {
            let [lower, upper] = edges(row);
            let before =
                |key: &i64| if left { time(*key) < lower.least } else { time(*key) <= lower.most };
            let within =
                |key: &i64| if right { time(*key) <= upper.most } else { time(*key) < upper.least };
            end += keys[end..].iter().take_while(|key| within(key)).count();
            // A start moves back where months differ in length, and where clocks change.
            if self.calendar && keys[..start].last().is_some_and(|key| !before(key)) {
                start = keys[..start].partition_point(before);
            }
            start += keys[start..end].iter().take_while(|key| before(key)).count();
            if !self.full
                || ends.is_some_and(|(first, last)| first <= lower.most && upper.least <= last)
            {
                take(start..end, row);
            }
        }
        Ok(())
    }
}

impl RangeKind for Timed {
    fn check(&self, _: &Shortest) -> Result<()> {
        require!(
            !(self.center && self.calendar),
            "a centred window needs a fixed length, and months have none"
        );
        self.closed.ends().and(self.reach(1)).and(self.min_samples()).map(drop)
    }

    fn ranges(&self, shape: SeriesShape) -> Result<Ranges> {
        let times = Times::of_points(shape)?;
        let times = if self.omit { times } else { times.complete("by")? };
        self.check_times(shape.index_columns[0].unit, times.are_floats && shape.length > 0)?;
        let other = |index: usize, name: &str| times.alike(index_column(shape, index, name)?, name);
        let at = self.at.then(|| other(1, "at")?.complete("at")).transpose()?;
        let moments = at.as_ref().unwrap_or(&times);
        let moved = self.calendar.then(|| other(1 + usize::from(self.at), "window")).transpose()?;
        let moved = moved.as_ref().unwrap_or(moments);
        let has_all = moved.keys.len() == moments.keys.len() && moved.missing == moments.missing;
        require!(has_all, "`window` reaches back past the earliest time");

        let (reach, float) = self.reach(times.unit)?;
        // As in Polars, a duration is cut to whole units of a fine clock. A date stands for its midnight.
        let is_cut =
            !self.center && times.unit <= 1_000_000 && matches!(self.reach, Reach::Nanoseconds(_));
        let reach = if is_cut { reach / times.unit * times.unit } else { reach };
        let (sides, floats) = if self.center {
            ([reach; 2], [float / 2.0; 2])
        } else {
            ([2 * reach, 0], [float, 0.0])
        };
        let are_floats = times.are_floats || moments.are_floats;
        if !(self.at || self.calendar || are_floats)
            && times.missing.is_empty()
            && let Some(fixed) = self.fixed(&times, sides)?
        {
            return Ok(fixed.padded(shape));
        }

        let (order, at_order) = (times.order(), at.as_ref().map(Times::order));
        let keys = &*times.in_order(order.as_deref());
        let (rows, count) = (at_order.as_ref().unwrap_or(&order), moments.keys.len());
        let (mut windows, mut places) = (Vec::with_capacity(count), vec![]);
        let has_places = self.full || rows.is_some();
        let take = |window, row| {
            windows.push(window);
            places.extend(has_places.then_some(row));
        };
        let rows = (0..rows.as_ref().map_or(count, Vec::len))
            .map(|i| rows.as_ref().map_or(i, |rows| rows[i]));
        if are_floats {
            let rounding = times.rounding(keys, moments);
            let edges = |row: usize| {
                let moment = moments.float(moments.keys[row]);
                [-floats[0], floats[1]].map(|side| {
                    // A point's own time is exact, so no later point gets into a trailing window.
                    let is_exact = side == 0.0 && !self.at;
                    let slack = if is_exact { 0.0 } else { rounding.near(moment, side.abs()) };
                    Edge { least: moment + side - slack, most: moment + side + slack }
                })
            };
            self.search(Axis { keys, time: |key| times.float(key), edges }, rows, take)?;
        } else {
            let edges = |row: usize| {
                let lower = 2 * moved.ticks(moved.keys[row]) - sides[0];
                let upper = 2 * moments.ticks(moments.keys[row]) + sides[1];
                [lower, upper].map(|edge| Edge { least: edge, most: edge })
            };
            self.search(Axis { keys, time: |key| 2 * times.ticks(key), edges }, rows, take)?;
        }
        let min_samples = MinSamples { points: self.min_samples()?, is_complete: false };
        let ranges = match has_places {
            true => Ranges::scattered(
                windows.into_iter().zip(places).collect(),
                count,
                keys.len(),
                min_samples,
            ),
            false => Ranges::listed(windows, keys.len(), min_samples),
        };
        Ok(Ranges { order, ..ranges })
    }

    fn cheaper(&self) -> &'static str {
        "a shorter `window`, fewer moments in `at`"
    }
}
