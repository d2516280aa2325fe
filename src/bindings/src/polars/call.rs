//! What an expression asks of the plugin, and the type of its result.

use std::cell::RefCell;
use std::rc::Rc;

use arrow_schema::ffi::FFI_ArrowSchema;
use gpe_core::{Error, Extent, Field, Kind, Query, Result, Space};
use gpe_pickles::{Arguments, Options, Reduces};

use super::dtype::{self, Nesting};
use super::later::WARN_OF_LISTS;
use super::result::Shape;

pub struct Call {
    pub query: Query,
    pub options: Options,
}

impl Call {
    /// Every group brings the same bytes, so each thread keeps the last that it parsed.
    pub fn parse(kwargs: &[u8], inputs: usize) -> Result<Rc<Self>> {
        type Parsed = (Vec<u8>, usize, Rc<Call>);
        thread_local! {
            static LAST: RefCell<Option<Parsed>> = const { RefCell::new(None) };
        }
        LAST.with_borrow_mut(|last| {
            if let Some((_, _, call)) =
                last.as_ref().filter(|last| last.0 == kwargs && last.1 == inputs)
            {
                return Ok(Rc::clone(call));
            }
            let Arguments { request, options } = gpe_pickles::arguments(kwargs, inputs)?;
            let call = Rc::new(Self { query: request.check()?, options });
            Ok(Rc::clone(&last.insert((kwargs.to_vec(), inputs, call)).2))
        })
    }

    /// Whether it sums up series, in which nulls are skipped and a NaN spreads.
    pub fn is_aggregate(&self) -> bool {
        self.query.request().extent.is_aggregate()
    }

    /// Whether it counts the joint symbols of two columns.
    pub fn is_joint(&self) -> bool {
        matches!(self.query.request().parts[0].space, Space::JointSymbols(_))
    }

    /// The fields of its result, as they are computed.
    pub fn fields(&self) -> Vec<Field> {
        let kind = if self.is_aggregate() { Kind::Long } else { Kind::Integer };
        self.query
            .fields()
            .map(|field| if field.width.is_some() { Field { kind, ..field } } else { field })
            .collect()
    }

    /// What wraps the results, if the inputs suit the call.
    pub fn shape(&self, inputs: &[&FFI_ArrowSchema]) -> Result<Shape<'_>> {
        let Options { reduces, others, is_distance, .. } = self.options;
        let (columns, index_columns) = inputs
            .split_at_checked(1 + others)
            .ok_or(Error::Invalid("a column is missing".into()))?;
        let nestings = columns.iter().map(|column| Ok(dtype::of(column)?.0 == Nesting::Flat));
        let are_flat = nestings.collect::<Result<Vec<_>>>()?;
        self.check_index_columns(index_columns)?;
        let has_one_unit = columns.iter().all(|own| dtype::unit(own) == dtype::unit(columns[0]));
        let refusal = match (reduces, are_flat[0]) {
            _ if are_flat.contains(&false) && !index_columns.is_empty() => {
                "`by`, `at` and `segments` need one value in each row; explode the lists first"
                    .into()
            }
            _ if are_flat.contains(&false) && others > 0 && !is_distance && !self.is_joint() => {
                "`pool` needs one value in each row of each column; explode the lists first".into()
            }
            _ if !has_one_unit && self.query.is_weighted() => {
                "weights of pooled columns need one unit of time, or one scale of decimals; \
                 cast the columns to one type first"
                    .into()
            }
            (_, is_flat) if are_flat.contains(&!is_flat) => {
                "either both columns must hold lists, or neither".into()
            }
            (Some(Reduces::Row), true) => {
                format!(
                    "rowwise=True needs a List or Array column, and {:?} is neither",
                    inputs[0].name().unwrap_or("")
                )
            }
            (_, is_flat) => {
                if let (Some(Reduces::Column), false) = (reduces, is_flat) {
                    WARN_OF_LISTS.queue();
                }
                let fields = if is_distance { vec![Field::FLOAT] } else { self.fields() };
                let (packing, counts) = (&self.options.packing, self.options.counts);
                return Ok(Shape {
                    fields,
                    packing,
                    counts,
                    listed: !is_flat && !self.is_aggregate(),
                });
            }
        };
        Err(Error::Invalid(refusal))
    }

    /// Checks the types of the columns of times and positions.
    fn check_index_columns(&self, index_columns: &[&FFI_ArrowSchema]) -> Result<()> {
        let units = index_columns
            .iter()
            .map(|column| dtype::time_unit(column))
            .collect::<Result<Vec<_>>>()?;
        let (name, compared) = match (&self.query.request().extent, units.first()) {
            (Extent::Timed(timed), Some(&(unit, are_floats))) => {
                timed.check_times(unit, are_floats)?;
                ("at", usize::from(timed.at))
            }
            (Extent::Segments(segments), _) if segments.timed => ("segments", 2),
            _ => return Ok(()),
        };
        let mut kinds =
            index_columns.iter().take(1 + compared).map(|column| dtype::time_kind(column));
        let by = kinds.next().unwrap_or_default();
        match kinds.find(|&kind| kind != by) {
            Some(kind) => {
                Err(Error::Invalid(format!("`{name}` must hold {by}, as `by` does; got {kind}")))
            }
            None => Ok(()),
        }
    }

    pub fn field(&self, inputs: &[&FFI_ArrowSchema]) -> Result<FFI_ArrowSchema> {
        self.shape(inputs)?.schema(inputs[0].name().unwrap_or(""))
    }
}
