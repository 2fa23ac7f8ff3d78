//! The result of a reading that is only names: the things of one name, or those that connect several.

use super::{Names, Seed, Tree};
use crate::Context;
use crate::mention::Mentions;
use crate::result::{Wording, triple};
use crate::words::query::words_in;
use pathloom_outline::Nature;
use pathloom_store::{Kind, Result, TermId, Triple};
use std::cell::Cell;
use std::collections::BTreeMap;

/// The most things between the names that are shown.
const COLUMNS: usize = 4;
/// So many things that have a name only in part may be better known than those that have it whole.
const RIVALS: usize = 2;

/// The query for such a reading.
pub(crate) struct Listing {
    pub(crate) sparql: String,
    pub(crate) wording: Wording,
    /// The trees that are rows, by their places, each with its row.
    pub(crate) rows: Vec<(usize, Vec<TermId>)>,
}

struct Writer<'a, 'b> {
    context: &'a Context<'b>,
    fresh: Cell<usize>,
}

impl Listing {
    /// The reading has to have a tree.
    pub(crate) fn of(context: &Context<'_>, mentions: &Mentions, names: &Names) -> Result<Self> {
        let writer = Writer { context, fresh: Cell::new(0) };
        if let [phrase] = names.phrases[..] {
            return writer
                .lookup(&names.trees, &mentions.query.spell(words_in(&mentions.probes[phrase].0)));
        }
        let typed = names
            .phrases
            .iter()
            .map(|&phrase| mentions.query.spell(words_in(&mentions.probes[phrase].0)));
        writer.connections(names, typed.collect())
    }
}

fn union(branches: &[String]) -> String {
    let indented =
        |branch: &String| branch.lines().map(|line| format!("  {line}\n")).collect::<String>();
    match branches {
        [only] => indented(only),
        _ => indented(
            &Vec::from_iter(branches.iter().map(|branch| format!("{{\n{}}}", indented(branch))))
                .join(" UNION "),
        ),
    }
}

impl Writer<'_, '_> {
    fn spell(&self, term: TermId) -> Result<String> {
        self.context.graph.term(term)
    }

    fn triple(&self, s: &str, predicates: &[TermId], o: &str) -> Result<String> {
        let path = predicates
            .iter()
            .map(|&predicate| self.spell(predicate))
            .collect::<Result<Vec<_>>>()?;
        Ok(triple(self.context, &self.fresh, [s, &path.join("/"), o]))
    }

