//! Reads a list line by line. A line is checked whole before any of its triples is written.

use super::mentions::Mentions;
use super::person::{self, Credit};
use super::plot::{self, Summary};
use super::title::{NOT_A_TITLE, Title};
use super::value::{self, Rating};
use super::{List, frame, place};
use crate::Error;
use crate::credit::Craft;
use crate::encoding::Encoding;
use crate::graph::{Graph, Object, Tag};
use crate::iri::Iri;
use crate::lines::Text;
use crate::report::{Cause, Line, Log};
use crate::vocabulary::Term;

/// Lists dated before this year write `Moon, The`.
const ARTICLES_FIRST_SINCE: u16 = 2009;
/// Telling notes from roles takes time that grows with the square of a record's length.
const LONGEST_RECORD: usize = 64 << 10;

/// Converts one list and returns its number of records.
pub(crate) fn read(
    list: List,
    mut text: Text,
    encoding: Encoding,
    graph: &mut Graph,
    log: &mut Log<'_>,
) -> Result<u64, Error> {
    let (first, first_lines) = text.first_line();
    let stamp_year = frame::stamp(&first).map(|stamp| stamp.year);
    let header = frame::header_length(list, &mut text);
    let mut reader = Reader {
        list,
        graph,
        mentions: Mentions::new(
            stamp_year.flatten().is_some_and(|year| year < ARTICLES_FIRST_SINCE),
        ),
        section: Section::Data,
        block: Block::None,
        records: 0,
        person_key: String::new(),
        title: Iri::default(),
        object: Iri::default(),
        summary: Summary::default(),
    };
    let skip = header.unwrap_or(if stamp_year.is_some() { first_lines } else { 0 });
    let last = text.for_each_line(skip, encoding, log, |line, log| reader.line(line, log))?;
    reader.close_block();
    reader.mentions.settle(reader.graph);
    if reader.records == 0 {
        log.warn(Line::at(last.max(1)), "the list has no records");
    } else if skip > 0 && list.has_end_rule() && reader.section == Section::Data {
        log.warn(Line::at(last), "the list has no end rule, so it may be cut");
    }
    Ok(reader.records)
}

#[derive(PartialEq)]
enum Section {
    Data,
    /// The data has ended, unless another record comes next.
    Ended,
    Footer,
}

/// The person, or in plot.list the title, that the following lines belong to.
#[derive(PartialEq)]
enum Block {
    None,
    Open,
    Suspended,
}

struct Reader<'a> {
    list: List,
    graph: &'a mut Graph,
    mentions: Mentions,
    section: Section,
    block: Block,
    records: u64,
    /// The block's person, until their first credit is written: one with none is left out.
    person_key: String,
    title: Iri,
    /// The person or the place.
    object: Iri,
    summary: Summary,
}

