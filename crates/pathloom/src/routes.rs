//! The routes that match a property path, and those that join two nodes.

mod meaningful;

use crate::labels::{Labels, Speller};
use crate::node::Wanted;
use crate::{Cancel, Error, ErrorKind, Result, Snapshot};
use meaningful::Sifter;
use pathloom_outline::{Form, Purpose};
use pathloom_routes::{Connection, Ending, Query};
use pathloom_store::{Deadline, TermId};
use pathloom_text::RDF_TYPE;
use serde::Serialize;
use std::ops::ControlFlow;
use std::time::Duration;

/// The longest connection that is looked for unless the caller says otherwise.
const CONNECTION_LENGTH: u32 = 6;

/// Which routes to list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RouteOptions {
    /// The most routes in a page; 20 by default.
    pub limit: usize,
    /// The `next` of the page before.
    pub after: Option<String>,
    /// The most edges in a route. By default 6 between two nodes, and any number for a pattern.
    pub max_length: Option<u32>,
    /// Between two nodes, follow edges only from subject to object.
    pub directed: bool,
    /// Between two nodes, also list routes that go up to a class and down to another instance.
    pub through_classes: bool,
    /// Between two nodes, also list routes through a value that two nodes share.
    pub through_literals: bool,
    /// Between two nodes, list only the routes that say something, the most telling first: none
    /// through bookkeeping, and one for each sequence of things. Off by default, which lists every
    /// route, shortest first.
    pub meaningful: bool,
    /// The time after which the search fails; 30 seconds by default.
    pub timeout: Option<Duration>,
    /// Stops the search from another thread.
    pub cancel: Cancel,
}

impl Default for RouteOptions {
    fn default() -> Self {
        Self {
            limit: 20,
            after: None,
            max_length: None,
            directed: false,
            through_classes: false,
            through_literals: false,
            meaningful: false,
            timeout: Some(Duration::from_secs(30)),
            cancel: Cancel::default(),
        }
    }
}

/// A way through the graph that visits no node twice.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Route {
    /// From the first end to the second.
    pub nodes: Vec<String>,
    /// The triple that joins each node to the next, as the store has it: it may point backward.
    pub triples: Vec<[String; 3]>,
}

/// A page of routes: the shortest first, or the most telling.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Routes {
    /// The node that the first end chose, unless it is open.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub from: Option<String>,
    /// Other nodes that its keywords may mean.
    pub from_alternatives: Vec<String>,
    /// The node that the second end chose, unless it is open.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub to: Option<String>,
    /// Other nodes that its keywords may mean.
    pub to_alternatives: Vec<String>,
    /// The routes.
    pub routes: Vec<Route>,
    /// Whether more routes may follow. Without a `next`, finding them would take too much work.
    pub truncated: bool,
    /// The `after` of the next page, which holds until the store is next written.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub next: Option<String>,
    /// The text to show for each term above.
    pub labels: Labels,
}

impl Snapshot {
    /// The routes that match a SPARQL property path, whose steps may also be bare local names.
    /// Each end is a term, keywords that name an entity, or `?`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let found = films.routes_matching("rear window", "director/^director", "?", &Default::default())?;
    /// let others: Vec<&str> = found.routes.iter().map(|route| &*found.labels[&route.nodes[2]]).collect();
    /// assert!(others.contains(&"Vertigo"));
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn routes_matching(
        &self,
        from: &str,
        pattern: &str,
        to: &str,
        options: &RouteOptions,
    ) -> Result<Routes> {
        Listing::matching(self, [from, to], pattern, options)?.first_page()
    }

    /// Gives `each` every page of [`Snapshot::routes_matching`], from one search. There is at
    /// least one page. An error from `each` ends the search and is returned.
    pub fn all_routes_matching(
        &self,
        from: &str,
        pattern: &str,
        to: &str,
        options: &RouteOptions,
        mut each: impl FnMut(Routes) -> Result<()>,
    ) -> Result<()> {
        let last = Listing::matching(self, [from, to], pattern, options)?.run(Some(&mut each))?;
        each(last)
    }

