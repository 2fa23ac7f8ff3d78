//! The words that edits add to the index. They are committed with the statements, in the same
//! transaction, so the index is never out of step.

use crate::entry::template_words;
use crate::words::{fold, own_text};
use crate::{BaseText, Shelf};
use pathloom_paths::{BaseMatrix, Matrix, TemplateId};
use pathloom_store::{Edits, Key, Result, Snapshot, Space, TermId};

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

/// Indexes what a write adds, before the commit.
pub struct Indexer {
    first_term: u32,
    first_template: u64,
}

impl Indexer {
    /// Starts from the state before the write.
    pub fn new(matrix: Matrix<'_>) -> Result<Self> {
        Ok(Self {
            first_term: matrix.snapshot.term_count(),
            first_template: matrix.template_ids()?,
        })
    }

    /// Adds the new terms and templates to the snapshot's edits.
    pub fn finish(self, text: &BaseText, base: &BaseMatrix, snapshot: &mut Snapshot) -> Result<()> {
        let mut documents = Vec::new();
        for term in (self.first_term..snapshot.term_count()).map(TermId) {
            documents.push((
                Shelf::Values,
                term.into(),
                fold(&own_text(&snapshot.term(term)?).unwrap_or_default()),
            ));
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
