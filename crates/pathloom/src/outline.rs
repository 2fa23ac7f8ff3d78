//! What a graph is about: its kinds of things, and the relations between them.

use crate::{Result, Snapshot};
use pathloom_outline::{Kind, Nature, Range, Role};
use serde::Serialize;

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
        let (outline, labeler) = (self.schema()?, self.labeler()?);
        let mut ids: Vec<String> = Vec::new();
        let mut taken = std::collections::HashSet::new();
        for (at, kind) in outline.kinds.iter().enumerate() {
            let id = self.kind_id(kind)?;
            ids.push(if taken.insert(id.clone()) { id } else { format!("{id} {at}") });
        }
        let relations = outline.relations();
        let mut is_listed: Vec<_> = outline
            .kinds
            .iter()
            .map(|kind| kind.nature == Nature::Thing && kind.class.is_some())
            .collect();
        let mut listed = Vec::new();
        for relation in relations {
            is_listed[relation.from] = true;
            let to = match relation.to {
                Range::Kind(kind) => {
                    is_listed[kind] = true;
                    ids[kind].clone()
                }
                Range::Values(value_type) => value_type.name().into(),
            };
            listed.push(OutlineRelation {
                name: labeler.relation_name(&relation.steps)?,
                from: ids[relation.from].clone(),
                to,
                path: outline.path(&self.graph, &relation.steps)?,
                count: relation.count,
                distinct: relation.distinct,
                bookkeeping: relation.is_bookkeeping,
            });
        }
        let kinds =
            outline.kinds.iter().zip(ids).zip(is_listed).filter(|(_, is_listed)| *is_listed);
        let kinds = kinds.map(|((kind, id), _)| {
            Ok(OutlineKind { id, name: labeler.kind_name(kind)?, count: kind.count })
        });
        Ok(Outline { kinds: kinds.collect::<Result<_>>()?, relations: listed })
    }

    fn kind_id(&self, kind: &Kind) -> Result<String> {
        Ok(match (kind.class, kind.role) {
            (Some((_, class)), _) => self.graph.term(class)?,
            (None, Role::Leaf(predicate) | Role::Inner(predicate)) => {
                format!("object of {}", self.graph.term(predicate)?)
            }
            (None, Role::Source(predicate)) => {
                format!("subject of {}", self.graph.term(predicate)?)
            }
            (None, Role::None) => "other".into(),
        })
    }
}
