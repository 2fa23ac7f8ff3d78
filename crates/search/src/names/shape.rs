//! An answer's shape, which is its tree with classes for nodes, and the SPARQL for that shape.

use super::Tree;
use crate::Context;
use crate::result::{triple, variable_name};
use pathloom_store::{Kind, Result, Spelling, TermId, Triple};
use pathloom_text::words::spaced_name;
use std::fmt::Write;

/// A node of a shape, with what hangs from it in a canonical order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    is_literal: bool,
    classes: Vec<TermId>,
    /// Words matched this very term, so the query fixes it.
    is_matched: bool,
    /// Whether the edge leaves this slot, its predicate, and its other end.
    branches: Vec<(bool, TermId, Slot)>,
}

pub(crate) struct Shape {
    root: Slot,
    /// The terms of the matched slots, depth first.
    matched: Vec<TermId>,
}

impl Shape {
    pub(crate) fn of(context: &Context<'_>, tree: &Tree) -> Result<Self> {
        let mut bare = Vec::new();
        for &node in &tree.nodes {
            let is_literal = context.is_literal(node)?;
            let mut classes =
                Vec::from_iter(if is_literal { None } else { context.labeler.class(node)? });
            let typed = context.labeler.classes(node)?;
            classes.retain(|class| {
                typed.contains(class)
                    && context.graph.kind(*class).is_ok_and(|kind| kind == Kind::Iri)
            });
            let is_matched = tree.seeds.iter().any(|seed| seed.term() == node);
            bare.push((node, Slot { is_literal, classes, is_matched, branches: Vec::new() }));
        }
        let rooted = bare.iter().map(|&(node, _)| hang(tree, &bare, node, None));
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
    tree: &Tree,
    bare: &[(TermId, Slot)],
    node: TermId,
    arrival: Option<Triple>,
) -> (Slot, Vec<TermId>) {
    let mut branches = Vec::new();
    for &edge in tree.edges_at(node).filter(|&&edge| Some(edge) != arrival) {
        let (slot, matched) =
            hang(tree, bare, if edge.s == node { edge.o } else { edge.s }, Some(edge));
        branches.push(((edge.s == node, edge.p, slot), matched));
    }
    for seed in tree.seeds.iter().filter(|seed| seed.node == node) {
        let Some(statement) = seed.evidence else { continue };
        let slot = |is_literal, branches| Slot {
            is_literal,
            classes: Vec::new(),
            is_matched: is_literal,
            branches,
        };
        let value = (true, statement.p, slot(true, Vec::new()));
        let branch =
            seed.to_name.map_or(value.clone(), |edge| (true, edge.p, slot(false, vec![value])));
        branches.push((branch, vec![statement.o]));
    }
    branches.sort();
    branches.dedup_by(|a, b| a == b && !a.1.is_empty());
    let mut slot = bare[bare.iter().position(|&(other, _)| other == node).unwrap_or(0)].1.clone();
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
        let name = if let Spelling::Iri(iri) = Spelling::of(&spelling) {
            spaced_name(iri)
        } else {
            String::new()
        };
        let variable = variable_name(&name, &self.variables);
        self.variables.push(variable.clone());
        Ok(variable)
    }

    fn pattern(&mut self, s: &str, p: &str, o: &str) {
        let fresh = std::cell::Cell::new(self.patterns.lines().count());
        self.patterns += &format!("  {}", triple(self.context, &fresh, [s, p, o]));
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
            self.pattern(s, &self.context.graph.term(predicate)?, o);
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
