//! Whether "nothing" can be the answer to a reading.

use super::{Reader, Reading};
use crate::feature::Feature;
use crate::mention::Mention;

impl Reader<'_, '_> {
    /// Whether only rows could show that a reading is meant, so that it is void without any.
    pub(crate) fn needs_rows(&self, reading: &Reading) -> bool {
        let mentions = || reading.parts.iter().map(|part| self.mention(part));
        // Names that are not joined in this way may be in another, or not at all.
        let is_only_names = reading.operators.is_empty()
            && reading.parts.len() > 1
            && reading.parts.iter().all(|part| self.is_given(part))
            && self.mentions.query.words.iter().all(|word| !word.is_function());
        let is_unknown = |mention: &Mention| {
            mention.has(Feature::NameUnknown) || mention.has(Feature::KindGuessed)
        };
        // In "who wrote the story for it", no one means an obscure thing called "The Story".
        let is_accident = |mention: &Mention| {
            mention.has(Feature::TextOrdinaryInSentence)
                && mention
                    .features
                    .0
                    .iter()
                    .any(|own| own.0 == Feature::ThingOutshone && own.1 < -0.3)
        };
        is_only_names || mentions().all(is_unknown) || mentions().any(is_accident)
    }
}
