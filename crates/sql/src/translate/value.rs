//! A translated expression, with what is known of its type.

use oxrdf::LiteralRef;

use super::profile::fits_decimal;
use crate::literal;
use crate::schema::{Collation, Dialect, Kind};

/// An expression that is always an error, and so stands for NULL.
pub(super) const NULL: &str = "(1/0)";

/// What SQLite converts the other side of a comparison to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Affinity {
    None,
    Text,
    Numeric,
}

#[derive(Debug, Clone)]
pub(super) struct Value {
    /// SPARQL that needs no parentheses around it, and compares as the SQL does.
    pub text: String,
    /// `Kind::Any` is the type of NULL.
    pub kind: Kind,
    pub nullable: bool,
    /// The column's own variable, where `text` has to rewrite it.
    pub stored: Option<String>,
    /// The text of a string or number written in the query.
    pub constant: Option<String>,
    pub collation: Collation,
    pub affinity: Affinity,
    /// SQLite may hold some of its values as integers, and divide them as such.
    pub maybe_integer: bool,
}

impl Value {
    pub(super) fn new(text: impl Into<String>, kind: Kind, nullable: bool) -> Self {
        Self {
            text: text.into(),
            kind,
            nullable,
            stored: None,
            constant: None,
            collation: Collation::Binary,
            affinity: Affinity::None,
            maybe_integer: kind == Kind::Integer,
        }
    }

    pub(super) fn null() -> Self {
        Self::new(NULL, Kind::Any, true)
    }

    pub(super) fn truth(text: String) -> Self {
        Self::new(text, Kind::Boolean, true)
    }

    pub(super) fn string(text: &str) -> Self {
        Self { constant: Some(text.into()), ..Self::new(string(text), Kind::Text, false) }
    }

    /// A number as the database reads it, if SPARQL can hold it.
    pub(super) fn number(digits: &str, dialect: Dialect) -> Option<Self> {
        let float = digits.parse::<f64>().ok().filter(|x| x.is_finite())?;
        let decimal = match dialect {
            Dialect::Sqlite => float.to_string(),
            Dialect::Postgres => {
                digits.parse::<oxsdatatypes::Decimal>().map_or(String::new(), |d| d.to_string())
            }
        };
        let (text, kind) = match digits.parse::<i64>() {
            Ok(integer) => (integer.to_string(), Kind::Integer),
            Err(_) if !decimal.is_empty() && fits_decimal(&decimal, dialect) => {
                (if decimal.contains('.') { decimal } else { decimal + ".0" }, Kind::Decimal)
            }
            Err(_) if dialect == Dialect::Sqlite => (literal::double(float), Kind::Double),
            Err(_) => return None,
        };
        Some(Self { constant: Some(text.clone()), ..Self::new(text, kind, false) })
    }

    pub(super) fn is_variable(&self) -> bool {
        self.text.starts_with('?')
    }

    /// The SPARQL for a result column, or for telling values apart.
    pub(super) fn shown(&self) -> &str {
        self.stored.as_deref().unwrap_or(&self.text)
    }

    pub(super) fn is_null(&self) -> String {
        match self.shown() {
            variable if variable.starts_with('?') => format!("(!BOUND({variable}))"),
            other => format!("(!COALESCE(isLiteral({other}), false))"),
        }
    }

    /// The same number as a wider kind.
    pub(super) fn widen(self, kind: Kind) -> Self {
        let float = self.constant.as_ref().and_then(|digits| digits.parse().ok());
        let text = match (self.kind, kind, float) {
            (Kind::Integer | Kind::Decimal, Kind::Double, Some(x)) => literal::double(x),
            (Kind::Integer, Kind::Double, None) => format!("xsd:double({})", self.text),
            // Reading the digits gives the nearest double, which a cast need not.
            (Kind::Decimal, Kind::Double, None) => format!("xsd:double(STR({}))", self.text),
            (Kind::Integer, Kind::Decimal, _) => format!("xsd:decimal({})", self.text),
            _ => return self,
        };
        Self { text, kind, stored: None, ..self }
    }
}

/// The wider of two kinds of number.
pub(super) fn wider(a: Kind, b: Kind) -> Kind {
    [Kind::Double, Kind::Decimal].into_iter().find(|&k| k == a || k == b).unwrap_or(Kind::Integer)
}

pub(super) fn string(text: &str) -> String {
    // SPARQL may expand `\u` before it reads strings, so no `u` may follow a backslash.
    let quoted = |part: &str| LiteralRef::new_simple_literal(part).to_string();
    match text.find("\\u").or_else(|| text.find("\\U")) {
        None => quoted(text),
        Some(_) => {
            let parts: Vec<_> = text.split_inclusive('\\').map(quoted).collect();
            format!("CONCAT({})", parts.join(", "))
        }
    }
}

/// A value's text without its outer parentheses.
pub(super) fn unwrapped(text: &str) -> &str {
    text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text)
}
