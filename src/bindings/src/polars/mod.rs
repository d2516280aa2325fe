//! The Polars plugin: one function, which runs any request on a column.
//!
//! Under `over` and `agg` it is called once for each group, so a call sets up as little as it can.

mod abi;
mod call;
mod column;
mod dtype;
mod execute;
mod interrupt;
mod later;
mod progress;
mod result;

use std::ops::Range;

use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use gpe_core::{IndexColumn, Result};

use self::abi::Series;
use self::call::Call;
use self::column::Values;

fn compute(inputs: &[Series], call: &Call) -> Result<(FFI_ArrowSchema, FFI_ArrowArray)> {
    let fields: Vec<_> = inputs.iter().map(Series::field).collect();
    let shape = call.shape(&fields)?;
    let values = inputs.iter().map(Values::of).collect::<Result<Vec<_>>>()?;
    let (columns, index_columns) = values.split_at(1 + call.options.others);
    let sources: Vec<_> = index_columns.iter().map(Values::flat).collect();
    let index_columns = sources.iter().zip(&fields[columns.len()..]).map(|(source, field)| {
        Ok(IndexColumn { source: &**source, unit: dtype::time_unit(field)?.0 })
    });
    let index_columns = index_columns.collect::<Result<Vec<_>>>()?;
    let results = match columns {
        [left, right] if call.options.is_distance => {
            execute::distances(call, [left, right], &index_columns)?
        }
        [x, y] if !x.is_flat => execute::of_lists(call, [x, y])?,
        [x] if !x.is_flat => execute::of_lists(call, [x])?,
        _ => execute::of_columns(call, columns, &index_columns)?,
    };
    let mut rows = shape.array(results)?;
    if shape.listed {
        rows = result::lists(
            rows,
            &columns[0]
                .series
                .iter()
                .map(|series| series.as_ref().map(Range::len))
                .collect::<Vec<_>>(),
        )?;
    }
    Ok((shape.schema(fields[0].name().unwrap_or(""))?, FFI_ArrowArray::new(&rows)))
}
