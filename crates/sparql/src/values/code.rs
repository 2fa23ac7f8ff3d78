//! A literal's value in 56 bits, exact where it fits, and the coarse order of such values.

use crate::expression::{Decoded, Exact, Number, SortKey};
use crate::terms::borrow;
use pathloom_store::Spelling;
use std::cmp::Ordering;
use std::ops::RangeInclusive;

const TAG_BITS: u32 = 3;
const PAYLOAD_BITS: u32 = 53;
const SCALE_BITS: u32 = 5;
/// A time without a zone may lie this far from its reading as UTC, and a second for its fraction.
const ZONE_SECONDS: i64 = 14 * 3600 + 1;
/// Beyond this, a decimal that is promoted to a float may become infinite.
const HUGE: f64 = 3e38;

/// What is known of a literal without reading it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Code {
    /// It is neither a number nor a point in time.
    Other,
    Integer(i64),
    /// The digits, and how many of them follow the point.
    Decimal(i64, u8),
    /// Any other number, by the first bits of its [`sortable`] double.
    Approximate(u64),
    /// The whole seconds since the origin of [`SortKey::Instant`].
    Instant(Clock, i64),
}

/// Two instants of one of the first three sorts compare as their seconds do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// An `xsd:dateTime` without a time zone.
    LocalTime,
    /// One with a time zone.
    ZonedTime,
    /// An `xsd:date` without one.
    LocalDate,
    /// Any other point in time, or one whose year is not from 1 to 9999.
    Unknown,
}

/// A coarse [`SortKey`]: a term of a lower rank sorts earlier, and equal ranks say nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(u64);

impl Rank {
    /// That of IRIs and blank nodes.
    pub(crate) const NODE: Self = Self(0);
    /// That of [`Code::Other`].
    pub(crate) const OTHER: Self = Self(3 << PAYLOAD_BITS);

    fn of_number(number: f64) -> Self {
        Self(1 << PAYLOAD_BITS | sortable(number))
    }

    fn of_instant(seconds: i64) -> Self {
        let half = 1 << (PAYLOAD_BITS - 1);
        Self(2 << PAYLOAD_BITS | (seconds.clamp(-half, half - 1) + half) as u64)
    }
}

/// The first bits of a double, in an order that agrees with [`SortKey`].
fn sortable(number: f64) -> u64 {
    let bits = if number.is_nan() { i64::MAX } else { (number + 0.0).to_bits() as i64 };
    (if bits < 0 { !bits } else { bits ^ i64::MIN }) as u64 >> (64 - PAYLOAD_BITS)
}

fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

#[inline]
fn unzigzag(bits: u64) -> i64 {
    (bits >> 1) as i64 ^ -((bits & 1) as i64)
}

impl Code {
    pub(crate) fn of(spelling: &str) -> Self {
        let typed =
            spelling.strip_suffix('>').and_then(|rest| rest.strip_prefix('"')?.rsplit_once('#'));
        let Some((text, name)) = typed.and_then(|(rest, name)| {
            Some((rest.strip_suffix("\"^^<http://www.w3.org/2001/XMLSchema")?, name))
        }) else {
            return Self::Other;
        };
        let quick = match name {
            "dateTime" => plain_time(text.as_bytes()),
            "date" => plain_day(text.as_bytes()).map(|day| Self::Instant(Clock::LocalDate, day)),
            _ => Number::parse(text, name).map(|number| Self::of_number(&number)),
        };
        quick.unwrap_or_else(|| {
            Self::of_decoded(&Decoded::new(borrow(&Spelling::of(spelling)).into_owned()))
        })
    }

    fn of_decoded(term: &Decoded) -> Self {
        match SortKey::of(term) {
            Ok(SortKey::Number(key)) => Self::of_number(key.number()),
            Ok(SortKey::Instant(seconds)) => {
                let whole = seconds
                    .checked_floor()
                    .and_then(|own| oxsdatatypes::Integer::try_from(own).ok());
                let most = (1 << (PAYLOAD_BITS - 1)) - 1;
                let far = if seconds.is_negative() { -most } else { most };
                Self::Instant(Clock::Unknown, whole.map_or(far, i64::from).clamp(-most, most))
            }
            Ok(_) => Self::Other,
            // The number is too long, which whoever reads it will report.
            Err(_) => Self::Approximate(sortable(term.text().trim().parse().unwrap_or(f64::NAN))),
        }
    }

