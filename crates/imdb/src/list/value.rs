//! The lines that give a title one value.

use super::title::{NOT_A_TITLE, Title};
use crate::graph::{is_decimal, is_digits, is_year};
use crate::report::Cause;

const NO_VALUE: Cause = "expected a tab and a value after the title";

/// Splits a line after its title. An editor may have turned the tabs to spaces, even to one.
pub(super) fn split(line: &str) -> Result<(Title<'_>, &str), Cause> {
    if let Some((key, rest)) = line.split_once('\t') {
        return Ok((Title::parse(key.trim_ascii()).ok_or(NOT_A_TITLE)?, rest.trim_ascii_start()));
    }
    Title::before_gap(line)
        .or_else(|| Title::before_space(line, |rest| !rest.starts_with(['(', '{'])))
        .ok_or_else(|| if Title::parse(line).is_some() { NO_VALUE } else { NOT_A_TITLE })
}

/// Takes the remarks off a value, and says whether there were any.
pub(super) fn without_remarks(fields: &str, has_tabs: bool) -> (&str, bool) {
    let end = if has_tabs {
        fields.find('\t')
    } else {
        // Parentheses that more of a place's name follows are a part of that name.
        let is_last = |&at: &usize| {
            !fields[at..]
                .split_once(')')
                .is_some_and(|(_, rest)| rest.starts_with(',') || rest.starts_with(" - "))
        };
        fields.match_indices(" (").map(|(at, _)| at).find(is_last)
    };
    (fields[..end.unwrap_or(fields.len())].trim_ascii_end(), end.is_some())
}

/// The first and the last year in the column of movies.list, where they are known.
pub(super) fn years(column: &str) -> Result<(Option<&str>, Option<&str>), Cause> {
    let known = |year| match year {
        "????" => Ok(None),
        _ if is_year(year) => Ok(Some(year)),
        _ => Err("expected a year or a range of years after the title"),
    };
    let (first, last) = column.split_once('-').unwrap_or((column, "????"));
    Ok((known(first)?, known(last)?))
}

/// Takes the country off `Peru:95`, but not the hour off `1:32:10`.
pub(super) fn without_country(time: &str) -> Option<&str> {
    let (country, time) = time.split_once(':')?;
    (!country.contains(|c: char| c.is_ascii_digit()) && !time.is_empty()).then(|| time.trim_ascii())
}

/// A line of ratings.list.
pub(super) struct Rating<'a> {
    pub(super) distribution: &'a str,
    pub(super) votes: &'a str,
    pub(super) mean: &'a str,
    pub(super) title: Title<'a>,
}

impl<'a> Rating<'a> {
    pub(super) fn parse(line: &'a str) -> Result<Self, Cause> {
        let mut rest = line.trim_ascii_start();
        let mut column = || {
            let (first, others) = rest.split_once([' ', '\t']).unwrap_or((rest, ""));
            rest = others.trim_ascii_start();
            first
        };
        // A star marks a new entry, but is also a character of the distribution.
        let distribution = match column() {
            "*" => column(),
            starred if starred.len() == 11 => starred.strip_prefix('*').unwrap_or(starred),
            plain => plain,
        };
        let (votes, mean) = (column(), column());
        let is_share = |byte: u8| byte.is_ascii_digit() || byte == b'.' || byte == b'*';
        if distribution.len() != 10
            || !distribution.bytes().all(is_share)
            || !is_digits(votes)
            || !is_decimal(mean)
        {
            return Err("expected a distribution, votes and a rating before the title");
        }
        Ok(Self { distribution, votes, mean, title: Title::parse(rest).ok_or(NOT_A_TITLE)? })
    }
}
