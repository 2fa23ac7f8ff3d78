//! Looking around a graph: one node with its edges, labels, and an overview of the whole.

mod examples;
mod overview;

pub use overview::{Overview, TermCount};

use crate::labels::Speller;
use crate::{Error, ErrorKind, Labels, ListOptions, Result, Snapshot};
use pathloom_outline::{Form, ValueType};
use pathloom_store::{Order, TermId};
use serde::{Deserialize, Serialize};

/// The most groups shown in one direction. A container has a predicate for each member.
const GROUPS: usize = 500;
/// The pages of a node with many groups shrink, to hold about this many terms in one direction.
const TERMS: usize = 5_000;

/// Which of a node's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// Those that start at it.
    Outgoing,
    /// Those that end at it.
    Incoming,
}

impl Direction {
    fn order(self) -> Order {
        match self {
            Self::Outgoing => Order::Spo,
            Self::Incoming => Order::Ops,
        }
    }

    /// The other ends of the edges of `node` that have `predicate`, rising from `from`.
    fn ends(
        self,
        graph: &pathloom_store::Snapshot,
        node: TermId,
        predicate: TermId,
        from: TermId,
    ) -> Result<impl Iterator<Item = Result<TermId>>> {
        let edges = graph.edges_from(self.order(), node, predicate, from)?;
        Ok(edges.map(move |edge| edge.map(|e| if self == Self::Outgoing { e.o } else { e.s })))
    }
}

/// What to show of an entity.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EntityOptions {
    /// Only the groups in this direction.
    pub direction: Option<Direction>,
    /// Only the groups of this predicate.
    pub predicate: Option<String>,
    /// The page of each group. A cursor needs the `direction` and `predicate` of its group.
    pub page: ListOptions,
}

/// A node and its edges.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Entity {
    /// The node.
    pub term: String,
    /// Its classes.
    pub classes: Vec<String>,
    /// The edges that start at it: names first, then classes, then the rest.
    pub outgoing: Vec<EdgeGroup>,
    /// The edges that end at it.
    pub incoming: Vec<EdgeGroup>,
    /// The same by relation, as a person wants it: read through helper nodes, with inverse and
    /// parallel edges once, names first and bookkeeping last. It is empty where the options name a
    /// direction or a predicate.
    pub facts: Vec<Fact>,
    /// Whether groups were left out, as they are past 500 in one direction.
    pub truncated: bool,
    /// The text to show for each term.
    pub labels: Labels,
}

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
    /// Its predicate, if it is one edge. That edge's [`EdgeGroup`] has further pages.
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
    /// About how many nodes have its first link, which tells the usual relations from the odd.
    pub holders: u64,
}

/// A page of the edges that share a node, a direction and a predicate.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct EdgeGroup {
    /// Their predicate.
    pub predicate: String,
    /// How many there are on all pages.
    pub total: u64,
    /// Their other ends.
    pub terms: Vec<String>,
    /// The cursor of the next page, if there is one.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub next: Option<String>,
}

impl Snapshot {
    /// A node with its edges, grouped by direction and predicate.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let film = films.entity("movie:Jaws_(1975)", &Default::default())?;
    /// let directors = film.outgoing.iter().find(|group| film.labels[&group.predicate] == "director");
    /// assert_eq!(film.labels[&directors.unwrap().terms[0]], "Steven Spielberg");
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn entity(&self, term: &str, options: &EntityOptions) -> Result<Entity> {
        let node = self.known(term)?;
        let (page, labeler) = (&options.page, self.labeler()?);
        let mut speller = Speller::new(self)?;
        let (term, classes) = (speller.term(node)?, speller.terms(&labeler.classes(node)?)?);
        let mut truncated = false;
        let mut groups = |direction: Direction| -> Result<Vec<EdgeGroup>> {
            let mut predicates = self.predicates_at(node, direction, options)?;
            truncated |= predicates.len() > GROUPS;
            predicates.truncate(GROUPS);
            let page = ListOptions {
                limit: page.limit.min(TERMS / predicates.len().max(1)),
                ..page.clone()
            };
            let group = |(predicate, total)| {
                let (ends, next) = self.paginate(&page, |start| {
                    let from = TermId(u32::try_from(start).unwrap_or(u32::MAX));
                    let ends = direction.ends(&self.graph, node, predicate, from)?;
                    Ok(ends.map(|end| end.map(u64::from)))
                })?;
                let terms = ends.into_iter().map(|end| speller.term(TermId(end as u32)));
                let terms = terms.collect::<Result<_>>()?;
                Ok(EdgeGroup { predicate: speller.term(predicate)?, total, terms, next })
            };
            predicates.into_iter().map(group).collect()
        };
        let (outgoing, incoming) = (groups(Direction::Outgoing)?, groups(Direction::Incoming)?);
        let is_whole = options.direction.is_none() && options.predicate.is_none();
        let limit = page.limit.min(TERMS / (outgoing.len() + incoming.len()).max(1));
        let facts = if is_whole { self.facts(node, limit, &mut speller)? } else { Vec::new() };
        Ok(Entity {
            term,
            classes,
            outgoing,
            incoming,
            facts,
            truncated,
            labels: speller.take_labels(),
        })
    }

