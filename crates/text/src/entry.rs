//! What the index holds for each thing that can be found.

use pathloom_store::TermId;

/// The parts of the index. Edits store these numbers; 1 is a part that only format 1 has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelf {
    /// From a word to the literals and IRIs whose own text has it.
    Values = 0,
    /// From a [`predicate_word`] to the templates that have the predicate.
    Templates = 2,
}

impl Shelf {
    pub(crate) const ALL: [Self; 2] = [Self::Values, Self::Templates];

    /// How the names of its sections begin.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Values => "text.values.",
            Self::Templates => "text.templates.",
        }
    }
}

/// How the shelf of templates spells a predicate.
pub fn predicate_word(predicate: TermId) -> String {
    predicate.0.to_string()
}

pub(crate) fn template_words(predicates: &[TermId]) -> String {
    predicates.iter().copied().map(predicate_word).collect::<Vec<_>>().join(" ")
}
