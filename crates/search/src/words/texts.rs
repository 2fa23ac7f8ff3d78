//! Reads the texts that the index proposes, the shortest first, whichever segment they are in.

use crate::Context;
use pathloom_store::{Result, TermId};
use pathloom_text::words::{fold, own_text};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The words of a term that the index gave.
pub(crate) fn folded(context: &Context<'_>, id: u64) -> Result<String> {
    Ok(fold(&own_text(&context.graph.term(TermId(id as u32))?).unwrap_or_default()))
}

/// The next text of one list.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Head {
    spaces: usize,
    /// Its place in the list, where the better known of equally long texts come first.
    pub(crate) rank: usize,
    pub(crate) list: usize,
    pub(crate) term: TermId,
    pub(crate) words: String,
    pub(crate) spelling: String,
}

/// A merge of lists of ids, each in the order of its texts' lengths.
pub(crate) struct Texts<'a, 'b> {
    context: &'a Context<'b>,
    lists: Vec<Vec<u64>>,
    heads: BinaryHeap<Reverse<Head>>,
}

impl<'a, 'b> Texts<'a, 'b> {
    pub(crate) fn new(context: &'a Context<'b>, lists: Vec<Vec<u64>>) -> Result<Self> {
        let mut texts = Self { context, lists, heads: BinaryHeap::new() };
        (0..texts.lists()).try_for_each(|list| texts.read(list, 0))?;
        Ok(texts)
    }

    pub(crate) fn lists(&self) -> usize {
        self.lists.len()
    }

    /// The shortest text that is read. Its list is left alone until its next one is asked for.
    pub(crate) fn pop(&mut self) -> Option<Head> {
        self.heads.pop().map(|head| head.0)
    }

    /// Reads the text at `rank` in a list, if there is one.
    pub(crate) fn read(&mut self, list: usize, rank: usize) -> Result<()> {
        if let Some(&id) = self.lists[list].get(rank) {
            let term = TermId(id as u32);
            let spelling = self.context.graph.term(term)?;
            let words = fold(&own_text(&spelling).unwrap_or_default());
            let spaces = words.bytes().filter(|&byte| byte == b' ').count();
            self.heads.push(Reverse(Head { spaces, rank, list, term, words, spelling }));
        }
        Ok(())
    }
}
