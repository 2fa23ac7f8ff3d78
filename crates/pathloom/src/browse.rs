//! Looking around a graph: one node with its edges, labels, and an overview of the whole.

mod examples;
mod facts;
mod overview;

pub use facts::Fact;
pub use overview::{Overview, TermCount};

use crate::labels::Speller;
use crate::{Error, ErrorKind, Labels, ListOptions, Result, Snapshot};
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
