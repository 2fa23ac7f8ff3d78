//! The words that edits add to the index. They are committed with the statements, in the same
//! transaction, so the index is never out of step.

use crate::entry::{schema_words, template_words};
use crate::words::{fold, own_text};
use crate::{BaseText, RDF_TYPE, Shelf};
use pathloom_paths::{BaseMatrix, Matrix, TemplateId};
use pathloom_store::{Edits, Key, Order, Result, Snapshot, Space, TermId, Triple};
use std::collections::BTreeSet;

/// Followed by an id, it says that the document has the word. No word has a zero byte.
fn posting(shelf: Shelf, word: &str) -> Key {
    Key::new(Space::Word).bytes(&[shelf as u8]).bytes(word.as_bytes()).bytes(&[0])
}

/// Followed by a word, it says that only edits have the word.
fn new_words() -> Key {
    Key::new(Space::Word).bytes(b"n")
}

/// The ids, from `from` on, that edits entered under `word`.
pub(crate) fn postings<'a>(
    edits: &'a Edits,
    shelf: Shelf,
    word: &str,
    from: u64,
) -> Result<impl Iterator<Item = Result<u64>> + use<'a>> {
    Ok(edits
        .scan(posting(shelf, word), &from.to_be_bytes())?
        .map(|entry| Ok(Key::read_number(&entry?.0))))
}

/// The words of values that the base does not have, in order.
pub(crate) fn vocabulary(edits: &Edits) -> Result<Vec<String>> {
    edits
        .scan(new_words(), &[])?
        .map(|entry| Ok(String::from_utf8_lossy(&entry?.0).into_owned()))
        .collect()
}

/// Notes what a write adds, and indexes it before the commit.
pub struct Indexer {
    first_term: u32,
    first_template: u64,
    class_predicate: Option<TermId>,
    predicates_and_classes: BTreeSet<TermId>,
    subjects: BTreeSet<TermId>,
}

impl Indexer {
    /// Starts from the state before the write.
    pub fn new(matrix: Matrix<'_>) -> Result<Self> {
        let (predicates_and_classes, subjects) = Default::default();
        let (first_term, first_template) = (matrix.snapshot.term_count(), matrix.template_ids()?);
        Ok(Self {
            first_term,
            first_template,
            class_predicate: None,
            predicates_and_classes,
            subjects,
        })
    }

    /// Notes a triple that was just added to the union.
    pub fn note(&mut self, snapshot: &Snapshot, Triple { s, p, o }: Triple) -> Result<()> {
        if snapshot.size(Order::Pso, &[p])? == 1 {
            self.predicates_and_classes.insert(p);
        }
        if self.class_predicate.is_none() && snapshot.term(p)? == RDF_TYPE {
            self.class_predicate = Some(p);
        }
        if self.class_predicate == Some(p) && snapshot.size(Order::Ops, &[o, p])? == 1 {
            self.predicates_and_classes.insert(o);
        }
        self.subjects.insert(s);
        Ok(())
    }

    /// Adds the new terms, names and templates to the snapshot's edits.
    pub fn finish(
        mut self,
        text: &BaseText,
        base: &BaseMatrix,
        snapshot: &mut Snapshot,
    ) -> Result<()> {
        let mut documents = Vec::new();
        for term in (self.first_term..snapshot.term_count()).map(TermId) {
            documents.push((
                Shelf::Values,
                term.into(),
                fold(&own_text(&snapshot.term(term)?).unwrap_or_default()),
            ));
        }
        let class_predicate = snapshot.id(RDF_TYPE)?;
        for subject in self.subjects {
            let members = class_predicate
                .map_or(Ok(0), |predicate| snapshot.size(Order::Ops, &[subject, predicate]))?;
            if members + snapshot.size(Order::Pso, &[subject])? > 0 {
                self.predicates_and_classes.insert(subject);
            }
        }
        for term in self.predicates_and_classes {
            documents.push((Shelf::Schema, term.into(), schema_words(snapshot, term)?));
        }
        let matrix = Matrix { base, snapshot };
        for template in self.first_template..matrix.template_ids()? {
            documents.push((
                Shelf::Templates,
                template,
                template_words(&matrix.predicates(TemplateId(template))?),
            ));
        }
        for (shelf, id, words) in documents {
            for word in words.split_whitespace() {
                snapshot.edits.put(posting(shelf, word).number(id), Vec::new());
                if shelf == Shelf::Values && text.frequency(shelf, word)? == 0 {
                    snapshot.edits.put(new_words().bytes(word.as_bytes()), Vec::new());
                }
            }
        }
        Ok(())
    }
}