    fn of_number(number: &Number) -> Self {
        let fits = |digits, bits: u32| zigzag(digits) >> bits == 0;
        match *number {
            Number::Integer(Exact::Small(own, 0)) if fits(own, PAYLOAD_BITS) => Self::Integer(own),
            Number::Decimal(Exact::Small(own, scale)) if fits(own, PAYLOAD_BITS - SCALE_BITS) => {
                Self::Decimal(own, scale)
            }
            _ => Self::Approximate(sortable(number.double())),
        }
    }

    pub(super) fn pack(self) -> u64 {
        let (tag, payload) = match self {
            Self::Other => (0, 0),
            Self::Integer(own) => (1, zigzag(own)),
            Self::Decimal(digits, scale) => (2, zigzag(digits) << SCALE_BITS | u64::from(scale)),
            Self::Approximate(bits) => (3, bits),
            Self::Instant(clock, seconds) => (4 + clock as u64, zigzag(seconds)),
        };
        payload << TAG_BITS | tag
    }

    pub(super) fn tag_bit(self) -> u64 {
        1 << (self.pack() % (1 << TAG_BITS))
    }

    #[inline]
    pub(super) fn unpack(bits: u64) -> Self {
        use Clock::{LocalDate, LocalTime, Unknown, ZonedTime};
        let payload = bits >> TAG_BITS & ((1 << PAYLOAD_BITS) - 1);
        match bits % (1 << TAG_BITS) {
            0 => Self::Other,
            1 => Self::Integer(unzigzag(payload)),
            2 => {
                let scale = ((payload % (1 << SCALE_BITS)) as u8).min(Exact::SMALL_SCALE);
                Self::Decimal(unzigzag(payload >> SCALE_BITS), scale)
            }
            3 => Self::Approximate(payload),
            tag => Self::Instant(
                [LocalTime, ZonedTime, LocalDate, Unknown][tag as usize - 4],
                unzigzag(payload),
            ),
        }
    }

    /// The very number, if the code holds it.
    #[inline]
    pub(crate) fn number(self) -> Option<Number> {
        match self {
            Self::Integer(own) => Some(Number::Integer(Exact::Small(own, 0))),
            Self::Decimal(digits, scale) => Some(Number::Decimal(Exact::Small(digits, scale))),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn rank(self) -> Rank {
        match self {
            Self::Other => Rank::OTHER,
            Self::Integer(own) => Rank::of_number(own as f64),
            Self::Decimal(digits, scale) => Rank::of_number(Exact::Small(digits, scale).double()),
            Self::Approximate(bits) => Rank(1 << PAYLOAD_BITS | bits),
            Self::Instant(_, seconds) => Rank::of_instant(seconds),
        }
    }

    /// What `<` and `=` say of two values, where the codes are enough to tell.
    #[inline]
    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Some(a.cmp(&b)),
            (Self::Instant(clock, a), Self::Instant(its, b)) => {
                (clock == its && clock != Clock::Unknown && a != b).then(|| a.cmp(&b))
            }
            _ => self.number()?.compare(&other.number()?),
        }
    }

    /// The ranks of all numbers or instants that can stand to this one in an accepted order. A
    /// comparison may round a decimal to a float, or guess at a time zone, so they are a few more.
    pub(crate) fn reach(self, [lower, higher]: [bool; 2]) -> Option<RangeInclusive<Rank>> {
        let double = match self {
            Self::Other => return None,
            Self::Instant(_, seconds) => {
                let least = if lower { i64::MIN } else { seconds - ZONE_SECONDS };
                let most = if higher { i64::MAX } else { seconds + ZONE_SECONDS };
                return Some(Rank::of_instant(least)..=Rank::of_instant(most));
            }
            Self::Approximate(bits) => {
                let bits = (bits << (64 - PAYLOAD_BITS)) as i64;
                f64::from_bits((if bits < 0 { bits ^ i64::MIN } else { !bits }) as u64)
            }
            _ => self.number()?.double(),
        };
        // The cut bits of minus infinity read as NaN.
        let (lower, higher) = (lower || double.is_nan(), higher || double.is_nan());
        let margin = |number: f64| number.abs() * 1e-6 + 1e-37;
        let (low, high) = (double.min(HUGE), double.max(-HUGE));
        let least = if lower || low < -HUGE { f64::NEG_INFINITY } else { low - margin(low) };
        let most = if higher || high > HUGE { f64::INFINITY } else { high + margin(high) };
        Some(Rank::of_number(least)..=Rank::of_number(most))
    }
}

