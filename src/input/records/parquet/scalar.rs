//! The text of a value, which is both what is searched and what is printed.

use std::borrow::Cow;

use chrono::{DateTime, NaiveTime};
use num_bigint::BigInt;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::schema::types::Type;

use super::column::Values;

const NANOS_PER_SECOND: i64 = 1_000_000_000;
const SECONDS_PER_DAY: i64 = 86_400;
/// The Julian day of 1 January 1970. Spark's and Impala's timestamps count from day 0.
const JULIAN_EPOCH: i64 = 2_440_588;
/// No engine has decimals of more than 76 digits, which take 32 bytes. A longer one is shown as its bytes.
const LONGEST_DECIMAL: usize = 64;

/// What the values of a column stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A number or a truth value, as it is stored.
    Plain,
    Unsigned,
    Text,
    Binary,
    Decimal {
        scale: usize,
    },
    HalfFloat,
    Uuid,
    Date,
    /// A time of day, in units of which a second has `per_second`.
    Time {
        per_second: i64,
    },
    Timestamp {
        per_second: i64,
        is_utc: bool,
    },
}

/// A value's text, and whether JSON writes it as a string.
pub(super) struct Scalar<'a> {
    pub text: Cow<'a, [u8]>,
    pub is_string: bool,
}

impl Meaning {
    /// Older files have only a converted type, and newer types only a logical one.
    pub(super) fn of(column: &Type) -> Self {
        use ConvertedType::*;
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => NANOS_PER_SECOND,
        };
        let info = column.get_basic_info();
        match (info.logical_type_ref(), info.converted_type()) {
            (Some(LogicalType::Timestamp(it)), _) => {
                Self::Timestamp { per_second: per_second(&it.unit), is_utc: it.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Time(it)), _) => Self::Time { per_second: per_second(&it.unit) },
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::HalfFloat,
            (_, UTF8 | ENUM | JSON) => Self::Text,
            (_, DECIMAL) => Self::Decimal { scale: column.get_scale().clamp(0, 255) as usize },
            (_, DATE) => Self::Date,
            (_, TIME_MILLIS) => Self::Time { per_second: 1_000 },
            (_, TIME_MICROS) => Self::Time { per_second: 1_000_000 },
            (_, TIMESTAMP_MILLIS) => Self::Timestamp { per_second: 1_000, is_utc: true },
            (_, TIMESTAMP_MICROS) => Self::Timestamp { per_second: 1_000_000, is_utc: true },
            (_, UINT_8 | UINT_16 | UINT_32 | UINT_64) => Self::Unsigned,
            _ if column.get_physical_type() == Physical::BYTE_ARRAY => Self::Binary,
            _ => Self::Plain,
        }
    }

    #[inline]
    pub(super) fn scalar(self, values: &Values, index: usize) -> Scalar<'_> {
        match values {
            Values::Bytes(values) if self == Self::Text => {
                Scalar { text: values[index].data().into(), is_string: true }
            }
            Values::Bytes(values) => self.of_bytes(values[index].data()),
            Values::Fixed(values) => self.of_bytes(values[index].data()),
            Values::Bool(values) => bare(values[index]),
            Values::Int32(values) if self == Self::Unsigned => bare(values[index].cast_unsigned()),
            Values::Int32(values) => self.of_integer(values[index].into()),
            Values::Int64(values) => self.of_integer(values[index]),
            Values::Int96(values) => {
                let parts = values[index].data();
                let nanos = (u64::from(parts[1]) << 32 | u64::from(parts[0])).cast_signed();
                let days = i64::from(parts[2].cast_signed()) - JULIAN_EPOCH;
                let seconds = days * SECONDS_PER_DAY + nanos.div_euclid(NANOS_PER_SECOND);
                timestamp(seconds, nanos.rem_euclid(NANOS_PER_SECOND) as u32, false)
                    .unwrap_or_else(|| bare(seconds))
            }
            Values::Float(values) => float(values[index]),
            Values::Double(values) => float(values[index]),
        }
    }

    /// A date or a time that no calendar has is given as its number.
    fn of_integer(self, number: i64) -> Scalar<'static> {
        let split = |per_second: i64| {
            (
                number.div_euclid(per_second),
                (number.rem_euclid(per_second) * (NANOS_PER_SECOND / per_second)) as u32,
            )
        };
        let scalar = match self {
            Self::Unsigned => Some(bare(number.cast_unsigned())),
            Self::Decimal { scale } => Some(decimal(&number.to_string(), scale)),
            Self::Date => DateTime::from_timestamp(number.saturating_mul(SECONDS_PER_DAY), 0)
                .map(|it| string(it.date_naive())),
            Self::Time { per_second } => {
                let (seconds, nanos) = split(per_second);
                let time = |seconds| NaiveTime::from_num_seconds_from_midnight_opt(seconds, nanos);
                u32::try_from(seconds).ok().and_then(time).map(string)
            }
            Self::Timestamp { per_second, is_utc } => {
                let (seconds, nanos) = split(per_second);
                timestamp(seconds, nanos, is_utc)
            }
            _ => None,
        };
        scalar.unwrap_or_else(|| bare(number))
    }

    fn of_bytes(self, bytes: &[u8]) -> Scalar<'_> {
        match (self, bytes) {
            (Self::Decimal { scale }, _) if bytes.len() <= LONGEST_DECIMAL => {
                decimal(&BigInt::from_signed_bytes_be(bytes).to_string(), scale)
            }
            (Self::HalfFloat, &[low, high]) => float(half::f16::from_le_bytes([low, high]).to_f32()),
            (Self::Uuid, _) if bytes.len() == 16 => {
                let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
                string([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
            }
            _ => Scalar { text: bytes.into(), is_string: true },
        }
    }
}

fn bare(value: impl ToString) -> Scalar<'static> {
    Scalar { text: value.to_string().into_bytes().into(), is_string: false }
}

fn string(value: impl ToString) -> Scalar<'static> {
    Scalar { is_string: true, ..bare(value) }
}

/// JSON has no numbers that are not finite, so those are strings, as Spark writes them.
fn float<F: Into<f64> + Copy + std::fmt::Debug>(value: F) -> Scalar<'static> {
    match value.into() {
        f64::INFINITY => string("Infinity"),
        f64::NEG_INFINITY => string("-Infinity"),
        wide if wide.is_nan() => string("NaN"),
        _ => bare(format!("{value:?}")),
    }
}

fn decimal(integer: &str, scale: usize) -> Scalar<'static> {
    let (sign, digits) = integer.split_at(usize::from(integer.starts_with('-')));
    let digits = format!("{digits:0>width$}", width = scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    bare(format!("{sign}{whole}{}{fraction}", if scale > 0 { "." } else { "" }))
}

/// As in ISO 8601.
fn timestamp(seconds: i64, nanos: u32, is_utc: bool) -> Option<Scalar<'static>> {
    let moment = DateTime::from_timestamp(seconds, nanos)?;
    Some(string(format!("{}T{}{}", moment.date_naive(), moment.time(), if is_utc { "Z" } else { "" })))
}
