//! A NumPy array as a source, in place: any strides, alignment and byte order. Time is its last axis.

use std::marker::PhantomData;
use std::ops::Range;
use std::slice::from_raw_parts;

use gpe_core::{Column, Source};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::element::Element;

/// The values, and where some are masked.
pub type Input<'py> = (Bound<'py, PyUntypedArray>, Option<Bound<'py, PyUntypedArray>>);

/// Where the elements of an array are.
///
/// It borrows the bytes of elements alone. Those between the elements of a strided view may belong
/// to an array that is being written, such as `out`.
struct Elements<'a> {
    first: *const u8,
    /// The size and stride of each batch axis.
    batch: Vec<(usize, isize)>,
    /// The series in the batch, and the points in each.
    count: usize,
    length: usize,
    stride: isize,
    /// The bytes of one element.
    size: usize,
    array: PhantomData<&'a [u8]>,
}

// SAFETY: it only reads through its pointer, as a shared slice would.
unsafe impl Sync for Elements<'_> {}

impl<'a> Elements<'a> {
    fn of(array: &'a Bound<PyUntypedArray>) -> PyResult<Self> {
        let mut batch: Vec<_> =
            array.shape().iter().copied().zip(array.strides().iter().copied()).collect();
        let (length, stride) =
            batch.pop().ok_or_else(|| PyTypeError::new_err("x has no time axis"))?;
        // SAFETY: `array` is a live NumPy array, so its struct can be read.
        let first = unsafe { (*array.as_array_ptr()).data }.cast_const().cast();
        let count = batch.iter().map(|&(size, _)| size).product();
        let size = array.dtype().itemsize();
        Ok(Self { first, batch, count, length, stride, size, array: PhantomData })
    }

    /// The address of the first of some `points` of a series. It panics unless they all exist.
    #[inline(always)]
    fn address(&self, mut series: usize, points: &Range<usize>) -> *const u8 {
        assert!(series < self.count && points.start < points.end && points.end <= self.length);
        let mut offset = points.start as isize * self.stride;
        if let Some((&(_, outermost), inner)) = self.batch.split_first() {
            for &(size, stride) in inner.iter().rev() {
                offset += (series % size) as isize * stride;
                series /= size;
            }
            offset += series as isize * outermost;
        }
        self.first.wrapping_offset(offset)
    }

    /// The bytes of each of some `points`.
    #[inline(always)]
    fn each(&self, series: usize, points: Range<usize>) -> impl Iterator<Item = &'a [u8]> {
        let (first, stride, size) = (self.address(series, &points), self.stride, self.size);
        // SAFETY: `address` has checked that these are elements of the array, which lives for 'a.
        // As with NumPy's own functions, other threads must not write to them meanwhile.
        (0..points.len() as isize)
            .map(move |i| unsafe { from_raw_parts(first.offset(i * stride), size) })
    }

    /// The bytes of all these `points`, if nothing lies between them.
    #[inline(always)]
    fn adjacent(&self, series: usize, points: Range<usize>) -> Option<&'a [u8]> {
        let (first, bytes) = (self.address(series, &points), points.len() * self.size);
        // SAFETY: as in `each`, and with this stride every byte belongs to one of the elements.
        (self.stride == self.size as isize).then(|| unsafe { from_raw_parts(first, bytes) })
    }
}

struct Array<'a, E> {
    values: Elements<'a>,
    mask: Option<Elements<'a>>,
    swapped: bool,
    element: PhantomData<E>,
}

impl<E: Element> Column for Array<'_, E> {
    type Value = E::Value;

    fn shape(&self) -> (usize, usize) {
        (self.values.count, self.values.length)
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
        let points = start..start + out.len();
        if let Some(bytes) = self.values.adjacent(series, points.clone()).filter(|_| !self.swapped)
        {
            E::map(bytes, out, &mut convert);
        } else {
            for (out, bytes) in out.iter_mut().zip(self.values.each(series, points.clone())) {
                *out = convert(if self.swapped { E::read_swapped(bytes) } else { E::read(bytes) });
            }
        }
        if let Some(mask) = &self.mask {
            let masked = out.iter_mut().zip(mask.each(series, points)).filter(|own| own.1[0] != 0);
            masked.for_each(|(out, _)| *out = missing);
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
    let (values, mask) = (Elements::of(values)?, mask.as_ref().map(Elements::of).transpose()?);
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
