//! What a Polars expression hands to the plugin.

use gpe_core::Request;
use serde::Deserialize;

/// The keyword arguments of the plugin. Its inputs are the column, its `others`, and the index
/// columns.
#[derive(Deserialize)]
pub struct Arguments {
    /// What is computed.
    pub request: Request,
    /// How the columns come in, and how the result goes out.
    pub options: Options,
}

/// What only the plugin needs to know.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Options {
    /// For a whole series: what Polars was told that a result stands for.
    pub reduces: Option<Reduces>,
    /// How several fields are returned.
    pub packing: Packing,
    /// The type of returned counts.
    pub counts: CountType,
    /// The further columns, whose counts are added to those of the first, or y of joint symbols.
    pub others: usize,
    /// Whether the result is instead the distance between the counts of the two.
    pub is_distance: bool,
    /// Whether each call has independent draws of its own, since the caller gave no seed.
    pub draws_anew: bool,
}

/// What one result stands for.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reduces {
    /// The whole column, or a group.
    Column,
    /// The list in one row.
    Row,
}

/// How the fields of a result become one column.
#[derive(Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Packing {
    /// There is one.
    #[default]
    Single,
    /// Side by side in an array.
    Array,
    /// In a struct, with these names.
    Struct(Vec<String>),
}

/// The type that counts of 128 bits are returned in.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum CountType {
    #[default]
    Int128,
    Int64,
    Float64,
}
