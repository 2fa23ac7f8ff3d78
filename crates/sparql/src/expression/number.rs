//! Numbers, with XPath's promotion from integer to decimal to float to double.

use super::exact::{Exact, MAX_DIGITS};
use bigdecimal::RoundingMode;
use oxrdf::Literal;
use oxrdf::vocab::xsd;
use oxsdatatypes::{Double, Float};
use pathloom_store::{Error, ErrorKind};
use std::cmp::Ordering;

/// The types that are derived from `xsd:integer`, with their least and greatest values.
const INTEGERS: [(&str, Option<i128>, Option<i128>); 13] = [
    ("integer", None, None),
    ("int", Some(-1 << 31), Some((1 << 31) - 1)),
    ("long", Some(-1 << 63), Some((1 << 63) - 1)),
    ("short", Some(-1 << 15), Some((1 << 15) - 1)),
    ("byte", Some(-1 << 7), Some((1 << 7) - 1)),
    ("nonNegativeInteger", Some(0), None),
    ("positiveInteger", Some(1), None),
    ("nonPositiveInteger", None, Some(0)),
    ("negativeInteger", None, Some(-1)),
    ("unsignedLong", Some(0), Some((1 << 64) - 1)),
    ("unsignedInt", Some(0), Some((1 << 32) - 1)),
    ("unsignedShort", Some(0), Some((1 << 16) - 1)),
    ("unsignedByte", Some(0), Some((1 << 8) - 1)),
];

#[derive(Clone, Debug)]
pub(crate) enum Number {
    Integer(Exact),
    Decimal(Exact),
    Float(f32),
    Double(f64),
}

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

pub(super) fn too_long() -> Error {
    Error::new(ErrorKind::Limit, format!("a number has more than {MAX_DIGITS} digits"))
}

/// Whether the XML Schema type of this name has numbers for values.
pub(super) fn is_numeric(name: &str) -> bool {
    matches!(name, "decimal" | "float" | "double") || INTEGERS.iter().any(|each| each.0 == name)
}

/// Rust also reads "inf", "infinity" and "nan", in any case.
fn is_floating(text: &str) -> bool {
    matches!(text, "INF" | "+INF" | "-INF" | "NaN")
        || text.ends_with(|c: char| c == '.' || c.is_ascii_digit())
}

impl Number {
    pub(crate) const ZERO: Self = Self::Integer(Exact::ZERO);

    pub(crate) fn count(count: u64) -> Self {
        Self::Integer(
            i64::try_from(count)
                .map_or_else(|_| Exact::from(bigdecimal::BigDecimal::from(count)), Exact::from),
        )
    }

    /// The value of `text` in the XML Schema type of this name.
    pub(crate) fn parse(text: &str, name: &str) -> Option<Self> {
        match name {
            "decimal" => Exact::parse(text).map(Self::Decimal),
            "double" => text.parse().ok().filter(|_| is_floating(text)).map(Self::Double),
            "float" => text.parse().ok().filter(|_| is_floating(text)).map(Self::Float),
            _ => {
                let (_, least, most) = INTEGERS.iter().find(|each| each.0 == name)?;
                let value = Exact::parse(text).filter(|_| !text.contains('.'))?;
                let far = if text.starts_with('-') { i128::MIN } else { i128::MAX };
                let fits =
                    |at: i128| least.is_none_or(|it| at >= it) && most.is_none_or(|it| at <= it);
                (name == "integer" || fits(text.parse().unwrap_or(far)))
                    .then_some(Self::Integer(value))
            }
        }
    }

    #[inline]
    pub(super) fn exact(&self) -> Option<&Exact> {
        if let Self::Integer(value) | Self::Decimal(value) = self { Some(value) } else { None }
    }

    /// About how many digits it has, if it is a long one.
    pub(super) fn length(&self) -> usize {
        self.exact().map_or(0, Exact::length)
    }

