//! Results as Arrow arrays, without a copy.

use arrow_buffer::{ArrowNativeType, BooleanBuffer, Buffer, NullBuffer};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::ffi::{FFI_ArrowSchema, Flags};
use arrow_schema::{ArrowError, DataType};
use gpe_core::{Error, Plan, Result};
use gpe_exec::Context;
use serde::Deserialize;

/// The number in a result: a measure, or a count.
pub trait Item: ArrowNativeType {
    const FORMAT: &str;
    /// An Arrow type of this layout. Polars' own Int128 has none.
    const LAYOUT: DataType;
    const VOID: Self;
    fn compute(plan: &Plan, context: Context, out: &mut [Self]) -> Result<()>;
    /// Whether one window's items hold a result.
    fn is_valid(items: &[Self]) -> bool;
}

impl Item for f64 {
    const FORMAT: &str = "g";
    const LAYOUT: DataType = DataType::Float64;
    const VOID: Self = f64::NAN;

    fn compute(plan: &Plan, context: Context, out: &mut [Self]) -> Result<()> {
        plan.measure(context, out)
    }

    #[inline(always)]
    fn is_valid(items: &[Self]) -> bool {
        !items[0].is_nan()
    }
}

macro_rules! count {
    ($($count:ty: $format:literal, $layout:expr;)*) => {$(
        impl Item for $count {
            const FORMAT: &str = $format;
            const LAYOUT: DataType = $layout;
            const VOID: Self = -1;

            fn compute(plan: &Plan, context: Context, out: &mut [Self]) -> Result<()> {
                plan.counts(context, out)
            }

            fn is_valid(items: &[Self]) -> bool {
                items.iter().any(|&count| count > 0)
            }
        }
    )*};
}
count! {
    i64: "l", DataType::Int64;
    i128: "_pli128", DataType::Decimal128(38, 0);
}

/// The type that the counts of a whole series are returned in.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CountType {
    #[default]
    Int128,
    Int64,
    Float64,
}

impl CountType {
    /// One row for each profile in `counts`.
    pub fn array(self, shape: Shape, counts: Vec<i128>, valid: BooleanBuffer) -> Result<ArrayData> {
        let narrow = |&count: &i128| {
            i64::try_from(count).map_err(|_| {
                Error::Invalid(format!(
                    "the count {count} does not fit dtype=pl.Int64; use pl.Int128 or pl.Float64"
                ))
            })
        };
        match self {
            Self::Int128 => shape.array(counts, valid),
            Self::Int64 => shape.array(counts.iter().map(narrow).collect::<Result<_>>()?, valid),
            Self::Float64 => shape.array(counts.iter().map(|&count| count as f64).collect(), valid),
        }
    }
}

/// What wraps the items.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The items in a row's array, or `None` for a lone measure.
    pub width: Option<usize>,
    /// Whether each row holds a list of results.
    pub listed: bool,
}

fn arrow<T>(result: Result<T, ArrowError>) -> Result<T> {
    result.map_err(|error| Error::Invalid(error.to_string()))
}

impl Shape {
    pub fn field<T: Item>(self, name: &str) -> Result<FFI_ArrowSchema> {
        let field = |format: &str, children, name: &str| {
            arrow(
                FFI_ArrowSchema::try_new(format, children, None)
                    .and_then(|f| f.with_name(name)?.with_flags(Flags::NULLABLE)),
            )
        };
        let wrappers =
            [self.width.map(|width| format!("+w:{width}")), self.listed.then(|| "+L".into())];
        let (mut format, mut children) = (T::FORMAT.to_owned(), vec![]);
        for wrapper in wrappers.into_iter().flatten() {
            (children, format) = (vec![field(&format, children, "item")?], wrapper);
        }
        field(&format, children, name)
    }

    /// Which windows of `items` hold a result.
    pub fn validity<T: Item>(self, items: &[T]) -> BooleanBuffer {
        match self.width {
            Some(width) => items.chunks(width).map(T::is_valid).collect(),
            None => {
                let word = |items: &[T]| {
                    items
                        .chunks(1)
                        .rev()
                        .fold(0, |word, item| word << 1 | u64::from(T::is_valid(item)))
                };
                // Nearly every word is full, and that test vectorises.
                let full = |items: &[T]| {
                    items.chunks_exact(1).fold(true, |all, item| all & T::is_valid(item))
                };
                let words = items
                    .chunks(64)
                    .map(|items| if full(items) { u64::MAX } else { word(items).to_le() });
                BooleanBuffer::new(words.collect(), 0, items.len())
            }
        }
    }

    /// One row for each window.
    pub fn array<T: Item>(self, items: Vec<T>, validity: BooleanBuffer) -> Result<ArrayData> {
        let values =
            ArrayData::builder(T::LAYOUT).len(items.len()).add_buffer(Buffer::from_vec(items));
        let rows = match self.width {
            None => values,
            Some(width) => arrays(arrow(values.build())?, width),
        };
        arrow(rows.nulls(Some(NullBuffer::new(validity))).build())
    }
}

fn arrays(items: ArrayData, width: usize) -> ArrayDataBuilder {
    let kind = DataType::new_fixed_size_list(items.data_type().clone(), width as i32, true);
    ArrayData::builder(kind).len(items.len() / width).add_child_data(items)
}

/// Sets equally long columns of measures, each with its validity, side by side in arrays.
pub fn side_by_side(columns: &[(Vec<f64>, BooleanBuffer)]) -> Result<ArrayData> {
    let (width, rows) = (columns.len(), columns[0].0.len());
    let items = (0..rows * width).map(|i| columns[i % width].0[i / width]).collect();
    let valid =
        BooleanBuffer::collect_bool(rows * width, |i| columns[i % width].1.value(i / width));
    arrow(arrays(Shape { width: None, listed: false }.array(items, valid)?, width).build())
}

/// Cuts `rows` into lists of these lengths, or null lists.
pub fn lists(rows: ArrayData, lengths: &[Option<usize>]) -> Result<ArrayData> {
    let ends = lengths.iter().scan(0, |end, length| {
        *end += length.unwrap_or(0) as i64;
        Some(*end)
    });
    let lists = ArrayData::builder(DataType::new_large_list(rows.data_type().clone(), true))
        .len(lengths.len())
        .add_buffer([0].into_iter().chain(ends).collect())
        .nulls(Some(lengths.iter().map(Option::is_some).collect()));
    arrow(lists.add_child_data(rows).build())
}
