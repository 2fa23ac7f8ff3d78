//! An answer's shape, which is its tree with classes for nodes, and the SPARQL for that shape.

use crate::Context;
use crate::ranking::Candidate;
use pathloom_store::{Kind, Result, Spelling, TermId, Triple};
use pathloom_text::words::{fold, spaced_name};
use std::fmt::Write;

/// A node of a shape, with what hangs from it in a canonical order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    is_literal: bool,
    classes: Vec<TermId>,
    /// Words matched this very term, so the query fixes it.
    is_matched: bool,
    /// The predicates of further edges beside the one by which the slot is reached.
    parallels: Vec<TermId>,
    /// Whether the edge leaves this slot, its predicate, and its other end.
    branches: Vec<(bool, TermId, Slot)>,
}

pub(crate) struct Shape {
    root: Slot,
    /// The terms of the matched slots, depth first.
    matched: Vec<TermId>,
}

impl Shape {
    pub(crate) fn of(context: &Context<'_>, candidate: &Candidate) -> Result<Self> {
        let mut bare = Vec::new();
        for &node in &candidate.tree.nodes {
            let is_literal = context.is_literal(node)?;
            let mut classes: Vec<_> = candidate
                .classes
                .iter()
                .filter(|statement| statement.s == node)
                .map(|statement| statement.o)
                .collect();
            if classes.is_empty() && !is_literal {
                classes.extend(context.labeler.class(node)?);
            }
            classes.retain(|&class| context.graph.kind(class).is_ok_and(|kind| kind == Kind::Iri));
            let is_matched = candidate.has_phrases()
                && candidate.tree.seeds.iter().any(|seed| seed.term() == node);
            bare.push((
                node,
                Slot {
                    is_literal,
                    classes,
                    is_matched,
                    parallels: Vec::new(),
                    branches: Vec::new(),
                },
            ));
        }
        let rooted = bare.iter().map(|&(node, _)| hang(candidate, &bare, node, None));
        let (root, matched) = rooted.min().unwrap_or_else(|| (bare[0].1.clone(), Vec::new()));
        Ok(Self { root, matched })
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.root == other.root
    }

    /// The shape's name, and the query for it with the matches of all of `alike`.
    pub(crate) fn describe<'a>(
        &self,
        context: &Context<'_>,
        alike: impl Iterator<Item = &'a Self>,
    ) -> Result<(String, String)> {
        let mut writer = Writer {
            context,
            variables: Vec::new(),
            matched: Vec::new(),
            patterns: String::new(),
            filters: String::new(),
        };
        writer.slot(&self.root, None)?;
        let Writer { variables, matched, patterns, filters, .. } = writer;
        let name = format!("{:08x}", crc32fast::hash(patterns.as_bytes()));
        let mut rows = Vec::new();
        for shape in alike {
            let row = shape
                .matched
                .iter()
                .map(|&term| context.graph.term(term))
                .collect::<Result<Vec<_>>>()?
                .join(" ");
            rows.extend((!rows.contains(&row)).then_some(row));
        }
        let mut sparql = format!("SELECT DISTINCT {} WHERE {{\n", variables.join(" "));
        if !matched.is_empty() {
            let rows: String = rows.iter().map(|row| format!("    ({row})\n")).collect();
            let _ = write!(sparql, "  VALUES ({}) {{\n{rows}  }}\n", matched.join(" "));
        }
        Ok((name, sparql + &patterns + &filters + "}\n"))
    }
}

