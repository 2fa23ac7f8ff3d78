//! Reads the texts that the index proposes, the shortest first, whichever segment they are in.

use crate::Context;
use pathloom_store::{Result, TermId};
use pathloom_text::words::{fold_into, own_text};
use pathloom_text::{Document, Shelf};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// A query keeps so many texts, of up to so many bytes, since runs of its words overlap.
const KEPT: usize = 4096;
const KEPT_BYTES: usize = 4096;

/// The text of a term, as it is matched.
pub(crate) struct Folded {
    pub(crate) spelling: String,
    /// With single spaces between them.
    pub(crate) words: String,
    /// Where each word ends.
    ends: Vec<u32>,
    /// Whether it is in a language that is not among those preferred.
    pub(crate) is_foreign: bool,
}

impl Folded {
    pub(crate) fn split(&self) -> Vec<&str> {
        let mut start = 0;
        let word =
            |&end: &u32| &self.words[std::mem::replace(&mut start, end as usize + 1)..end as usize];
        self.ends.iter().map(word).collect()
    }
}

/// The text of a term that the index gave.
pub(crate) fn folded(context: &Context<'_>, id: u64) -> Result<Rc<Folded>> {
    let term = TermId(id as u32);
    if let Some(known) = context.texts.borrow().get(&term) {
        return Ok(known.clone());
    }
    let spelling = context.graph.term(term)?;
    let mut words = String::with_capacity(spelling.len().min(KEPT_BYTES));
    let count = fold_into(&own_text(&spelling).unwrap_or_default(), &mut words);
    let (mut ends, mut next) = (vec![words.len() as u32; count.max(1)], 0);
    for (at, byte) in (0..).zip(words.bytes()) {
        ends[next] = at + u32::from(byte != b' ');
        next += usize::from(byte == b' ');
    }
    let is_foreign = context.labeler.is_foreign(&spelling);
    let text = Rc::new(Folded { spelling, words, ends, is_foreign });
    let mut kept = context.texts.borrow_mut();
    if kept.len() < KEPT && text.words.len() <= KEPT_BYTES {
        kept.insert(term, text.clone());
    }
    Ok(text)
}

/// For each segment, its documents that have some words.
pub(crate) type Lists = Rc<[Vec<Document>]>;

/// Lists of at least `limit`, or all there are. A query keeps the whole ones, since each of its
/// stages looks the same names up.
fn lists(context: &Context<'_>, choices: &[Vec<&str>], limit: usize) -> Result<Lists> {
    let key = Vec::from_iter(choices.iter().map(|words| words.join("|"))).join(" ");
    if let Some(known) = context.lists.borrow().get(&key) {
        return Ok(known.clone());
    }
    let (lists, more) = context.text.matching(Shelf::Values, choices, limit)?;
    let (lists, mut kept) = (Lists::from(lists), context.lists.borrow_mut());
    if !more && kept.len() < KEPT {
        kept.insert(key, lists.clone());
    }
    Ok(lists)
}

/// The next text of one list.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Head {
    /// The number of its words.
    pub(crate) length: usize,
    /// Its place in the list, where the better known of equally long texts come first.
    pub(crate) rank: usize,
    pub(crate) list: usize,
    pub(crate) term: TermId,
}

/// A merge of lists of documents, each in the order of its texts' lengths.
pub(crate) struct Texts<'a, 'b> {
    context: &'a Context<'b>,
    lists: Lists,
    heads: BinaryHeap<Reverse<Head>>,
}

impl<'a, 'b> Texts<'a, 'b> {
    /// The texts that have a word from each of `choices`: the first `limit` of each list, at least.
    pub(crate) fn new(
        context: &'a Context<'b>,
        choices: &[Vec<&str>],
        limit: usize,
    ) -> Result<Self> {
        let lists = lists(context, choices, limit)?;
        let mut texts = Self { context, lists, heads: BinaryHeap::new() };
        (0..texts.lists()).try_for_each(|list| texts.offer(list, 0))?;
        Ok(texts)
    }

    pub(crate) fn lists(&self) -> usize {
        self.lists.len()
    }

    /// The shortest text on offer. Its list is left alone until its next one is offered.
    pub(crate) fn pop(&mut self) -> Option<Head> {
        self.heads.pop().map(|head| head.0)
    }

    /// Offers the text at `rank` in a list, if there is one.
    pub(crate) fn offer(&mut self, list: usize, rank: usize) -> Result<()> {
        if let Some(&Document { id, length }) = self.lists[list].get(rank) {
            let length = match length {
                Some(length) => length.into(),
                None => folded(self.context, id)?.ends.len(),
            };
            self.heads.push(Reverse(Head { length, rank, list, term: TermId(id as u32) }));
        }
        Ok(())
    }
}
