//! Numbers, dates and durations as people write them.

use crate::words::class::is_among;
use crate::words::query::Query;
use crate::words::unit::seconds_in;

const NUMERALS: [&str; 21] = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
    "twenty",
];
const TENS: [&str; 7] = ["thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Something that values are compared with.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Quantity {
    Number(f64),
    /// A month or a day, as the start of a date in ISO 8601.
    Date(String),
    /// In seconds.
    Duration(f64),
}

/// A quantity, and the place after its last word.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bound {
    pub(crate) quantity: Quantity,
    pub(crate) end: usize,
}

impl Quantity {
    /// Whether it could be a point in time.
    pub(crate) fn is_temporal(&self) -> bool {
        match *self {
            Self::Number(number) => number.fract() == 0.0 && (1000.0..=2100.0).contains(&number),
            Self::Date(_) => true,
            Self::Duration(_) => false,
        }
    }
}

/// The quantities that begin at a word. "2 million" may also be 2, of something kept in millions.
pub(super) fn quantities(query: &Query, start: usize) -> Vec<Bound> {
    if query.text(start) == "minus" {
        let negated = |(number, end): (f64, _)| Bound { quantity: Quantity::Number(-number), end };
        return Vec::from_iter(number(query, start + 1).map(negated));
    }
    if let Some(date) = date(query, start) {
        return vec![date];
    }
    let Some((number, end)) = number(query, start) else { return Vec::new() };
    let bound = |number, end| Bound { quantity: Quantity::Number(number), end };
    if is_among(query.text(end), "bc bce") {
        return vec![bound(-number, end + 1)];
    }
    let times = [("hundred", 1e2), ("thousand", 1e3), ("million", 1e6), ("billion", 1e9)];
    let times = times.into_iter().find(|own| own.0 == query.text(end).trim_end_matches('s'));
    let scaled = times.map(|(_, times)| bound(number * times, end + 1));
    [bound(number, end)].into_iter().chain(scaled).chain(duration(query, start)).collect()
}

/// "90 minutes", or "1 hour 30 minutes" with its parts added up.
fn duration(query: &Query, start: usize) -> Option<Bound> {
    let part = |start| {
        let (number, end) = number(query, start)?;
        Some((number, seconds_in(query.text(end))?, end + 1))
    };
    let (number, mut unit, mut end) = part(start)?;
    let (mut seconds, is_range) = (number * unit, query.text(start.wrapping_sub(1)) == "between");
    while let Some(next) =
        part(end + usize::from(query.text(end) == "and" && !is_range)).filter(|next| next.1 < unit)
    {
        (seconds, unit, end) = (seconds + next.0 * next.1, next.1, next.2);
    }
    Some(Bound { quantity: Quantity::Duration(seconds), end })
}

/// The run between spaces that begins at a word, and the place after it.
fn typed(query: &Query, start: usize) -> Option<(&str, usize)> {
    let rest = query.words.get(start + 1..)?.iter().take_while(|word| word.token.typed.is_none());
    Some((query.words[start].token.typed.as_deref()?, start + 1 + rest.count()))
}

pub(super) fn number(query: &Query, start: usize) -> Option<(f64, usize)> {
    let (text, end) = typed(query, start)?;
    let word = query.text(start);
    let small = |word: &str| NUMERALS.iter().position(|&numeral| numeral == word);
    if let Some(tens) = TENS
        .iter()
        .position(|&numeral| numeral == word)
        .map(|at| 30 + 10 * at)
        .or(small(word).filter(|&n| n == 20))
    {
        let ones = small(query.text(start + 1)).filter(|n| (1..10).contains(n));
        return Some(((tens + ones.unwrap_or(0)) as f64, start + 1 + usize::from(ones.is_some())));
    }
    if let Some(number) = small(word).or(["", "once", "twice"]
        .iter()
        .skip(1)
        .position(|&times| times == word)
        .map(|at| at + 1))
    {
        return Some((number as f64, start + 1));
    }
    let (digits, scale) = match text.to_ascii_lowercase() {
        text if text.ends_with('k') => (text[..text.len() - 1].to_owned(), 1e3),
        text => (text, 1.0),
    };
    let is_grouped = digits.split('.').next()?.split(',').skip(1).all(|group| group.len() == 3);
    let is_plain =
        digits.trim_start_matches('-').chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',');
    let number: f64 = digits.replace(',', "").parse().ok().filter(|_| is_grouped && is_plain)?;
    (number.abs() < 1e18).then_some((number * scale, end))
}

