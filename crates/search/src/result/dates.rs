//! Compares typed dates with a year, a month or a day in such a way that the value index serves.

use super::expression;
use crate::mention::{Comparison, Quantity};
use oxsdatatypes::{Date, Duration};
use pathloom_outline::ValueType;
use pathloom_sparql::Clock;

/// The first day of a period, and that of the next.
fn days(quantity: &Quantity) -> Option<[Date; 2]> {
    let (first, length) = match quantity {
        Quantity::Number(year) => (format!("{year:04}-01-01"), "P1Y"),
        Quantity::Date(month) if month.len() == "1994-03".len() => (format!("{month}-01"), "P1M"),
        Quantity::Date(day) => (day.clone(), "P1D"),
        Quantity::Duration(_) => return None,
    };
    let first: Date = first.parse().ok()?;
    Some([first, first.checked_add_duration(length.parse::<Duration>().ok()?)?])
}

/// Holds where the dates of a clock, as they are written, compare so with a period. Other values fail.
pub(super) fn compare(
    key: &str,
    clock: Clock,
    comparison: Comparison,
    quantity: &Quantity,
) -> String {
    let sound = expression::is_sound(key, key, ValueType::Date).unwrap_or_default();
    let as_text = format!(
        "{sound} && {}",
        expression::compare(key, ValueType::Date, 1.0, comparison, quantity)
    );
    let Some([first, next]) = days(quantity).filter(|_| clock != Clock::Unknown) else {
        return as_text;
    };
    let bound = |sign: &str, day: Date, zone: &str| {
        let (time, name) = match clock {
            Clock::LocalDate => (String::new(), "date"),
            Clock::ZonedTime => (format!("T00:00:00{zone}"), "dateTime"),
            _ => ("T00:00:00".into(), "dateTime"),
        };
        format!("{key} {sign} \"{day}{time}\"^^<http://www.w3.org/2001/XMLSchema#{name}>")
    };
    // A day begins first in the east, and last in the west.
    let (from, before) = (|day| bound(">=", day, "+14:00"), |day| bound("<", day, "-14:00"));
    let range = match comparison {
        Comparison::Less => before(first),
        Comparison::AtMost => before(next),
        Comparison::Equal => format!("{} && {}", from(first), before(next)),
        Comparison::AtLeast => from(first),
        Comparison::More => from(next),
        Comparison::Unequal => return as_text,
    };
    if clock == Clock::ZonedTime { format!("{range} && {as_text}") } else { range }
}
