//! What a graph is about: its kinds of things, and the relations between them.

use crate::{Result, Snapshot};
use pathloom_outline::{Kind, Known, Nature, Purpose, Range, Trait};
use pathloom_search::OutlineReadings;
use serde::Serialize;
use std::collections::HashMap;

/// The kinds of things in a graph, and their relations. Counts may lag behind edits until a compaction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Outline {
    /// The largest first.
    pub kinds: Vec<OutlineKind>,
    /// In the order of their kinds, and then the commonest first, with bookkeeping last.
    pub relations: Vec<OutlineRelation>,
}

/// A class with its subclasses, or the nodes without a class that play one role.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct OutlineKind {
    /// Its class, or an opaque name if it has none.
    pub id: String,
    /// What to call it.
    pub name: String,
    /// The number of its things.
    pub count: u64,
    /// Whether its things only serve the graph's records or declare its vocabulary.
    pub bookkeeping: bool,
    /// As [`SearchOptions::reading`](crate::SearchOptions::reading), it lists its things.
    pub reading: String,
}

/// A way from a thing, through any helper nodes, to the next thing or value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct OutlineRelation {
    /// What to call it.
    pub name: String,
    /// The id of the kind that has it.
    pub from: String,
    /// The id of a kind, or one of `number`, `year`, `date`, `duration`, `boolean`, `code`, `name`
    /// and `text`.
    pub to: String,
    /// A SPARQL property path. For an OWL restriction it leads to the fillers of every property.
    pub path: String,
    /// About how many things have it.
    pub count: u64,
    /// About how many distinct things or values it leads to.
    pub distinct: u64,
    /// Whether it is about the record rather than the thing, or nearly the same for everything.
    pub bookkeeping: bool,
    /// As [`SearchOptions::reading`](crate::SearchOptions::reading), it lists the relation.
    pub reading: String,
}

impl Snapshot {
    /// The graph's kinds and relations, which is how search understands it.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let outline = films.outline()?;
    /// let director = outline.relations.iter().find(|relation| relation.name == "director").unwrap();
    /// assert_eq!(director.path, "<http://schema.org/director>");
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn outline(&self) -> Result<Outline> {
        let context = self.search_context(Default::default())?;
        let (outline, labeler) = (self.schema()?, &context.labeler);
        let (ids, readings) = (outline.kind_ids(&self.graph)?, OutlineReadings::new(&context)?);
        let (relations, mut ranges) = (outline.relations(), HashMap::<_, usize>::new());
        let mut uses = vec![Uses::default(); outline.kinds.len()];
        for relation in &relations {
            *ranges.entry((relation.from, &relation.steps)).or_default() += 1;
            let first = &outline[relation.steps[0].link];
            uses[relation.from].is_related = true;
            uses[relation.from].has_facts |= !relation.is_bookkeeping
                && first.purpose == Purpose::Fact
                && !first.known.is(Trait::Describes);
            if let Range::Kind(kind) = relation.to {
                uses[kind].is_related = true;
                uses[kind].is_fact |= !relation.is_bookkeeping;
            }
        }
        let mut listed = Outline { kinds: Vec::new(), relations: Vec::new() };
        for (at, (kind, uses)) in outline.kinds.iter().zip(uses).enumerate() {
            if uses.is_related || kind.nature == Nature::Thing && kind.class.is_some() {
                listed.kinds.push(OutlineKind {
                    id: ids[at].clone(),
                    name: labeler.kind_name(kind)?,
                    count: kind.count,
                    bookkeeping: uses.is_bookkeeping(kind, &ids[at]),
                    reading: readings.of_kind(at).into(),
                });
            }
        }
        for relation in &relations {
            let is_shared = ranges[&(relation.from, &relation.steps)] > 1;
            listed.relations.push(OutlineRelation {
                name: labeler.relation_name(&relation.steps)?,
                from: ids[relation.from].clone(),
                to: match relation.to {
                    Range::Kind(kind) => ids[kind].clone(),
                    Range::Values(value_type) => value_type.name().into(),
                },
                path: outline.path(&self.graph, &relation.steps)?,
                count: relation.count,
                distinct: relation.distinct,
                bookkeeping: relation.is_bookkeeping,
                reading: readings.of_relation(relation, is_shared)?,
            });
        }
        Ok(listed)
    }
}

/// The part that a kind has in the relations.
#[derive(Clone, Copy, Default)]
struct Uses {
    is_related: bool,
    /// A relation that is no name, description or bookkeeping starts at it.
    has_facts: bool,
    /// One that is not bookkeeping ends at it.
    is_fact: bool,
}

impl Uses {
    fn is_bookkeeping(self, kind: &Kind, id: &str) -> bool {
        let is_idle = kind.class.is_none() || id.starts_with("<http://www.w3.org/");
        !self.is_fact
            && (is_idle && !self.has_facts
                || kind.class.is_some() && Known::of(id).is(Trait::Bookkeeping))
    }
}
