//! Finds a query's words again in the text as it was typed.

use crate::words::query::{Query, Words, members};
use pathloom_text::words::fold;
use std::ops::Range;

/// A query's text, and where each of its words stands.
pub(super) struct Typed<'a> {
    text: &'a str,
    query: &'a Query,
    places: Vec<Option<Range<usize>>>,
}

fn letters(text: &str) -> Vec<char> {
    fold(text).chars().filter(|c| c.is_alphanumeric()).collect()
}

impl<'a> Typed<'a> {
    /// Words are folded, and may have been joined or split, so they are found by their letters.
    pub(super) fn new(text: &'a str, query: &'a Query) -> Self {
        let (mut all, mut sources) = (Vec::new(), Vec::<Range<usize>>::new());
        for (at, c) in text.char_indices() {
            let (own, end) = (letters(c.encode_utf8(&mut [0; 4])), at + c.len_utf8());
            let is_accent = matches!(c, '\u{300}'..='\u{36f}');
            if let Some(last) = sources.last_mut().filter(|last| is_accent && last.end == at) {
                last.end = end;
            }
            sources.extend(own.iter().map(|_| at..end));
            all.extend(own);
        }
        let mut next = 0;
        let places = query.words.iter().map(|word| {
            let own = letters(word.text());
            let start =
                (next..all.len()).find(|&at| !own.is_empty() && all[at..].starts_with(&own))?;
            next = start + own.len();
            Some(sources[start].start..sources[next - 1].end)
        });
        Self { text, query, places: places.collect() }
    }

    /// From the first of some words to the last, with the signs and quotation marks that touch them.
    fn place(&self, words: Words) -> Option<Range<usize>> {
        let places: Vec<_> =
            members(words).map(|at| self.places[at].clone()).collect::<Option<_>>()?;
        let (start, end) = (places.first()?.start, places.last()?.end);
        let is_mark = |c: char| !c.is_alphanumeric() && !c.is_whitespace() && !",;?".contains(c);
        let before = self.text[..start].trim_end_matches(is_mark).len();
        Some(before..self.text.len() - self.text[end..].trim_start_matches(is_mark).len())
    }

    /// Some words as they were typed.
    pub(super) fn spell(&self, words: Words) -> String {
        self.place(words).map_or_else(|| self.query.spell(words), |own| self.text[own].into())
    }

    /// The text without a run of words and the function words that only lead up to it, if they can
    /// be found in it. The words `kept` stay.
    pub(super) fn without(&self, words: Words, kept: Words) -> Option<String> {
        let leads = |&at: &usize| self.query.words[at].is_function() && kept >> at & 1 == 0;
        let lead = (0..words.trailing_zeros() as usize).rev().take_while(leads);
        let Range { start, end } = self.place(lead.fold(words, |all, at| all | 1 << at))?;
        let is_gap = |c: char| c.is_whitespace() || ",;<>=".contains(c);
        let (before, after) = (self.text[..start].trim_end_matches(is_gap), &self.text[end..]);
        let after = if before.is_empty() { after.trim_start_matches([',', ';']) } else { after };
        let space = if after.starts_with(char::is_alphanumeric) { " " } else { "" };
        Some(format!("{before}{space}{after}").trim().into())
    }

    /// The whole text in pieces, each with whether it is one of the words `marked`.
    pub(super) fn pieces(&self, marked: Words) -> Vec<(String, bool)> {
        let (mut pieces, mut done) = (Vec::new(), 0);
        for place in members(marked).filter_map(|at| self.places[at].clone()) {
            // Two words may come from one sign, such as ½.
            let start = place.start.max(done);
            pieces.extend([(&self.text[done..start], false), (&self.text[start..place.end], true)]);
            done = place.end;
        }
        pieces.push((&self.text[done..], false));
        pieces
            .into_iter()
            .filter(|own| !own.0.is_empty())
            .map(|own| (own.0.into(), own.1))
            .collect()
    }
}
