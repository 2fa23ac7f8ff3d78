//! What the rows of each TSV file say. A row is checked whole before any of its triples is written.

use super::{MOST_COLUMNS, Table};
use crate::credit::Craft;
use crate::graph::{Graph, Object, Tag, is_decimal, is_digits};
use crate::iri::Iri;
use crate::report::Cause;
use crate::vocabulary::Term;

type Field<'a> = Option<&'a str>;

/// A row's fields in the order of `Table::columns`, with `None` for null.
pub(super) type Row<'a> = [Field<'a>; MOST_COLUMNS];

pub(super) struct Converter<'a> {
    pub(super) graph: &'a mut Graph,
    title: Iri,
    /// The person or the series.
    object: Iri,
    doubt: Option<Cause>,
}

impl<'a> Converter<'a> {
    pub(super) fn new(graph: &'a mut Graph) -> Self {
        Self { graph, title: Iri::default(), object: Iri::default(), doubt: None }
    }

    /// Converts a row, and returns any doubt about it.
    pub(super) fn convert(&mut self, table: Table, row: Row<'_>) -> Result<Option<Cause>, Cause> {
        self.doubt = None;
        match table {
            Table::Titles => self.basics(row),
            Table::Names => self.name(row),
            Table::Principals => self.principal(row),
            Table::Crew => self.crew(row),
            Table::Episodes => self.episode(row),
            Table::Ratings => self.rating(row),
            Table::Akas => self.aka(row),
        }?;
        Ok(self.doubt)
    }

    fn basics(
        &mut self,
        [id, kind, name, original, adult, start, end, minutes, genres]: Row<'_>,
    ) -> Result<(), Cause> {
        self.title.set("title", title_id(id)?);
        let (start, end, minutes) = (year(start)?, year(end)?, whole(minutes));
        let is_adult = truth(whole(adult)).unwrap_or_else(|| {
            self.doubt = Some("an isAdult that is neither 0 nor 1 is left out");
            false
        });
        let (class, format) = class_and_format(kind);
        if class == Term::Work {
            self.doubt = Some("the title's type is unknown, so it is a schema:CreativeWork");
        }
        if !minutes.is_none_or(is_digits) {
            self.doubt = Some("a running time that is no whole number is kept as text");
        }
        self.graph.introduce(&self.title, class);
        self.state(Term::Name, name.or(original).map(Object::Text));
        self.state(
            Term::AlternateName,
            original.filter(|_| name.is_some() && original != name).map(Object::Text),
        );
        self.state(Term::Format, format.map(Object::Text));
        self.state(Term::FamilyFriendly, is_adult.then_some(Object::Typed("false", "boolean")));
        self.state(Term::Year, start.as_deref().map(Object::year));
        self.state(Term::EndYear, end.as_deref().map(Object::year));
        self.state(Term::Runtime, minutes.map(Object::number));
        items(genres).for_each(|genre| self.graph.tag(&self.title, Tag::Genre, genre));
        Ok(())
    }

    fn name(
        &mut self,
        [id, name, born, died, professions, known_for, ..]: Row<'_>,
    ) -> Result<(), Cause> {
        let person = self.object.set("person", person_id(id)?);
        let (born, died) = (year(born)?, year(died)?);
        items(known_for).try_for_each(|id| title_id(Some(id)).map(drop))?;
        self.graph.introduce(person, Term::Person);
        let values = [
            (Term::Name, name.map(Object::Text)),
            (Term::Born, born.as_deref().map(Object::year)),
            (Term::Died, died.as_deref().map(Object::year)),
        ];
        for (predicate, value) in values {
            value.into_iter().for_each(|value| self.graph.fact(person, predicate, value));
        }
        for profession in items(professions) {
            self.graph.fact(person, Term::Profession, Object::Text(&profession.replace('_', " ")));
        }
        for id in items(known_for) {
            if self.graph.knows(self.title.set("title", id).fingerprint()) {
                self.graph.fact(&self.title, Term::KnownWorkOf, Object::Node(person));
            } else {
                self.doubt = Some("known-for titles that title.basics lacks are left out");
            }
        }
        Ok(())
    }

    fn principal(
        &mut self,
        [title, ordering, person, category, job, characters, ..]: Row<'_>,
    ) -> Result<(), Cause> {
        let (title, person) = (title_id(title)?, person_id(person)?);
        let category = category.unwrap_or_default().replace('_', " ");
        let (craft, category_as) = craft(&category);
        let characters = characters.map_or_else(Vec::new, |json| {
            serde_json::from_str::<Vec<String>>(json).unwrap_or_else(|_| {
                self.doubt = Some("characters that are no JSON array are kept as text");
                vec![json.to_owned()]
            })
        });
        let mut details: Vec<_> =
            characters.iter().map(|name| (Term::Character, name.as_str())).collect();
        details.extend(ordering.map(|ordering| (Term::Billing, ordering)));
        details.extend(category_as.map(|predicate| (predicate, category.as_str())));
        details.extend(job.map(|job| (Term::Job, job)));
        self.refer_to_title(title);
        self.refer_to_object("person", person);
        self.graph.credit(&self.title, &self.object, craft, &details);
        Ok(())
    }

    fn crew(&mut self, [title, directors, writers, ..]: Row<'_>) -> Result<(), Cause> {
        items(directors).chain(items(writers)).try_for_each(|id| person_id(Some(id)).map(drop))?;
        self.refer_to_title(title_id(title)?);
        for (craft, people) in [(Craft::Director, directors), (Craft::Writer, writers)] {
            for person in items(people) {
                self.refer_to_object("person", person);
                self.graph.credit(&self.title, &self.object, craft, &[]);
            }
        }
        Ok(())
    }