    /// As a decimal. A float or a double with a fraction gives the shortest that reads back as itself.
    pub(super) fn decimal(&self) -> Option<Exact> {
        match self {
            Self::Integer(value) | Self::Decimal(value) => Some(value.clone()),
            _ if self.double().fract() == 0.0 => self.integer(),
            Self::Float(value) => Exact::parse(&value.to_string()),
            Self::Double(value) => Exact::parse(&value.to_string()),
        }
    }

    /// Without its fraction.
    pub(super) fn integer(&self) -> Option<Exact> {
        match self.exact() {
            Some(value) => Some(value.whole(RoundingMode::Down)),
            None => Exact::of_double(self.double().trunc()),
        }
    }

    pub(super) fn float(&self) -> f32 {
        self.exact().map_or_else(|| self.double() as f32, Exact::float)
    }

    pub(crate) fn double(&self) -> f64 {
        match self {
            Self::Integer(value) | Self::Decimal(value) => value.double(),
            Self::Float(value) => (*value).into(),
            Self::Double(value) => *value,
        }
    }

    /// Whether it is neither zero nor NaN.
    pub(super) fn truth(&self) -> bool {
        self.compare(&Self::ZERO).is_some_and(Ordering::is_ne)
    }

    fn is_double(&self) -> bool {
        matches!(self, Self::Double(_))
    }

    /// `None` if either is NaN.
    #[inline]
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self.exact(), other.exact()) {
            (Some(a), Some(b)) => Some(a.cmp(b)),
            _ if self.is_double() || other.is_double() => {
                self.double().partial_cmp(&other.double())
            }
            _ => self.float().partial_cmp(&other.float()),
        }
    }

    /// `None` on an exact division by zero.
    pub(crate) fn apply(&self, operation: Operation, other: &Self) -> Option<Self> {
        use Operation::{Add, Divide, Multiply, Subtract};
        let floating = |a: f64, b: f64| match operation {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
        };
        let (Some(a), Some(b)) = (self.exact(), other.exact()) else {
            return Some(match self.is_double() || other.is_double() {
                true => Self::Double(floating(self.double(), other.double())),
                // A double has over twice the bits of a float, so rounding twice does no harm.
                false => Self::Float(floating(self.float().into(), other.float().into()) as f32),
            });
        };
        let value = match operation {
            Add => a.add(b),
            Subtract => a.add(&b.negate()),
            Multiply => a.multiply(b),
            Divide => return a.divide(b).map(Self::Decimal),
        };
        let is_whole = matches!((self, other), (Self::Integer(_), Self::Integer(_)));
        Some(if is_whole { Self::Integer(value) } else { Self::Decimal(value) })
    }

    /// Another number of the same type.
    fn map(&self, exact: impl Fn(&Exact) -> Exact, floating: fn(f64) -> f64) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(exact(value)),
            Self::Decimal(value) => Self::Decimal(exact(value)),
            Self::Float(value) => Self::Float(floating((*value).into()) as f32),
            Self::Double(value) => Self::Double(floating(*value)),
        }
    }

    pub(super) fn negate(&self) -> Self {
        self.map(Exact::negate, |value| -value)
    }

    pub(super) fn abs(&self) -> Self {
        self.map(|value| value.negate().max(value.clone()), f64::abs)
    }

    pub(super) fn floor(&self) -> Self {
        self.map(|value| value.whole(RoundingMode::Floor), f64::floor)
    }

    pub(super) fn ceil(&self) -> Self {
        self.map(|value| value.whole(RoundingMode::Ceiling), f64::ceil)
    }

    /// A half goes up, so -2.5 gives -2.
    pub(super) fn round(&self) -> Self {
        self.map(Exact::round, |value| {
            if value - value.floor() == 0.5 { value.ceil() } else { value.round() }
        })
    }
}

impl From<&Number> for Literal {
    fn from(number: &Number) -> Self {
        match number {
            Number::Integer(value) => Self::new_typed_literal(value.to_string(), xsd::INTEGER),
            Number::Decimal(value) => Self::new_typed_literal(value.to_string(), xsd::DECIMAL),
            Number::Float(value) => Float::from(*value).into(),
            Number::Double(value) => Double::from(*value).into(),
        }
    }
}
