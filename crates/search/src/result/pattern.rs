//! A reading's tree as a SPARQL graph pattern.

use super::branch::Branch;
use super::expression;
use super::expression::Ordering;
use crate::Context;
use crate::mention::{Aggregate, Group};
use crate::reading::Samples;
use crate::reading::{Measure, Reading, Ways};
use pathloom_outline::{Encoding, Form, Nature, Role, Step, ValueType};
use pathloom_sparql::Clock;
use pathloom_store::{Result, TermId};
use pathloom_text::words::fold;
use std::cell::Cell;

/// Writes the pattern of one reading.
pub(crate) struct Pattern<'a, 'b> {
    pub(super) context: &'a Context<'b>,
    pub(crate) reading: &'a Reading,
    pub(super) ways: &'a Ways<'a, 'b>,
    /// Each node's variable, and then those of the branches' steps.
    pub(super) variables: Vec<String>,
    /// The thing from which the pattern is written.
    pub(crate) root: usize,
    pub(super) branches: Vec<Branch>,
    samples: Samples<'a, 'b>,
    fresh: Cell<usize>,
}

/// How a branch is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Its variables may be shown.
    Shown,
    /// It is only a condition, with variables of its own.
    Apart,
    /// It is only shown, without its conditions.
    Bare,
}

/// A triple pattern. Search sees the union of all graphs, so it may match in any.
pub(crate) fn triple(context: &Context<'_>, fresh: &Cell<usize>, [s, p, o]: [&str; 3]) -> String {
    if !context.graph.manifest.named_graphs {
        return format!("{s} {p} {o} .\n");
    }
    format!(
        "{{ {s} {p} {o} }} UNION {{ GRAPH ?_g{} {{ {s} {p} {o} }} }}\n",
        fresh.replace(fresh.get() + 1)
    )
}

/// A variable that is called after `name`, and is not among those `taken`.
pub(crate) fn variable_name(name: &str, taken: &[String]) -> String {
    let name: String = fold(name)
        .replace(' ', "_")
        .chars()
        .filter(|&c| c.is_ascii_alphanumeric() || c == '_')
        .take(40)
        .collect();
    let name = format!(
        "?{}",
        if name.starts_with(char::is_alphabetic) { name.trim_end_matches('_') } else { "thing" }
    );
    let numbered =
        (1..).map(|number| if number == 1 { name.clone() } else { format!("{name}{number}") });
    numbered.into_iter().find(|variable| !taken.contains(variable)).unwrap_or(name)
}

pub(super) fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}

pub(super) fn block(keyword: &str, body: &str) -> String {
    format!("{keyword}{{\n{}}}\n", indented(body))
}

impl<'a, 'b> Pattern<'a, 'b> {
    pub(crate) fn new(
        context: &'a Context<'b>,
        reading: &'a Reading,
        ways: &'a Ways<'a, 'b>,
    ) -> Result<Self> {
        let mut pattern = Self {
            context,
            reading,
            ways,
            variables: Vec::new(),
            root: reading.focus,
            branches: Vec::new(),
            samples: Samples::new(context),
            fresh: Cell::new(0),
        };
        for node in 0..reading.nodes.len() {
            pattern.variables.push(variable_name(&pattern.noun(node)?, &pattern.variables));
        }
        let is_scoped = |node: &usize| {
            reading.negated.contains(node)
                || reading.either.contains(node)
                || reading.may_be_none == Some(*node)
        };
        while let Some((owner, _)) = reading
            .owner(pattern.root)
            .filter(|owner| pattern.nature(pattern.root) != Nature::Thing && !is_scoped(&owner.0))
        {
            pattern.root = owner;
        }
        Ok(pattern)
    }

    pub(super) fn nature(&self, node: usize) -> Nature {
        self.ways.nature(self.reading.nodes[node].shapes)
    }

    /// The type of a node's values, if it is a value.
    pub(crate) fn value_type(&self, node: usize) -> Option<ValueType> {
        let own = self.ways.value_type(self.reading.nodes[node].shapes)?;
        Some(
            self.reading
                .owner(node)
                .and_then(|(_, link)| self.context.outline[link].value_type)
                .unwrap_or(own),
        )
    }