    fn episode(&mut self, [episode, series, season, number, ..]: Row<'_>) -> Result<(), Cause> {
        let (episode, series) = (title_id(episode)?, title_id(series)?);
        if episode == series {
            return Err("the episode is its own series");
        }
        let (season, number) = (whole(season), whole(number));
        if !season.into_iter().chain(number).all(is_digits) {
            self.doubt = Some("a season or an episode that is no whole number is kept as text");
        }
        self.refer_to_title(episode);
        self.refer_to_object("title", series);
        self.graph.fact(&self.title, Term::PartOfSeries, Object::Node(&self.object));
        self.state(Term::Season, season.map(Object::number));
        self.state(Term::EpisodeNumber, number.map(Object::number));
        Ok(())
    }

    fn rating(&mut self, [title, mean, votes, ..]: Row<'_>) -> Result<(), Cause> {
        let votes = whole(votes);
        if !mean.is_none_or(is_decimal) || !votes.is_none_or(is_digits) {
            return Err("expected a rating and a number of votes");
        }
        self.refer_to_title(title_id(title)?);
        self.state(Term::Rating, mean.map(|mean| Object::Typed(mean, "decimal")));
        self.state(Term::Votes, votes.map(Object::number));
        Ok(())
    }

    fn aka(
        &mut self,
        [title, _, name, region, language, types, attributes, ..]: Row<'_>,
    ) -> Result<(), Cause> {
        self.refer_to_title(title_id(title)?);
        self.state(Term::AlternateName, name.map(Object::Text));
        self.graph.counts.remarks_left_out +=
            u64::from(region.or(language).or(types).or(attributes).is_some());
        Ok(())
    }

    /// Gives the current title a value, unless it is null.
    fn state(&mut self, predicate: Term, value: Option<Object<'_>>) {
        if let Some(value) = value {
            self.graph.fact(&self.title, predicate, value);
        }
    }

    fn refer_to_title(&mut self, id: &str) {
        if !self.graph.knows(self.title.set("title", id).fingerprint()) {
            self.doubt = Some(DANGLING);
        }
    }

    fn refer_to_object(&mut self, kind: &str, id: &str) {
        if !self.graph.knows(self.object.set(kind, id).fingerprint()) {
            self.doubt = Some(DANGLING);
        }
    }
}

const DANGLING: Cause = "an id is in neither title.basics nor name.basics, so its node has no name";

fn title_id(field: Field<'_>) -> Result<&str, Cause> {
    field
        .filter(|id| id.strip_prefix("tt").is_some_and(is_digits))
        .ok_or("expected a title's id: tt and digits")
}

fn person_id(field: Field<'_>) -> Result<&str, Cause> {
    field
        .filter(|id| id.strip_prefix("nm").is_some_and(is_digits))
        .ok_or("expected a person's id: nm and digits")
}

/// A data frame writes the whole numbers of a column with gaps as `2.0`. But `2.000` may be
/// two thousand.
fn whole(field: Field<'_>) -> Field<'_> {
    field.map(|text| match text.split_once('.') {
        Some((digits, zeros))
            if is_digits(digits) && zeros.len() != 3 && zeros.bytes().all(|byte| byte == b'0') =>
        {
            digits
        }
        _ => text,
    })
}

/// Pads the year, since authors of antiquity have short ones and `xsd:gYear` needs four digits.
fn year(field: Field<'_>) -> Result<Option<String>, Cause> {
    let field = whole(field);
    match field {
        Some(year) if !is_digits(year) || year.len() > 4 => Err("expected a year"),
        _ => Ok(field.map(|year| format!("{year:0>4}"))),
    }
}

fn truth(field: Field<'_>) -> Option<bool> {
    let is = |spellings: [&str; 2]| {
        field.is_some_and(|field| spellings.iter().any(|one| one.eq_ignore_ascii_case(field)))
    };
    match field {
        _ if is(["1", "true"]) => Some(true),
        Some(_) if !is(["0", "false"]) => None,
        _ => Some(false),
    }
}

fn items(field: Field<'_>) -> impl Iterator<Item = &str> {
    field.unwrap_or_default().split(',').map(str::trim_ascii).filter(|item| !item.is_empty())
}

fn class_and_format(title_type: Field<'_>) -> (Term, Field<'_>) {
    match title_type.unwrap_or_default() {
        "movie" => (Term::Movie, None),
        "short" | "tvShort" => (Term::Movie, Some("short")),
        "tvMovie" => (Term::Movie, Some("TV")),
        "tvSpecial" => (Term::Movie, Some("special")),
        "video" => (Term::Movie, Some("video")),
        "tvSeries" => (Term::Series, None),
        "tvMiniSeries" => (Term::Series, Some("mini")),
        "tvEpisode" | "tvPilot" => (Term::Episode, None),
        "videoGame" => (Term::Game, None),
        _ => (Term::Work, title_type),
    }
}

/// The craft of a category, and the predicate that keeps the category if the craft says less.
fn craft(category: &str) -> (Craft, Option<Term>) {
    match category {
        "actor" => (Craft::Actor, None),
        "actress" => (Craft::Actress, None),
        "self" | "archive footage" | "archive sound" => (Craft::Actor, Some(Term::Note)),
        "director" => (Craft::Director, None),
        "producer" => (Craft::Producer, None),
        "writer" => (Craft::Writer, None),
        "composer" => (Craft::Composer, None),
        "editor" => (Craft::Editor, None),
        _ => (Craft::Other, Some(Term::Job)),
    }
}
