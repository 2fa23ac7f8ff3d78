//! A literal as a number: what it is sorted, charted and ranged by.

use oxsdatatypes::{DateTime, TimezoneOffset};
use pathloom_outline::ValueType;
use pathloom_store::Spelling;

/// A number is itself, a date is its year, and a duration is its minutes, as in the SPARQL of
/// `result::expression`. A value that is not of the type has none.
pub(super) fn quantity(spelling: &str, value_type: ValueType) -> Option<f64> {
    let Spelling::Literal { text, datatype, .. } = Spelling::of(spelling) else { return None };
    let is_typed_number = datatype.is_some()
        && matches!(ValueType::of(spelling)?, ValueType::Number | ValueType::Year);
    match value_type {
        _ if value_type.is_numeric() && is_typed_number => text.parse().ok(),
        ValueType::NumericText => number_in(&text),
        ValueType::Date => year_of(&text),
        ValueType::Duration => minutes_in(&text),
        _ => None,
    }
    .filter(|number| number.is_finite())
}

fn number_in(text: &str) -> Option<f64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let text = text.trim_start();
    let text = text.strip_prefix(['$', '€', '£', '¥']).unwrap_or(text);
    let end = text.find(|c: char| c == ' ' || c == '%' || c.is_ascii_alphabetic());
    let digits = &text[..end.unwrap_or(text.len())];
    let are_thousands = digits.split(',').skip(1).all(|group| group.len() >= 3);
    digits.replace(',', "").parse().ok().filter(|_| are_thousands)
}

fn year_of(text: &str) -> Option<f64> {
    let sign = usize::from(text.starts_with('-'));
    let digits = text.bytes().skip(sign).take_while(u8::is_ascii_digit).count();
    text[..sign + digits].parse().ok().filter(|_| digits >= 4)
}

fn minutes_in(text: &str) -> Option<f64> {
    let (mut minutes, mut is_time, mut rest) = (None, false, text.strip_prefix('P')?);
    while let Some(at) = rest.find(|c: char| c.is_ascii_uppercase()) {
        let unit = match (rest.as_bytes()[at], is_time) {
            (b'Y', _) => Some(525_960.0),
            (b'M', false) => Some(43_830.0),
            (b'W', _) => Some(10_080.0),
            (b'D', _) => Some(1440.0),
            (b'H', _) => Some(60.0),
            (b'M', true) => Some(1.0),
            (b'S', _) => Some(1.0 / 60.0),
            _ => None,
        };
        match unit {
            Some(unit) => *minutes.get_or_insert(0.0) += unit * rest[..at].parse::<f64>().ok()?,
            None => is_time = true,
        }
        rest = &rest[at + 1..];
    }
    minutes
}

/// A date as it is in UTC, if it names a zone.
pub(super) fn in_utc(text: &str) -> Option<String> {
    let time: DateTime = text.parse().ok()?;
    time.timezone_offset()?;
    Some(time.adjust(Some(TimezoneOffset::UTC))?.to_string())
}

/// A date in years, with about the part of the year that has passed.
pub(super) fn moment(text: &str) -> Option<f64> {
    let parts = text.trim_start_matches('-').split(|c: char| !c.is_ascii_digit()).skip(1);
    let units = [(1.0, 12.0), (1.0, 372.0), (0.0, 8928.0), (0.0, 535_680.0), (0.0, 32_140_800.0)];
    let within = parts
        .zip(units)
        .map_while(|(part, (first, in_year))| Some((part.parse::<f64>().ok()? - first) / in_year));
    Some(year_of(text)? + within.sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_read_as_their_column_is() {
        for (text, value_type, expected) in [
            ("$1,200.5 each", ValueType::NumericText, Some(1200.5)),
            ("1,5", ValueType::NumericText, None),
            ("NaN", ValueType::NumericText, None),
            ("12", ValueType::Number, None),
            ("-0384-01-01", ValueType::Date, Some(-384.0)),
            ("12 May", ValueType::Date, None),
            ("P1MT1H30M", ValueType::Duration, Some(43_920.0)),
            ("PT", ValueType::Duration, None),
        ] {
            assert_eq!(quantity(&format!("\"{text}\""), value_type), expected, "{text}");
        }
    }

    #[test]
    fn a_moment_lies_within_its_year() {
        assert_eq!(moment("1958"), Some(1958.0));
        assert_eq!(moment("1958-07"), Some(1958.5));
        assert!(moment("1958-12-31T23:59:59") < moment("1959-01-01"));
    }
}
