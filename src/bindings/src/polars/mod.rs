//! The Polars plugin: one function, which runs any request on a column.
//!
//! Under `over` and `agg` it is called once for each group, so a call sets up as little as it can.

mod abi;
mod by;
mod column;
mod dtype;
mod execute;
mod result;

use std::cell::RefCell;
use std::num::NonZero;
use std::ops::Range;
use std::rc::Rc;

use arrow_buffer::BooleanBuffer;
use arrow_data::ArrayData;
use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use gpe_core::{Error, Extent, Request, Result};
use serde::Deserialize;

use self::abi::Series;
use self::by::{By, Reordered};
use self::column::Values;
use self::dtype::Nesting;
use self::result::{Item, Shape};

/// The keyword arguments of the plugin.
#[derive(Deserialize)]
struct Call {
    request: Request,
    by: Option<By>,
    /// For a whole series: the points in each coarse-grained mean.
    scale: NonZero<usize>,
}

impl Call {
    /// Every group brings the same bytes, so each thread keeps the last that it parsed.
    fn parse(kwargs: &[u8]) -> Result<Rc<Self>> {
        thread_local! {
            static LAST: RefCell<Option<(Vec<u8>, Rc<Call>)>> = const { RefCell::new(None) };
        }
        LAST.with_borrow_mut(|last| match last {
            Some((bytes, call)) if bytes == kwargs => Ok(Rc::clone(call)),
            _ => {
                Ok(Rc::clone(&last.insert((kwargs.to_vec(), Rc::new(crate::unpickle(kwargs)?))).1))
            }
        })
    }

    fn is_whole(&self) -> bool {
        matches!(self.request.extent, Extent::Whole { .. })
    }

    /// What wraps the results, if the inputs suit the call.
    fn shape(&self, fields: &[&FFI_ArrowSchema]) -> Result<Shape> {
        let (nesting, _) = dtype::of(fields[0])?;
        if let Some(by) = &self.by {
            by.unit(fields[1])?;
            if nesting != Nesting::Flat {
                return Err(Error::Invalid(
                    "rolling_by needs one value in each row; explode the lists first".into(),
                ));
            }
        }
        let width = self.request.measure.is_none().then(|| self.request.outcomes()).transpose()?;
        Ok(Shape { width, listed: nesting != Nesting::Flat && !self.is_whole() })
    }
}

/// Calls a function with the item type of a call's results.
macro_rules! with_item {
    ($call:expr, $($function:ident).+ ($($argument:expr),*)) => {
        match ($call.request.measure, $call.is_whole()) {
            (Some(_), _) => $($function).+::<f64>($($argument),*),
            (None, true) => $($function).+::<i128>($($argument),*),
            (None, false) => $($function).+::<i64>($($argument),*),
        }
    };
}

fn field(fields: &[&FFI_ArrowSchema], call: &Call) -> Result<FFI_ArrowSchema> {
    let shape = call.shape(fields)?;
    with_item!(call, shape.field(fields[0].name().unwrap_or("")))
}

fn compute(inputs: &[Series], call: &Call) -> Result<(FFI_ArrowSchema, FFI_ArrowArray)> {
    let fields: Vec<_> = inputs.iter().map(Series::field).collect();
    let shape = call.shape(&fields)?;
    let values = Values::of(&inputs[0])?;
    let array = match &call.by {
        Some(by) => by_time(&call.request, by, &values, &inputs[1..], shape),
        None => with_item!(call, by_position(call, &values, shape)),
    };
    Ok((field(&fields, call)?, FFI_ArrowArray::new(&array?)))
}

fn by_position<T: Item>(call: &Call, values: &Values, shape: Shape) -> Result<ArrayData> {
    let mut items =
        execute::each::<T>(&call.request, (values, call.scale), shape.width.unwrap_or(1))?;
    let mut validity = shape.validity(&items);
    if call.is_whole() {
        // Nulls were skipped, but a NaN spreads: to a NaN measure, or to a null profile.
        let has_nan =
            |row: usize| values.series[row].clone().is_some_and(|series| values.has_nan(series));
        validity =
            BooleanBuffer::collect_bool(validity.len(), |row| match (has_nan(row), shape.width) {
                (true, None) => {
                    items[row] = T::VOID;
                    true
                }
                (spoilt, _) => !spoilt && validity.value(row),
            });
    }
    let rows = shape.array(items, validity)?;
    if !shape.listed {
        return Ok(rows);
    }
    result::lists(
        rows,
        &values.series.iter().map(|series| series.as_ref().map(Range::len)).collect::<Vec<_>>(),
    )
}

fn by_time(
    request: &Request,
    by: &By,
    values: &Values,
    times: &[Series],
    shape: Shape,
) -> Result<ArrayData> {
    let length = values.series[0].as_ref().map_or(0, Range::len);
    let timeline = by.timeline(times, length)?;
    let mut request = request.clone();
    if let Extent::Ranges { ranges, .. } = &mut request.extent {
        *ranges = timeline.windows;
    }
    let source = values.source(&[0], length);
    let items = if timeline.rows.iter().copied().eq(0..length) {
        execute::one(&request, &*source)?
    } else {
        let in_time_order = execute::one(&request, &Reordered::new(&*source, &timeline.rows))?;
        let mut items = vec![f64::NAN; length];
        timeline.rows.iter().zip(in_time_order).for_each(|(&row, value)| items[row] = value);
        items
    };
    let validity = shape.validity(&items);
    shape.array(items, validity)
}