    /// Things that have the whole name are the rows, with any better known that has it in part.
    fn lookup(&self, trees: &[Tree], typed: &str) -> Result<Listing> {
        let is_whole = |tree: &Tree| tree.seeds[0].is_whole;
        let is_best = |tree: &Tree| {
            is_whole(tree)
                && (tree.seeds[0].is_name || !trees[0].seeds[0].is_name)
                && tree.cost < trees[0].cost + crate::cost::SLIP
        };
        let mut count = trees.iter().rposition(is_best).map_or(trees.len(), |last| last + 1);
        let fame =
            |tree: &Tree| self.context.outline.prominence(self.context.graph, tree.seeds[0].node);
        for (at, tree) in trees.iter().enumerate().skip(count).take(RIVALS) {
            if tree.seeds[0].is_name && fame(tree)? > 2.0 * fame(&trees[0])? {
                count = at + 1;
            }
        }
        let (mut rows, mut by_path) = (Vec::new(), BTreeMap::<Vec<TermId>, Vec<String>>::new());
        for (at, tree) in trees[..count].iter().enumerate() {
            // The edges that lead to the match come last first, and those of a link row lead away.
            let above =
                tree.edges.iter().rev().filter(|_| {
                    tree.edges.first().is_some_and(|edge| edge.o == tree.seeds[0].node)
                });
            let statements: Vec<Triple> =
                above.copied().chain(tree.seeds[0].statements()).collect();
            let terms = by_path
                .entry(statements.iter().map(|statement| statement.p).collect())
                .or_default();
            let term = self.spell(tree.seeds[0].term())?;
            terms.extend((!terms.contains(&term)).then_some(term));
            rows.push((at, vec![statements.first().map_or(tree.seeds[0].node, |first| first.s)]));
        }
        let branch = |(path, terms): (&Vec<TermId>, &Vec<String>)| match &terms[..] {
            _ if path.is_empty() => Ok(format!("VALUES ?thing {{ {} }}\n", terms.join(" "))),
            [only] => self.triple("?thing", path, only),
            _ => Ok(format!(
                "VALUES ?name {{ {} }}\n{}",
                terms.join(" "),
                self.triple("?thing", path, "?name")?
            )),
        };
        let branches = by_path.iter().map(branch).collect::<Result<Vec<_>>>()?;
        let reading = match (trees[0].seeds[0].is_name, trees[..count].iter().all(is_whole)) {
            (true, true) => format!(
                "things called “{}”",
                self.context.labeler.label_of(trees[0].seeds[0].term())?
            ),
            (true, false) => format!("the best matches for the name “{typed}”"),
            (false, true) => format!(
                "things with the value “{}”",
                self.context.labeler.label_of(trees[0].seeds[0].term())?
            ),
            (false, false) => format!("the best matches for “{typed}”"),
        };
        let sparql = format!("SELECT DISTINCT ?thing WHERE {{\n{}}}\n", union(&branches));
        Ok(Listing { sparql, wording: Wording { reading, columns: vec!["thing".into()] }, rows })
    }

    /// The nodes of a tree that connect its names: its things, or else its helpers and values.
    fn between(&self, tree: &Tree) -> Result<Vec<TermId>> {
        if tree.edges.is_empty() {
            return Ok(tree.nodes.clone());
        }
        let is_named = |node: &TermId| {
            tree.seeds
                .iter()
                .any(|seed| seed.node == *node && (seed.is_name || seed.evidence.is_none()))
        };
        let inner: Vec<_> =
            tree.walk().into_iter().map(|(node, _)| node).filter(|node| !is_named(node)).collect();
        let natures =
            inner.iter().map(|&node| self.context.nature(node)).collect::<Result<Vec<_>>>()?;
        let of = |nature| {
            Vec::from_iter(
                inner
                    .iter()
                    .zip(&natures)
                    .filter(|each| *each.1 == nature)
                    .map(|each| *each.0)
                    .take(COLUMNS),
            )
        };
        Ok(Some(of(Nature::Thing)).filter(|things| !things.is_empty()).unwrap_or(of(Nature::Value)))
    }

