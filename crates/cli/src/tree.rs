//! An answer drawn as a tree.

use crate::names::Names;
use crate::text::{FAINT, PLAIN, STRONG, Span};
use pathloom::Answer;
use std::io::{self, Write};

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

struct Tree<'a> {
    answer: &'a Answer,
    names: Names<'a>,
    undrawn: Vec<&'a [String; 3]>,
}

/// Draws the answer from where the line has got to. Later lines start with `indent`.
pub(crate) fn draw(
    answer: &Answer,
    names: Names<'_>,
    indent: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    // An entity's label stands for the triple that gives it.
    let says_more = |[s, _, o]: &&[String; 3]| !o.starts_with('"') || names.raw(s) != names.raw(o);
    let undrawn = answer
        .triples
        .iter()
        .filter(says_more)
        .filter(|triple| !gives_class(answer, triple))
        .collect();
    let mut tree = Tree { answer, names, undrawn };
    let first = answer.entities.first().or(answer.triples.first().map(|[s, ..]| s));
    if let Some(root) = first.or(answer.matches.first().map(|found| &found.term)) {
        writeln!(out, "{}", tree.node(root))?;
        tree.branches(root, indent, out)?;
    }
    while let Some([root, ..]) = tree.undrawn.first() {
        writeln!(out, "{indent}{}", tree.node(root))?;
        tree.branches(root, indent, out)?;
    }
    Ok(())
}

/// Whether a triple leads to a class that only gives a type, which is shown beside its entity.
fn gives_class(answer: &Answer, [_, p, o]: &[String; 3]) -> bool {
    p == TYPE
        && answer.triples.iter().all(|[s, p, other]| s != o && (other != o || p == TYPE))
        && !answer.entities.contains(o)
}

impl Tree<'_> {
    fn branches(&mut self, node: &str, indent: &str, out: &mut impl Write) -> io::Result<()> {
        let mut edges: Vec<_> =
            self.undrawn.extract_if(.., |[s, _, o]| s == node || o == node).collect();
        // What describes the node comes before what leads on from it.
        edges.sort_by_key(|[s, _, o]| s != node || self.answer.entities.contains(o));
        for (index, [s, p, o]) in edges.iter().enumerate() {
            let (fork, below) =
                if index + 1 < edges.len() { ("├", "│  ") } else { ("└", "   ") };
            let (other, arrow) = (if s == node { o } else { s }, self.names.arrow(p, s == node));
            writeln!(out, "{indent}{}{arrow} {}", Span(FAINT, fork), self.node(other))?;
            self.branches(other, &format!("{indent}{}", Span(FAINT, below)), out)?;
        }
        Ok(())
    }

    fn node(&self, term: &str) -> String {
        let is_matched = |term: &str| self.answer.matches.iter().any(|found| found.term == term);
        let is_named = |[s, _, o]: &[String; 3]| {
            s == term && is_matched(o) && self.names.raw(s) == self.names.raw(o)
        };
        let strong = is_matched(term) || self.answer.triples.iter().any(is_named);
        let mut line = self.names.node(term, if strong { STRONG } else { PLAIN });
        for triple @ [s, _, class] in &self.answer.triples {
            if s == term && gives_class(self.answer, triple) {
                line += &format!("  ({})", self.names.label(class, PLAIN));
            }
        }
        line
    }
}
