//! Values as SPARQL compares them: numbers that are stored as text, dates and durations.

use crate::mention::{Comparison, Place, Quantity};
use crate::reading::Period;
use pathloom_outline::ValueType;
use pathloom_sparql::Clock;
use pathloom_store::quote;

const DECIMAL: &str = "<http://www.w3.org/2001/XMLSchema#decimal>";

const DOUBLE: &str = "<http://www.w3.org/2001/XMLSchema#double>";
/// SPARQL orders an IRI before every literal.
pub(super) const BELOW_ALL: &str = "<urn:none>";

/// How the values of a node are ordered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ordering {
    Of(ValueType),
    /// As SPARQL orders times. Either all have one clock, and the value index serves; or they are
    /// in several zones, so that their texts are not in order.
    Instants(Clock),
}

/// A constant that comes after every key.
pub(super) fn above_all(ordering: Ordering) -> &'static str {
    match ordering {
        Ordering::Instants(_) => {
            "\"9999-12-31T00:00:00Z\"^^<http://www.w3.org/2001/XMLSchema#dateTime>"
        }
        Ordering::Of(ValueType::Date) => "\"~\"",
        Ordering::Of(_) => "1e308",
    }
}

/// The number in the first group of a pattern, where the text of `variable` matches it.
fn number_in(variable: &str, pattern: &str) -> String {
    format!("{DECIMAL}(REPLACE(STR({variable}), {}, \"$1\"))", quote(pattern))
}

/// What a variable's values are ordered and added up by, unless they serve as they are. It fails
/// for a value that is not of the type. Durations are in minutes, with years of 365¼ days.
pub(super) fn key(variable: &str, ordering: Ordering) -> Option<String> {
    let Ordering::Of(value_type) = ordering else { return None };
    Some(match value_type {
        ValueType::NumericText => {
            format!(
                "IF(isNumeric({variable}), {variable}, IF(REGEX(STR({variable}), \"^[-0-9.]+[eE][-+]?[0-9]\"), {DOUBLE}({variable}), {}))",
                number_in(
                    &format!("REPLACE(STR({variable}), \",([0-9]{{3}})\", \"$1\")"),
                    r"^\s*[$€£¥]?(-?[0-9]*\.?[0-9]+)([ %A-Za-z].*)?$"
                )
            )
        }
        ValueType::Duration => {
            let part = |unit: &str, before: &str| {
                format!(
                    "COALESCE({}, 0)",
                    number_in(variable, &format!("^P{before}?([0-9.]+){unit}.*$"))
                )
            };
            let parts = [
                ("Y", ".*", "* 525960"),
                ("M", "[^T]*", "* 43830"),
                ("W", ".*", "* 10080"),
                ("D", ".*", "* 1440"),
                ("H", ".*", "* 60"),
                ("M", ".*T.*", "* 1"),
                ("S", ".*", "/ 60"),
            ];
            parts
                .map(|(unit, before, minutes)| format!("{} {minutes}", part(unit, before)))
                .join(" + ")
        }
        ValueType::Date => format!("REPLACE(STR({variable}), \" \", \"T\")"),
        _ => return None,
    })
}

/// Holds for the values that are of the type.
pub(super) fn is_sound(variable: &str, key: &str, value_type: ValueType) -> Option<String> {
    match value_type {
        ValueType::Number | ValueType::Year | ValueType::NumericText => {
            Some(format!("isNumeric({key})"))
        }
        ValueType::Date => Some(format!("REGEX(STR({key}), \"^-?[0-9]{{4}}\")")),
        ValueType::Duration => Some(format!("REGEX(STR({variable}), \"^P[^-]*[0-9][^-]*$\")")),
        _ => None,
    }
}

pub(super) fn sign(comparison: Comparison) -> &'static str {
    ["<", "<=", "=", ">=", ">", "!="][comparison as usize]
}

/// Compares a key with a quantity. `unit` is the seconds in one of the key's numbers.
pub(super) fn compare(
    key: &str,
    value_type: ValueType,
    unit: f64,
    comparison: Comparison,
    quantity: &Quantity,
) -> String {
    let sign = sign(comparison);
    match quantity {
        Quantity::Number(year) if value_type == ValueType::Date => {
            format!("{} {sign} {year}", number_in(key, "^(-?[0-9]+).*$"))
        }
        Quantity::Number(number) => format!("{key} {sign} {number}"),
        Quantity::Date(start) => {
            format!("SUBSTR(STR({key}), 1, {}) {sign} {}", start.len(), quote(start))
        }
        Quantity::Duration(seconds) => format!("{key} {sign} {}", seconds / unit),
    }
}

/// The start of a date that says which year, month or day it is in.
pub(super) fn period(variable: &str, period: Period) -> String {
    let pattern = format!("^(-?[0-9]+{}).*$", "-[0-9]+".repeat(period as usize));
    format!("REPLACE(STR({variable}), {}, \"$1\")", quote(&pattern))
}

pub(super) fn contains(variable: &str, place: Place, text: &str) -> String {
    let function = ["STRSTARTS", "STRENDS", "CONTAINS"][place as usize];
    format!("{function}(LCASE(STR({variable})), {})", quote(&text.to_lowercase()))
}

/// Holds for a text with one of some folded words, which have bars between them.
pub(super) fn has_word(variable: &str, words: &str) -> String {
    let letter = |c: char| match c {
        'a' => "[aà-åāăą]".into(),
        'c' => "[cçćč]".into(),
        'e' => "[eè-ëēėęě]".into(),
        'i' => "[iì-ïī]".into(),
        'n' => "[nñńň]".into(),
        'o' => "[oò-öøōő]".into(),
        'u' => "[uù-üūůű]".into(),
        '.' | '+' => format!("[{c}]"),
        _ => c.to_string(),
    };
    let pattern: String = words.chars().map(letter).collect();
    format!("REGEX(STR({variable}), {}, \"i\")", quote(&format!(r"(^|\W)({pattern})(\W|$)")))
}
