//! The operators: what counts, compares, orders, groups and excludes.

use super::{Quantity, Scale};
use std::rc::Rc;

/// One number for many rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Aggregate {
    Count,
    Sum,
    Average,
    Least,
    Greatest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Equal,
    AtLeast,
    More,
    Unequal,
}

/// The other side of a comparison.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand {
    Quantity(Quantity),
    /// From the one to the other, with both.
    Range(Quantity, Quantity),
    /// The same value of all such things, aggregated.
    Overall(Aggregate),
    /// The same value of the thing that is named next.
    Next,
}

/// Where in a value some text has to stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Start,
    End,
    Anywhere,
}

#[derive(Clone, Debug)]
pub(crate) enum Operator {
    Aggregate(Aggregate),
    Compare(Comparison, Operand, Rc<Scale>),
    /// The rows with the greatest value, or the least.
    Extreme {
        greatest: bool,
        scale: Rc<Scale>,
        /// The other rows follow them: "newest first".
        takes_all: bool,
    },
    /// How many rows an extreme takes.
    Top(usize),
    Order {
        descending: bool,
        is_alphabetical: bool,
    },
    Contains(Place, String),
    /// A text in the language with this tag.
    Language(String),
    Each,
    Not,
    Or,
}

impl Operator {
    /// What it is called, for those who ask how a query was read.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Aggregate(aggregate) => format!("{aggregate:?}"),
            Self::Compare(comparison, operand, _) => format!("{comparison:?} {operand:?}"),
            Self::Extreme { greatest, .. } => {
                format!("with the {}", if *greatest { "greatest" } else { "least" })
            }
            Self::Order { descending, .. } => {
                format!("{} order", if *descending { "descending" } else { "ascending" })
            }
            other => format!("{other:?}"),
        }
        .to_lowercase()
    }
}
