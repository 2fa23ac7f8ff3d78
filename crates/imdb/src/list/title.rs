//! The title key, which is a title's only identifier in the lists.

use memchr::{memchr_iter, memchr2_iter};

use crate::graph::{Graph, Object, is_digits, is_year};
use crate::iri::Iri;
use crate::report::Cause;
use crate::vocabulary::Term;

pub(super) const NOT_A_TITLE: Cause = "expected a title with its year, such as Name (1999)";

/// Any bracket may end a title, so without a bound a line of brackets would take hours.
const LONGEST_KEY: usize = 2 << 10;

const ARTICLES: [&str; 19] = [
    "The", "A", "An", "Le", "La", "Les", "L'", "Un", "Une", "Der", "Die", "Das", "Ein", "Eine",
    "Il", "El", "Los", "Las", "Una",
];

/// A parsed key.
#[derive(Clone, Copy)]
pub(super) struct Title<'a> {
    /// The key without the mark of suspension.
    pub(super) key: &'a str,
    work: Work<'a>,
    /// The text between an episode's braces.
    episode: Option<&'a str>,
    pub(super) suspended: bool,
}

/// A key without its episode.
#[derive(Clone, Copy)]
struct Work<'a> {
    key: &'a str,
    name: &'a str,
    year: Option<&'a str>,
    class: Term,
    format: Option<&'static str>,
}

impl<'a> Title<'a> {
    pub(super) fn parse(key: &'a str) -> Option<Self> {
        if key.len() > LONGEST_KEY {
            return None;
        }
        let unmarked = key.strip_suffix(" {{SUSPENDED}}");
        let (key, suspended) = (unmarked.unwrap_or(key), unmarked.is_some());
        let Some(open) = key.strip_suffix('}') else {
            return Some(Self { key, work: Work::parse(key)?, episode: None, suspended });
        };
        memchr_iter(b'{', open.as_bytes()).find_map(|brace| {
            let work = Work::parse(open[..brace].strip_suffix(' ')?)?;
            let episode = Some(&open[brace + 1..]).filter(|episode| !episode.is_empty());
            (work.class == Term::Series && episode.is_some()).then_some(Self {
                key,
                work,
                episode,
                suspended,
            })
        })
    }

    /// Splits `text` at the first double space that follows a title.
    pub(super) fn before_gap(text: &'a str) -> Option<(Self, &'a str)> {
        let mut ends = memchr2_iter(b')', b'}', text.as_bytes()).map(|last| last + 1);
        ends.find_map(|end| text[end..].starts_with("  ").then(|| Self::cut(text, end))?)
    }

    /// Splits `text` after the longest title that a space and an acceptable rest follow.
    pub(super) fn before_space(
        text: &'a str,
        accept: impl Fn(&str) -> bool,
    ) -> Option<(Self, &'a str)> {
        text.rmatch_indices(' ')
            .filter_map(|(end, _)| Self::cut(text, end))
            .find(|(_, rest)| accept(rest))
    }

    fn cut(text: &'a str, end: usize) -> Option<(Self, &'a str)> {
        Some((Self::parse(&text[..end])?, text[end..].trim_ascii_start()))
    }

    /// The year that the key gives the title itself. An episode's key has only that of its series.
    pub(super) fn year(&self) -> Option<&'a str> {
        self.work.year.filter(|_| self.episode.is_none())
    }

    /// Sets `iri` to the title's.
    pub(super) fn identify(&self, iri: &mut Iri) {
        self.work.identify(self.episode, iri);
    }

    /// Sets `iri` to the title's, and describes the title if it is new.
    pub(super) fn enter(&self, iri: &mut Iri, articles_last: bool, graph: &mut Graph) {
        let Some(episode) = self.episode else {
            return self.work.enter(iri, articles_last, graph);
        };
        if graph.introduce(self.work.identify(Some(episode), iri), Term::Episode) {
            describe_episode(episode, iri, graph);
            let mut series = Iri::default();
            self.work.enter(&mut series, articles_last, graph);
            graph.describe(iri, Term::PartOfSeries, Object::Node(&series));
        }
    }
}

