//! Multiplying, dividing and splitting durations, which spareval leaves out.

use super::exact::Exact;
use super::{Decoded, Number, Operation, Value};
use oxrdf::{Literal, Term};
use oxsdatatypes::{DayTimeDuration, Decimal, Duration, YearMonthDuration};
use spareval::ExpressionTerm;

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Months,
    Seconds,
}

/// An `xsd:duration` will do too, if it does not have both months and seconds.
fn amount(value: &Decoded) -> Option<(Exact, Unit)> {
    let months = |it: YearMonthDuration| (Exact::from(it.years() * 12 + it.months()), Unit::Months);
    let seconds =
        |it: DayTimeDuration| Some((Exact::parse(&it.as_seconds().to_string())?, Unit::Seconds));
    match value.typed()? {
        ExpressionTerm::YearMonthDurationLiteral(it) => Some(months(it)),
        ExpressionTerm::DayTimeDurationLiteral(it) => seconds(it),
        ExpressionTerm::DurationLiteral(it) => {
            it.try_into().ok().and_then(seconds).or_else(|| it.try_into().ok().map(months))
        }
        _ => None,
    }
}

/// A duration times or over a number, a number times a duration, or a duration over another.
pub(super) fn scale(operation: Operation, a: &Decoded, b: &Decoded) -> Option<Value> {
    let factor = |value: &Decoded| value.number().ok()??.decimal();
    let (result, unit) = match (operation, amount(a), amount(b)) {
        (Operation::Multiply, Some((amount, unit)), None) => (amount.multiply(&factor(b)?), unit),
        (Operation::Multiply, None, Some((amount, unit))) => (amount.multiply(&factor(a)?), unit),
        (Operation::Divide, Some((amount, unit)), None) => (amount.divide(&factor(b)?)?, unit),
        (Operation::Divide, Some((a, unit)), Some((b, other))) if unit == other || a.is_zero() => {
            return Some(Value::Number(Number::Decimal(a.divide(&b)?)));
        }
        _ => return None,
    };
    let literal: Literal = match unit {
        Unit::Months => {
            YearMonthDuration::new(result.round().to_string().parse::<i64>().ok()?).into()
        }
        Unit::Seconds => {
            // The library's seconds are a whole number of these.
            let attoseconds = result.multiply(&Exact::from(10_i64.pow(18))).round();
            let bytes = attoseconds.to_string().parse::<i128>().ok()?.to_be_bytes();
            DayTimeDuration::new(Decimal::from_be_bytes(bytes)).into()
        }
    };
    Some(Term::from(literal).into())
}

/// The part of a duration that the XML Schema type of this name has.
pub(super) fn part(name: &str, value: &Decoded) -> Option<Value> {
    let whole: Duration = match value.typed().filter(|_| name.ends_with("Duration"))? {
        ExpressionTerm::DurationLiteral(it) => it,
        ExpressionTerm::YearMonthDurationLiteral(it) => it.into(),
        ExpressionTerm::DayTimeDurationLiteral(it) => it.into(),
        _ => return None,
    };
    let months = YearMonthDuration::new(whole.years() * 12 + whole.months());
    let literal: Literal = match name {
        "yearMonthDuration" => months.into(),
        _ => DayTimeDuration::try_from(whole.checked_sub(months)?).ok()?.into(),
    };
    Some(Term::from(literal).into())
}