    pub(super) fn order_of(&self, node: usize) -> Ordering {
        let sample = || self.reading.owner(node).map(|(_, link)| self.samples.of(link));
        match self.value_type(node) {
            Some(ValueType::Date) => match sample().map(|own| (own.clock, own.has_zones)) {
                Some((Some(clock), _)) => Ordering::Instants(clock),
                Some((None, true)) => Ordering::Instants(Clock::Unknown),
                _ => Ordering::Of(ValueType::Date),
            },
            own => Ordering::Of(own.unwrap_or(ValueType::Name)),
        }
    }

    /// What a node is called: after its group, the link that leads to it, or its kind.
    pub(crate) fn noun(&self, node: usize) -> Result<String> {
        let (outline, labeler) = (self.context.outline, &self.context.labeler);
        if let Some(group) = self.reading.nodes[node].groups.first() {
            return self.group_name(group);
        }
        let shapes = self.ways.shapes(self.reading.nodes[node].shapes);
        let kind = shapes
            .iter()
            .map(|&shape| &outline[shape])
            .max_by_key(|shape| shape.nodes)
            .and_then(|shape| shape.kind);
        let kind = kind.map(|kind| &outline.kinds[kind]).filter(|kind| kind.class.is_some());
        let (mut steps, mut at) = (Vec::new(), node);
        while let Some((owner, link)) = self
            .reading
            .owner(at)
            .filter(|_| at == node || self.nature(at) == Nature::Helper && steps.len() < 3)
        {
            steps.insert(0, Step { link, forward: true });
            at = owner;
        }
        match kind.filter(|_| steps.is_empty() || self.reading.nodes[node].anchor.is_some()) {
            Some(kind) => labeler.kind_name(kind),
            None if steps.is_empty() => Ok("thing".into()),
            None => {
                let others = self.reading.nodes[node]
                    .other_links
                    .iter()
                    .map(|&link| labeler.relation_name(&[Step { link, forward: true }]));
                Ok([labeler.relation_name(&steps)]
                    .into_iter()
                    .chain(others)
                    .collect::<Result<Vec<_>>>()?
                    .join(" or "))
            }
        }
    }

    pub(super) fn group_name(&self, group: &Group) -> Result<String> {
        match (&group.words, group.namesake) {
            (Some(words), _) => Ok(words.clone()),
            (None, Some(class)) => self.context.labeler.label_of(class),
            (None, None) => Ok("thing".into()),
        }
    }

    pub(super) fn fresh(&self) -> String {
        format!("?_{}", self.fresh.replace(self.fresh.get() + 1))
    }

    pub(super) fn triple(&self, terms: [&str; 3]) -> String {
        triple(self.context, &self.fresh, terms)
    }

    pub(super) fn spell(&self, terms: &[TermId]) -> Result<String> {
        Ok(terms
            .iter()
            .map(|&term| self.context.graph.term(term))
            .collect::<Result<Vec<_>>>()?
            .join(" "))
    }

    /// The one term that a node has to be, if it can stand in the place of its variable.
    pub(super) fn constant(&self, node: usize) -> Option<TermId> {
        let anchor = self
            .reading
            .nodes
            .get(node)?
            .anchor
            .as_ref()
            .filter(|anchor| !anchor.is_by_name && anchor.filter.is_none())?;
        let is_needed =
            node == self.root || self.reading.measures().any(|measure| measure.node == node);
        anchor.terms.first().copied().filter(|_| anchor.terms.len() == 1 && !is_needed)
    }

    fn name(&self, node: usize, scope: Scope) -> Result<String> {
        Ok(match self.constant(node) {
            Some(term) if scope != Scope::Bare => self.context.graph.term(term)?,
            _ if scope == Scope::Apart => format!("{}_", self.variables[node]),
            _ => self.variables[node].clone(),
        })
    }

    /// The variable that a measure's values are ordered and added up by.
    pub(super) fn key(&self, node: usize) -> String {
        if self.reading.nodes[node].period.is_some() {
            return format!("{}_period", self.variables[node]);
        }
        let is_derived = expression::key("", self.order_of(node)).is_some();
        format!("{}{}", self.variables[node], if is_derived { "_key" } else { "" })
    }