    /// The rows are those of every tree with as many things between the names as the best has. If
    /// it has none, the named things are shown themselves.
    fn connections(&self, names: &Names, typed: Vec<String>) -> Result<Listing> {
        let trees = &names.trees;
        let (width, mut rows, mut branches) =
            (self.between(&trees[0])?.len(), Vec::new(), Vec::new());
        let variables: Vec<_> = match width {
            0 => (1..=typed.len()).map(|at| format!("?thing{at}")).collect(),
            _ => (1..=width).map(|at| format!("?through{at}")).collect(),
        };
        for (at, tree) in trees.iter().enumerate() {
            let between = self.between(tree)?;
            let row = if width == 0 {
                tree.seeds.iter().map(|seed| seed.node).collect()
            } else {
                between.clone()
            };
            if between.len() == width
                && tree.edges.is_empty() == trees[0].edges.is_empty()
                && rows.iter().all(|other: &(usize, Vec<TermId>)| other.1 != row)
            {
                self.fresh.set(0);
                let mut branch = self.pattern(tree, &row, &variables)?;
                if names.is_sample {
                    branch = self.only(&row, &variables)? + &branch;
                }
                branches.extend((!branches.contains(&branch)).then_some(branch));
                rows.push((at, row));
            }
        }
        let label = |seed: &Seed| {
            Ok(format!(
                "“{}”",
                self.context.labeler.label_of(if seed.is_name {
                    seed.node
                } else {
                    seed.term()
                })?
            ))
        };
        let ends = trees[0].seeds.iter().map(label).collect::<Result<Vec<_>>>()?;
        let quoted: Vec<_> = typed.iter().map(|words| format!("“{words}”")).collect();
        let is_one_thing = trees[0].edges.is_empty();
        let columns = match width {
            _ if is_one_thing => vec!["thing".into()],
            0 => typed,
            1 => vec!["connected by".into()],
            _ => (0..width)
                .map(|at| if at == 0 { "connected by".into() } else { format!("then by ({at})") })
                .collect(),
        };
        let reading = match width {
            _ if is_one_thing => format!("things that match {}", quoted.join(" and ")),
            0 => format!("the link between {}", ends.join(" and ")),
            _ if names.is_sample => format!("some of what connects {}", ends.join(" and ")),
            _ => format!("what connects {}", ends.join(" and ")),
        };
        let sparql =
            format!("SELECT DISTINCT {} WHERE {{\n{}}}\n", variables.join(" "), union(&branches));
        Ok(Listing { sparql, wording: Wording { reading, columns }, rows })
    }

    /// Fixes the variables of a row, but for blank nodes, which SPARQL cannot name.
    fn only(&self, row: &[TermId], variables: &[String]) -> Result<String> {
        let mut text = String::new();
        for (&term, variable) in row.iter().zip(variables) {
            if self.context.graph.kind(term)? != Kind::Blank {
                text += &format!("VALUES {variable} {{ {} }}\n", self.spell(term)?);
            }
        }
        Ok(text)
    }

    /// A tree with its named things fixed, and variables for its other nodes.
    fn pattern(&self, tree: &Tree, row: &[TermId], variables: &[String]) -> Result<String> {
        let (walk, mut text, mut names) =
            (tree.walk(), String::new(), Vec::<(TermId, String)>::new());
        for (at, &(node, arrival)) in walk.iter().enumerate() {
            let seeds = || tree.seeds.iter().filter(move |seed| seed.node == node);
            let is_fixed = self.context.graph.kind(node)? != Kind::Blank
                && seeds().any(|seed| seed.is_name || seed.evidence.is_none());
            let mut shown =
                row.iter().zip(variables).filter(|each| *each.0 == node).map(|each| each.1);
            let own = if is_fixed {
                self.spell(node)?
            } else {
                shown.next().cloned().unwrap_or(format!("?node{at}"))
            };
            for seed in seeds().filter(|seed| !is_fixed && seed.evidence.is_some()) {
                text += &self.triple(
                    &own,
                    &Vec::from_iter(seed.statements().map(|statement| statement.p)),
                    &self.spell(seed.term())?,
                )?;
            }
            for (other, name) in names.iter().filter(|(_, name)| name.starts_with('?') || !is_fixed)
            {
                match arrival.filter(|edge| edge.s == *other || edge.o == *other) {
                    Some(_) => {}
                    None if self.context.is_literal(*other)?
                        || self.context.is_literal(node)? => {}
                    None => text += &format!("FILTER({name} != {own})\n"),
                }
            }
            names.push((node, own.clone()));
            let name = |end: TermId| {
                names.iter().find(|each| each.0 == end).map_or("", |each| each.1.as_str())
            };
            if let Some(edge) = arrival {
                text += &self.triple(name(edge.s), &[edge.p], name(edge.o))?;
            }
            text.extend(shown.map(|variable| format!("BIND({own} AS {variable})\n")));
        }
        // A binding ends a block of patterns, which the planner would then not order together.
        let (bindings, rest): (Vec<_>, Vec<_>) =
            text.split_inclusive('\n').partition(|line| line.starts_with("BIND("));
        Ok([rest, bindings].concat().concat())
    }
}
