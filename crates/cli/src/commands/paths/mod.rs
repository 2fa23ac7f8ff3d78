//! `pathloom paths`

mod lists;
mod routes;

use crate::context::Context;
use crate::language::Language;
use crate::listing::Paging;
use crate::names::Names;
use crate::output::People;
use crate::quantity::count;
use crate::table::Table;
use crate::text::PLAIN;
use pathloom::{Cut, Intersection, PathCells, Prefixes, Result};
use std::io::{self, Write};

/// Query the full-paths, and find routes between nodes
///
/// A full-path runs from a source or a junction to the next sink or junction. A NODE is a term in
/// N-Triples syntax, a bare IRI, a prefixed name, or keywords that choose the best node.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom paths node 'movie:Rear_Window_(1954)'
  pathloom paths templates director
  pathloom paths between 'grace kelly' 'kim novak'
  pathloom paths match 'alfred hitchcock' '^director/actor' '?'")]
pub(crate) struct Paths {
    #[command(subcommand)]
    query: Query,
    #[command(flatten)]
    language: Language,
}

#[derive(clap::Subcommand)]
enum Query {
    /// List the full-paths through a node
    #[command(after_help = "Example:\n  pathloom paths node 'movie:Jaws_(1975)' --all --json")]
    Node {
        /// A term, or keywords for a literal or an IRI
        #[arg(required = true)]
        node: Vec<String>,
        #[command(flatten)]
        paging: Paging,
    },
    /// List the full-paths that end at a node
    #[command(after_help = "Example:\n  pathloom paths final 'grace kelly'")]
    Final {
        /// A term, or keywords for a literal or an IRI
        #[arg(required = true)]
        node: Vec<String>,
        #[command(flatten)]
        paging: Paging,
    },
    /// Show one path with its cells
    #[command(after_help = "Example:\n  pathloom paths show p12-5d1c07a2")]
    Show {
        /// A path's id, as the lists give it
        id: String,
    },
    /// List the nodes that two paths share
    #[command(after_help = "Example:\n  pathloom paths intersect p12-5d1c07a2 p40-5d1c07a2")]
    Intersect {
        /// A path's id
        id: String,
        /// Another path's id
        other: String,
    },
    /// List the other paths that share a node with a path
    #[command(after_help = "Example:\n  pathloom paths intersecting p12-5d1c07a2 --limit 5")]
    Intersecting {
        /// A path's id
        id: String,
        #[command(flatten)]
        paging: Paging,
    },
    /// Show the part of a path that ends or starts at a node
    #[command(
        after_help = "Example:\n  pathloom paths cut p12-5d1c07a2 'grace kelly' --keep before"
    )]
    Cut {
        /// A path's id
        id: String,
        /// A term, or keywords for a node on the path
        node: String,
        /// The part to keep
        #[arg(long)]
        keep: Keep,
        /// Leave the node itself out
        #[arg(long)]
        exclusive: bool,
    },
    /// List the templates, with their path counts
    #[command(after_help = "Example:\n  pathloom paths templates director name")]
    Templates {
        /// Only those whose predicates these words name
        words: Vec<String>,
        #[command(flatten)]
        paging: Paging,
    },
    /// List the full-paths
    #[command(after_help = "Example:\n  pathloom paths list --template t3-5d1c07a2 --all")]
    List {
        /// Only those of this template
        #[arg(long, value_name = "ID")]
        template: Option<String>,
        #[command(flatten)]
        paging: Paging,
    },
    /// List the nodes at which paths are cut
    #[command(after_help = "Example:\n  pathloom paths junctions --limit 50")]
    Junctions {
        #[command(flatten)]
        paging: Paging,
    },
    Between(routes::Between),
    Match(routes::Match),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Keep {
    Before,
    After,
}

impl Paths {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let snapshot = &self.language.applied_to(context.snapshot()?);
        let prefixes = &snapshot.prefixes();
        match self.query {
            Query::Node { node, paging } => paging
                .print(context, prefixes, |page| snapshot.paths_through(&node.join(" "), page)),
            Query::Final { node, paging } => paging
                .print(context, prefixes, |page| snapshot.paths_ending_at(&node.join(" "), page)),
            Query::Show { id } => {
                let path = snapshot.path(&id)?;
                context.print(&path, |out| show_cells(&path, prefixes, out))
            }
            Query::Intersect { id, other } => {
                let shared = snapshot.intersect(&id, &other)?;
                context.print(&shared, |out| show_shared(&shared, prefixes, out))
            }
            Query::Intersecting { id, paging } => {
                paging.print(context, prefixes, |page| snapshot.intersecting(&id, page))
            }
            Query::Cut { id, node, keep, exclusive } => {
                let keep = match keep {
                    Keep::Before => pathloom::Keep::Before,
                    Keep::After => pathloom::Keep::After,
                };
                let cut = snapshot.cut(&id, &node, keep, exclusive)?;
                context.print(&cut, |out| show_cut(&cut, prefixes, out))
            }
            Query::Templates { words, paging } => {
                let words = (!words.is_empty()).then(|| words.join(" "));
                paging.print(context, prefixes, |page| snapshot.templates(words.as_deref(), page))
            }
            Query::List { template, paging } => {
                paging.print(context, prefixes, |page| snapshot.paths(template.as_deref(), page))
            }
            Query::Junctions { paging } => {
                paging.print(context, prefixes, |page| snapshot.junctions(page))
            }
            Query::Between(query) => query.run(context, snapshot),
            Query::Match(query) => query.run(context, snapshot),
        }
    }
}

fn show_cells(path: &PathCells, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    let names = Names { labels: &path.labels, prefixes };
    lists::show_path(&path.path, None, names, out)?;
    writeln!(out)?;
    let mut table = Table::new(out, &["position", "length", "template", "node"]);
    for cell in &path.cells {
        let (position, length) = (cell.position.to_string(), cell.length.to_string());
        table.row(&[&position, &length, &cell.template, &prefixes.shorten(&cell.node)])?;
    }
    table.flush()
}

fn show_shared(shared: &Intersection, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    let names = Names { labels: &shared.labels, prefixes };
    shared.nodes.iter().try_for_each(|node| writeln!(out, "{}", names.node(node, PLAIN)))?;
    writeln!(out, "{}.", count(shared.nodes.len() as u64, "shared node"))
}

fn show_cut(cut: &Cut, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    let names = Names { labels: &cut.labels, prefixes };
    names.choice("Node", &cut.node, &[], out)?;
    if cut.nodes.is_empty() {
        return writeln!(out, "Nothing lies on that side of it.");
    }
    let steps = cut.predicates.iter().map(|predicate| (predicate, true));
    writeln!(out, "{}", names.chain(&cut.nodes, steps, Some(&cut.node)))
}
