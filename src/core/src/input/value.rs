//! The order of each type of value, as integers.

use super::MISSING;

/// What the core has to know of a type of values.
#[derive(Clone, Copy, Debug)]
pub struct ValueType {
    /// The width of an integer or a time, whose wide key is its value less a constant.
    pub integer_bits: Option<u32>,
    /// Whether [`Value::has_key`] holds for every value.
    pub is_always_keyed: bool,
    /// For floats: the distance from 1 to the next.
    pub epsilon: f64,
}

impl ValueType {
    /// That of integers with so many `bits`, which all have keys.
    pub const fn integer(bits: u32) -> Self {
        Self { integer_bits: Some(bits), is_always_keyed: true, epsilon: 0.0 }
    }

    const fn float(epsilon: f64) -> Self {
        Self { integer_bits: None, is_always_keyed: true, epsilon }
    }

    /// What holds of the values of both types.
    pub fn or(self, other: Self) -> Self {
        Self {
            integer_bits: self.integer_bits.zip(other.integer_bits).map(|(a, b)| a.max(b)),
            is_always_keyed: self.is_always_keyed && other.is_always_keyed,
            epsilon: self.epsilon.max(other.epsilon),
        }
    }
}

/// A number that is compared in its own type. NaN is missing, and `-0.0` ties with `0.0`.
pub trait Value: Copy {
    /// Its type.
    const TYPE: ValueType;

    /// An integer in the same order, or `i64::MAX` if it is missing. Only if [`Value::has_key`].
    fn key(self) -> i64;

    /// Whether 64 bits, less the mark of a missing value, can express its order.
    #[inline(always)]
    fn has_key(self) -> bool {
        true
    }

    /// An integer in the same order, for every value.
    fn wide_key(self) -> Option<i128> {
        Some(self.key()).filter(|&key| key != MISSING).map(i128::from)
    }

    /// Its size.
    fn exact(self) -> Exact;
}

/// The sum of two floats. It holds any float or 64-bit integer exactly, so it orders a mix of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact {
    /// The nearest float.
    pub high: f64,
    /// What that leaves out.
    pub low: f64,
}

impl Exact {
    /// A missing value.
    pub const MISSING: Self = Self { high: f64::NAN, low: 0.0 };

    /// `self - other`, rounded.
    pub fn minus(self, other: Self) -> f64 {
        (self.high - other.high) + (self.low - other.low)
    }
}

impl Value for Exact {
    const TYPE: ValueType = ValueType { is_always_keyed: false, ..ValueType::float(f64::EPSILON) };

    #[inline(always)]
    fn key(self) -> i64 {
        self.high.key()
    }

    #[inline(always)]
    fn has_key(self) -> bool {
        self.low == 0.0
    }

    fn wide_key(self) -> Option<i128> {
        Some((self.high.wide_key()? << 64) + i128::from(self.low.key()))
    }

    fn exact(self) -> Exact {
        self
    }
}

macro_rules! float {
    ($($float:ty as $bits:ty),*) => {$(
        impl Value for $float {
            const TYPE: ValueType = ValueType::float(<$float>::EPSILON as f64);

            // On the bits alone, so that a processor set to flush subnormals makes no false ties.
            #[inline(always)]
            fn key(self) -> i64 {
                let bits = self.to_bits() as $bits;
                let size = bits & <$bits>::MAX;
                let key = if bits < 0 { -size } else { size };
                if size > <$float>::INFINITY.to_bits() as $bits { MISSING } else { key.into() }
            }

            #[inline(always)]
            fn exact(self) -> Exact {
                Exact { high: self.into(), low: 0.0 }
            }
        }
    )*};
}
float!(f32 as i32, f64 as i64);

macro_rules! short_integer {
    ($($integer:ty),*) => {$(
        impl Value for $integer {
            const TYPE: ValueType = ValueType::integer(Self::BITS);

            #[inline(always)]
            fn key(self) -> i64 {
                self.into()
            }

            #[inline(always)]
            fn exact(self) -> Exact {
                Exact { high: self.into(), low: 0.0 }
            }
        }
    )*};
}
short_integer!(i8, i16, i32, u8, u16, u32);

macro_rules! long_integer {
    ($($integer:ty: $wide:ty, $shift:expr);*) => {$(
        impl Value for $integer {
            const TYPE: ValueType =
                ValueType { is_always_keyed: false, ..ValueType::integer(Self::BITS) };

            #[inline(always)]
            fn key(self) -> i64 {
                (self as i64).wrapping_sub($shift as i64)
            }

            #[inline(always)]
            fn has_key(self) -> bool {
                i64::try_from((self as $wide).wrapping_sub($shift)).is_ok_and(|key| key != MISSING)
            }

            fn wide_key(self) -> Option<i128> {
                Some((self as $wide).wrapping_sub(<$wide>::MIN) as i128 ^ i128::MIN)
            }

            #[inline(always)]
            fn exact(self) -> Exact {
                let high = self as f64;
                let rounded = high.abs() >= (1u64 << 53) as f64;
                let low = if rounded { (self as $wide).wrapping_sub(high as $wide) as i128 } else { 0 };
                Exact { high, low: if rounded { low as f64 } else { 0.0 } }
            }
        }
    )*};
}
// Shifted down, all of `u64` but its largest value has a key.
long_integer!(i64: i128, 0; u64: i128, 1i128 << 63; i128: i128, 0; u128: u128, 0);

#[cfg(test)]
mod tests {
    use super::*;

    fn ascends<T: Value>(values: &[T]) {
        assert!(values.iter().map(|value| value.wide_key().unwrap()).is_sorted_by(|a, b| a < b));
        let keyed = values.iter().filter(|value| value.has_key()).map(|value| value.key());
        assert!(keyed.chain([MISSING]).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn keys_keep_the_order() {
        ascends(&[f64::NEG_INFINITY, -1.0, -5e-324, 0.0, 5e-324, f64::MAX, f64::INFINITY]);
        ascends(&[f32::NEG_INFINITY, -1.0, 0.0, 1e-45, f32::INFINITY]);
        ascends(&[i64::MIN, -1, 0, i64::MAX - 1, i64::MAX]);
        ascends(&[0, i64::MAX as u64, 1 << 63, u64::MAX - 1, u64::MAX]);
        ascends(&[i128::MIN, -1, 1 << 64, i128::MAX]);
        ascends(&[0, 1 << 127, u128::MAX]);
        let big = 1u64 << 60;
        ascends(&[
            0.5.exact(),
            (big - 1).exact(),
            (big as f64).exact(),
            (big + 1).exact(),
            u64::MAX.exact(),
        ]);
        assert_eq!(((-0.0).key(), f64::NAN.key(), (-f32::NAN).key()), (0, MISSING, MISSING));
    }
}