impl Reader<'_> {
    fn line(&mut self, line: Option<Line<'_>>, log: &mut Log<'_>) -> Result<(), Error> {
        let Some(line) = line else {
            // The lost line may have begun another block.
            self.close_block();
            return Ok(());
        };
        let text = line.text.trim_ascii_end();
        if self.is_data(text) {
            log.warn_if_cut(line);
            match self.record(text) {
                Ok(None) => {}
                Ok(Some(doubt)) => log.warn(line, doubt),
                Err(cause) => log.reject(line, cause)?,
            }
        } else if self.section == Section::Footer && frame::stamp(text).is_some() {
            log.reject(
                line,
                "another list starts here and is not read; give it a file of its own",
            )?;
        } else if self.section == Section::Footer && self.list.is_record(text) {
            log.warn(line, "this looks like a record, but is in the footer and is not read");
        }
        self.graph.drain()
    }

    /// Follows blank lines and rules, and says whether `text` is to be read as data.
    fn is_data(&mut self, text: &str) -> bool {
        if self.section == Section::Footer
            || (self.list == List::Ratings && frame::is_ratings_head(text))
        {
            return false;
        }
        if text.is_empty() && self.list == List::Plot {
            self.summary.close(&self.title, self.graph);
            return false;
        }
        if text.is_empty() || frame::is_rule(text) {
            self.close_block();
            let ends =
                if text.is_empty() { self.list == List::Ratings } else { self.list != List::Plot };
            if ends && self.records > 0 {
                self.section = Section::Ended;
            }
            return false;
        }
        if self.section == Section::Ended {
            self.section = if self.list.is_record(text) { Section::Data } else { Section::Footer };
        }
        self.section == Section::Data
    }

    fn close_block(&mut self) {
        self.summary.close(&self.title, self.graph);
        self.block = Block::None;
    }

    /// Converts a line, and returns any doubt about it.
    fn record(&mut self, text: &str) -> Result<Option<Cause>, Cause> {
        if text.len() > LONGEST_RECORD {
            self.close_block();
            return Err("the record is longer than 64 KiB");
        }
        match self.list {
            List::People(craft) => return self.credit(text, craft),
            List::Movies => self.movie(text)?,
            List::Ratings => self.rating(text)?,
            List::Plot => self.plot(text)?,
            List::Countries => self.tag(text, Tag::Country)?,
            List::Language => self.tag(text, Tag::Language)?,
            List::Genres => self.tag(text, Tag::Genre)?,
            List::Keywords => self.tag(text, Tag::Keyword)?,
            List::Locations => self.location(text)?,
            List::RunningTimes => self.running_time(text)?,
        }
        Ok(None)
    }

    /// Counts a record and makes its title the current one. Returns false for a suspended title.
    fn enter(&mut self, title: &Title<'_>) -> bool {
        self.records += 1;
        if title.suspended {
            self.graph.counts.suspended += 1;
        } else {
            title.identify(&mut self.title);
            self.mentions.add(title, &self.title, self.graph);
        }
        !title.suspended
    }

    fn credit(&mut self, text: &str, craft: Craft) -> Result<Option<Cause>, Cause> {
        let (key, credit) = person::split(text).inspect_err(|_| self.block = Block::None)?;
        // The person changes even if this line's title turns out bad or suspended.
        if !key.is_empty() {
            self.block = Block::Open;
            self.object.set("person", key);
            key.clone_into(&mut self.person_key);
        }
        let (title, tail) = Credit::split(credit).inspect_err(|_| {
            // With no tab, or after spaces, what was taken for a name may hold a title.
            if !key.is_empty() && (!text.contains('\t') || text.starts_with(' ')) {
                self.block = Block::None;
            }
        })?;
        if self.block == Block::None {
            return Err("the credit has no person above it");
        }
        if !self.enter(&title) {
            return Ok(None);
        }
        if !self.person_key.is_empty() {
            person::enter(&self.person_key, &self.object, self.graph);
            self.person_key.clear();
        }
        let credit = Credit::parse(tail, craft);
        self.graph.credit(&self.title, &self.object, craft, &credit.details);
        Ok(credit.doubt)
    }

    fn movie(&mut self, text: &str) -> Result<(), Cause> {
        let (title, fields) = value::split(text)?;
        let (column, has_remarks) = value::without_remarks(fields, text.contains('\t'));
        let (first, last) = value::years(column)?;
        if self.enter(&title) {
            self.graph.counts.remarks_left_out += u64::from(has_remarks);
            if let Some(year) = first.filter(|_| first != title.year()) {
                self.graph.fact(&self.title, Term::Year, Object::year(year));
            }
            if let Some(year) = last {
                self.graph.fact(&self.title, Term::EndYear, Object::year(year));
            }
        }
        Ok(())
    }

    /// Enters the line's title and returns its value, unless the title is suspended.
    fn value<'t>(&mut self, text: &'t str) -> Result<Option<&'t str>, Cause> {
        let (title, fields) = value::split(text)?;
        let keep_parentheses = text.contains('\t') || self.list == List::Countries;
        let (value, has_remarks) = value::without_remarks(fields, keep_parentheses);
        if !self.enter(&title) {
            return Ok(None);
        }
        let bare =
            if self.list == List::RunningTimes { value::without_country(value) } else { None };
        self.graph.counts.remarks_left_out += u64::from(has_remarks || bare.is_some());
        Ok(bare.or(Some(value)))
    }

    fn tag(&mut self, text: &str, tag: Tag) -> Result<(), Cause> {
        if let Some(name) = self.value(text)? {
            self.graph.tag(&self.title, tag, name);
        }
        Ok(())
    }

    fn location(&mut self, text: &str) -> Result<(), Cause> {
        if let Some(name) = self.value(text)? {
            place::link(&self.title, name, &mut self.object, self.graph);
        }
        Ok(())
    }

    fn running_time(&mut self, text: &str) -> Result<(), Cause> {
        if let Some(time) = self.value(text)? {
            self.graph.fact(&self.title, Term::Runtime, Object::number(time));
        }
        Ok(())
    }

    fn rating(&mut self, text: &str) -> Result<(), Cause> {
        let rating = Rating::parse(text)?;
        if self.enter(&rating.title) {
            self.graph.fact(&self.title, Term::Rating, Object::Typed(rating.mean, "decimal"));
            self.graph.fact(&self.title, Term::Votes, Object::number(rating.votes));
            self.graph.fact(&self.title, Term::Distribution, Object::Text(rating.distribution));
        }
        Ok(())
    }

    fn plot(&mut self, text: &str) -> Result<(), Cause> {
        if let Some(key) = text.strip_prefix(plot::TITLE) {
            self.close_block();
            let title = Title::parse(key.trim_ascii_start()).ok_or(NOT_A_TITLE)?;
            self.block = if self.enter(&title) { Block::Open } else { Block::Suspended };
            return Ok(());
        }
        let wrapped = text.strip_prefix(plot::TEXT);
        if wrapped.is_none() && !text.starts_with(plot::AUTHOR) {
            return Err("expected a line that starts with MV:, PL: or BY:");
        }
        match (&self.block, wrapped) {
            (Block::None, _) => return Err("the summary has no title above it"),
            (Block::Suspended, _) => {}
            (Block::Open, Some(wrapped)) => self.summary.extend(wrapped),
            (Block::Open, None) => {
                self.summary.close(&self.title, self.graph);
                self.graph.counts.remarks_left_out += 1;
            }
        }
        Ok(())
    }
}
