//! The lines of the lists of people: a name, and a credit with its notes, role and billing.

use super::title::{NOT_A_TITLE, Title, final_group, is_roman};
use crate::credit::{Craft, Detail};
use crate::graph::{Graph, Object, is_digits};
use crate::iri::Iri;
use crate::report::Cause;
use crate::vocabulary::Term;

/// Splits a line into the person and the credit. The person is empty on a continuation line.
pub(super) fn split(line: &str) -> Result<(&str, &str), Cause> {
    // Spaces indent a credit only where tabs became spaces. Before a name they are strays.
    let end =
        line.find('\t').or_else(|| if line.starts_with(' ') { Some(0) } else { line.find("  ") });
    let (person, credit) =
        line.split_at(end.ok_or("expected a tab between the person and the title")?);
    Ok((person.trim_ascii(), credit.trim_ascii()))
}

/// Describes the person with this key, if they are new.
pub(super) fn enter(key: &str, iri: &Iri, graph: &mut Graph) {
    if !graph.introduce(iri, Term::Person) {
        return;
    }
    let listed =
        final_group(key).filter(|(_, numeral)| is_roman(numeral)).map_or(key, |(name, _)| name);
    match listed.split_once(", ") {
        Some((family, given)) => {
            graph.describe(iri, Term::Name, Object::Text(&[given, " ", family].concat()));
            graph.describe(iri, Term::AlternateName, Object::Text(listed));
        }
        None => graph.describe(iri, Term::Name, Object::Text(listed)),
    }
}

/// What follows the title in a credit.
pub(super) struct Credit<'a> {
    pub(super) details: Vec<Detail<'a>>,
    /// Set if some text fits no part of the grammar. The text is kept all the same.
    pub(super) doubt: Option<Cause>,
}

impl<'a> Credit<'a> {
    /// Splits a credit into its title and its tail.
    pub(super) fn split(text: &'a str) -> Result<(Title<'a>, &'a str), Cause> {
        Title::before_gap(text)
            .or_else(|| Some((Title::parse(text)?, "")))
            .or_else(|| Title::before_space(text, |tail| tail.starts_with(['[', '<'])))
            .ok_or(NOT_A_TITLE)
    }

    pub(super) fn parse(tail: &'a str, craft: Craft) -> Self {
        let mut credit = Self { details: Vec::new(), doubt: None };
        let mut rest = credit.take_order(tail);
        while !rest.is_empty() {
            rest = match rest.as_bytes()[0] {
                b'[' => credit.take_role(&rest[1..]),
                b'(' => credit.take_note(rest, craft),
                _ => credit.take_stray(rest),
            }
            .trim_ascii_start();
        }
        credit
    }

    fn take_order(&mut self, tail: &'a str) -> &'a str {
        match tail.strip_suffix('>').and_then(|tail| tail.rsplit_once('<')) {
            Some((rest, order)) if order.split(',').all(is_digits) => {
                self.details
                    .push((if is_digits(order) { Term::Billing } else { Term::Ordering }, order));
                rest.trim_ascii_end()
            }
            _ => tail,
        }
    }

    fn take_role(&mut self, text: &'a str) -> &'a str {
        let (role, rest) = text.rsplit_once(']').unwrap_or_else(|| {
            self.doubt = Some("the role has no closing bracket");
            (text, "")
        });
        self.details.push((Term::Character, role));
        rest
    }

    fn take_note(&mut self, text: &'a str, craft: Craft) -> &'a str {
        let notes = &text[..notes_length(text)];
        let mut depth = 0_usize;
        let close = notes.bytes().position(|byte| {
            depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
            depth == 0
        });
        let Some(close) = close else {
            return self.take_stray(text);
        };
        let note = &text[1..close];
        let has_job = self.details.iter().any(|detail| detail.0 == Term::Job);
        self.details
            .push((if !has_job && is_job(note, craft) { Term::Job } else { Term::Note }, note));
        &text[close + 1..]
    }

    fn take_stray(&mut self, text: &'a str) -> &'a str {
        self.doubt = Some("stray text after the title is kept as a note");
        let (stray, rest) = text.split_at(notes_length(text));
        self.details.push((Term::Note, stray));
        rest
    }
}

/// How much of `text` comes before the role.
fn notes_length(text: &str) -> usize {
    memchr::memchr_iter(b'[', text.as_bytes())
        .find_map(|open| text[..open].strip_suffix("  "))
        .unwrap_or(text)
        .len()
}

fn is_job(note: &str, craft: Craft) -> bool {
    let mentions = |word: &[u8]| note.as_bytes().windows(word.len()).any(|part| part == word);
    let names_job = match craft {
        Craft::Producer => mentions(b"produc"),
        Craft::Director => mentions(b"director"),
        Craft::Writer => !matches!(note, "uncredited" | "credit only" | "rumored" | "attached"),
        _ => false,
    };
    names_job && !note.starts_with("as ")
}
