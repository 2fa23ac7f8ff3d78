//! IMDb's plain-text lists, as published until 2017.

pub(crate) mod frame;
mod mentions;
mod person;
mod place;
mod plot;
mod reader;
mod title;
mod value;

pub(crate) use reader::read;

use crate::credit::Craft;
use crate::lines::Text;

/// A list that is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum List {
    Movies,
    People(Craft),
    Countries,
    Language,
    Genres,
    Keywords,
    Locations,
    RunningTimes,
    Ratings,
    Plot,
}

/// Each list with the stem of its file and the banner over its data.
const LISTS: [(List, &str, &str); 14] = [
    (List::Movies, "movies", "MOVIES LIST"),
    (List::People(Craft::Actor), "actors", "ACTORS LIST"),
    (List::People(Craft::Actress), "actresses", "ACTRESSES LIST"),
    (List::People(Craft::Director), "directors", "DIRECTORS LIST"),
    (List::People(Craft::Producer), "producers", "PRODUCERS LIST"),
    (List::People(Craft::Writer), "writers", "WRITERS LIST"),
    (List::Countries, "countries", "COUNTRIES LIST"),
    (List::Language, "language", "LANGUAGE LIST"),
    (List::Genres, "genres", "GENRES LIST"),
    (List::Keywords, "keywords", "KEYWORDS LIST"),
    (List::Locations, "locations", "LOCATIONS LIST"),
    (List::RunningTimes, "running-times", "RUNNING TIMES LIST"),
    (List::Ratings, "ratings", "MOVIE RATINGS REPORT"),
    (List::Plot, "plot", "PLOT SUMMARIES LIST"),
];

impl List {
    pub(crate) fn name(self) -> &'static str {
        LISTS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    /// Knows `actors.list.gz` and `actors-1990.list` alike.
    pub(crate) fn of_file(name: &str) -> Option<Self> {
        let is_stem = |stem| {
            name.strip_prefix(stem)
                .is_some_and(|rest| !rest.trim_start_matches('s').starts_with(char::is_alphabetic))
        };
        LISTS.iter().find(|entry| is_stem(entry.1)).map(|entry| entry.0)
    }

    /// Knows `MOVIES LIST`, `THE ACTORS LIST` and `8: THE GENRES LIST` alike.
    fn of_banner(line: &str) -> Option<Self> {
        let line = line.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':' || c == ' ');
        let line = line.strip_prefix("THE ").unwrap_or(line);
        LISTS.iter().find(|entry| entry.2 == line).map(|entry| entry.0)
    }

    /// Whether `line` can begin a record of this list.
    fn is_record(self, line: &str) -> bool {
        match self {
            Self::People(_) => {
                person::split(line).is_ok_and(|(_, credit)| person::Credit::split(credit).is_ok())
            }
            Self::Ratings => value::Rating::parse(line).is_ok(),
            Self::Plot => line.starts_with(plot::TITLE),
            _ => value::split(line).is_ok(),
        }
    }

    /// Whether `text` is an excerpt with no header.
    pub(crate) fn starts_with_record(self, text: &Text) -> bool {
        let is_filler =
            |line: &str| line.is_empty() || frame::is_rule(line) || frame::stamp(line).is_some();
        text.head().find(|line| !is_filler(line)).is_some_and(|line| self.is_record(&line))
    }

    fn has_end_rule(self) -> bool {
        !matches!(self, Self::Genres | Self::Keywords | Self::Plot)
    }
}