fn digits(text: &[u8]) -> Option<i64> {
    text.iter()
        .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0')))
}

/// The seconds from the origin to a day that is written `2021-01-07`.
fn plain_day(text: &[u8]) -> Option<i64> {
    let [year @ .., b'-', m1, m2, b'-', d1, d2] = text else { return None };
    let year = digits(Some(year).filter(|year| year.len() == 4)?).filter(|&year| year > 0)?;
    let (month, day) = (digits(&[*m1, *m2])?, digits(&[*d1, *d2])?);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths.get(..month as usize)?.split_last()?;
    let before =
        |year: i64| 365 * (year - 1) + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
    // The origin is the first of September.
    let days = before(year) + earlier.iter().sum::<i64>() + day - 1 - (before(1969) + 243);
    (1..=*length).contains(&day).then_some(days * 86_400)
}

/// The code of a time that is written `2021-01-07T08:30:00`, perhaps with a fraction and a zone.
fn plain_time(text: &[u8]) -> Option<Code> {
    let (day, rest) = text.split_at_checked(10)?;
    let &[b'T', h1, h2, b':', m1, m2, b':', s1, s2, ref rest @ ..] = rest else { return None };
    let part = |a, b, most| digits(&[a, b]).filter(|&own| own <= most);
    let local =
        plain_day(day)? + 3600 * part(h1, h2, 23)? + 60 * part(m1, m2, 59)? + part(s1, s2, 59)?;
    let zone = match rest.strip_prefix(b".") {
        Some(rest) => {
            let places = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            Some(&rest[places..]).filter(|_| places > 0)?
        }
        None => rest,
    };
    Some(match *zone {
        [] => Code::Instant(Clock::LocalTime, local),
        [b'Z'] => Code::Instant(Clock::ZonedTime, local),
        [sign @ (b'+' | b'-'), h1, h2, b':', m1, m2] => {
            let offset = 3600 * part(h1, h2, 13)? + 60 * part(m1, m2, 59)?;
            Code::Instant(Clock::ZonedTime, local + if sign == b'+' { -offset } else { offset })
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_as_the_library_reads_them() {
        let mut quick = 0;
        for year in ["0000", "0001", "1900", "1969", "2000", "2023", "2024", "12024", "-0044"] {
            for day in [
                "01-01", "02-28", "02-29", "02-30", "03-01", "08-31", "09-01", "12-31", "13-01",
                "00-10", "04-00",
            ] {
                let times =
                    ["", "T00:00:00", "T23:59:59.999", "T24:00:00", "T08:60:00", "T08:30:00."];
                for (time, zone) in times
                    .iter()
                    .flat_map(|time| ["", "Z", "+05:30", "-14:00"].map(|zone| (time, zone)))
                {
                    let name = if time.is_empty() { "date" } else { "dateTime" };
                    let spelling = format!(
                        "\"{year}-{day}{time}{zone}\"^^<http://www.w3.org/2001/XMLSchema#{name}>"
                    );
                    let (code, term) =
                        (Code::of(&spelling), borrow(&Spelling::of(&spelling)).into_owned());
                    assert_eq!(
                        code.rank(),
                        Code::of_decoded(&Decoded::new(term)).rank(),
                        "{spelling}"
                    );
                    assert_eq!(Code::unpack(code.pack()), code);
                    quick += usize::from(matches!(code, Code::Instant(Clock::ZonedTime, _)));
                }
            }
        }
        assert!(quick > 100);
    }
}
