//! The text that a person should see for a term.

use crate::{Result, Snapshot};
use pathloom_outline::{Labeler, Nature};
use pathloom_search::Cell;
use pathloom_store::{TermId, Triple};
use serde::Serialize;
use std::collections::{BTreeMap, HashMap};

/// For each term of a result, the text that a person should see.
pub type Labels = BTreeMap<String, String>;

/// What is known of a term beside its label.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TermNote {
    /// The label of the class that says most about it.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub kind: Option<String>,
    /// Whether it is a node without a name, whose label is made up.
    pub nameless: bool,
    /// Whether it is a predicate that gives its subjects a name.
    pub naming: bool,
    /// Whether it is a node that only joins others or holds a value, and is read through.
    pub helper: bool,
    /// Whether it is an IRI that the graph only gives as a place on the web, such as a home page.
    pub address: bool,
}

impl Snapshot {
    /// What is known of each term, under the term as it was given. The store need not hold it.
    pub fn notes(
        &self,
        terms: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<BTreeMap<String, TermNote>> {
        let (prefixes, labeler, outline) = (self.prefixes(), self.labeler()?, self.schema()?);
        let note = |given: &str| {
            let spelling = prefixes.term(given)?;
            let id = self.graph.id(&spelling)?.unwrap_or(TermId(self.graph.term_count()));
            let note = TermNote {
                kind: labeler.class(id)?.map(|class| labeler.label_of(class)).transpose()?,
                nameless: !spelling.starts_with('"') && labeler.is_nameless(id, &spelling)?,
                naming: outline.purpose(id).is_naming(),
                helper: id.0 < self.graph.term_count()
                    && outline.nature_of(&self.graph, id)? == Nature::Helper,
                address: spelling.starts_with("<http") && outline.is_address(&self.graph, id)?,
            };
            Ok((given.to_owned(), note))
        };
        terms.into_iter().map(|term| note(term.as_ref())).collect()
    }

    /// The text to show for each term, under the term as it was given. The store need not hold it.
    pub fn labels(&self, terms: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Labels> {
        let (prefixes, labeler) = (self.prefixes(), self.labeler()?);
        let without_edges = TermId(self.graph.term_count());
        let label = |given: &str| {
            let spelling = prefixes.term(given)?;
            let id = self.graph.id(&spelling)?.unwrap_or(without_edges);
            Ok((given.to_owned(), labeler.label(id, &spelling)?))
        };
        terms.into_iter().map(|term| label(term.as_ref())).collect()
    }
}

/// Spells the terms of a result, and notes their labels.
pub(crate) struct Speller<'a> {
    graph: &'a pathloom_store::Snapshot,
    labeler: Labeler<'a>,
    known: HashMap<TermId, (String, String)>,
    labels: Labels,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot) -> Result<Self> {
        let labeler = snapshot.labeler()?;
        Ok(Self { graph: &snapshot.graph, labeler, known: HashMap::new(), labels: Labels::new() })
    }

    /// The term's spelling. Its label is noted.
    pub(crate) fn term(&mut self, id: TermId) -> Result<String> {
        if !self.known.contains_key(&id) {
            let spelling = self.graph.term(id)?;
            self.known.insert(id, (spelling.clone(), self.labeler.label(id, &spelling)?));
        }
        let (spelling, label) = &self.known[&id];
        if !self.labels.contains_key(spelling) {
            self.labels.insert(spelling.clone(), label.clone());
        }
        Ok(spelling.clone())
    }

    /// The spelling of a result's value. Its label is noted.
    pub(crate) fn cell(&mut self, cell: Cell<'_>) -> Result<String> {
        match cell {
            Cell::Stored(term) => self.term(term),
            Cell::Computed(spelling) => self.computed(spelling),
        }
    }

    fn computed(&mut self, spelling: &str) -> Result<String> {
        let label = self.labeler.label(TermId(self.graph.term_count()), spelling)?;
        let label = match label.as_str() {
            "true" => "yes".into(),
            "false" => "no".into(),
            other => rounded(other).unwrap_or(label),
        };
        self.labels.insert(spelling.into(), label);
        Ok(spelling.into())
    }

    pub(crate) fn terms(&mut self, ids: &[TermId]) -> Result<Vec<String>> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    pub(crate) fn triple(&mut self, Triple { s, p, o }: Triple) -> Result<[String; 3]> {
        Ok([self.term(s)?, self.term(p)?, self.term(o)?])
    }

    /// The labels noted since the last call.
    pub(crate) fn take_labels(&mut self) -> Labels {
        std::mem::take(&mut self.labels)
    }
}

/// A number with many decimals, such as an average, to two of them or to four digits that count.
fn rounded(text: &str) -> Option<String> {
    const MANY: usize = 8;
    let number: f64 = text
        .parse()
        .ok()
        .filter(|_| text.split_once('.').is_some_and(|parts| parts.1.len() > MANY))?;
    let decimals = (3.0 - number.abs().log10().floor()).clamp(2.0, 20.0) as usize;
    Some(format!("{number:.decimals$}").trim_end_matches('0').trim_end_matches('.').into())
}

#[cfg(test)]
mod tests {
    use super::rounded;

    #[test]
    fn only_many_decimals_are_rounded() {
        assert_eq!(rounded("124.281045751633986928").as_deref(), Some("124.28"));
        assert_eq!(rounded("0.000333333333333333").as_deref(), Some("0.0003333"));
        assert_eq!(rounded("99.999999999999").as_deref(), Some("100"));
        assert_eq!(rounded("3.14159"), None);
    }
}
