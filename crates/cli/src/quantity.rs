//! Counts, sizes and times, as people write them.

use indicatif::HumanCount;
use std::str::FromStr;
use std::time::Duration;

/// `1 path`, `1,200 paths`.
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(number), if number == 1 { "" } else { "s" })
}

fn number_and_unit(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number = number.trim().parse().ok().filter(|number| *number > 0.0)?;
    Some((number, unit.to_lowercase()))
}

/// Bytes, from a size such as `512M` or `1.5GiB`. A unit is a power of 1,024.
pub(crate) fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = number_and_unit(text).and_then(|(number, unit)| {
        let letter = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == letter)?;
        Some((number * 1024_f64.powi(power as i32)) as u64)
    });
    bytes.ok_or("expected a size such as 512M or 2G")
}

/// A time such as `500ms`, `30s`, `2m` or `1h`. A bare number is seconds.
pub(crate) fn time(text: &str) -> Result<Duration, &'static str> {
    let time = number_and_unit(text).and_then(|(number, unit)| {
        let seconds = match unit.as_str() {
            "ms" => number / 1000.0,
            "" | "s" => number,
            "m" | "min" => number * 60.0,
            "h" => number * 3600.0,
            _ => return None,
        };
        // The cap keeps a deadline within what a clock can hold.
        Some(Duration::from_secs_f64(seconds.min(1e9)))
    });
    time.ok_or("expected a time such as 500ms, 30s or 2m")
}

/// A time, or `none`.
#[derive(Clone, Copy)]
pub(crate) struct Timeout(pub(crate) Option<Duration>);

impl FromStr for Timeout {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        (text != "none").then(|| time(text)).transpose().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_take_the_usual_units() {
        let millis = |text| time(text).map(|time| time.as_millis());
        assert_eq!(["250ms", "1.5", "30s", "2m"].map(millis), [250, 1500, 30_000, 120_000].map(Ok));
        assert!(time(&"9".repeat(400)).is_ok());
        assert!(["", "0", "-1s", "3 weeks"].iter().all(|wrong| time(wrong).is_err()));
    }

    #[test]
    fn sizes_take_the_usual_units() {
        assert_eq!(size("512M"), Ok(512 << 20));
        assert_eq!(size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(size("2gb"), Ok(2 << 30));
        assert_eq!(size("4096"), Ok(4096));
        for wrong in ["", "G", "0", "-1G", "2X", "inf", "NaN", "1e9"] {
            assert!(size(wrong).is_err(), "{wrong}");
        }
    }
}
