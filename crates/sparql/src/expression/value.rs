//! The values of expressions, and their order in `ORDER BY`.

use super::Number;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use oxsdatatypes::{DateTime, Decimal};
use pathloom_store::TermId;
use spareval::ExpressionTerm;
use std::rc::Rc;

/// A term, in whichever form was at hand.
#[derive(Clone)]
pub(crate) enum Value {
    Id(TermId),
    Boolean(bool),
    Number(Number),
    Term(Rc<Decoded>),
}

impl From<Term> for Value {
    fn from(term: Term) -> Self {
        Self::Term(Rc::new(Decoded::new(term)))
    }
}

/// A term as it was written, and its value if it is a number.
pub(crate) struct Decoded {
    pub(crate) term: Term,
    pub(super) number: Option<Number>,
}

impl From<Number> for Decoded {
    fn from(number: Number) -> Self {
        Self { term: Literal::from(number).into(), number: Some(number) }
    }
}

impl Decoded {
    pub(crate) fn new(term: Term) -> Self {
        let mut decoded = Self { term, number: None };
        decoded.number = decoded.typed().as_ref().and_then(Number::of);
        decoded
    }

    /// The lexical form, the IRI or the label.
    pub(crate) fn text(&self) -> &str {
        match &self.term {
            Term::NamedNode(iri) => iri.as_str(),
            Term::BlankNode(node) => node.as_str(),
            Term::Literal(literal) => literal.value(),
        }
    }

    pub(super) fn literal(&self) -> Option<&Literal> {
        if let Term::Literal(literal) = &self.term { Some(literal) } else { None }
    }

    /// The text and language of a string.
    pub(super) fn string(&self) -> Option<(&str, Option<&str>)> {
        let literal = self.literal()?;
        (literal.language().is_some() || literal.datatype() == xsd::STRING)
            .then(|| (literal.value(), literal.language()))
    }

    pub(super) fn simple_string(&self) -> Option<&str> {
        self.string().filter(|(_, language)| language.is_none()).map(|(text, _)| text)
    }

    /// Another string in the same language.
    pub(super) fn map_string(&self, change: impl FnOnce(&str) -> String) -> Option<Value> {
        let literal = match self.string()? {
            (text, Some(tag)) => Literal::new_language_tagged_literal_unchecked(change(text), tag),
            (text, None) => Literal::from(change(text)),
        };
        Some(Term::from(literal).into())
    }

    /// The value of a literal that is not a string.
    fn typed(&self) -> Option<ExpressionTerm> {
        (self.term.is_literal() && self.string().is_none()).then(|| self.term.clone().into())
    }

    /// The effective boolean value.
    pub(super) fn truth(&self) -> Option<bool> {
        if let Some((text, _)) = self.string() {
            Some(!text.is_empty())
        } else if let Some(number) = self.number {
            Some(number.compare(Number::ZERO).is_some_and(|order| order.is_ne()))
        } else {
            let datatype = self.literal()?.datatype();
            let judged = [xsd::BOOLEAN, xsd::INTEGER, xsd::DECIMAL, xsd::FLOAT, xsd::DOUBLE];
            judged
                .contains(&datatype)
                .then(|| datatype == xsd::BOOLEAN && matches!(self.text(), "true" | "1"))
        }
    }
}

/// A total order that agrees with `<` wherever that is defined.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SortKey {
    Unbound,
    Blank(Box<str>),
    Iri(Box<str>),
    /// The nearest double, as bits that sort, and then the exact value.
    Number(i64, Decimal),
    /// Seconds from the epoch; a time without a zone counts as UTC.
    Instant(Decimal),
    Duration(Decimal),
    Boolean(bool),
    /// The lexical form, and then the language or datatype.
    Text(Box<str>, Box<str>),
}

impl SortKey {
    pub(crate) fn of(value: &Decoded) -> Self {
        let Term::Literal(literal) = &value.term else {
            let kind = if value.term.is_named_node() { Self::Iri } else { Self::Blank };
            return kind(value.text().into());
        };
        let by_value = value.number.map(Self::number).or_else(|| Self::typed(value.typed()?));
        by_value.unwrap_or_else(|| {
            let tail = value.string().map_or(literal.datatype().as_str(), |s| s.1.unwrap_or(""));
            Self::Text(literal.value().into(), tail.into())
        })
    }

    fn number(number: Number) -> Self {
        // Adding zero turns -0 into 0.
        let bits = (f64::from(number.double()) + 0.0).to_bits() as i64;
        let exact = number.exact().or_else(|| number.double().try_into().ok());
        Self::Number(if bits < 0 { bits ^ i64::MAX } else { bits }, exact.unwrap_or_default())
    }

    fn typed(value: ExpressionTerm) -> Option<Self> {
        let instant: DateTime = match value {
            ExpressionTerm::BooleanLiteral(truth) => return Some(Self::Boolean(truth.into())),
            ExpressionTerm::DayTimeDurationLiteral(time) => {
                return Some(Self::Duration(time.as_seconds()));
            }
            ExpressionTerm::DateTimeLiteral(instant) => instant,
            ExpressionTerm::DateLiteral(day) => day.try_into().ok()?,
            ExpressionTerm::GYearMonthLiteral(month) => first_day(month.year(), month.month())?,
            ExpressionTerm::GYearLiteral(year) => first_day(year.year(), 1)?,
            _ => return None,
        };
        let epoch = if instant.timezone_offset().is_some() { EPOCH } else { &EPOCH[..19] };
        Some(Self::Instant(instant.checked_sub(epoch.parse::<DateTime>().ok()?)?.as_seconds()))
    }

    /// The memory that the key takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Blank(text) | Self::Iri(text) => text.len() + 16,
                Self::Text(text, tail) => text.len() + tail.len() + 16,
                _ => 0,
            }
    }
}

const EPOCH: &str = "1970-01-01T00:00:00Z";

fn first_day(year: i64, month: u8) -> Option<DateTime> {
    let sign = if year < 0 { "-" } else { "" };
    format!("{sign}{:04}-{month:02}-01T00:00:00", year.unsigned_abs()).parse().ok()
}
