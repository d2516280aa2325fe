//! The types that values have in memory, for NumPy and Arrow alike.

use bytemuck::Pod;
use gpe_core::{Exact, Value, ValueType};
use half::f16;

/// A value as it is stored, at any alignment.
pub trait Element: Pod + Sync {
    type Value: Value;

    fn value(self) -> Self::Value;

    /// The element at the start of `bytes`.
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self::Value {
        bytemuck::pod_read_unaligned::<Self>(&bytes[..size_of::<Self>()]).value()
    }

    /// The same, in the other byte order.
    #[inline(always)]
    fn read_swapped(bytes: &[u8]) -> Self::Value {
        let mut element = bytemuck::pod_read_unaligned::<Self>(&bytes[..size_of::<Self>()]);
        bytemuck::bytes_of_mut(&mut element).reverse();
        element.value()
    }

    /// Converts the consecutive elements at the start of `bytes` into `out`.
    #[inline(always)]
    fn map<T>(bytes: &[u8], out: &mut [T], convert: &mut impl FnMut(Self::Value) -> T) {
        for (out, bytes) in out.iter_mut().zip(bytes.chunks_exact(size_of::<Self>())) {
            *out = convert(Self::read(bytes));
        }
    }
}

macro_rules! plain {
    ($($element:ty),*) => {$(
        impl Element for $element {
            type Value = Self;

            #[inline(always)]
            fn value(self) -> Self {
                self
            }
        }
    )*};
}
plain!(i8, i16, i32, i64, i128, u8, u16, u32, u64, u128, f32, f64);

impl Element for f16 {
    type Value = f32;

    #[inline(always)]
    fn value(self) -> f32 {
        self.to_f32_const()
    }
}

/// A NumPy datetime or timedelta, where the least integer is NaT.
#[derive(Clone, Copy)]
pub struct Time(i64);

impl Element for [i64; 1] {
    type Value = Time;

    #[inline(always)]
    fn value(self) -> Time {
        Time(self[0])
    }
}

impl Value for Time {
    const TYPE: ValueType = ValueType::integer(64);

    /// One less than the integer, which turns NaT into the missing key.
    #[inline(always)]
    fn key(self) -> i64 {
        self.0.wrapping_sub(1)
    }

    fn exact(self) -> Exact {
        if self.0 == i64::MIN { Exact::MISSING } else { self.0.exact() }
    }
}
