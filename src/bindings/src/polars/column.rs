//! A Polars column as a source, in place: any chunks, slices and nulls.

use std::marker::PhantomData;
use std::ops::Range;

use arrow_buffer::bit_util::get_bit;
use arrow_data::ffi::FFI_ArrowArray;
use gpe_core::{Column, Result, Source};

use super::abi::Series;
use super::dtype::{self, Nesting, Scalar};
use crate::element::Element;

/// One chunk of values.
struct ArrowChunk<'a> {
    /// Its positions in the column.
    positions: Range<usize>,
    /// Where it starts in its buffers.
    offset: usize,
    values: &'a [u8],
    validity: Option<&'a [u8]>,
}

/// The values of a column, or of all its lists, one after another.
pub struct Values<'a> {
    scalar: Scalar,
    chunks: Vec<ArrowChunk<'a>>,
    /// Whether the column is one series.
    pub is_flat: bool,
    /// The positions of each series, or `None` for a null list.
    pub series: Vec<Option<Range<usize>>>,
}

/// Buffer `index` of `array`, or nothing if the array is empty or leaves that buffer out.
///
/// # Safety
///
/// The array's format must give that buffer `bits` bits for each element and for `extra` more.
unsafe fn buffer(array: &FFI_ArrowArray, index: usize, bits: usize, extra: usize) -> &[u8] {
    let exists = index < array.num_buffers() && !array.is_empty();
    let pointer = if exists { array.buffer(index) } else { std::ptr::null() };
    if pointer.is_null() {
        return &[];
    }
    let bytes = ((array.offset() + array.len() + extra) * bits).div_ceil(8);
    // SAFETY: the C data interface makes a buffer cover the array's offset and length, and keeps it
    // alive and unchanged until the array is released.
    unsafe { std::slice::from_raw_parts(pointer, bytes) }
}

fn validity(array: &FFI_ArrowArray) -> Option<&[u8]> {
    // SAFETY: in every format that `dtype::of` accepts, a first buffer has a bit for each element.
    let bits = (array.null_count_opt() != Some(0)).then(|| unsafe { buffer(array, 0, 1, 0) });
    bits.filter(|bits| !bits.is_empty())
}

impl<'a> Values<'a> {
    pub fn of(column: &'a Series) -> Result<Self> {
        let (nesting, scalar) = dtype::of(column.field())?;
        let bits = match scalar {
            Scalar::Null | Scalar::Boolean => 1,
            Scalar::Signed(bytes) | Scalar::Unsigned(bytes) | Scalar::Float(bytes) => 8 * bytes,
        };
        let (mut chunks, mut series, mut start) =
            (Vec::with_capacity(column.chunks.len()), vec![], 0);
        for outer in &column.chunks {
            let rows = outer.offset()
                ..outer.offset() + if nesting == Nesting::Flat { 0 } else { outer.len() };
            let offsets = match nesting {
                // SAFETY: a large list has a 64-bit offset for each row, and one for its end.
                Nesting::List => unsafe { buffer(outer, 1, 64, 1) },
                Nesting::Flat | Nesting::Array(_) => &[],
            };
            let border = |row: usize| match nesting {
                // Older Polars cuts the values of a sliced array, and still gives it an offset.
                Nesting::Array(width) if outer.child(0).len() == outer.len() * width => {
                    start + (row - outer.offset()) * width
                }
                Nesting::Array(width) => start + row * width,
                _ => start + i64::read(&offsets[8 * row..]) as usize,
            };
            let valid = validity(outer);
            series.extend(rows.map(|row| {
                valid.is_none_or(|v| get_bit(v, row)).then(|| border(row)..border(row + 1))
            }));
            let array = if nesting == Nesting::Flat { outer } else { outer.child(0) };
            let (positions, offset) = (start..start + array.len(), array.offset());
            // SAFETY: `bits` is the width of this array's scalar. A null array has no such buffer.
            let values = unsafe { buffer(array, 1, bits, 0) };
            start = positions.end;
            chunks.push(ArrowChunk { positions, offset, values, validity: validity(array) });
        }
        if nesting == Nesting::Flat {
            series.push(Some(0..start));
        }
        Ok(Self { scalar, chunks, is_flat: nesting == Nesting::Flat, series })
    }

