//! What the index holds for each thing that can be found.

use crate::english::root;
use crate::words::{fold, own_text};
use pathloom_store::{Kind, Order, Result, Snapshot, TermId};
use std::collections::BTreeSet;

/// The three parts of the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelf {
    /// From a word to the literals and IRIs whose own text has it.
    Values = 0,
    /// From the root of a word to the classes and predicates that it may name.
    Schema = 1,
    /// From a [`predicate_word`] to the templates that have the predicate.
    Templates = 2,
}

impl Shelf {
    pub(crate) const ALL: [Self; 3] = [Self::Values, Self::Schema, Self::Templates];

    /// How the names of its sections begin.
    pub(crate) fn prefix(self) -> &'static str {
        ["text.values.", "text.schema.", "text.templates."][self as usize]
    }
}

/// How the shelf of templates spells a predicate.
pub fn predicate_word(predicate: TermId) -> String {
    predicate.0.to_string()
}

pub(crate) fn template_words(predicates: &[TermId]) -> String {
    predicates.iter().copied().map(predicate_word).collect::<Vec<_>>().join(" ")
}

/// The roots of the local name and of every short literal of a class or predicate. Which of
/// those are names is a setting, so the query decides.
pub(crate) fn schema_words(snapshot: &Snapshot, term: TermId) -> Result<String> {
    let mut texts = vec![term];
    for triple in snapshot.scan(Order::Spo, &[term])?.take(2000) {
        let object = triple?.o;
        texts.extend((snapshot.kind(object)? == Kind::Literal).then_some(object));
    }
    let mut roots = BTreeSet::new();
    for text in texts {
        let words = fold(&own_text(&snapshot.term(text)?).unwrap_or_default());
        if words.split(' ').count() <= 8 {
            roots.extend(words.split(' ').map(root));
        }
    }
    Ok(Vec::from_iter(roots).join(" "))
}