    /// The connections between two nodes, each a term or keywords that name an entity. Among
    /// routes of one length, those through quiet nodes come before those through hubs.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let found = films.routes_between("grace kelly", "james stewart", &Default::default())?;
    /// assert_eq!(found.labels[&found.routes[0].nodes[1]], "Rear Window");
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn routes_between(&self, from: &str, to: &str, options: &RouteOptions) -> Result<Routes> {
        Listing::between(self, [from, to], options)?.first_page()
    }

    /// Gives `each` every page of [`Snapshot::routes_between`], as
    /// [`Snapshot::all_routes_matching`] does.
    pub fn all_routes_between(
        &self,
        from: &str,
        to: &str,
        options: &RouteOptions,
        mut each: impl FnMut(Routes) -> Result<()>,
    ) -> Result<()> {
        let last = Listing::between(self, [from, to], options)?.run(Some(&mut each))?;
        each(last)
    }
}

fn is_open(end: &str) -> bool {
    end.trim() == "?"
}

/// The nodes that an end may mean, best first; none if it is open.
fn meanings(snapshot: &Snapshot, end: &str) -> Result<Vec<TermId>> {
    if is_open(end) {
        return Ok(Vec::new());
    }
    // A literal of the store is itself, not a phrase that names an entity.
    if let Ok(term) = snapshot.prefixes().term(end)
        && let Some(node) = snapshot.graph.id(&term)?
        && snapshot.graph.is_node(node)?
    {
        return Ok(vec![node]);
    }
    snapshot.choose(end, Wanted::Entity)
}

/// A query, and the pages of its routes.
struct Listing<'a> {
    snapshot: &'a Snapshot,
    options: &'a RouteOptions,
    deadline: Deadline,
    query: Query,
    max_length: u32,
    /// Only the meaningful routes are wanted.
    is_sifted: bool,
    /// What each end may mean, best first; nothing if it is open.
    ends: [Vec<TermId>; 2],
    /// Tells this query's cursors from those of another.
    fingerprint: u32,
}

impl<'a> Listing<'a> {
    fn matching(
        snapshot: &'a Snapshot,
        ends: [&str; 2],
        pattern: &str,
        options: &'a RouteOptions,
    ) -> Result<Self> {
        let prefixes = snapshot.prefixes();
        let naming = pathloom_routes::Naming {
            spell: &|name| prefixes.iri(name),
            label: &|predicate| snapshot.labeler()?.label_of(predicate),
        };
        let query = Query::matching(&snapshot.graph, pattern, naming)?;
        Self::new(snapshot, ends, query, pattern, options.max_length.unwrap_or(u32::MAX), options)
    }

    fn between(snapshot: &'a Snapshot, ends: [&str; 2], options: &'a RouteOptions) -> Result<Self> {
        if ends.into_iter().any(is_open) {
            return Err(Error::invalid("a connection needs two nodes; only a pattern takes \"?\""));
        }
        let &RouteOptions { directed, through_classes, through_literals, .. } = options;
        let connection = Connection { directed, through_classes, through_literals };
        let (mut classifiers, mut closed) =
            (Vec::from_iter(snapshot.graph.id(RDF_TYPE)?), Vec::new());
        if options.meaningful {
            let outline = snapshot.schema()?;
            for info in outline.links.iter().filter(|info| info.link.form == Form::Direct) {
                let predicate = info.link.predicate;
                classifiers.extend((info.purpose == Purpose::Class).then_some(predicate));
                // Against the direction of its twin, an edge may be the only way.
                let is_needed =
                    directed && info.twin.is_some_and(|twin| !twin.forward) && !info.is_bookkeeping;
                closed.extend((!outline.connects(predicate) && !is_needed).then_some(predicate));
            }
        }
        let query = Query::connecting(connection, &classifiers, &closed);
        let max_length = options.max_length.unwrap_or(CONNECTION_LENGTH);
        let flags = format!("{directed} {through_classes} {through_literals}")
            + if options.meaningful { " meaningful" } else { "" };
        Ok(Self {
            is_sifted: options.meaningful,
            ..Self::new(snapshot, ends, query, &flags, max_length, options)?
        })
    }

