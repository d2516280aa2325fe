//! The column types that can be read, from their Arrow format strings.

use arrow_schema::ffi::FFI_ArrowSchema;
use gpe_core::{Error, Result};

/// How a value is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Null,
    Boolean,
    /// With this many bytes.
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

/// How a column holds its series.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    /// It is one series.
    Flat,
    /// Each row is a series.
    List,
    /// Each row is a series of this length.
    Array(usize),
}

pub fn of(field: &FFI_ArrowSchema) -> Result<(Nesting, Scalar)> {
    let format = field.format();
    let width = format.strip_prefix("+w:").and_then(|width| width.parse().ok());
    let nesting =
        width.map_or(if format == "+L" { Nesting::List } else { Nesting::Flat }, Nesting::Array);
    let inner = if nesting == Nesting::Flat { field } else { field.child(0) };
    let refuse = |what: &str, advice: &str| {
        Err(Error::Invalid(format!(
            "column {:?} holds {what}; {advice}",
            field.name().unwrap_or("")
        )))
    };
    if inner.dictionary().is_some() {
        return refuse(
            "categories",
            "cast it to numbers in the order that you mean, as with `.to_physical()`",
        );
    }
    let scalar = match inner.format() {
        "n" => Scalar::Null,
        "b" => Scalar::Boolean,
        "c" => Scalar::Signed(1),
        "s" => Scalar::Signed(2),
        "i" | "tdD" => Scalar::Signed(4),
        "l" | "ttn" => Scalar::Signed(8),
        time if time.starts_with("ts") || time.starts_with("tD") => Scalar::Signed(8),
        "_pli128" => Scalar::Signed(16),
        decimal if decimal.starts_with("d:") && decimal.matches(',').count() == 1 => {
            Scalar::Signed(16)
        }
        "C" => Scalar::Unsigned(1),
        "S" => Scalar::Unsigned(2),
        "I" => Scalar::Unsigned(4),
        "L" => Scalar::Unsigned(8),
        "_plu128" => Scalar::Unsigned(16),
        "e" => Scalar::Float(2),
        "f" => Scalar::Float(4),
        "g" => Scalar::Float(8),
        "u" | "U" | "vu" => {
            return refuse("strings", "cast it to numbers first, as with `.cast(pl.Float64)`");
        }
        _ => {
            return refuse(
                "values with no order",
                "it must be numeric or temporal, or a List or Array of such",
            );
        }
    };
    Ok((nesting, scalar))
}

/// The nanoseconds in one unit of a column of times or positions, or `None` if it holds plain
/// numbers, and whether those are floats.
pub fn time_unit(field: &FFI_ArrowSchema) -> Result<(Option<u64>, bool)> {
    match field.format().split(':').next().filter(|_| field.dictionary().is_none()) {
        Some("c" | "s" | "i" | "l" | "C" | "S" | "I" | "L") => Ok((None, false)),
        Some("e" | "f" | "g") => Ok((None, true)),
        Some("tdD") => Ok((Some(86_400_000_000_000), false)),
        Some("tsm" | "tDm") => Ok((Some(1_000_000), false)),
        Some("tsu" | "tDu") => Ok((Some(1_000), false)),
        Some("tsn" | "tDn" | "ttn") => Ok((Some(1), false)),
        _ => Err(Error::Invalid(format!(
            "`by` and `at` must hold times, integers or floats, and {:?} does not; cast it first",
            field.name().unwrap_or("")
        ))),
    }
}

/// What such a column holds. Only those of one kind can be compared.
pub fn time_kind(field: &FFI_ArrowSchema) -> &'static str {
    match field.format().as_bytes() {
        [b't', b's', _, b':', _, ..] => "datetimes with a time zone",
        [b't', b's' | b'd', ..] => "datetimes",
        [b't', ..] => "durations",
        _ => "numbers",
    }
}

/// What the stored integer 1 of a column stands for: a unit of time, or the places of a decimal.
pub fn unit(field: &FFI_ArrowSchema) -> &str {
    let format = field.format();
    match format.as_bytes() {
        [b'd', b':', ..] => format.rsplit(',').next().filter(|&places| places != "0").unwrap_or(""),
        [b't', _, _, ..] => &format[2..3],
        _ => "",
    }
}
