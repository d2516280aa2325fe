//! The Polars plugin: one function, which runs any request on a column.
//!
//! Under `over` and `agg` it is called once for each group, so a call sets up as little as it can.

mod abi;
mod by;
mod column;
mod dtype;
mod execute;
mod interrupt;
mod result;
mod warning;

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
use self::result::{CountType, Item, Shape};

/// The keyword arguments of the plugin.
#[derive(Deserialize)]
struct Call {
    request: Request,
    by: Option<By>,
    /// For a whole series: what Polars was told that a result stands for.
    reduces: Option<Reduces>,
    /// For a whole series: the block sizes to measure it at, each giving an item of an array.
    #[serde(default)]
    scales: Vec<NonZero<usize>>,
    #[serde(default)]
    counts: CountType,
    /// One block size, for a lone measure. Only a plan that the first release serialised has it.
    scale: Option<NonZero<usize>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Reduces {
    Column,
    Row,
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
        match (self.reduces, nesting == Nesting::Flat) {
            (Some(Reduces::Row), true) => {
                let name = fields[0].name().unwrap_or("");
                return Err(Error::Invalid(format!(
                    "rowwise=True needs a List or Array column, and {name:?} is neither"
                )));
            }
            (Some(Reduces::Column), false) => warning::lists_taken_for_a_constant(),
            _ => {}
        }
        let width = match self.request.measure {
            Some(_) => Some(self.scales.len()).filter(|&scales| scales > 0),
            None => Some(self.request.outcomes()?),
        };
        Ok(Shape { width, listed: nesting != Nesting::Flat && !self.is_whole() })
    }
}

fn field(fields: &[&FFI_ArrowSchema], call: &Call) -> Result<FFI_ArrowSchema> {
    let (shape, name) = (call.shape(fields)?, fields[0].name().unwrap_or(""));
    match (call.request.measure, call.is_whole(), call.counts) {
        (Some(_), ..) | (None, true, CountType::Float64) => shape.field::<f64>(name),
        (None, false, _) | (None, true, CountType::Int64) => shape.field::<i64>(name),
        (None, true, CountType::Int128) => shape.field::<i128>(name),
    }
}

fn compute(inputs: &[Series], call: &Call) -> Result<(FFI_ArrowSchema, FFI_ArrowArray)> {
    let fields: Vec<_> = inputs.iter().map(Series::field).collect();
    let (shape, request) = (call.shape(&fields)?, &call.request);
    let values = Values::of(&inputs[0])?;
    let array = match (&call.by, call.is_whole(), request.measure) {
        (Some(by), ..) => by_time(request, by, &values, &inputs[1..], shape),
        (None, false, Some(_)) => by_position::<f64>(request, &values, shape),
        (None, false, None) => by_position::<i64>(request, &values, shape),
        (None, true, _) => aggregate(call, &values, shape),
    };
    Ok((field(&fields, call)?, FFI_ArrowArray::new(&array?)))
}

fn by_position<T: Item>(request: &Request, values: &Values, shape: Shape) -> Result<ArrayData> {
    let items =
        execute::each::<T>(request, (values, NonZero::<usize>::MIN), shape.width.unwrap_or(1))?;
    let validity = shape.validity(&items);
    let rows = shape.array(items, validity)?;
    if !shape.listed {
        return Ok(rows);
    }
    result::lists(
        rows,
        &values.series.iter().map(|series| series.as_ref().map(Range::len)).collect::<Vec<_>>(),
    )
}

/// One row for each series. Nulls are skipped, but a NaN spreads: to a NaN, or to a null profile.
fn aggregate(call: &Call, values: &Values, shape: Shape) -> Result<ArrayData> {
    let has_nan = BooleanBuffer::collect_bool(values.series.len(), |row| {
        values.series[row].clone().is_some_and(|series| values.has_nan(series))
    });
    let (request, unscaled) = (&call.request, NonZero::<usize>::MIN);
    if request.measure.is_none() {
        let counts = execute::each(request, (values, unscaled), request.outcomes()?)?;
        let validity = &shape.validity(&counts) & &!&has_nan;
        return call.counts.array(shape, counts, validity);
    }
    let at_scale = |&scale: &NonZero<usize>| -> Result<_> {
        let mut measures = execute::each(request, (values, scale), 1)?;
        let validity = &Shape { width: None, ..shape }.validity(&measures) | &has_nan;
        has_nan.set_indices().for_each(|row| measures[row] = f64::NAN);
        Ok((measures, validity))
    };
    if call.scales.is_empty() {
        let (measures, validity) = at_scale(&call.scale.unwrap_or(unscaled))?;
        return shape.array(measures, validity);
    }
    result::side_by_side(&call.scales.iter().map(at_scale).collect::<Result<Vec<_>>>()?)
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
