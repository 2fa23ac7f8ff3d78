//! Integers and decimals of any length. Most fit a machine word, and are reckoned in one.

use bigdecimal::num_bigint::BigInt;
use bigdecimal::num_traits::{Euclid, Signed, ToPrimitive, Zero};
use bigdecimal::{BigDecimal, RoundingMode};
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

/// The most digits of a number. Arithmetic on longer ones could outlast any time limit.
pub(super) const MAX_DIGITS: usize = 10_000;
/// A quotient that does not end has at least this many places, and this many digits.
const QUOTIENT_DIGITS: i64 = 18;

#[derive(Clone, Debug)]
pub(crate) enum Exact {
    /// The digits, and how many of them follow the point.
    Small(i64, u8),
    Big(Rc<BigDecimal>),
}

impl From<i64> for Exact {
    fn from(integer: i64) -> Self {
        Self::Small(integer, 0)
    }
}

impl From<BigDecimal> for Exact {
    fn from(big: BigDecimal) -> Self {
        let big = if big.fractional_digit_count() < 0 { big.with_scale(0) } else { big };
        let (digits, scale) = big.as_bigint_and_scale();
        match (digits.to_i64(), u8::try_from(scale)) {
            (Some(0), _) => Self::ZERO,
            (Some(digits), Ok(scale @ ..=Self::SMALL_SCALE)) => Self::Small(digits, scale),
            _ => Self::Big(Rc::new(big)),
        }
    }
}

fn ten_to(power: i64) -> BigInt {
    BigInt::from(10).pow(power.max(0) as u32)
}

impl Exact {
    /// With no more places than this, two small numbers can be aligned and added in 128 bits.
    pub(crate) const SMALL_SCALE: u8 = 18;
    pub(crate) const ZERO: Self = Self::Small(0, 0);

    /// Whether `text` is in the lexical space of `xsd:decimal`.
    pub(super) fn is_spelled(text: &str) -> bool {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        whole.len() + places.len() > 0
            && whole.bytes().chain(places.bytes()).all(|byte| byte.is_ascii_digit())
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        if let Ok(integer) = text.parse::<i64>() {
            return Some(integer.into());
        }
        if text.len() > MAX_DIGITS + 2 || !Self::is_spelled(text) {
            return None;
        }
        let (whole, places) = text.split_once('.').unwrap_or((text, ""));
        let places = places.trim_end_matches('0');
        let (sign, whole) = whole.split_at(usize::from(whole.starts_with(['+', '-'])));
        let digits = [sign, "0", whole, places].concat();
        match (digits.parse(), u8::try_from(places.len())) {
            (Ok(digits), Ok(scale @ ..=Self::SMALL_SCALE)) => Some(Self::Small(digits, scale)),
            _ => Some(BigDecimal::new(digits.parse().ok()?, places.len() as i64).into()),
        }
    }

    /// The very value of a finite double, to its last bit.
    pub(super) fn of_double(double: f64) -> Option<Self> {
        BigDecimal::try_from(double).ok().map(Self::from)
    }

    fn big(&self) -> BigDecimal {
        match self {
            Self::Small(digits, scale) => BigDecimal::new((*digits).into(), (*scale).into()),
            Self::Big(big) => BigDecimal::clone(big),
        }
    }

    fn of_wide(digits: i128, scale: u8) -> Self {
        match i64::try_from(digits) {
            Ok(digits) if scale <= Self::SMALL_SCALE => Self::Small(digits, scale),
            _ => BigDecimal::new(digits.into(), scale.into()).into(),
        }
    }

    /// The digits of two small numbers at one scale.
    #[inline]
    fn aligned(&self, other: &Self) -> Option<(i128, i128, u8)> {
        let (&Self::Small(a, own), &Self::Small(b, scale)) = (self, other) else { return None };
        let widen = |digits, by: u8| i128::from(digits) * i128::from(10_i64.pow(by.into()));
        let most = own.max(scale);
        Some((widen(a, most - own), widen(b, most - scale), most))
    }

