//! `pathloom paths between` and `pathloom paths match`

use crate::context::Context;
use crate::listing::{Listing, Paging};
use crate::names::Names;
use crate::output::People;
use crate::quantity::{Timeout, count};
use pathloom::{Labels, Result, RouteOptions, Routes, Snapshot};
use serde::Serialize;
use std::io::{self, Write};

/// List the connections between two nodes
///
/// People get the meaningful routes, the most telling first. With --json the default is every
/// route, shortest first.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pathloom paths between 'grace kelly' 'kim novak' --max-length 4"
)]
pub(super) struct Between {
    /// A term, or keywords that name an entity
    from: String,
    /// Another
    to: String,
    /// The most edges in a route
    #[arg(long, value_name = "N", default_value_t = 6)]
    max_length: u32,
    /// Follow edges only from subject to object
    #[arg(long)]
    directed: bool,
    /// Also list routes through a class that two nodes share
    #[arg(long)]
    through_classes: bool,
    /// Also list routes through a value that two nodes share
    #[arg(long)]
    through_literals: bool,
    /// List no route through bookkeeping, and one for each sequence of things
    #[arg(long, conflicts_with = "every_route")]
    meaningful: bool,
    /// List every route, shortest first
    #[arg(long)]
    every_route: bool,
    #[command(flatten)]
    bounds: Bounds,
}

/// List the routes that match a property path, shortest first
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom paths match 'alfred hitchcock' '^director/actor' '?'
  pathloom paths match '?' 'skos:broader+' agriculture --all")]
pub(super) struct Match {
    /// A term, keywords that name an entity, or ? for any node
    from: String,
    /// A SPARQL property path, whose steps may be bare local names
    pattern: String,
    /// The other end, given as FROM is
    #[arg(default_value = "?")]
    to: String,
    /// The most edges in a route
    #[arg(long, value_name = "N")]
    max_length: Option<u32>,
    #[command(flatten)]
    bounds: Bounds,
}

#[derive(clap::Args)]
struct Bounds {
    #[command(flatten)]
    paging: Paging,
    /// The time limit, such as 500ms or 2m, or none
    #[arg(long, value_name = "TIME", default_value = "30s")]
    timeout: Timeout,
}

impl Bounds {
    fn options(&self, max_length: Option<u32>) -> RouteOptions {
        let mut options = RouteOptions::default();
        options.limit = self.paging.page_size();
        options.after.clone_from(&self.paging.after);
        options.timeout = self.timeout.0;
        options.max_length = max_length;
        options
    }
}

impl Between {
    pub(super) fn run(self, context: &Context, snapshot: &Snapshot) -> Result<()> {
        let Self { from, to, bounds, .. } = &self;
        let mut options = bounds.options(Some(self.max_length));
        options.directed = self.directed;
        options.meaningful = self.meaningful || !(self.every_route || context.json);
        options.through_classes = self.through_classes;
        options.through_literals = self.through_literals;
        bounds.paging.print_pages(context, &snapshot.prefixes(), |each| {
            if bounds.paging.all {
                snapshot.all_routes_between(from, to, &options, each)
            } else {
                each(snapshot.routes_between(from, to, &options)?)
            }
        })
    }
}

impl Match {
    pub(super) fn run(self, context: &Context, snapshot: &Snapshot) -> Result<()> {
        let Self { from, pattern, to, max_length, bounds } = &self;
        let options = bounds.options(*max_length);
        bounds.paging.print_pages(context, &snapshot.prefixes(), |each| {
            if bounds.paging.all {
                snapshot.all_routes_matching(from, pattern, to, &options, each)
            } else {
                each(snapshot.routes_matching(from, pattern, to, &options)?)
            }
        })
    }
}

impl Listing for Routes {
    const ITEMS: &str = "routes";

    fn parts(&self) -> (&[impl Serialize], &Labels, Option<&str>) {
        (&self.routes, &self.labels, self.next.as_deref())
    }

    fn head(&self, names: Names<'_>, out: &mut People) -> io::Result<()> {
        if let Some(from) = &self.from {
            names.choice("From", from, &self.from_alternatives, out)?;
        }
        if let Some(to) = &self.to {
            names.choice("To", to, &self.to_alternatives, out)?;
        }
        if self.from.is_some() || self.to.is_some() { writeln!(out) } else { Ok(()) }
    }

    fn body(&self, shown: u64, names: Names<'_>, out: &mut People) -> io::Result<()> {
        for (number, route) in (shown + 1..).zip(&self.routes) {
            let steps = route.triples.iter().zip(&route.nodes).map(|([s, p, _], at)| (p, s == at));
            writeln!(out, "{number:>3}. {}", names.chain(&route.nodes, steps, None))?;
        }
        Ok(())
    }

    fn tally(&self, shown: u64) -> String {
        let gave_up = self.truncated && self.next.is_none();
        count(shown, "route") + if gave_up { "; finding more would take too much work" } else { "" }
    }
}