    /// The whole pattern.
    pub(super) fn body(&self) -> Result<String> {
        let body = self.node(self.root, None, Scope::Shown)?;
        let role = self
            .ways
            .shapes(self.reading.nodes[self.root].shapes)
            .iter()
            .map(|&shape| self.context.outline[shape].role)
            .max();
        let own = &self.variables[self.root];
        let is_bound = body.lines().any(|line| !line.starts_with([' ', '}', 'O', 'F']));
        // Things without a class are told only by their edges.
        self.with_branches(&match role.filter(|_| !is_bound) {
            Some(Role::Source(predicate)) => {
                self.triple([own, &self.spell(&[predicate])?, &self.fresh()]) + &body
            }
            Some(Role::Leaf(predicate) | Role::Inner(predicate)) => {
                self.triple([&self.fresh(), &self.spell(&[predicate])?, own]) + &body
            }
            Some(Role::None) => format!("VALUES {own} {{ }}\n") + &body,
            None => body,
        })
    }

    /// A node's own conditions, and the branches that lead away from `from`.
    fn node(&self, node: usize, from: Option<usize>, scope: Scope) -> Result<String> {
        let (reading, own) = (self.reading, self.name(node, scope)?);
        let mut text =
            if scope == Scope::Bare { String::new() } else { self.conditions(node, &own, scope)? };
        let (mut alternatives, mut later) = (Vec::new(), String::new());
        for (other, step, _) in reading.neighbours(node).filter(|&(other, ..)| Some(other) != from)
        {
            let branch = |scope| {
                Ok::<_, pathloom_store::Error>(
                    self.edge(&own, step, other, &self.name(other, scope)?)?
                        + &self.node(other, Some(node), scope)?,
                )
            };
            let is_shown = self
                .branch(node, other)
                .any(|within| reading.columns.iter().any(|column| column.node == within));
            if scope == Scope::Bare {
                text += &if is_shown { branch(scope)? } else { String::new() };
            } else if reading.negated.contains(&other) {
                later += &block("FILTER NOT EXISTS ", &branch(Scope::Apart)?);
            } else if reading.either.contains(&other) {
                alternatives.push(block("", &branch(Scope::Apart)?));
                later += &if is_shown && scope == Scope::Shown {
                    block("OPTIONAL ", &branch(Scope::Bare)?)
                } else {
                    String::new()
                };
            } else if scope == Scope::Shown
                && (reading.may_be_none == Some(other) || self.is_optional(node, other))
            {
                later += &block("OPTIONAL ", &branch(scope)?);
            } else {
                text += &branch(scope)?;
                let twins = reading.neighbours(node).filter(|&(twin, its, _)| {
                    its == step && (twin < other || Some(twin) == from) && twin != other
                });
                for (twin, ..) in twins.filter(|&(twin, ..)| self.must_differ(twin, other)) {
                    text += &format!(
                        "FILTER({} != {})\n",
                        self.name(twin, scope)?,
                        self.name(other, scope)?
                    );
                }
            }
        }
        Ok(text + &alternatives.join("UNION ") + &later)
    }

    /// The nodes of the branch that leads from a node to its neighbour `first`.
    fn branch(&self, node: usize, first: usize) -> impl Iterator<Item = usize> {
        (0..self.reading.nodes.len())
            .filter(move |&other| self.reading.route(node, other).get(1) == Some(&first))
    }

    /// Of two things that one step leads to from the same node, each is "another" to the other.
    fn must_differ(&self, a: usize, b: usize) -> bool {
        let is_plain = |node: usize| {
            self.nature(node) == Nature::Thing
                && !self.reading.is_negated(node)
                && self.reading.either.iter().all(|&first| !self.reading.is_within(node, first))
        };
        let is_asked = |node: usize| {
            self.reading.nodes[node].anchor.is_none()
                && self.reading.parts.iter().any(|part| part.node == node)
                || node == self.reading.focus
        };
        is_plain(a)
            && is_plain(b)
            && [a, b].iter().any(|&node| self.reading.nodes[node].anchor.is_some())
            && (is_asked(a) || is_asked(b))
    }

