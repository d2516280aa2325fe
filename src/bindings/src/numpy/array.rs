//! A NumPy array as a source, in place: any strides, alignment and byte order. Time is its last axis.

use std::marker::PhantomData;

use gpe_core::{Column, Source};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::element::Element;

/// The values, and where some are masked.
pub type Input<'py> = (Bound<'py, PyUntypedArray>, Option<Bound<'py, PyUntypedArray>>);

/// The memory of an array.
struct Layout<'a> {
    bytes: &'a [u8],
    /// Where its first element is in `bytes`.
    first: isize,
    /// The size and stride of each batch axis.
    batch: Vec<(usize, isize)>,
    length: usize,
    stride: isize,
}

impl<'a> Layout<'a> {
    fn of(array: &'a Bound<PyUntypedArray>) -> PyResult<Self> {
        let mut batch: Vec<_> =
            array.shape().iter().copied().zip(array.strides().iter().copied()).collect();
        let reaches = || batch.iter().map(|&(size, stride)| (size as isize - 1) * stride);
        let (back, forth): (isize, isize) =
            (reaches().map(|r| r.min(0)).sum(), reaches().map(|r| r.max(0)).sum());
        let bytes = if array.is_empty() {
            &[]
        } else {
            let extent = (forth - back) as usize + array.dtype().itemsize();
            // SAFETY: NumPy keeps all elements of an array in one allocation, and these are the
            // bytes from its lowest element to its highest. `array` keeps that allocation alive
            // for 'a. As with NumPy's own functions, other threads must not write to it meanwhile.
            unsafe {
                std::slice::from_raw_parts((*array.as_array_ptr()).data.offset(back).cast(), extent)
            }
        };
        let (length, stride) =
            batch.pop().ok_or_else(|| PyTypeError::new_err("x has no time axis"))?;
        Ok(Self { bytes, first: -back, batch, length, stride })
    }

    /// The offset of one point.
    #[inline(always)]
    fn offset(&self, mut series: usize, position: usize) -> isize {
        let mut offset = self.first + position as isize * self.stride;
        if let Some((&(_, outermost), inner)) = self.batch.split_first() {
            for &(size, stride) in inner.iter().rev() {
                (series, offset) = (series / size, offset + (series % size) as isize * stride);
            }
            offset += series as isize * outermost;
        }
        offset
    }

    /// The bytes from each point on, starting at `position`.
    #[inline(always)]
    fn points(&self, series: usize, position: usize) -> impl Fn(usize) -> &'a [u8] {
        let (bytes, offset, stride) = (self.bytes, self.offset(series, position), self.stride);
        move |i| &bytes[(offset + i as isize * stride) as usize..]
    }
}

struct Array<'a, E> {
    values: Layout<'a>,
    mask: Option<Layout<'a>>,
    swapped: bool,
    element: PhantomData<E>,
}

impl<E: Element> Column for Array<'_, E> {
    type Value = E::Value;

    fn shape(&self) -> (usize, usize) {
        (self.values.batch.iter().map(|&(size, _)| size).product(), self.values.length)
    }

    #[inline(always)]
    fn map<T: Copy>(
        &self,
        series: usize,
        start: usize,
        out: &mut [T],
        missing: T,
        mut convert: impl FnMut(E::Value) -> T,
    ) {
        if out.is_empty() {
            return;
        }
        let point = self.values.points(series, start);
        if !self.swapped && self.values.stride == size_of::<E>() as isize {
            E::map(point(0), out, &mut convert);
        } else {
            for (i, out) in out.iter_mut().enumerate() {
                *out = convert(if self.swapped {
                    E::read_swapped(point(i))
                } else {
                    E::read(point(i))
                });
            }
        }
        if let Some(mask) = &self.mask {
            let masked = mask.points(series, start);
            out.iter_mut()
                .enumerate()
                .filter(|(i, _)| masked(*i)[0] != 0)
                .for_each(|(_, out)| *out = missing);
        }
    }
}

/// The source that reads `input`.
pub fn source<'a>((values, mask): &'a Input) -> PyResult<Box<dyn Source + 'a>> {
    if mask
        .as_ref()
        .is_some_and(|mask| mask.shape() != values.shape() || mask.dtype().kind() != b'b')
    {
        return Err(PyTypeError::new_err(
            "the mask must be boolean and have the shape of the values",
        ));
    }
    let dtype = values.dtype();
    let swapped = dtype.is_native_byteorder() == Some(false);
    let (values, mask) = (Layout::of(values)?, mask.as_ref().map(Layout::of).transpose()?);
    macro_rules! of {
        ($element:ty) => {
            Box::new(Array::<$element> { values, mask, swapped, element: PhantomData })
        };
    }
    Ok(match (dtype.kind(), dtype.itemsize()) {
        (b'b' | b'u', 1) => of!(u8),
        (b'u', 2) => of!(u16),
        (b'u', 4) => of!(u32),
        (b'u', 8) => of!(u64),
        (b'i', 1) => of!(i8),
        (b'i', 2) => of!(i16),
        (b'i', 4) => of!(i32),
        (b'i', 8) => of!(i64),
        // The package's own form of integers above 64 bits.
        (b'V', 16) => of!(i128),
        (b'f', 2) => of!(half::f16),
        (b'f', 4) => of!(f32),
        (b'f', 8) => of!(f64),
        (b'm' | b'M', 8) => of!([i64; 1]),
        _ => return Err(PyTypeError::new_err(format!("cannot read values of type {dtype}"))),
    })
}
