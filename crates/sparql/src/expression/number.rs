//! Numbers, with XPath's promotion from integer to decimal to float to double.

use oxrdf::Literal;
use oxsdatatypes::{Decimal, Double, Float, Integer};
use spareval::ExpressionTerm;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub(crate) enum Number {
    Integer(i64),
    Decimal(Decimal),
    Float(Float),
    Double(Double),
}

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Two numbers of one type.
enum Pair {
    Integers(i64, i64),
    Decimals(Decimal, Decimal),
    Floats(Float, Float),
    Doubles(Double, Double),
}

impl Number {
    pub(crate) const ZERO: Self = Self::Integer(0);

    pub(crate) fn count(count: u64) -> Option<Self> {
        count.try_into().ok().map(Self::Integer)
    }

    pub(super) fn of(value: &ExpressionTerm) -> Option<Self> {
        match *value {
            ExpressionTerm::IntegerLiteral(value) => Some(Self::Integer(value.into())),
            ExpressionTerm::DecimalLiteral(value) => Some(Self::Decimal(value)),
            ExpressionTerm::FloatLiteral(value) => Some(Self::Float(value)),
            ExpressionTerm::DoubleLiteral(value) => Some(Self::Double(value)),
            _ => None,
        }
    }

    pub(super) fn exact(self) -> Option<Decimal> {
        match self {
            Self::Integer(value) => Some(value.into()),
            Self::Decimal(value) => Some(value),
            _ => None,
        }
    }

    fn float(self) -> Option<Float> {
        match self {
            Self::Integer(value) => Some(Integer::from(value).into()),
            Self::Decimal(value) => Some(value.into()),
            Self::Float(value) => Some(value),
            Self::Double(_) => None,
        }
    }

    pub(super) fn double(self) -> Double {
        match self {
            Self::Integer(value) => Integer::from(value).into(),
            Self::Decimal(value) => value.into(),
            Self::Float(value) => value.into(),
            Self::Double(value) => value,
        }
    }

    fn promote(self, other: Self) -> Pair {
        if let (Self::Integer(a), Self::Integer(b)) = (self, other) {
            Pair::Integers(a, b)
        } else if let (Some(a), Some(b)) = (self.exact(), other.exact()) {
            Pair::Decimals(a, b)
        } else if let (Some(a), Some(b)) = (self.float(), other.float()) {
            Pair::Floats(a, b)
        } else {
            Pair::Doubles(self.double(), other.double())
        }
    }

    /// `None` if either is NaN.
    pub(super) fn compare(self, other: Self) -> Option<Ordering> {
        match self.promote(other) {
            Pair::Integers(a, b) => a.partial_cmp(&b),
            Pair::Decimals(a, b) => a.partial_cmp(&b),
            Pair::Floats(a, b) => a.partial_cmp(&b),
            Pair::Doubles(a, b) => a.partial_cmp(&b),
        }
    }

    /// `None` on overflow, and on an exact division by zero.
    pub(crate) fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        use Operation::{Add, Divide, Multiply, Subtract};
        Some(match (self.promote(other), operation) {
            (Pair::Integers(a, b), Add) => Self::Integer(a.checked_add(b)?),
            (Pair::Integers(a, b), Subtract) => Self::Integer(a.checked_sub(b)?),
            (Pair::Integers(a, b), Multiply) => Self::Integer(a.checked_mul(b)?),
            (Pair::Integers(a, b), Divide) => Self::Decimal(Decimal::from(a).checked_div(b)?),
            (Pair::Decimals(a, b), Add) => Self::Decimal(a.checked_add(b)?),
            (Pair::Decimals(a, b), Subtract) => Self::Decimal(a.checked_sub(b)?),
            (Pair::Decimals(a, b), Multiply) => Self::Decimal(a.checked_mul(b)?),
            (Pair::Decimals(a, b), Divide) => Self::Decimal(a.checked_div(b)?),
            (Pair::Floats(a, b), Add) => Self::Float(a + b),
            (Pair::Floats(a, b), Subtract) => Self::Float(a - b),
            (Pair::Floats(a, b), Multiply) => Self::Float(a * b),
            (Pair::Floats(a, b), Divide) => Self::Float(a / b),
            (Pair::Doubles(a, b), Add) => Self::Double(a + b),
            (Pair::Doubles(a, b), Subtract) => Self::Double(a - b),
            (Pair::Doubles(a, b), Multiply) => Self::Double(a * b),
            (Pair::Doubles(a, b), Divide) => Self::Double(a / b),
        })
    }
}

impl From<Number> for Literal {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(value) => value.into(),
            Number::Decimal(value) => value.into(),
            Number::Float(value) => value.into(),
            Number::Double(value) => value.into(),
        }
    }
}
