//! The values of expressions.

use super::Number;
use super::exact::{Exact, MAX_DIGITS};
use super::number::{is_numeric, too_long};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use pathloom_store::{Result, TermId};
use spareval::ExpressionTerm;
use std::rc::Rc;

pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// XML Schema ignores spaces around a value that is not a string.
pub(super) fn trimmed(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\n', '\r'])
}

/// A date or a duration without those places of its seconds that spareval cannot hold.
fn with_18_places(text: &str) -> String {
    let (whole, rest) = text.split_at(text.find('.').map_or(text.len(), |point| point + 1));
    let places = rest.bytes().take_while(u8::is_ascii_digit).count();
    [whole, &rest[..places.min(18)], &rest[places..]].concat()
}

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
    number: Result<Option<Number>>,
}

impl From<Number> for Decoded {
    fn from(number: Number) -> Self {
        Self { term: Literal::from(&number).into(), number: Ok(Some(number)) }
    }
}

impl Decoded {
    pub(crate) fn new(term: Term) -> Self {
        let mut decoded = Self { term, number: Ok(None) };
        if let Some(name) = decoded.type_name() {
            decoded.number = Self::read_number(trimmed(decoded.text()), name);
        }
        decoded
    }

    /// The value of `text` in the XML Schema type of this name. One that is too long is an error.
    pub(super) fn read_number(text: &str, name: &str) -> Result<Option<Number>> {
        match Number::parse(text, name) {
            None if text.len() > MAX_DIGITS && is_numeric(name) && Exact::is_spelled(text) => {
                Err(too_long())
            }
            number => Ok(number),
        }
    }

    #[inline]
    pub(super) fn number(&self) -> Result<Option<&Number>> {
        self.number.as_ref().map(Option::as_ref).map_err(Clone::clone)
    }

    /// The name of its datatype, if that is one of XML Schema's and not `string`.
    fn type_name(&self) -> Option<&str> {
        self.literal()?.datatype().as_str().strip_prefix(XSD).filter(|name| *name != "string")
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

    /// The term for spareval, which is to take for a number exactly what is one here. It is shown
    /// a long number as the nearest double, but is asked nothing that the difference could change.
    pub(super) fn delegated(&self) -> Term {
        let (Some(name), Some(literal)) = (self.type_name(), self.literal()) else {
            return self.term.clone();
        };
        match &self.number {
            Ok(Some(number @ Number::Integer(Exact::Small(..)))) => Literal::from(number),
            Ok(Some(number)) => Literal::from(&Number::Double(number.double())),
            _ if is_numeric(name) => {
                Literal::new_typed_literal(format!("?{}", self.text()), literal.datatype())
            }
            _ => {
                Literal::new_typed_literal(with_18_places(trimmed(self.text())), literal.datatype())
            }
        }
        .into()
    }

    /// The value of a literal that is neither a string nor a number.
    pub(super) fn typed(&self) -> Option<ExpressionTerm> {
        self.type_name().filter(|name| !is_numeric(name)).map(|_| self.delegated().into())
    }

    pub(super) fn boolean(&self) -> Option<bool> {
        match (self.type_name()?, trimmed(self.text())) {
            ("boolean", "true" | "1") => Some(true),
            ("boolean", "false" | "0") => Some(false),
            _ => None,
        }
    }

    /// The effective boolean value.
    pub(super) fn truth(&self) -> Result<Option<bool>> {
        Ok(match (self.string(), self.number()?, self.type_name()) {
            (Some((text, _)), ..) => Some(!text.is_empty()),
            (_, Some(number), _) => Some(number.truth()),
            (.., Some("boolean")) => Some(self.boolean() == Some(true)),
            (.., name) => name.is_some_and(is_numeric).then_some(false),
        })
    }
}
