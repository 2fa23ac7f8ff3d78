//! The filters and the columns that are added to a reading's list, as SPARQL and in plain words.

use super::expression::{self, Ordering};
use super::pattern::{Pattern, block, variable_name};
use crate::Context;
use crate::mention::{Comparison, Quantity};
use crate::reading::Measure;
use pathloom_outline::{Nature, Step, ValueType};
use pathloom_store::{Error, Result, Spelling, TermId, Triple};

/// What a filter asks of a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Demand {
    /// It is the term with this spelling.
    Is(String),
    /// It is at least the one and at most the other. A date counts as its year, and a duration as
    /// its minutes.
    Within(Option<f64>, Option<f64>),
}

/// A relation of the listed things. With a demand it is a filter, and without one a column.
pub(crate) struct Branch {
    steps: Vec<Step>,
    demand: Option<Demand>,
    name: String,
    value_type: Option<ValueType>,
    /// The place of its first step's variable among the pattern's. The others follow.
    first: usize,
}

impl Branch {
    pub(crate) fn new(
        context: &Context<'_>,
        steps: Vec<Step>,
        demand: Option<Demand>,
    ) -> Result<Self> {
        let name = context.labeler.relation_name(&steps)?;
        let value_type = steps.last().and_then(|last| context.outline[last.link].value_type);
        let has_order = value_type.is_some_and(|own| expression::is_sound("", "", own).is_some());
        match &demand {
            Some(Demand::Within(..)) if !has_order => {
                Err(Error::invalid(format!("filter: “{name}” has no numbers or dates for a range")))
            }
            Some(Demand::Is(term)) if matches!(Spelling::of(term), Spelling::Blank(_)) => {
                Err(Error::invalid(format!("filter: a query cannot name the blank node {term}")))
            }
            _ => Ok(Self { steps, demand, name, value_type, first: 0 }),
        }
    }

    /// The place of its last step's variable.
    fn end(&self) -> usize {
        self.first + self.steps.len() - 1
    }
}

impl Pattern<'_, '_> {
    /// The column of the things that the result lists, if it is such a list.
    pub(crate) fn listed_column(&self) -> Option<usize> {
        let column = self.reading.columns.iter().position(|&own| own == Measure::of(self.root));
        column.filter(|_| self.reading.is_list() && self.nature(self.root) != Nature::Value)
    }

    /// Whether a node's values are keys, which may look like numbers.
    pub(crate) fn is_identifier(&self, node: usize) -> bool {
        self.reading.owner(node).is_some_and(|(_, link)| self.context.glossary.is_identifier(link))
    }

    pub(crate) fn add_branch(&mut self, mut branch: Branch) {
        branch.first = self.variables.len();
        for at in 1..=branch.steps.len() {
            let part = if at < branch.steps.len() { " via" } else { "" };
            self.variables.push(variable_name(&format!("{}{part}", branch.name), &self.variables));
        }
        self.branches.push(branch);
    }

    /// The places of the added columns' variables, with their headings.
    pub(super) fn added_columns(&self) -> impl Iterator<Item = (usize, &str)> {
        let columns = self.branches.iter().filter(|branch| branch.demand.is_none());
        columns.map(|branch| (branch.end(), branch.name.as_str()))
    }

    /// The steps of the filters' relations.
    pub(crate) fn filtered_relations(&self) -> Vec<&[Step]> {
        let filters = self.branches.iter().filter(|branch| branch.demand.is_some());
        filters.map(|branch| &branch.steps[..]).collect()
    }

    /// The steps from the listed things to each column.
    pub(crate) fn shown_relations(&self) -> Vec<Vec<Step>> {
        let reading = self.reading;
        let steps = |column: &Measure| {
            let route = reading.route(self.root, column.node);
            let step = |pair: &[usize]| reading.neighbours(pair[0]).find(|own| own.0 == pair[1]);
            route.windows(2).filter_map(step).map(|own| own.1).collect()
        };
        let added = self.branches.iter().filter(|branch| branch.demand.is_none());
        reading.columns.iter().map(steps).chain(added.map(|own| own.steps.clone())).collect()
    }

    /// The reading's own pattern, between its filters and its added columns.
    pub(super) fn with_branches(&self, body: &str) -> Result<String> {
        let (mut filters, mut columns) = (String::new(), String::new());
        for branch in &self.branches {
            let (mut from, mut text) = (&self.variables[self.root], String::new());
            for (&step, to) in branch.steps.iter().zip(&self.variables[branch.first..]) {
                text += &self.step(from, step, to)?;
                from = to;
            }
            match &branch.demand {
                None => columns += &block("OPTIONAL ", &text),
                Some(Demand::Is(term)) => filters += &format!("VALUES {from} {{ {term} }}\n{text}"),
                Some(Demand::Within(least, greatest)) => {
                    let value_type = branch.value_type.unwrap_or(ValueType::Number);
                    filters += &(text + &within(from, value_type, [*least, *greatest]));
                }
            }
        }
        Ok(filters + body + &columns)
    }

    pub(crate) fn filters_in_words(&self) -> Result<Vec<String>> {
        let (graph, mut filters) = (self.context.graph, Vec::new());
        for Branch { demand, name, value_type, .. } in &self.branches {
            let unit = if *value_type == Some(ValueType::Duration) { " minutes" } else { "" };
            let name = name.strip_prefix("has ").unwrap_or(name);
            filters.push(match demand {
                None => continue,
                Some(Demand::Is(term)) => {
                    let id = graph.id(term)?.unwrap_or(TermId(graph.term_count()));
                    format!("{name} “{}”", self.context.labeler.label(id, term)?)
                }
                Some(Demand::Within(None, None)) => format!("any {name}"),
                Some(Demand::Within(Some(least), None)) => format!("{name} from {least}{unit}"),
                Some(Demand::Within(None, Some(most))) => format!("{name} up to {most}{unit}"),
                Some(Demand::Within(Some(least), Some(most))) => {
                    format!("{name} from {least} to {most}{unit}")
                }
            });
        }
        Ok(filters)
    }

    /// The triples of the branches in one solution, which has a term for each variable.
    pub(super) fn branch_triples(&self, witness: &[Option<TermId>]) -> Result<Vec<Triple>> {
        let (graph, outline, mut triples) = (self.context.graph, self.context.outline, Vec::new());
        for branch in &self.branches {
            let mut from = witness[self.root];
            for (step, &to) in branch.steps.iter().zip(&witness[branch.first..]) {
                let (Some(near), Some(far)) = (std::mem::replace(&mut from, to), to) else { break };
                let [s, o] = if step.forward { [near, far] } else { [far, near] };
                triples.extend(outline.encoding().triples(graph, s, outline[step.link].link, o)?);
            }
        }
        Ok(triples)
    }
}

fn within(variable: &str, value_type: ValueType, bounds: [Option<f64>; 2]) -> String {
    let key = expression::key(variable, Ordering::Of(value_type)).unwrap_or(variable.into());
    let tests = [Comparison::AtLeast, Comparison::AtMost].into_iter().zip(bounds);
    let tests = tests.filter_map(|(comparison, bound)| {
        Some(expression::compare(&key, value_type, 60.0, comparison, &Quantity::Number(bound?)))
    });
    let tests: Vec<_> =
        expression::is_sound(variable, &key, value_type).into_iter().chain(tests).collect();
    format!("FILTER({})\n", tests.join(" && "))
}
