//! The jobs of a build that index the text.
//!
//! How documents are split into segments depends on the graph alone, not on memory or threads.

use crate::entry::template_words;
use crate::words::{fold_into, own_text};
use crate::{Shelf, segment};
use pathloom_paths::{Matrix, TemplateId};
use pathloom_store::build::Site;
use pathloom_store::{Kind, Order, Result, Snapshot, TermId};
use std::cmp::Reverse;
use std::ops::Range;

const DOCUMENTS: u32 = 1 << 20;
const TEXT_BYTES: usize = 48 << 20;

/// Collects documents, and writes a segment whenever it has enough.
struct Shelver<'a> {
    site: &'a Site,
    name: String,
    written: usize,
    text: String,
    /// The number of words, the prominence, the id, and the words' place in `text`.
    documents: Vec<(u16, Reverse<u16>, u64, Range<u32>)>,
}

impl<'a> Shelver<'a> {
    fn new(site: &'a Site, shelf: Shelf, job: u32) -> Self {
        Self {
            site,
            name: format!("{}{job}", shelf.prefix()),
            written: 0,
            text: String::new(),
            documents: Vec::new(),
        }
    }

    /// Adds a document whose words are at the end of `text`, from `start` on.
    fn add(&mut self, id: u64, start: usize, words: usize, prominence: u64) -> Result<()> {
        let narrow = |count| u16::try_from(count).unwrap_or(u16::MAX);
        self.documents.push((
            narrow(words as u64),
            Reverse(narrow(prominence)),
            id,
            start as u32..self.text.len() as u32,
        ));
        if self.text.len() > TEXT_BYTES || self.documents.len() >= DOCUMENTS as usize {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn add_words(&mut self, id: u64, words: &str, prominence: u64) -> Result<()> {
        self.text.push_str(words);
        self.add(id, self.text.len() - words.len(), 0, prominence)
    }

    fn flush(&mut self) -> Result<()> {
        if self.documents.is_empty() {
            return Ok(());
        }
        self.documents.sort_unstable_by_key(|&(words, prominence, id, _)| (words, prominence, id));
        let documents = self.documents.drain(..).map(|(length, _, id, at)| {
            (id, length, &self.text[at.start as usize..at.end as usize])
        });
        segment::write(&*self.site.volume, &format!("{}-{}", self.name, self.written), documents)?;
        self.text.clear();
        self.written += 1;
        Ok(())
    }
}

/// The jobs for [`index_values`].
pub fn value_jobs(snapshot: &Snapshot) -> Range<u32> {
    0..snapshot.base.info().terms.iris.div_ceil(DOCUMENTS)
}

/// Indexes the literals and IRIs of one range of the dictionary.
pub fn index_values(site: &Site, snapshot: &Snapshot, job: u32) -> Result<()> {
    let (mut shelver, mut terms) = (Shelver::new(site, Shelf::Values, job), snapshot.base.terms());
    for id in
        (job * DOCUMENTS..snapshot.base.info().terms.iris).take(DOCUMENTS as usize).map(TermId)
    {
        let Some(text) = own_text(terms.term(id)?) else { continue };
        let start = shelver.text.len();
        match fold_into(&text, &mut shelver.text) {
            0 => {}
            words @ 1..=8 => shelver.add(id.into(), start, words, prominence(snapshot, id)?)?,
            words => shelver.add(id.into(), start, words, 0)?,
        }
    }
    shelver.flush()
}

/// The degree of an IRI, or of the busiest of the first few subjects of a literal.
fn prominence(snapshot: &Snapshot, term: TermId) -> Result<u64> {
    if snapshot.kind(term)? != Kind::Literal {
        return snapshot.degree(term);
    }
    let incoming = snapshot.base.permutation(Order::Ops);
    let mut rows = incoming.offsets().span(term.into())?.take(16);
    rows.try_fold(0, |most, row| Ok(most.max(snapshot.degree(incoming.column(2).term(row)?)?)))
}

/// Gives the segments of values one dictionary, if there are several.
pub fn share_words(site: &Site, snapshot: &Snapshot) -> Result<()> {
    match crate::BaseText::open(&snapshot.base)?.segments(Shelf::Values) {
        [] | [_] => Ok(()),
        segments => crate::dictionary::Shared::write(&*site.volume, segments),
    }
}

/// Indexes the templates by their predicates.
pub fn index_templates(site: &Site, matrix: Matrix<'_>) -> Result<()> {
    let mut shelver = Shelver::new(site, Shelf::Templates, 0);
    for template in 0..matrix.base.template_count() {
        shelver.add_words(
            template,
            &template_words(&matrix.predicates(TemplateId(template))?),
            0,
        )?;
    }
    shelver.flush()
}
