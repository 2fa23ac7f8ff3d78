//! A node's relations, each with what a reader needs to know to place it.

use crate::labels::Speller;
use crate::{Result, Snapshot};
use pathloom_outline::{Form, Trait, ValueType};
use pathloom_store::{Kind, TermId};
use pathloom_text::words::fold;
use serde::Serialize;

/// One of a node's relations, and the first things or values that it leads to.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Fact {
    /// What to call the relation.
    pub name: String,
    /// Whether the node is its object, as a director is of "director".
    pub incoming: bool,
    /// A SPARQL property path from the node, as in the [`Outline`](crate::Outline).
    pub path: String,
    /// Its predicate, if it is one edge. That edge's [`crate::EdgeGroup`] has further pages.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub predicate: Option<String>,
    /// The first things or values.
    pub terms: Vec<String>,
    /// How many there are.
    pub total: u64,
    /// Whether there are too many helper nodes to read, so that `total` is only a lower bound.
    pub truncated: bool,
    /// Whether it is about the record rather than the thing, or nearly the same for everything.
    pub bookkeeping: bool,
    /// Whether it gives the node a name.
    pub naming: bool,
    /// Whether its values are keys, or codes that no two things share.
    pub identifier: bool,
    /// Whether it describes the node in prose.
    pub description: bool,
    /// Whether it only qualifies a statement that another fact gives, as in Wikibase.
    pub qualifier: bool,
    /// About how many nodes have its first link, which tells the usual relations from the odd.
    pub holders: u64,
}

impl Snapshot {
    pub(super) fn facts(
        &self,
        node: TermId,
        limit: usize,
        speller: &mut Speller<'_>,
    ) -> Result<Vec<Fact>> {
        let (outline, labeler) = (self.schema()?, self.labeler()?);
        let (glossary, own) = (self.glossary()?, fold(&labeler.label_of(node)?));
        let own: Vec<_> = own.split_whitespace().collect();
        let spell = |fact: pathloom_outline::Fact| {
            let (start, end) = (fact.steps[0], fact.steps[fact.steps.len() - 1]);
            let (first, last) = (&outline[start.link], &outline[end.link]);
            let values = self.values_among(&fact.ends)?;
            let is_code = last.value_type == Some(ValueType::Code)
                && last.objects >= last.edges
                && !values.iter().any(|value| value.contains('@'));
            // That all invoices have one quantity does not make it less of a fact.
            let is_number = last.value_type.is_some_and(ValueType::is_numeric)
                && fact.steps.iter().all(|step| !outline[step.link].known.is(Trait::Bookkeeping));
            // A name may be kept behind a link that gives other things too, and a "title" may be a job.
            let is_name = |value: &String| {
                let value = fold(value);
                let mut words = value.split_whitespace();
                match first.purpose.is_naming() {
                    true => words.any(|word| own.contains(&word)),
                    false => {
                        value.contains(' ') && words.all(|word| own.contains(&word))
                            || [&*value] == own[..]
                    }
                }
            };
            let is_edge = fact.steps.len() == 1 && first.link.form == Form::Direct;
            Ok(Fact {
                name: labeler.relation_name(&fact.steps)?,
                incoming: !end.forward,
                path: outline.path(&self.graph, &fact.steps)?,
                predicate: is_edge.then(|| speller.term(first.link.predicate)).transpose()?,
                terms: speller.terms(&fact.ends)?,
                total: fact.total,
                truncated: fact.is_cut,
                bookkeeping: fact.is_bookkeeping && !is_number,
                naming: start.forward
                    && (values.iter().any(is_name)
                        || first.purpose.is_naming() && !(is_edge && fact.total == 1)),
                identifier: end.forward
                    && last.value_type.is_some()
                    && (is_code || glossary.is_identifier(end.link)),
                description: is_edge && start.forward && first.known.is(Trait::Describes),
                qualifier: fact.is_qualifier,
                holders: first.subjects,
            })
        };
        outline.facts(&self.graph, node, limit)?.into_iter().map(spell).collect()
    }

    /// The texts of the literals among some terms.
    fn values_among(&self, terms: &[TermId]) -> Result<Vec<String>> {
        let (labeler, mut values) = (self.labeler()?, Vec::new());
        for &term in terms {
            if self.graph.kind(term)? == Kind::Literal {
                values.push(labeler.label_of(term)?);
            }
        }
        Ok(values)
    }
}