    /// About how many digits it has, or 0 if it is small.
    pub(super) fn length(&self) -> usize {
        let Self::Big(big) = self else { return 0 };
        let (digits, scale) = big.as_bigint_and_scale();
        (digits.bits() * 30_102 / 100_000).max(scale.unsigned_abs()) as usize
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0, _))
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        match self.aligned(other) {
            Some((a, b, scale)) => Self::of_wide(a + b, scale),
            None => (self.big() + other.big()).into(),
        }
    }

    pub(super) fn negate(&self) -> Self {
        match self {
            Self::Small(digits, scale) => Self::of_wide(-i128::from(*digits), *scale),
            Self::Big(big) => (-&**big).into(),
        }
    }

    pub(super) fn multiply(&self, other: &Self) -> Self {
        match (self, other) {
            (&Self::Small(a, own), &Self::Small(b, scale)) => {
                Self::of_wide(i128::from(a) * i128::from(b), own + scale)
            }
            _ => (self.big() * other.big()).normalized().into(),
        }
    }

    /// Exact if the quotient ends, and otherwise the nearest with [`QUOTIENT_DIGITS`].
    pub(super) fn divide(&self, other: &Self) -> Option<Self> {
        if other.is_zero() {
            return None;
        }
        let ((a, a_scale), (b, b_scale)) =
            (self.big().into_bigint_and_scale(), other.big().into_bigint_and_scale());
        let sign = a.signum() * b.signum();
        let (a, b) = (a.abs() * ten_to(b_scale - a_scale), b.abs() * ten_to(a_scale - b_scale));
        // Each place cancels a two and a five of the divisor, which has fewer of them than bits.
        let mut places = b.bits() as i64;
        let (mut digits, rest) = (&a * ten_to(places)).div_rem_euclid(&b);
        if !rest.is_zero() {
            let rough = &a * ten_to(places + 1) / &b;
            let zeros = places + 1 - BigDecimal::from(rough).digits() as i64;
            places = QUOTIENT_DIGITS + zeros.max(0);
            digits = (a * ten_to(places) * 2 + &b) / (b * 2);
        }
        Some(BigDecimal::new(digits * sign, places).normalized().into())
    }

    /// A whole number, in the direction that `mode` gives.
    pub(super) fn whole(&self, mode: RoundingMode) -> Self {
        match self {
            Self::Small(_, 0) => self.clone(),
            _ => self.big().with_scale_round(0, mode).into(),
        }
    }

    /// The nearest whole number; of two, the greater.
    pub(super) fn round(&self) -> Self {
        self.add(&Self::Small(5, 1)).whole(RoundingMode::Floor)
    }

    /// The nearest double.
    pub(crate) fn double(&self) -> f64 {
        match *self {
            Self::Small(digits, 0) => digits as f64,
            // Both are doubles, so the one division rounds correctly.
            Self::Small(digits, scale) if digits.unsigned_abs() < 1 << 53 => {
                digits as f64 / 10_i64.pow(scale.into()) as f64
            }
            _ => self.to_string().parse().unwrap_or(f64::NAN),
        }
    }

    pub(super) fn float(&self) -> f32 {
        match *self {
            Self::Small(digits, 0) => digits as f32,
            _ => self.to_string().parse().unwrap_or(f32::NAN),
        }
    }
}

impl fmt::Display for Exact {
    /// The canonical form: no plus sign, no exponent and no zero that could be left out.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Small(integer, 0) = self {
            return integer.fmt(f);
        }
        let text = self.big().to_plain_string();
        let has_point = text.contains('.');
        f.write_str(if has_point {
            text.trim_end_matches('0').trim_end_matches('.')
        } else {
            &text
        })
    }
}

impl Ord for Exact {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(other) {
            Some((a, b, _)) => a.cmp(&b),
            None => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Exact {}