/// The first and the last year of "1950s".
pub(super) fn decade(query: &Query, at: usize) -> Option<[f64; 2]> {
    let typed = typed(query, at)?.0.replace(['\'', '’'], "");
    let year: u16 = typed
        .strip_suffix('s')?
        .parse()
        .ok()
        .filter(|year| year % 10 == 0 && (1000..=2100).contains(year))?;
    Some([year, year + if year.is_multiple_of(100) && year < 2000 { 99 } else { 9 }].map(f64::from))
}

/// The two years of "1950-1955".
pub(super) fn years(query: &Query, at: usize) -> Option<[f64; 2]> {
    let (first, last) = typed(query, at)?.0.split_once(['-', '–'])?;
    let year = |text: &str| text.parse::<u16>().ok().filter(|year| (1000..=2100).contains(year));
    Some([year(first)?, year(last)?].map(f64::from)).filter(|[first, last]| first < last)
}

/// The first and the last year of "18th century".
pub(super) fn century(query: &Query, at: usize) -> Option<[f64; 2]> {
    let digits = query.text(at).trim_end_matches(char::is_alphabetic);
    let number: u8 = digits.parse().ok().filter(|number| (1..22).contains(number))?;
    let is_century = query.text(at + 1) == "century" && !is_among(query.text(at + 2), "bc bce");
    is_century.then(|| [-99.0, 0.0].map(|offset| 100.0 * f64::from(number) + offset))
}

/// "2007-11-05", "5 November 2007", "November 5th, 2007" or "November 2007".
fn date(query: &Query, start: usize) -> Option<Bound> {
    let (text, end) = typed(query, start)?;
    let bound = |text: String, end| Some(Bound { quantity: Quantity::Date(text), end });
    let is_time = |time: &str| {
        time.len() == 8 && time.split(':').all(|part| part.len() == 2 && part.parse::<u8>().is_ok())
    };
    let (day, time) = match text.split_once('T').filter(|both| is_time(both.1)) {
        Some((day, time)) => (day, Some((time, end))),
        None => (text, typed(query, end).filter(|own| is_time(own.0))),
    };
    let parts: Option<Vec<u16>> = day.split(['-', '/']).map(|part| part.parse().ok()).collect();
    match parts.as_deref() {
        // Only a day past the twelfth tells which way round the first two are.
        Some(
            &[month @ 1..=12, day @ 13..=31, year @ 1000..=2999]
            | &[day @ 13..=31, month @ 1..=12, year @ 1000..=2999],
        ) => {
            return bound(format!("{year}-{month:02}-{day:02}"), end);
        }
        Some(&[year @ 1000..=2999, month @ 1..=12, day @ 1..=31]) => {
            let day = format!("{year}-{month:02}-{day:02}");
            return time.map_or(bound(day.clone(), end), |(time, end)| {
                bound(format!("{day}T{time}"), end)
            });
        }
        Some(&[year @ 1000..=2999, month @ 1..=12]) => {
            return bound(format!("{year}-{month:02}"), end);
        }
        _ => {}
    }
    let word = |at: usize| query.words.get(start + at).map_or("", |word| word.text());
    let month = |at| {
        MONTHS
            .iter()
            .position(|month| word(at).len() >= 3 && month.starts_with(word(at)))
            .map(|at| at + 1)
    };
    let year = |at| word(at).parse::<u16>().ok().filter(|year| (1000..3000).contains(year));
    let day = |at| {
        let digits = word(at).trim_end_matches(char::is_alphabetic);
        digits.parse::<u8>().ok().filter(|day| {
            (1..32).contains(day) && is_among(&word(at)[digits.len()..], " st nd rd th")
        })
    };
    match (month(0).zip(day(1)).or(month(1).zip(day(0))), year(2)) {
        (Some((month, day)), Some(year)) => bound(format!("{year}-{month:02}-{day:02}"), start + 3),
        _ => bound(format!("{}-{:02}", year(1)?, month(0)?), start + 2),
    }
}
