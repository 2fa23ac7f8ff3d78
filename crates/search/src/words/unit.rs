//! Units of time.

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
