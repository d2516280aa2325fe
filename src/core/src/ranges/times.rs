//! Reads index columns: times, and positions.

use std::borrow::Cow;

use gpe_exec::Isa;

use super::{IndexColumn, SeriesShape};
use crate::error::{Error, Result, require};
use crate::input::{Exact, MISSING, Value, ValueType, parts};

/// A plain number is this many ticks, so that a window may be a fraction of one.
const TICKS_OF_ONE: i128 = 1 << 60;
/// The bytes for each item of an index column: its time, its window and its row.
const BYTES: f64 = 64.0;

/// The items of an index column. Each is `(key + offset) * unit` ticks, where a tick of time
/// is a nanosecond.
/// A float is kept as its bits.
pub struct Times {
    pub keys: Vec<i64>,
    offset: i128,
    pub unit: i128,
    pub are_floats: bool,
    /// Whether they are times, and not plain numbers.
    are_times: bool,
    /// For floats: the distance from 1 to the next.
    epsilon: f64,
    /// The items that are missing, in their order.
    pub missing: Vec<usize>,
}

/// How near to an edge a float time must be to lie on it. In floats, 0.4 - 0.3 is above 0.1.
#[derive(Clone, Copy)]
pub struct Rounding {
    epsilon: f64,
    /// The size of the first time. Times near 0 may have been found from it, and have its error.
    first: f64,
    /// A quarter of the mean step. Floats too coarse for their steps must not merge neighbours.
    most: f64,
}

impl Rounding {
    /// For an edge that lies `reach` from `moment`.
    ///
    /// Two units in the last place cover times that were rounded twice. The part of the reach covers
    /// those that were added up step by step.
    #[inline(always)]
    pub fn near(self, moment: f64, reach: f64) -> f64 {
        const EXPONENT: u64 = 0x7ff << 52;
        let size = moment.abs().max(self.first).max(reach);
        let last_place = f64::from_bits(size.to_bits() & EXPONENT) * self.epsilon;
        let most = if reach > 0.0 { self.most.min(reach / 4.0) } else { self.most };
        (2.0 * last_place + 1e-12 * reach).min(most)
    }
}

pub fn index_column<'a>(
    shape: SeriesShape<'a>,
    index: usize,
    name: &str,
) -> Result<IndexColumn<'a>> {
    let column = shape.index_columns.get(index).filter(|column| column.source.shape().0 == 1);
    let column = *column.ok_or_else(|| Error::Invalid(format!("`{name}` must be one series")))?;
    shape.limits.check_list(
        column.source.shape().1 as f64,
        BYTES,
        &format!("items of `{name}`"),
    )?;
    Ok(column)
}

impl Times {
    pub fn read(column: IndexColumn, name: &str) -> Result<Self> {
        let IndexColumn { source, unit } = column;
        let ValueType { integer_bits, epsilon, .. } = source.value_type();
        let are_times = unit.is_some();
        let (mut keys, unit) = (vec![0; source.shape().1], unit.map_or(TICKS_OF_ONE, i128::from));
        let (mut missing, mut offset, are_floats) = (vec![], 0, integer_bits.is_none());
        require!(integer_bits <= Some(64), "`{name}` may have 64 bits at most; cast it first");
        if are_floats {
            let mut values = [Exact::MISSING; 512];
            for (_, part) in parts(source, values.len()) {
                source.values(0, part.start, &mut values[..part.len()]);
                for (i, value) in part.zip(&values) {
                    require!(
                        !value.high.is_infinite(),
                        "`{name}` must be finite, got {} at position {i}",
                        value.high
                    );
                    missing.extend(value.high.is_nan().then_some(i));
                    keys[i] = (value.high + 0.0).to_bits() as i64;
                }
            }
        } else if source.keys(Isa::best(), 0, 0, &mut keys) == Some(false) {
            // A key is the value less a constant of its type.
            let mut first = [Exact { high: 0.0, low: 0.0 }];
            source.values(0, 0, &mut first[..keys.len().min(1)]);
            offset = first[0].high as i128 + first[0].low as i128
                - i128::from(keys.first().copied().unwrap_or(0));
        } else {
            let mut values = vec![Exact::MISSING; keys.len()];
            source.values(0, 0, &mut values);
            let whole = |value: &Exact| value.high as i128 + value.low as i128;
            offset = if values.iter().any(|value| whole(value) > i128::from(MISSING)) {
                1 << 63
            } else {
                0
            };
            missing.extend((0..keys.len()).filter(|&i| values[i].high.is_nan()));
            keys.iter_mut()
                .zip(&values)
                .for_each(|(key, value)| *key = (whole(value) - offset) as i64);
        }
        Ok(Self { keys, offset, unit, are_floats, are_times, epsilon, missing })
    }

