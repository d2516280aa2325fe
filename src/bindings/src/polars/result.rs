//! Results as Arrow arrays, without a copy.

use arrow_buffer::{BooleanBuffer, BooleanBufferBuilder, Buffer, NullBuffer};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::ffi::{FFI_ArrowSchema, Flags};
use arrow_schema::{ArrowError, DataType};
use gpe_core::{Error, Field, Kind, Result};
use gpe_pickles::{CountType, Packing};

/// What a call has computed.
pub struct Results {
    /// Of each field.
    pub words: Vec<Vec<u64>>,
    /// The rows of series with a NaN. Their measures are NaN, and their counts null.
    pub spoilt: Vec<usize>,
}

/// What wraps the fields.
pub struct Shape<'a> {
    pub fields: Vec<Field>,
    pub packing: &'a Packing,
    pub counts: CountType,
    /// Whether each row holds a list of results.
    pub listed: bool,
}

fn arrow<T>(result: Result<T, ArrowError>) -> Result<T> {
    result.map_err(|error| Error::Invalid(error.to_string()))
}

fn node(format: &str, children: Vec<FFI_ArrowSchema>, name: &str) -> Result<FFI_ArrowSchema> {
    arrow(
        FFI_ArrowSchema::try_new(format, children, None)
            .and_then(|f| f.with_name(name)?.with_flags(Flags::NULLABLE)),
    )
}

impl Shape<'_> {
    pub fn schema(&self, name: &str) -> Result<FFI_ArrowSchema> {
        let of_field = |field: Field, name: &str| {
            let format = match (field.kind, self.counts) {
                (Kind::Float, _) | (Kind::Long, CountType::Float64) => "g",
                (Kind::Integer, _) | (Kind::Long, CountType::Int64) => "l",
                (Kind::Long, CountType::Int128) => "_pli128",
            };
            match field.width {
                Some(width) => {
                    node(&format!("+w:{width}"), vec![node(format, vec![], "item")?], name)
                }
                None => node(format, vec![], name),
            }
        };
        let own = if self.listed { "item" } else { name };
        let rows = match self.packing {
            Packing::Single => of_field(self.fields[0], own),
            Packing::Array => {
                of_field(Field { width: Some(self.fields.len()), ..Field::FLOAT }, own)
            }
            Packing::Struct(names) => {
                let children =
                    self.fields.iter().zip(names).map(|(&field, name)| of_field(field, name));
                node("+s", children.collect::<Result<_>>()?, own)
            }
        }?;
        if self.listed { node("+L", vec![rows], name) } else { Ok(rows) }
    }

    /// One row for each window.
    pub fn array(&self, Results { words, spoilt }: Results) -> Result<ArrayData> {
        let mut columns = words
            .into_iter()
            .zip(&self.fields)
            .map(|(words, &field)| self.column(words, field, &spoilt));
        match self.packing {
            Packing::Single => {
                columns.next().unwrap_or(Err(Error::Invalid("nothing was computed".into())))
            }
            Packing::Array => side_by_side(&columns.collect::<Result<Vec<_>>>()?),
            Packing::Struct(names) => {
                let columns = columns.collect::<Result<Vec<_>>>()?;
                let fields = names.iter().zip(&columns).map(|(name, column)| {
                    arrow_schema::Field::new(name, column.data_type().clone(), true)
                });
                arrow(
                    ArrayData::builder(DataType::Struct(fields.collect()))
                        .len(columns[0].len())
                        .child_data(columns)
                        .build(),
                )
            }
        }
    }

    fn column(&self, mut words: Vec<u64>, field: Field, spoilt: &[usize]) -> Result<ArrayData> {
        let mut valid = match (field.kind, field.width) {
            (Kind::Float, _) => validity(&words, |word| !f64::from_bits(word).is_nan()),
            (_, None) => validity(&words, |word| word != field.void()),
            (_, Some(_)) => words
                .chunks(field.words())
                .map(|row| row[row.len() - 1] != field.void() && row.iter().any(|&word| word != 0))
                .collect(),
        };
        if !spoilt.is_empty() {
            let mut bits = BooleanBufferBuilder::new(valid.len());
            bits.append_buffer(&valid);
            for &row in spoilt {
                bits.set_bit(row, field.kind == Kind::Float);
                words[row * field.words()..][..field.words()].fill(field.void());
            }
            valid = bits.finish();
        }
        let (items, longs) = (
            valid.len() * field.width.unwrap_or(1),
            words.as_chunks().0.iter().copied().map(Kind::long),
        );
        let narrow = |count: i128| {
            let message = || {
                format!(
                    "the count {count} does not fit dtype=pl.Int64; use pl.Int128 or pl.Float64"
                )
            };
            i64::try_from(count).map_err(|_| Error::Invalid(message()))
        };
        let (layout, buffer) = match (field.kind, self.counts) {
            (Kind::Float, _) => (DataType::Float64, Buffer::from_vec(words)),
            (Kind::Integer, _) => (DataType::Int64, Buffer::from_vec(words)),
            // Polars' own Int128 has no Arrow type, and this one has its layout.
            (Kind::Long, CountType::Int128) => {
                (DataType::Decimal128(38, 0), Buffer::from_vec(longs.collect()))
            }
            (Kind::Long, CountType::Int64) => {
                (DataType::Int64, Buffer::from_vec(longs.map(narrow).collect::<Result<_>>()?))
            }
            (Kind::Long, CountType::Float64) => {
                (DataType::Float64, Buffer::from_vec(longs.map(|count| count as f64).collect()))
            }
        };
        let values = ArrayData::builder(layout).len(items).add_buffer(buffer);
        let rows = match field.width {
            None => values,
            Some(width) => arrays(arrow(values.build())?, width),
        };
        arrow(rows.nulls(Some(NullBuffer::new(valid))).build())
    }
}

fn validity(words: &[u64], is_valid: impl Fn(u64) -> bool) -> BooleanBuffer {
    let bits = |words: &[u64]| {
        words.iter().rev().fold(0, |bits, &word| bits << 1 | u64::from(is_valid(word)))
    };
    // Nearly all are valid, and that test vectorises.
    let full = |words: &[u64]| words.iter().fold(true, |all, &word| all & is_valid(word));
    BooleanBuffer::new(
        words
            .chunks(64)
            .map(|words| if full(words) { u64::MAX } else { bits(words).to_le() })
            .collect(),
        0,
        words.len(),
    )
}

fn arrays(items: ArrayData, width: usize) -> ArrayDataBuilder {
    let kind = DataType::new_fixed_size_list(items.data_type().clone(), width as i32, true);
    ArrayData::builder(kind).len(items.len() / width).add_child_data(items)
}

/// Sets equally long columns of floats side by side in arrays.
fn side_by_side(columns: &[ArrayData]) -> Result<ArrayData> {
    let (width, items) = (columns.len(), columns.len() * columns[0].len());
    let words: Vec<u64> = (0..items).map(|i| columns[i % width].buffer(0)[i / width]).collect();
    let valid = BooleanBuffer::collect_bool(items, |i| columns[i % width].is_valid(i / width));
    let values =
        ArrayData::builder(DataType::Float64).len(items).add_buffer(Buffer::from_vec(words));
    arrow(arrays(arrow(values.nulls(Some(NullBuffer::new(valid))).build())?, width).build())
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
