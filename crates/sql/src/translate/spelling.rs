//! SQLite compares a time as the text that it stores, so the query must rebuild that text.
//!
//! `STR` of a time may give its canonical form, without the zeros that end its fraction.

use std::str::FromStr;

use crate::schema::Kind;

/// How the times of one column are written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Spelling {
    /// A space stands where the literal has a `T`.
    spaced: bool,
    /// They end with `Z`.
    utc: bool,
    /// The digits of the fractions of a second.
    digits: usize,
    /// Whether a whole second has a fraction of zeros, if there is such a value.
    pads_whole: Option<bool>,
}

impl Spelling {
    /// `None` if the stored text cannot be rebuilt from the literal's value.
    pub(super) fn of(stored: &str, lexical: &str, kind: Kind) -> Option<Self> {
        let canonical = match kind {
            Kind::Date => return Some(Self::default()),
            Kind::Time => oxsdatatypes::Time::from_str(lexical).ok()?.to_string(),
            _ => oxsdatatypes::DateTime::from_str(lexical).ok()?.to_string(),
        };
        if stored.replace(' ', "T") != lexical {
            return None;
        }
        let (spaced, utc) = (stored != lexical, lexical.ends_with('Z'));
        let Some((seconds, fraction)) = lexical.trim_end_matches('Z').split_once('.') else {
            return (canonical == lexical).then_some(Self {
                spaced,
                utc,
                digits: 0,
                pads_whole: Some(false),
            });
        };
        let is_plain = fraction.bytes().all(|byte| byte.is_ascii_digit()) && seconds.len() == 19;
        let pads_whole = fraction.bytes().all(|byte| byte == b'0').then_some(true);
        (is_plain && canonical.starts_with(seconds)).then_some(Self {
            spaced,
            utc,
            digits: fraction.len(),
            pads_whole,
        })
    }

    /// One spelling that covers both, if there is one.
    pub(super) fn merge(self, other: Self) -> Option<Self> {
        let fits = (self.spaced, self.utc) == (other.spaced, other.utc)
            && (self.digits == other.digits || self.digits.min(other.digits) == 0)
            && self.pads_whole.zip(other.pads_whole).is_none_or(|(a, b)| a == b);
        let (digits, pads_whole) =
            (self.digits.max(other.digits), self.pads_whole.or(other.pads_whole));
        fits.then_some(Self { digits, pads_whole, ..self })
    }

    /// SPARQL for the stored text of a variable's value.
    pub(super) fn text(self, variable: &str) -> String {
        let mut text = format!("STR({variable})");
        if self.digits > 0 {
            let bare = if self.utc { format!("STRBEFORE({text}, \"Z\")") } else { text };
            let zeros = "0".repeat(self.digits);
            let whole =
                if self.pads_whole == Some(true) { format!(".{zeros}") } else { String::new() };
            let padded =
                format!("CONCAT({bare}, IF(CONTAINS({bare}, \".\"), \"{zeros}\", \"{whole}\"))");
            text = format!("SUBSTR({padded}, 1, {})", "yyyy-mm-ddThh:mm:ss.".len() + self.digits);
            if self.utc {
                text = format!("CONCAT({text}, \"Z\")");
            }
        }
        if self.spaced { format!("REPLACE({text}, \"T\", \" \")") } else { text }
    }
}