    /// The time of each point, from the first index column.
    pub fn of_points(shape: SeriesShape) -> Result<Self> {
        let by = index_column(shape, 0, "by")?;
        let (count, length) = (by.source.shape().1, shape.length);
        require!(
            count == length,
            "`by` must have a time for each of the {length} points, got {count}"
        );
        Self::read(by, "by")
    }

    /// Reads another index column, whose items are compared with these.
    pub fn alike(&self, column: IndexColumn, name: &str) -> Result<Self> {
        require!(
            column.unit.is_some() == self.are_times || column.source.shape().1 == 0,
            "`{name}` must hold {}, as `by` does",
            if self.are_times { "times" } else { "numbers" }
        );
        Self::read(column, name)
    }

    /// The items that are present in the order of time, or `None` if that is all of them as they are.
    pub fn order(&self) -> Option<Vec<usize>> {
        let key = |&key: &i64| if self.are_floats { f64::from_bits(key as u64).key() } else { key };
        if self.missing.is_empty() && self.keys.is_sorted_by_key(key) {
            return None;
        }
        let mut missing = self.missing.iter().peekable();
        let present =
            self.keys.iter().map(key).zip(0..).filter(|(_, i)| missing.next_if_eq(&i).is_none());
        let mut pairs: Vec<(i64, usize)> = present.collect();
        pairs.sort_unstable();
        Some(pairs.into_iter().map(|(_, i)| i).collect())
    }

    /// The keys in the `order` that [`Times::order`] gave.
    pub fn in_order(&self, order: Option<&[usize]>) -> Cow<'_, [i64]> {
        order.map_or(Cow::Borrowed(&self.keys), |order| {
            order.iter().map(|&i| self.keys[i]).collect()
        })
    }

    /// For comparing these plain numbers, which are `sorted`, with edges that come from `moments`.
    pub fn rounding(&self, sorted: &[i64], moments: &Self) -> Rounding {
        let [first, last] =
            [sorted.first(), sorted.last()].map(|key| key.map_or(0.0, |&key| self.float(key)));
        Rounding {
            epsilon: self.epsilon.max(moments.epsilon),
            first: first.abs(),
            most: (last - first) / (4 * sorted.len().max(1)) as f64,
        }
    }

    /// Refuses missing items.
    pub fn complete(self, name: &str) -> Result<Self> {
        match self.missing.first() {
            Some(i) => Err(Error::Invalid(format!(
                "`{name}` has a missing value at position {i}; drop or fill it first"
            ))),
            None => Ok(self),
        }
    }

    /// Only for integers.
    #[inline(always)]
    pub fn ticks(&self, key: i64) -> i128 {
        (i128::from(key) + self.offset) * self.unit
    }

    /// Only for plain numbers.
    #[inline(always)]
    pub fn float(&self, key: i64) -> f64 {
        if self.are_floats {
            f64::from_bits(key as u64)
        } else {
            (i128::from(key) + self.offset) as f64
        }
    }
}

/// An index column of positions.
pub fn integers(shape: SeriesShape, index: usize, name: &str) -> Result<Vec<i64>> {
    let column = index_column(shape, index, name)?;
    let times = Times::read(column, name)?.complete(name)?;
    let are_plain = times.keys.is_empty() || (column.unit.is_none() && !times.are_floats);
    require!(are_plain, "`{name}` must hold integer positions here");
    let value = |key: i64| (i128::from(key) + times.offset).min(i64::MAX.into()) as i64;
    Ok(times.keys.iter().copied().map(value).collect())
}
