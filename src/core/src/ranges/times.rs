//! Reads guides: times, and positions.

use gpe_exec::Isa;

use super::{Ground, Guide};
use crate::error::{Error, Result, require};
use crate::input::{Exact, MISSING, parts};

/// A plain number is this many ticks, so that a window may be a fraction of one.
const TICKS_OF_ONE: i128 = 1 << 60;
/// The bytes for each item of a guide: its time, its window and its row.
const BYTES: f64 = 64.0;

/// The items of a guide. Each is `(key + offset) * unit` ticks, where a tick of time is a nanosecond.
/// A float is kept as its bits.
pub struct Times {
    pub keys: Vec<i64>,
    offset: i128,
    pub unit: i128,
    pub are_floats: bool,
    /// The items that are missing, in their order.
    pub missing: Vec<usize>,
}

pub fn guide<'a>(ground: Ground<'a>, index: usize, name: &str) -> Result<Guide<'a>> {
    let guide = ground.guides.get(index).filter(|guide| guide.source.shape().0 == 1);
    let guide = *guide.ok_or_else(|| Error::Invalid(format!("`{name}` must be one series")))?;
    ground.limits.check_list(
        guide.source.shape().1 as f64,
        BYTES,
        &format!("items of `{name}`"),
    )?;
    Ok(guide)
}

impl Times {
    pub fn read(guide: Guide, name: &str) -> Result<Self> {
        let Guide { source, unit } = guide;
        let (mut keys, unit) = (vec![0; source.shape().1], unit.map_or(TICKS_OF_ONE, i128::from));
        let (mut missing, mut offset, are_floats) = (vec![], 0, source.integer_bits().is_none());
        require!(
            source.integer_bits() <= Some(64),
            "`{name}` may have 64 bits at most; cast it first"
        );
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
        Ok(Self { keys, offset, unit, are_floats, missing })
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

/// A guide of positions.
pub fn integers(ground: Ground, index: usize, name: &str) -> Result<Vec<i64>> {
    let guide = guide(ground, index, name)?;
    let times = Times::read(guide, name)?.complete(name)?;
    let are_plain = times.keys.is_empty() || (guide.unit.is_none() && !times.are_floats);
    require!(are_plain, "`{name}` must hold integer positions here");
    let value = |key: i64| (i128::from(key) + times.offset).min(i64::MAX.into()) as i64;
    Ok(times.keys.iter().copied().map(value).collect())
}
