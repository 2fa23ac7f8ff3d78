//! The order of terms in `ORDER BY`, `MIN` and `MAX`.

use super::{Decoded, Number};
use oxrdf::Term;
use oxsdatatypes::{DateTime, Decimal, Duration, TimezoneOffset};
use pathloom_store::Result;
use spareval::ExpressionTerm;
use std::cmp::Ordering;
use std::sync::LazyLock;

/// One of the four days from which XML Schema measures durations in order to compare them, but
/// for the year, which is that of the library that answers `<`.
static ORIGIN: LazyLock<Option<DateTime>> = LazyLock::new(|| "1969-09-01T00:00:00Z".parse().ok());
/// The year in which XML Schema places a day or a month that recurs. It is a leap year.
const RECURRING: i64 = 1972;

/// A total order that agrees with `<` wherever that is defined.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SortKey {
    Unbound,
    Blank(Box<str>),
    Iri(Box<str>),
    Number(NumberKey),
    /// When it begins, in seconds from the origin; a time without a zone counts as UTC.
    Instant(Decimal),
    /// Likewise for a time of day, a day of the year, a month or a day of the month.
    Recurring(u8, Decimal),
    /// The seconds that it lasts from the origin, and then its months.
    Duration(Decimal, i64),
    Boolean(bool),
    /// The lexical form, and then the language or datatype.
    Text(Box<str>, Box<str>),
}

/// A number, and the nearest double as bits that sort.
pub(crate) struct NumberKey(i64, Number);

impl NumberKey {
    pub(crate) fn number(&self) -> &Number {
        &self.1
    }

    fn new(number: Number) -> Self {
        // Adding zero turns -0 into 0. NaN, of either sign, comes last.
        let double = number.double() + 0.0;
        let bits = if double.is_nan() { i64::MAX } else { double.to_bits() as i64 };
        Self(if bits < 0 { bits ^ i64::MAX } else { bits }, number)
    }
}

impl Ord for NumberKey {
    /// Among numbers with one nearest double, that double stands where its shortest decimal does.
    fn cmp(&self, other: &Self) -> Ordering {
        let decimal = |number: &Number| match number.exact() {
            Some(exact) => (0, Some(exact.clone())),
            None if number.double().is_finite() => (0, Number::Double(number.double()).decimal()),
            None => (number.double().signum() as i8, None),
        };
        self.0.cmp(&other.0).then_with(|| match (self.1.exact(), other.1.exact()) {
            (None, None) => Ordering::Equal,
            _ => decimal(&self.1).cmp(&decimal(&other.1)),
        })
    }
}

impl PartialOrd for NumberKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for NumberKey {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for NumberKey {}

impl SortKey {
    pub(super) fn of_number(number: Number) -> Self {
        Self::Number(NumberKey::new(number))
    }

    pub(crate) fn of(value: &Decoded) -> Result<Self> {
        let Term::Literal(literal) = &value.term else {
            let kind = if value.term.is_named_node() { Self::Iri } else { Self::Blank };
            return Ok(kind(value.text().into()));
        };
        let number = value.number()?.map(|number| Self::of_number(number.clone()));
        Ok(number.or_else(|| Self::typed(value.typed()?)).unwrap_or_else(|| {
            let tail = value.string().map_or(literal.datatype().as_str(), |s| s.1.unwrap_or(""));
            Self::Text(literal.value().into(), tail.into())
        }))
    }

    fn typed(value: ExpressionTerm) -> Option<Self> {
        use ExpressionTerm as T;
        let recurring = |kind, (month, day), zone| {
            Some(Self::Recurring(kind, since_origin(midnight(RECURRING, month, day, zone)?)?))
        };
        let instant = match value {
            T::BooleanLiteral(truth) => return Some(Self::Boolean(truth.into())),
            T::DurationLiteral(duration) => return Self::duration(duration),
            T::DayTimeDurationLiteral(duration) => return Self::duration(duration.into()),
            T::YearMonthDurationLiteral(duration) => return Self::duration(duration.into()),
            T::TimeLiteral(time) => {
                let instant = format!("{RECURRING}-12-31T{time}").parse().ok()?;
                return Some(Self::Recurring(0, since_origin(instant)?));
            }
            T::GMonthDayLiteral(it) => {
                return recurring(1, (it.month(), it.day()), it.timezone_offset());
            }
            T::GMonthLiteral(it) => return recurring(2, (it.month(), 1), it.timezone_offset()),
            T::GDayLiteral(it) => return recurring(3, (12, it.day()), it.timezone_offset()),
            T::DateTimeLiteral(instant) => instant,
            T::DateLiteral(day) => day.try_into().ok()?,
            T::GYearMonthLiteral(it) => midnight(it.year(), it.month(), 1, it.timezone_offset())?,
            T::GYearLiteral(it) => midnight(it.year(), 1, 1, it.timezone_offset())?,
            _ => return None,
        };
        since_origin(instant).map(Self::Instant)
    }

    fn duration(duration: Duration) -> Option<Self> {
        let months = duration.years() * 12 + duration.months();
        Some(Self::Duration(since_origin((*ORIGIN)?.checked_add_duration(duration)?)?, months))
    }

    /// The memory that the key takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Blank(text) | Self::Iri(text) => text.len() + 16,
                Self::Text(text, tail) => text.len() + tail.len() + 16,
                Self::Number(key) => key.1.length(),
                _ => 0,
            }
    }
}

fn since_origin(instant: DateTime) -> Option<Decimal> {
    Some(instant.adjust(Some(TimezoneOffset::UTC))?.checked_sub((*ORIGIN)?)?.as_seconds())
}

fn midnight(year: i64, month: u8, day: u8, zone: Option<TimezoneOffset>) -> Option<DateTime> {
    let (sign, year) = (if year < 0 { "-" } else { "" }, year.unsigned_abs());
    let local: DateTime = format!("{sign}{year:04}-{month:02}-{day:02}T00:00:00").parse().ok()?;
    local.adjust(zone)
}
