//! Where a list's data starts. Headers differ by list and year, so markers decide.

use super::List;
use crate::lines::Text;

/// The header of keywords.list tallies every keyword, which takes some megabytes.
const LONGEST_HEADER: usize = 32 << 20;
const SHORTEST_RULE: usize = 40;

/// What the first line of a whole list says.
pub(crate) struct Stamp<'a> {
    pub(crate) file: &'a str,
    pub(crate) year: Option<u16>,
}

pub(crate) fn stamp(line: &str) -> Option<Stamp<'_>> {
    let (_, rest) = line.trim_ascii_start().strip_prefix("CRC: ")?.split_once("File: ")?;
    let mut words = rest.split_ascii_whitespace();
    Some(Stamp { file: words.next()?, year: words.next_back().and_then(|year| year.parse().ok()) })
}

pub(super) fn is_rule(line: &str) -> bool {
    let line = line.trim_ascii_start();
    line.len() >= SHORTEST_RULE && consists_of(line, "-")
}

fn consists_of(line: &str, characters: &str) -> bool {
    !line.is_empty() && line.chars().all(|c| characters.contains(c))
}

/// The column heads of a table of ratings.
pub(super) fn is_ratings_head(line: &str) -> bool {
    line.split_ascii_whitespace().eq(["New", "Distribution", "Votes", "Rank", "Title"])
}

/// Finds the first line that `marker` accepts, given the one before it. Returns what `marker`
/// made of the pair, and how many lines reach to its end.
fn find<T>(text: &Text, marker: impl Fn(&str, &str) -> Option<T>) -> Option<(T, usize)> {
    let mut previous = Default::default();
    text.head().enumerate().find_map(|(index, line)| {
        let before: std::borrow::Cow<'_, str> = std::mem::replace(&mut previous, line);
        Some((marker(before.trim_ascii_start(), previous.trim_ascii_start())?, index + 1))
    })
}

fn banner(line: &str, next: &str) -> Option<List> {
    List::of_banner(line).filter(|&list| list == List::Ratings || consists_of(next, "="))
}

/// The list whose banner is near the start of `text`.
pub(crate) fn announced(text: &Text) -> Option<List> {
    find(text, banner).map(|(list, _)| list)
}

/// The number of lines before the data, or `None` if there is no header that ends in a marker.
pub(super) fn header_length(list: List, text: &mut Text) -> Option<usize> {
    if list.starts_with_record(text) {
        return None;
    }
    text.look_ahead(LONGEST_HEADER);
    let columns = |line: &str, next: &str| {
        (line.starts_with("Name") && line.ends_with("Titles") && consists_of(next, "- \t"))
            .then_some(())
    };
    let own_banner = |line: &str, next: &str| (banner(line, next) == Some(list)).then_some(());
    let below_columns = if matches!(list, List::People(_)) { find(text, columns) } else { None };
    below_columns.or_else(|| find(text, own_banner)).map(|((), lines)| lines)
}