    fn facts(&self, node: TermId, limit: usize, speller: &mut Speller<'_>) -> Result<Vec<Fact>> {
        let (outline, labeler) = (self.schema()?, self.labeler()?);
        let (glossary, own) = (self.glossary()?, labeler.label_of(node)?);
        // A name may be kept in a helper node, behind a link that gives other things too.
        let is_own_name = |fact: &pathloom_outline::Fact| {
            let labels = fact.ends.iter().filter(|_| fact.steps.len() > 1).map(|&end| {
                Ok(self.graph.kind(end)? == pathloom_store::Kind::Literal
                    && labeler.label_of(end)? == own)
            });
            labels.collect::<Result<Vec<_>>>().map(|all| all.contains(&true))
        };
        let spell = |fact: pathloom_outline::Fact| {
            let link = outline[fact.steps[0].link].link;
            let identifier = fact.steps.last().is_some_and(|last| {
                let info = &outline[last.link];
                let is_code =
                    info.value_type == Some(ValueType::Code) && info.objects >= info.edges;
                last.forward
                    && info.value_type.is_some()
                    && (is_code || glossary.is_identifier(last.link))
            });
            let is_edge = fact.steps.len() == 1 && link.form == Form::Direct;
            Ok(Fact {
                name: labeler.relation_name(&fact.steps)?,
                incoming: fact.steps.last().is_some_and(|last| !last.forward),
                path: outline.path(&self.graph, &fact.steps)?,
                predicate: is_edge.then(|| speller.term(link.predicate)).transpose()?,
                terms: speller.terms(&fact.ends)?,
                total: fact.total,
                truncated: fact.is_cut,
                bookkeeping: fact.is_bookkeeping,
                identifier,
                holders: outline[fact.steps[0].link].subjects,
                naming: fact.steps[0].forward
                    && (outline[fact.steps[0].link].purpose.is_naming() || is_own_name(&fact)?),
            })
        };
        outline.facts(&self.graph, node, limit)?.into_iter().map(spell).collect()
    }

    /// The id of a term that is in use as a node or a predicate.
    fn known(&self, term: &str) -> Result<TermId> {
        let (graph, spelling) = (&self.graph, self.prefixes().term(term)?);
        match graph.id(&spelling)? {
            Some(id) if graph.is_node(id)? || graph.size(Order::Pso, &[id])? > 0 => Ok(id),
            _ => Err(Error::new(ErrorKind::NotFound, format!("{spelling} is not in the graph"))),
        }
    }

    /// The predicates of the groups that were asked for, each with its number of edges.
    fn predicates_at(
        &self,
        node: TermId,
        direction: Direction,
        options: &EntityOptions,
    ) -> Result<Vec<(TermId, u64)>> {
        if options.page.after.is_some()
            && (options.direction.is_none() || options.predicate.is_none())
        {
            return Err(Error::invalid(
                "`after` needs the `direction` and `predicate` of its group",
            ));
        }
        if options.direction.is_some_and(|wanted| wanted != direction) {
            return Ok(Vec::new());
        }
        if let Some(predicate) = &options.predicate {
            let Some(id) = self.graph.id(&self.prefixes().iri(predicate)?)? else {
                return Ok(Vec::new());
            };
            let total = self.graph.size(direction.order(), &[node, id])?;
            return Ok((total > 0).then_some((id, total)).into_iter().collect());
        }
        let groups = self.graph.groups(direction.order(), &[node])?.into_iter();
        let ranked = groups.map(|group| Ok((self.schema()?.purpose(group.0), group)));
        let mut ranked = ranked.collect::<Result<Vec<_>>>()?;
        ranked.sort_unstable();
        Ok(ranked.into_iter().map(|(_, group)| group).collect())
    }
}
