//! Casts to and from numbers. spareval has the others.

use super::value::trimmed;
use super::{Decoded, Number, Value};
use oxrdf::{Literal, Term};
use pathloom_store::Result;

/// `value` as a number of the XML Schema type of this name.
pub(super) fn to_number(name: &str, value: &Decoded) -> Result<Option<Number>> {
    if let Some(text) = value.simple_string() {
        return Decoded::read_number(trimmed(text), name);
    }
    let number = match (value.number()?, value.boolean()) {
        (Some(number), _) => number.clone(),
        (None, Some(truth)) => Number::count(truth.into()),
        _ => return Ok(None),
    };
    Ok(match name {
        "integer" => number.integer().map(Number::Integer),
        "decimal" => number.decimal().map(Number::Decimal),
        "float" => Some(Number::Float(number.float())),
        _ => Some(Number::Double(number.double())),
    })
}

/// `number` as a value of a type that is not numeric.
pub(super) fn from_number(name: &str, number: &Number) -> Option<Value> {
    match name {
        "boolean" => Some(Value::Boolean(number.truth())),
        "string" => Some(Term::from(Literal::from(Literal::from(number).value())).into()),
        _ => None,
    }
}
