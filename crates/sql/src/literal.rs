//! A cell as an RDF literal.

use std::borrow::Cow;
use std::str::FromStr;

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef};

use crate::database::Cell;
use crate::schema::{Dialect, Kind};

/// A literal, with the kind that the value turned out to have.
pub(crate) struct Literal<'a> {
    pub kind: Kind,
    pub text: Cow<'a, str>,
}

impl<'a> Literal<'a> {
    /// `None` for NULL. A value that does not fit its column keeps its own type, so that no
    /// literal is ill-typed.
    pub(crate) fn new(cell: Cell<'a>, column: Kind, dialect: Dialect) -> Option<Self> {
        let (kind, text) = match (cell, column) {
            (Cell::Null, _) => return None,
            (Cell::Integer(0), Kind::Boolean) => (column, "false".into()),
            (Cell::Integer(1), Kind::Boolean) => (column, "true".into()),
            (Cell::Integer(n), Kind::Decimal) => (column, n.to_string().into()),
            (Cell::Integer(n), _) => (Kind::Integer, n.to_string().into()),
            (Cell::Real(x), Kind::Decimal) if x.is_finite() => (column, x.to_string().into()),
            (Cell::Real(x), _) => (Kind::Double, double(x).into()),
            (Cell::Blob(bytes), _) => (Kind::Binary, hex(bytes).into()),
            (Cell::Text(text), _) => {
                let typed = match dialect {
                    _ if column.is_temporal() => temporal(text),
                    Dialect::Postgres => from_postgres(text, column),
                    Dialect::Sqlite => None,
                };
                typed.unwrap_or((Kind::Text, text.into()))
            }
        };
        Some(Self { kind, text })
    }

    /// Whether the value is of another type than its column declares.
    pub(crate) fn strays_from(&self, column: Kind) -> bool {
        let alike = self.kind == column || self.kind.is_temporal() && column.is_temporal();
        !alike && !matches!(column, Kind::Any | Kind::Opaque)
    }

    pub(crate) fn as_rdf(&self) -> LiteralRef<'_> {
        LiteralRef::new_typed_literal(&self.text, datatype(self.kind))
    }
}

fn datatype(kind: Kind) -> NamedNodeRef<'static> {
    match kind {
        Kind::Integer => xsd::INTEGER,
        Kind::Decimal => xsd::DECIMAL,
        Kind::Double | Kind::Float => xsd::DOUBLE,
        Kind::Boolean => xsd::BOOLEAN,
        Kind::Binary => xsd::HEX_BINARY,
        Kind::Date => xsd::DATE,
        Kind::Time => xsd::TIME,
        Kind::Timestamp | Kind::Instant => xsd::DATE_TIME,
        Kind::Text | Kind::Uuid | Kind::Any | Kind::Opaque => xsd::STRING,
    }
}

/// PostgreSQL sends every value as text, so that a decimal never passes through a float.
fn from_postgres(text: &str, column: Kind) -> Option<(Kind, Cow<'_, str>)> {
    Some(match column {
        Kind::Integer | Kind::Boolean | Kind::Uuid => (column, text.into()),
        Kind::Decimal if text.contains('.') => {
            (column, text.trim_end_matches('0').trim_end_matches('.').into())
        }
        Kind::Decimal if text.ends_with(|c: char| c.is_ascii_digit()) => (column, text.into()),
        Kind::Decimal | Kind::Double => (Kind::Double, double(text.parse().ok()?).into()),
        Kind::Float => (column, double(text.parse().ok()?).into()),
        Kind::Binary => (column, text.strip_prefix("\\x")?.to_ascii_uppercase().into()),
        _ => return None,
    })
}

/// The canonical form of an `xsd:double`.
pub(crate) fn double(x: f64) -> String {
    if x.is_infinite() {
        return if x > 0.0 { "INF" } else { "-INF" }.into();
    }
    let text = format!("{x:E}");
    if text.contains('.') { text } else { text.replace('E', ".0E") }
}

fn hex(bytes: &[u8]) -> String {
    let digit = |n: u8| char::from(b"0123456789ABCDEF"[usize::from(n)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

/// Reads an ISO 8601 date, time or both, as SQL writes them, into XML Schema's form.
pub(crate) fn temporal(text: &str) -> Option<(Kind, Cow<'_, str>)> {
    let bytes = text.as_bytes();
    if bytes.len() == 8 || bytes.get(2) == Some(&b':') {
        return oxsdatatypes::Time::from_str(text).ok().map(|_| (Kind::Time, text.into()));
    }
    if bytes.len() == 10 {
        return oxsdatatypes::Date::from_str(text).ok().map(|_| (Kind::Date, text.into()));
    }
    let (date, time) = text.split_once([' ', 'T'])?;
    let full = match time.strip_suffix("+00").or_else(|| time.strip_suffix("+00:00")) {
        Some(utc) => format!("{date}T{utc}Z"),
        None if time.len() == "hh:mm".len() => format!("{date}T{time}:00"),
        None => format!("{date}T{time}"),
    };
    let zoned = oxsdatatypes::DateTime::from_str(&full).ok()?.timezone().is_some();
    Some((if zoned { Kind::Instant } else { Kind::Timestamp }, full.into()))
}