impl<'a> Work<'a> {
    fn parse(key: &'a str) -> Option<Self> {
        let (rest, last) = final_group(key)?;
        let (class, format) = match last {
            "TV" => (Term::Movie, Some("TV")),
            "V" => (Term::Movie, Some("video")),
            "mini" => (Term::Movie, Some("mini")),
            "VG" => (Term::Game, None),
            _ => (Term::Movie, None),
        };
        let has_kind = format.is_some() || class == Term::Game;
        let (name, date) = if has_kind { final_group(rest)? } else { (rest, last) };
        let (year, numeral) = date.split_at_checked(4)?;
        let numbered = numeral.strip_prefix('/').is_some_and(is_roman);
        if name.is_empty()
            || !(is_year(year) || year == "????")
            || !(numeral.is_empty() || numbered)
        {
            return None;
        }
        let quoted = name
            .strip_prefix('"')
            .and_then(|name| name.strip_suffix('"'))
            .filter(|name| !name.is_empty());
        let class =
            if quoted.is_some() && (!has_kind || last == "mini") { Term::Series } else { class };
        let name = quoted.filter(|_| class == Term::Series).unwrap_or(name);
        Some(Self { key, name, year: is_year(year).then_some(year), class, format })
    }

    fn identify<'i>(&self, episode: Option<&str>, iri: &'i mut Iri) -> &'i Iri {
        if self.class != Term::Series {
            iri.start(if self.class == Term::Game { "game" } else { "movie" }).segment(self.key);
            return iri.finish();
        }
        // A series's IRI needs no quotes around the name, since its kind says as much.
        iri.start(if episode.is_some() { "episode" } else { "series" }).segment(self.name);
        iri.encode(&self.key[self.name.len() + 2..]);
        if let Some(episode) = episode {
            iri.segment(episode);
        }
        iri.finish()
    }

    fn enter(&self, iri: &mut Iri, articles_last: bool, graph: &mut Graph) {
        if !graph.introduce(self.identify(None, iri), self.class) {
            return;
        }
        match self
            .name
            .rsplit_once(", ")
            .filter(|(_, last)| articles_last && ARTICLES.contains(last))
        {
            Some((rest, article)) => {
                let space = if article.ends_with('\'') { "" } else { " " };
                graph.describe(iri, Term::Name, Object::Text(&[article, space, rest].concat()));
                graph.describe(iri, Term::AlternateName, Object::Text(self.name));
            }
            None => graph.describe(iri, Term::Name, Object::Text(self.name)),
        }
        if let Some(year) = self.year {
            graph.describe(iri, Term::Year, Object::year(year));
        }
        if let Some(format) = self.format {
            graph.describe(iri, Term::Format, Object::Text(format));
        }
    }
}

fn describe_episode(episode: &str, iri: &Iri, graph: &mut Graph) {
    let alone = || Some(("", episode.strip_prefix('(')?.strip_suffix(')')?));
    let (name, group) = final_group(episode).or_else(alone).unwrap_or((episode, ""));
    let number = group.strip_prefix('#').and_then(|number| number.split_once('.'));
    if let Some((season, number)) =
        number.filter(|(season, number)| is_digits(season) && !number.is_empty())
    {
        graph.describe(iri, Term::Season, Object::number(season));
        graph.describe(iri, Term::EpisodeNumber, Object::number(number));
    } else if is_date(group) {
        graph.describe(iri, Term::AirDate, Object::Typed(group, "date"));
    } else {
        return graph.describe(iri, Term::Name, Object::Text(episode));
    }
    if name.is_empty() {
        graph.describe(iri, Term::Name, Object::Text(&["Episode ", group].concat()));
    } else {
        graph.describe(iri, Term::Name, Object::Text(name));
    }
}

/// Splits `text (group)` at its last opening parenthesis.
pub(super) fn final_group(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_suffix(')')?;
    let open = text.bytes().rposition(|byte| byte == b'(')?;
    Some((text[..open].strip_suffix(' ')?, &text[open + 1..]))
}

pub(super) fn is_roman(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| b"IVXLC".contains(&byte))
}

fn is_date(text: &str) -> bool {
    let number = |range| {
        text.get(range)
            .filter(|part| is_digits(part))
            .and_then(|part: &str| part.parse::<u16>().ok())
    };
    let (Some(year), Some(month), Some(day)) = (number(0..4), number(5..7), number(8..10)) else {
        return false;
    };
    let days = match month {
        2 => 28 + u16::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _]) && (1..=days).contains(&day)
}
