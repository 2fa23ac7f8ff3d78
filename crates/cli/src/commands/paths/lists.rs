//! Pages of paths, templates and junctions.

use crate::listing::Listing;
use crate::names::Names;
use crate::output::People;
use crate::quantity::count;
use crate::table::Table;
use crate::text::{FAINT, PLAIN, Span};
use indicatif::HumanCount;
use pathloom::{FullPath, JunctionList, Labels, NodePaths, PathList, TemplateList};
use serde::Serialize;
use std::io::{self, Write};

pub(super) fn show_path(
    path: &FullPath,
    chosen: Option<&str>,
    names: Names<'_>,
    out: &mut People,
) -> io::Result<()> {
    let steps = path.predicates.iter().map(|predicate| (predicate, true));
    let chain = names.chain(&path.nodes, steps, chosen);
    let more = Span(FAINT, if path.continues { " (continues)" } else { "" });
    writeln!(out, "{}  {chain}{more}", Span(FAINT, &path.id))
}

fn part_of(shown: u64, total: u64, noun: &str) -> String {
    let all = count(total, noun);
    if shown == total { all } else { format!("{} of {all}", HumanCount(shown)) }
}

impl Listing for PathList {
    const ITEMS: &str = "paths";

    fn parts(&self) -> (&[impl Serialize], &Labels, Option<&str>) {
        (&self.paths, &self.labels, self.next.as_deref())
    }

    fn body(&self, _: u64, names: Names<'_>, out: &mut People) -> io::Result<()> {
        self.paths.iter().try_for_each(|path| show_path(path, None, names, out))
    }

    fn tally(&self, shown: u64) -> String {
        part_of(shown, self.total, "path")
    }
}

impl Listing for NodePaths {
    const ITEMS: &str = "paths";

    fn parts(&self) -> (&[impl Serialize], &Labels, Option<&str>) {
        self.list.parts()
    }

    fn head(&self, names: Names<'_>, out: &mut People) -> io::Result<()> {
        names.choice("Node", &self.node, &self.alternatives, out)?;
        writeln!(out)
    }

    fn body(&self, _: u64, names: Names<'_>, out: &mut People) -> io::Result<()> {
        self.list.paths.iter().try_for_each(|path| show_path(path, Some(&self.node), names, out))
    }

    fn tally(&self, shown: u64) -> String {
        self.list.tally(shown)
    }
}

impl Listing for TemplateList {
    const ITEMS: &str = "templates";

    fn parts(&self) -> (&[impl Serialize], &Labels, Option<&str>) {
        (&self.templates, &self.labels, self.next.as_deref())
    }

    fn body(&self, shown: u64, names: Names<'_>, out: &mut People) -> io::Result<()> {
        let is_first = shown == 0 && !self.templates.is_empty();
        let mut table =
            Table::new(out, if is_first { &["id", "paths", "predicates"] } else { &[] });
        for template in &self.templates {
            let predicates: Vec<_> =
                template.predicates.iter().map(|term| names.raw(term)).collect();
            let paths = HumanCount(template.paths).to_string();
            table.row(&[&template.id, &paths, &predicates.join(" → ")])?;
        }
        table.flush()
    }

    fn tally(&self, shown: u64) -> String {
        part_of(shown, self.total, "template")
    }
}

impl Listing for JunctionList {
    const ITEMS: &str = "nodes";

    fn parts(&self) -> (&[impl Serialize], &Labels, Option<&str>) {
        (&self.nodes, &self.labels, self.next.as_deref())
    }

    fn body(&self, _: u64, names: Names<'_>, out: &mut People) -> io::Result<()> {
        self.nodes.iter().try_for_each(|node| writeln!(out, "{}", names.node(node, PLAIN)))
    }

    fn tally(&self, shown: u64) -> String {
        part_of(shown, self.total, "junction")
    }
}
