//! Units of measure.

use super::class::is_among;
use super::query::{Query, Words};

/// Units that are not converted.
const OTHERS: &str = "mm cm km m metre meter kilometre kilometer centimetre centimeter mile mi foot feet ft inch \
    inches yard mg g kg gram kilo kilogram tonne ton lb oz ounce ml litre liter gallon kb mb gb tb byte kilobyte \
    megabyte gigabyte mph kmh celsius fahrenheit kelvin acre hectare kw mw watt";

/// The words that give the unit of a number before them.
pub(crate) fn units(query: &Query) -> Words {
    let is_unit = |&at: &usize| {
        let word = query.text(at);
        query.text(at - 1).starts_with(char::is_numeric)
            && (is_among(word, OTHERS) || is_among(word.trim_end_matches('s'), OTHERS))
    };
    (1..query.words.len()).filter(is_unit).map(|at| 1 << at).sum()
}

/// The seconds in a unit of time.
pub(crate) fn seconds_in(word: &str) -> Option<f64> {
    Some(match word.trim_end_matches('s') {
        "second" | "sec" => 1.0,
        "minute" | "min" => 60.0,
        "hour" | "hr" | "h" => 3600.0,
        "day" => 86_400.0,
        "week" => 604_800.0,
        "month" => 2_629_800.0,
        "year" => 31_557_600.0,
        _ => return None,
    })
}
