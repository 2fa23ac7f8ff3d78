//! The types of value that a relation can have.

use pathloom_store::Spelling;
use serde::{Deserialize, Serialize};

/// A text of more words than this is prose.
const NAME_WORDS: usize = 14;

/// What a literal is, by its datatype or else by how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum ValueType {
    /// A literal of a numeric datatype.
    Number,
    /// A whole number that could be a year.
    Year,
    /// Text that begins with a number, and has at most a unit besides: "897 kcal".
    NumericText,
    /// A date or a year in the order of ISO 8601, with or without a datatype.
    Date,
    /// A duration as ISO 8601 writes it.
    Duration,
    /// True or false, yes or no.
    Boolean,
    /// One token that is no word: an identifier, an address, a single letter.
    Code,
    /// A few words.
    Name,
    /// Prose.
    Text,
}

impl ValueType {
    /// All of them, in their order.
    pub const ALL: [Self; 9] = [
        Self::Number,
        Self::Year,
        Self::NumericText,
        Self::Date,
        Self::Duration,
        Self::Boolean,
        Self::Code,
        Self::Name,
        Self::Text,
    ];

    /// The type of the literal with this spelling. An empty text has none.
    pub fn of(spelling: &str) -> Option<Self> {
        let Spelling::Literal { text, datatype, .. } = Spelling::of(spelling) else { return None };
        let xsd = datatype.and_then(|iri| iri.strip_prefix("http://www.w3.org/2001/XMLSchema#"));
        let text = text.trim();
        let is_year = text.len() == 4 && matches!(text.parse(), Ok(1000..=2100));
        Some(match xsd.unwrap_or_default() {
            _ if text.is_empty() => return None,
            "date" | "dateTime" | "dateTimeStamp" | "gYear" | "gYearMonth" => Self::Date,
            "boolean" => Self::Boolean,
            name if is_numeric(name) && is_year => Self::Year,
            name if is_numeric(name) => Self::Number,
            _ if is_year || is_iso_date(text) => Self::Date,
            _ => Self::of_text(text),
        })
    }

    fn of_text(text: &str) -> Self {
        let words = text.split_whitespace().take(NAME_WORDS + 1).count();
        // A duration has no spaces, so only prose has this many words.
        if words > NAME_WORDS {
            return Self::Text;
        }
        let first = text.split_whitespace().next().unwrap_or_default().trim_end_matches('%');
        let first = first.strip_prefix(['$', '€', '£', '¥']).unwrap_or(first);
        let has_digit = text.contains(|c: char| c.is_ascii_digit());
        let is_padded = first.len() > 1 && first.starts_with('0') && !first.starts_with("0.");
        let is_duration = |c: char| c.is_ascii_digit() || "PYMWDTHS.".contains(c);
        let mut groups = first.split('.').next().unwrap_or_default().split(',').skip(1);
        let is_number =
            groups.all(|group| group.len() == 3) && first.replace(',', "").parse::<f64>().is_ok();
        if words <= 2 && has_digit && !is_padded && first.len() < 13 && is_number {
            Self::NumericText
        } else if text.starts_with('P')
            && text.ends_with(['Y', 'W', 'D', 'H', 'M', 'S'])
            && text[1..].starts_with(|c: char| c.is_ascii_digit() || c == 'T')
            && has_digit
            && text.chars().all(is_duration)
        {
            Self::Duration
        } else if ["true", "false", "yes", "no"].iter().any(|word| text.eq_ignore_ascii_case(word))
        {
            Self::Boolean
        } else if words == 1 && (has_digit || text.len() < 3 || text.contains(['@', '/'])) {
            Self::Code
        } else {
            Self::Name
        }
    }

    /// The type that stands for a sample with so many values of each type.
    pub(crate) fn prevailing(counts: &[u32; 9]) -> Self {
        let [numbers, years, numerals, dates, ..] = *counts;
        let most = Self::ALL.into_iter().rev().max_by_key(|&each| counts[each as usize]);
        match most.filter(|&most| counts[most as usize] > 0).unwrap_or(Self::Name) {
            Self::Number | Self::Year if 4 * numerals > numbers + years => Self::NumericText,
            Self::Year if 8 * numbers > years => Self::Number,
            Self::Date if 4 * numerals > dates => Self::NumericText,
            most => most,
        }
    }

    /// Whether its values can be added up.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Year | Self::NumericText)
    }

    /// Whether its values are points in time.
    pub fn is_temporal(self) -> bool {
        matches!(self, Self::Year | Self::Date)
    }

    /// What the outline calls it.
    pub fn name(self) -> &'static str {
        ["number", "year", "number", "date", "duration", "boolean", "code", "name", "text"]
            [self as usize]
    }
}

fn is_numeric(datatype: &str) -> bool {
    matches!(
        datatype,
        "integer" | "decimal" | "double" | "float" | "int" | "long" | "short" | "byte"
    ) || datatype.ends_with("Integer")
        || datatype.starts_with("unsigned")
}

fn is_iso_date(text: &str) -> bool {
    let shape = text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    shape.take(10).eq(*b"0000-00-00")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_typed_by_how_it_is_written() {
        for (text, expected) in [
            ("897 kcal", ValueType::NumericText),
            ("2011-09-22T10:39", ValueType::Date),
            ("PT8H20M", ValueType::Duration),
            ("005", ValueType::Code),
            ("Nan", ValueType::Name),
            ("221 Baker Street", ValueType::Name),
        ] {
            assert_eq!(ValueType::of(&format!("\"{text}\"")), Some(expected), "{text}");
        }
    }
}