    /// The parts of `positions` in each chunk, as positions in its buffers.
    #[inline(always)]
    fn parts(
        &self,
        positions: Range<usize>,
    ) -> impl Iterator<Item = (&ArrowChunk<'a>, Range<usize>)> {
        let first = self.chunks.partition_point(|chunk| chunk.positions.end <= positions.start);
        let overlapping = self.chunks[first..]
            .iter()
            .take_while(move |chunk| chunk.positions.start < positions.end);
        overlapping.filter(|chunk| !chunk.positions.is_empty()).map(move |chunk| {
            let Range { start, end } = chunk.positions;
            let inner = |position: usize| chunk.offset + position.clamp(start, end) - start;
            (chunk, inner(positions.start)..inner(positions.end))
        })
    }

    /// Whether `positions` hold a NaN, as distinct from a null.
    pub fn has_nan(&self, positions: Range<usize>) -> bool {
        let Scalar::Float(bytes) = self.scalar else { return false };
        self.parts(positions).any(|(chunk, mut part)| {
            let is_nan = |i: usize| match (bytes, &chunk.values[i * bytes..]) {
                (2, value) => half::f16::read(value).is_nan(),
                (4, value) => f32::read(value).is_nan(),
                (_, value) => f64::read(value).is_nan(),
            };
            part.any(|i| is_nan(i) && chunk.validity.is_none_or(|validity| get_bit(validity, i)))
        })
    }

    /// The source of a column that is one series.
    pub fn flat(&self) -> Box<dyn Source + '_> {
        self.source(&[0], self.len())
    }

    /// The number of its values.
    pub fn len(&self) -> usize {
        self.chunks.last().map_or(0, |chunk| chunk.positions.end)
    }

    /// The source of the series of `length` points that begin at `starts`.
    pub fn source<'b>(&'b self, starts: &'b [usize], length: usize) -> Box<dyn Source + 'b> {
        macro_rules! of {
            ($element:ty) => {
                Box::new(EqualLengthLists::<$element> {
                    values: self,
                    starts,
                    length,
                    element: PhantomData,
                })
            };
        }
        match self.scalar {
            Scalar::Null | Scalar::Boolean | Scalar::Unsigned(1) => of!(u8),
            Scalar::Unsigned(2) => of!(u16),
            Scalar::Unsigned(4) => of!(u32),
            Scalar::Unsigned(8) => of!(u64),
            Scalar::Unsigned(_) => of!(u128),
            Scalar::Signed(1) => of!(i8),
            Scalar::Signed(2) => of!(i16),
            Scalar::Signed(4) => of!(i32),
            Scalar::Signed(8) => of!(i64),
            Scalar::Signed(_) => of!(i128),
            Scalar::Float(2) => of!(half::f16),
            Scalar::Float(4) => of!(f32),
            Scalar::Float(_) => of!(f64),
        }
    }
}

struct EqualLengthLists<'a, E> {
    values: &'a Values<'a>,
    starts: &'a [usize],
    length: usize,
    element: PhantomData<E>,
}

impl<E: Element> Column for EqualLengthLists<'_, E> {
    type Value = E::Value;

    fn shape(&self) -> (usize, usize) {
        (self.starts.len(), self.length)
    }

    #[inline(always)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        mut out: &mut [T],
        missing: T,
        mut convert: impl FnMut(E::Value) -> T,
    ) {
        let start = self.starts[series] + start;
        for (chunk, part) in self.values.parts(start..start + out.len()) {
            let out = out.split_off_mut(..part.len()).unwrap_or_default();
            match self.values.scalar {
                Scalar::Null => out.fill(missing),
                Scalar::Boolean if size_of::<E>() == 1 => {
                    for (out, i) in out.iter_mut().zip(part.clone()) {
                        *out = convert(E::read(&[get_bit(chunk.values, i).into()]));
                    }
                }
                _ => E::map(&chunk.values[part.start * size_of::<E>()..], out, &mut convert),
            }
            if let Some(validity) = chunk.validity {
                for (out, i) in out.iter_mut().zip(part) {
                    *out = if get_bit(validity, i) { *out } else { missing };
                }
            }
        }
    }
}