    fn new(
        snapshot: &'a Snapshot,
        ends: [&str; 2],
        query: Query,
        description: &str,
        max_length: u32,
        options: &'a RouteOptions,
    ) -> Result<Self> {
        let deadline = Deadline::new(options.timeout, options.cancel.clone());
        let ends = [meanings(snapshot, ends[0])?, meanings(snapshot, ends[1])?];
        let chosen = ends.each_ref().map(|nodes| nodes.first().map(|node| node.0));
        let fingerprint =
            crc32fast::hash(format!("{chosen:?} {max_length} {description}").as_bytes());
        Ok(Self {
            snapshot,
            options,
            deadline,
            query,
            max_length,
            is_sifted: false,
            ends,
            fingerprint,
        })
    }

    fn first_page(&self) -> Result<Routes> {
        self.run(None)
    }

    /// Gives `each` every page but the last, which it returns. Without `each`, the first is the last.
    fn run(&self, mut each: Option<&mut dyn FnMut(Routes) -> Result<()>>) -> Result<Routes> {
        let skipped = self.options.after.as_deref().map_or(Ok(0), |after| self.position(after))?;
        let (mut routes, mut passed) = (Vec::new(), 0);
        let mut visit = |route: &pathloom_routes::Route| {
            if passed >= skipped {
                if routes.len() >= self.options.limit {
                    let Some(each) = &mut each else { return Ok(ControlFlow::Break(())) };
                    each(self.page(&std::mem::take(&mut routes), Ending::Stopped, passed)?)?;
                }
                routes.push(route.clone());
            }
            passed += 1;
            Ok(ControlFlow::Continue(()))
        };
        let ends = self.ends.each_ref().map(|nodes| nodes.first().copied());
        let graph = &self.snapshot.graph;
        let search = |visit: &mut meaningful::Visit<'_>| {
            self.query.run(graph, ends, self.max_length, &self.deadline, visit)
        };
        let ending = if self.is_sifted {
            let mut sifter = Sifter::new(graph, self.snapshot.schema()?);
            let ending = search(&mut |route| sifter.take(route, &mut visit))?;
            if sifter.release(&mut visit)?.is_break() { Ending::Stopped } else { ending }
        } else {
            search(&mut visit)?
        };
        self.page(&routes, ending, passed)
    }

    fn page(
        &self,
        routes: &[pathloom_routes::Route],
        ending: Ending,
        passed: u64,
    ) -> Result<Routes> {
        let mut speller = Speller::new(self.snapshot)?;
        let mut from = speller.terms(&self.ends[0])?.into_iter();
        let mut to = speller.terms(&self.ends[1])?.into_iter();
        let spell_route = |route: &pathloom_routes::Route| {
            self.deadline.check()?;
            let nodes = speller.terms(&route.nodes)?;
            let triples = route.triples.iter().map(|&triple| speller.triple(triple));
            Ok(Route { nodes, triples: triples.collect::<Result<_>>()? })
        };
        Ok(Routes {
            from: from.next(),
            from_alternatives: from.collect(),
            to: to.next(),
            to_alternatives: to.collect(),
            routes: routes.iter().map(spell_route).collect::<Result<_>>()?,
            truncated: ending != Ending::Complete,
            next: (ending == Ending::Stopped)
                .then(|| format!("r{}-{:x}-{passed}", self.moment(), self.fingerprint)),
            labels: speller.take_labels(),
        })
    }

    /// A cursor counts routes, and any write may move them.
    fn moment(&self) -> String {
        format!("{:x}.{:x}", self.snapshot.graph.manifest.base.stamp, self.snapshot.version())
    }

    /// The number of routes that come before a cursor.
    fn position(&self, cursor: &str) -> Result<u64> {
        let foreign = || Error::invalid("the cursor is not one of this list of routes");
        let parts: Vec<_> = cursor.strip_prefix('r').ok_or_else(foreign)?.splitn(4, '-').collect();
        let [moment, fingerprint, passed] = parts[..] else { return Err(foreign()) };
        let passed = passed.parse().map_err(|_| foreign())?;
        if moment != self.moment() {
            let message = "the store has changed since the cursor was made; start the list again";
            return Err(Error::new(ErrorKind::Stale, message));
        }
        if fingerprint == format!("{:x}", self.fingerprint) { Ok(passed) } else { Err(foreign()) }
    }
}
