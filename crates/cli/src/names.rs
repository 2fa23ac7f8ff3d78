//! Terms as people read them: labels, prefixed names and arrows.

use crate::text::{EDGE, FAINT, PLAIN, STRONG, Span, VALUE};
use anstyle::Style;
use pathloom::{Labels, Prefixes};
use std::io::{self, Write};

/// The most characters of a label or a literal to show. `--json` has them all.
const LONGEST: usize = 100;

/// The most other nodes to show beside one that keywords chose.
const ALTERNATIVES: usize = 3;

/// Names the terms of one result. All that it returns is safe for a terminal.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub(crate) labels: &'a Labels,
    pub(crate) prefixes: &'a Prefixes,
}

impl Names<'_> {
    /// The whole label, not yet made safe.
    pub(crate) fn raw(&self, term: &str) -> String {
        self.labels.get(term).cloned().unwrap_or_else(|| self.prefixes.shorten(term))
    }

    /// A node's label, in quotes if it is a literal.
    pub(crate) fn label(&self, term: &str, style: Style) -> String {
        let label = abridge(self.raw(term));
        if term.starts_with('"') {
            Span(style.fg_color(VALUE.get_fg_color()), format_args!("\"{label}\"")).to_string()
        } else {
            Span(style, label).to_string()
        }
    }

    /// A node's label, and the term to type for it.
    pub(crate) fn node(&self, term: &str, style: Style) -> String {
        let (label, short) = (self.label(term, style), self.prefixes.shorten(term));
        match short.rsplit_once('"') {
            Some((_, tag)) => format!("{label}{}", Span(FAINT, tag)),
            None if short == self.raw(term) => label,
            None => format!("{label}  {}", Span(FAINT, short)),
        }
    }

    pub(crate) fn arrow(&self, predicate: &str, forward: bool) -> String {
        let label = abridge(self.raw(predicate));
        let (tail, head) = if forward { ('─', '→') } else { ('←', '─') };
        Span(EDGE, format_args!("{tail}{label}{head}")).to_string()
    }

    /// Nodes on one line, with each step's predicate and whether it points forward.
    pub(crate) fn chain<'p>(
        &self,
        nodes: &[String],
        mut steps: impl Iterator<Item = (&'p String, bool)>,
        chosen: Option<&str>,
    ) -> String {
        let mut parts = Vec::new();
        for node in nodes {
            parts.push(self.label(node, if chosen == Some(node) { STRONG } else { PLAIN }));
            parts.extend(steps.next().map(|(predicate, forward)| self.arrow(predicate, forward)));
        }
        parts.join(" ")
    }

    /// Says which node some keywords chose, and which others they may mean.
    pub(crate) fn choice(
        &self,
        role: &str,
        node: &str,
        alternatives: &[String],
        out: &mut impl Write,
    ) -> io::Result<()> {
        writeln!(out, "{role:<5}{}", self.node(node, STRONG))?;
        let mut others = alternatives.iter().take(ALTERNATIVES);
        others.try_for_each(|other| writeln!(out, "  or {}", self.node(other, PLAIN)))
    }
}

fn abridge(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(LONGEST) {
        text.replace_range(end.., "…");
    }
    text
}