    /// A value that is only shown may be missing, unless it is the one thing asked of something that
    /// seldom has it.
    pub(super) fn is_optional(&self, node: usize, first: usize) -> bool {
        let (reading, own) = (self.reading, &self.reading.nodes[node]);
        let is_plain = |other: usize| {
            let is_chosen_by = reading.tests.iter().any(|test| test.measure.node == other)
                || reading
                    .order
                    .is_some_and(|order| order.measure.node == other && order.top.is_some());
            self.nature(other) != Nature::Thing
                && reading.nodes[other].anchor.is_none()
                && reading.nodes[other].groups.is_empty()
                && !is_chosen_by
                && !reading.negated.contains(&other)
        };
        let is_used = |other: usize| {
            self.nature(other) == Nature::Value
                && reading.measures().any(|measure| measure.node == other)
        };
        let is_grounded = own.anchor.is_some()
            || own.groups.iter().any(|group| group.link.is_some())
            || reading.neighbours(node).any(|(other, ..)| {
                self.branch(node, other).any(|within| !is_plain(within))
                    && !reading.negated.contains(&other)
            });
        if !is_grounded
            || !self.branch(node, first).all(is_plain)
            || !self.branch(node, first).any(is_used)
        {
            return false;
        }
        let asked = &reading.columns[..reading.asked];
        let others = |wanted: fn(&Measure) -> bool| {
            asked
                .iter()
                .filter(|column| wanted(column))
                .any(|column| self.branch(node, first).all(|within| within != column.node))
        };
        if reading.is_grouped() {
            let is_key = asked.iter().any(|column| {
                column.aggregate.is_none()
                    && self.branch(node, first).any(|within| within == column.node)
            });
            return is_key || others(|column| column.aggregate.is_some());
        }
        let link = reading
            .neighbours(node)
            .find(|each| each.0 == first)
            .map(|(_, step, _)| &self.context.outline[step.link]);
        let is_usual = link.is_some_and(|info| {
            2 * info.subjects
                > self
                    .ways
                    .shapes(own.shapes)
                    .iter()
                    .map(|&shape| self.context.outline[shape].nodes)
                    .sum()
        });
        !reading.is_yes_no
            && (others(|_| true) || is_usual && own.anchor.is_none() && !own.groups.is_empty())
    }

    /// The step to a node, or any of the links that may stand in for it.
    fn edge(&self, from: &str, step: Step, node: usize, to: &str) -> Result<String> {
        let others = &self.reading.nodes[node].other_links;
        if others.is_empty() {
            return self.step(from, step, to);
        }
        let predicates: Vec<_> = [step.link]
            .iter()
            .chain(others)
            .map(|&link| self.context.outline[link].link.predicate)
            .collect();
        Ok(self.triple([from, &self.spell(&predicates)?.replace(' ', "|"), to]))
    }

    pub(super) fn step(&self, from: &str, step: Step, to: &str) -> Result<String> {
        let (link, [s, o]) = (
            self.context.outline[step.link].link,
            if step.forward { [from, to] } else { [to, from] },
        );
        let predicate = self.spell(&[link.predicate])?;
        Ok(match link.form {
            Form::Direct => self.triple([s, &predicate, o]) + &self.unencoded(step, o),
            Form::List => {
                self.triple([s, &format!("{predicate}/{}*/{}", Encoding::REST, Encoding::FIRST), o])
            }
            Form::Restriction => {
                let restriction = self.fresh();
                self.triple([s, Encoding::SUBCLASS_OF, &restriction])
                    + &self.triple([&restriction, Encoding::ON_PROPERTY, &predicate])
                    + &self.triple([&restriction, &Encoding::FILLERS.join("|"), o])
                    + &format!("FILTER(!isBlank({o}))\n")
            }
        })
    }

    /// Keeps restrictions and lists out of a link's objects.
    fn unencoded(&self, step: Step, object: &str) -> String {
        let outline = self.context.outline;
        let has_any = outline[step.link].ends[1]
            .iter()
            .any(|&shape| outline[shape].nature == Nature::Encoding);
        if has_any && object.starts_with('?') {
            format!("FILTER(!isBlank({object}))\n")
        } else {
            String::new()
        }
    }
}

impl Aggregate {
    pub(super) fn function(self) -> &'static str {
        ["COUNT", "SUM", "AVG", "MIN", "MAX"][self as usize]
    }
}