/// The tree seen from `node`, coming in by `arrival`, and its matched terms.
fn hang(
    candidate: &Candidate,
    bare: &[(TermId, Slot)],
    node: TermId,
    arrival: Option<Triple>,
) -> (Slot, Vec<TermId>) {
    let mut branches = Vec::new();
    for &edge in candidate.tree.edges_at(node).filter(|&&edge| Some(edge) != arrival) {
        let (slot, matched) =
            hang(candidate, bare, if edge.s == node { edge.o } else { edge.s }, Some(edge));
        branches.push(((edge.s == node, edge.p, slot), matched));
    }
    for statement in candidate
        .tree
        .seeds
        .iter()
        .filter_map(|seed| seed.evidence)
        .filter(|statement| statement.s == node)
    {
        let value = Slot {
            is_literal: true,
            classes: Vec::new(),
            is_matched: true,
            parallels: Vec::new(),
            branches: Vec::new(),
        };
        branches.push(((true, statement.p, value), vec![statement.o]));
    }
    branches.sort();
    branches.dedup();
    let mut slot = bare[bare.iter().position(|&(other, _)| other == node).unwrap_or(0)].1.clone();
    let is_beside =
        |other: &&Triple| arrival.is_some_and(|edge| (edge.s, edge.o) == (other.s, other.o));
    slot.parallels.extend(candidate.parallels.iter().filter(is_beside).map(|other| other.p));
    let mut matched = Vec::from_iter(slot.is_matched.then_some(node));
    for (branch, terms) in branches {
        slot.branches.push(branch);
        matched.extend(terms);
    }
    (slot, matched)
}

struct Writer<'a, 'b> {
    context: &'a Context<'b>,
    variables: Vec<String>,
    matched: Vec<String>,
    patterns: String,
    filters: String,
}

impl Writer<'_, '_> {
    /// A fresh variable, named after a class or predicate.
    fn variable(&mut self, namesake: Option<TermId>) -> Result<String> {
        let spelling =
            namesake.map(|term| self.context.graph.term(term)).transpose()?.unwrap_or_default();
        let words = if let Spelling::Iri(iri) = Spelling::of(&spelling) {
            fold(&spaced_name(iri))
        } else {
            String::new()
        };
        let name: String = words
            .replace(' ', "_")
            .chars()
            .filter(|&c| c.is_ascii_alphanumeric() || c == '_')
            .collect();
        let name =
            format!("?{}", if name.starts_with(char::is_alphabetic) { &name } else { "thing" });
        let mut variable = name.clone();
        for number in 2.. {
            if !self.variables.contains(&variable) {
                break;
            }
            variable = format!("{name}{number}");
        }
        self.variables.push(variable.clone());
        Ok(variable)
    }

    /// Search sees the union of all graphs, so each pattern may match in any.
    fn pattern(&mut self, s: &str, p: &str, o: &str) {
        let graph = self.patterns.lines().count();
        let _ = match self.context.graph.manifest.named_graphs {
            true => writeln!(
                self.patterns,
                "  {{ {s} {p} {o} }} UNION {{ GRAPH ?_g{graph} {{ {s} {p} {o} }} }}"
            ),
            false => writeln!(self.patterns, "  {s} {p} {o} ."),
        };
    }

    /// Writes a slot and all below it. `above` is the parent's variable and the branch to here.
    fn slot(&mut self, slot: &Slot, above: Option<(&str, bool, TermId)>) -> Result<String> {
        let as_object = above.filter(|&(_, forward, _)| forward).map(|(.., predicate)| predicate);
        let variable = self.variable(slot.classes.first().copied().or(as_object))?;
        self.matched.extend(slot.is_matched.then(|| variable.clone()));
        let mut neighbours = Vec::new();
        if let Some((parent, forward, predicate)) = above {
            let (s, o) =
                if forward { (parent, variable.as_str()) } else { (variable.as_str(), parent) };
            for &predicate in [predicate].iter().chain(&slot.parallels) {
                self.pattern(s, &self.context.graph.term(predicate)?, o);
            }
            neighbours.push((!forward, predicate, parent.to_owned()));
        }
        for &class in &slot.classes {
            self.pattern(&variable, "a", &self.context.graph.term(class)?);
        }
        for (forward, predicate, branch) in &slot.branches {
            let child = self.slot(branch, Some((&variable, *forward, *predicate)))?;
            for (.., twin) in neighbours
                .iter()
                .filter(|other| (other.0, other.1) == (*forward, *predicate) && !branch.is_literal)
            {
                let _ = writeln!(self.filters, "  FILTER({twin} != {child})");
            }
            neighbours.push((*forward, *predicate, child));
        }
        Ok(variable)
    }
}
