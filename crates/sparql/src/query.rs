//! A parsed query, and its four forms of result.

use crate::algebra::Translator;
use crate::context::Context;
use crate::plan::{Demand, Repeats};
use crate::slots::{Slot, Slots, UNBOUND};
use crate::solutions::Solutions;
use crate::syntax::Parsed;
use crate::template::{Made, Template};
use crate::{Format, Options, format};
use oxrdf::Variable;
use pathloom_store::{Error, Kind, Pattern, Result, Snapshot, TermId, Triple};
use spargebra::algebra::GraphPattern;
use spargebra::term::GraphNamePattern;
use std::collections::{BTreeMap, HashSet};
use std::io::Write;
use std::ops::ControlFlow;

/// The most rows that are spelled together.
const GATHERED: usize = 16;
const TRIPLE_COLUMNS: [&str; 3] = ["subject", "predicate", "object"];

/// What a query asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Rows.
    Select,
    /// Yes or no.
    Ask,
    /// A graph, from a template.
    Construct,
    /// A graph of what the store says about some nodes.
    Describe,
}

/// Takes a result as it is found. An error that it returns stops the query.
pub trait Receiver {
    /// The names of the columns, before any row. A graph has `subject`, `predicate` and `object`.
    fn variables(&mut self, names: &[&str]) -> Result<()>;

    /// One row, in canonical N-Triples spellings.
    fn row(&mut self, row: &[Option<&str>]) -> Result<()>;

    /// The answer to `ASK`, which has no columns.
    fn boolean(&mut self, answer: bool) -> Result<()>;
}

/// A cell of a row, for a caller that works on ids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// The variable has no value.
    Unbound,
    /// A term of the store.
    Stored(TermId),
    /// Another term, in its canonical spelling.
    Computed(String),
}

/// A query, which can run on any snapshot.
#[derive(Debug)]
pub struct Query(Parsed<spargebra::Query>);

/// What to make of the solutions.
enum Output {
    Rows(Vec<Variable>, Vec<Slot>),
    Boolean,
    Constructed(Template),
    Described(Vec<Slot>),
}

impl Query {
    /// Parses a query, which may use `prefixes` and the common ones without declaring them.
    pub fn parse(
        text: &str,
        prefixes: &BTreeMap<String, String>,
        base: Option<&str>,
    ) -> Result<Self> {
        Parsed::query(text, prefixes, base).map(Self)
    }

    /// What it asks for.
    pub fn form(&self) -> Form {
        match self.0.tree() {
            spargebra::Query::Select { .. } => Form::Select,
            spargebra::Query::Ask { .. } => Form::Ask,
            spargebra::Query::Construct { .. } => Form::Construct,
            spargebra::Query::Describe { .. } => Form::Describe,
        }
    }

    /// The names of the result's columns.
    pub fn variables(&self) -> Vec<String> {
        match self.form() {
            Form::Select => self.projection().into_iter().map(Variable::into_string).collect(),
            Form::Ask => Vec::new(),
            Form::Construct | Form::Describe => TRIPLE_COLUMNS.map(String::from).into(),
        }
    }

    fn pattern(&self) -> &GraphPattern {
        use spargebra::Query::{Ask, Construct, Describe, Select};
        let (Select { pattern, .. }
        | Ask { pattern, .. }
        | Construct { pattern, .. }
        | Describe { pattern, .. }) = self.0.tree();
        pattern
    }

    /// Whether it constructs the matches of one triple pattern as they are. They are distinct, so a
    /// whole graph is copied without being held.
    fn is_copy(&self) -> bool {
        let spargebra::Query::Construct { template, pattern, .. } = self.0.tree() else {
            return false;
        };
        let pattern =
            if let GraphPattern::Project { inner, .. } = pattern { inner } else { pattern };
        matches!(pattern, GraphPattern::Bgp { patterns } if patterns.len() == 1 && patterns == template)
    }

    /// The parser sorts the variables of `SELECT *` by name; here they come as they appear.
    fn projection(&self) -> Vec<Variable> {
        use GraphPattern::{Distinct, Project, Reduced, Slice};
        let mut pattern = self.pattern();
        while let Slice { inner, .. } | Distinct { inner } | Reduced { inner } = pattern {
            pattern = inner;
        }
        if let (Project { inner, .. }, true) = (pattern, self.0.selects_all) {
            pattern = inner;
        }
        let mut variables = Vec::new();
        self.0.stack.run(|| pattern.on_in_scope_variable(|each| variables.push(each.clone())));
        let mut seen = HashSet::new();
        variables.retain(|variable| seen.insert(variable.clone()));
        variables
    }

    /// Streams the result to `out`. A graph may also be written as rows of three columns.
    pub fn run(
        &self,
        snapshot: &Snapshot,
        options: &Options<'_>,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<()> {
        if matches!((format, self.form()), (Format::Graph(_), Form::Select | Form::Ask)) {
            return Err(Error::invalid(
                "only CONSTRUCT and DESCRIBE give a graph; write this result as json, xml, csv or tsv",
            ));
        }
        format::write(format, out, |receiver| self.rows(snapshot, options, receiver))
    }

    /// Hands the result to `receiver`.
    pub fn rows(
        &self,
        snapshot: &Snapshot,
        options: &Options<'_>,
        receiver: &mut dyn Receiver,
    ) -> Result<()> {
        self.planned(snapshot, options, |context, solutions, output| {
            let mut out = Printer { context, receiver, cells: Vec::new() };
            match output {
                Output::Boolean => out.receiver.boolean(solutions.exist()?),
                Output::Rows(variables, slots) => out.select(solutions, &variables, &slots),
                Output::Constructed(template) => {
                    out.construct(solutions, &template, !self.is_copy())
                }
                Output::Described(slots) => out.describe(solutions, &slots),
            }
        })
    }

    /// Visits the rows of a `SELECT` without spelling the store's terms, until `visit` has enough.
    /// A row that comes several times in succession may be visited only once.
    pub fn values(
        &self,
        snapshot: &Snapshot,
        options: &Options<'_>,
        visit: &mut dyn FnMut(&[Value]) -> ControlFlow<()>,
    ) -> Result<()> {
        self.planned(snapshot, options, |context, solutions, output| {
            let Output::Rows(_, slots) = output else {
                return Err(Error::invalid("only SELECT gives rows of values"));
            };
            let mut values = Vec::new();
            solutions.each_until(|row| {
                values.clear();
                for term in slots.iter().map(|&slot| row[slot]) {
                    values.push(match term {
                        UNBOUND => Value::Unbound,
                        _ if context.terms.is_stored(term) => Value::Stored(term),
                        _ => Value::Computed(context.terms.spelling(term)?),
                    });
                }
                Ok(visit(&values))
            })
        })
    }

    /// The plan, one operator on each line.
    pub fn explain(&self, snapshot: &Snapshot, options: &Options<'_>) -> Result<String> {
        self.planned(snapshot, options, |_, solutions, _| solutions.explain())
    }

    fn planned<T>(
        &self,
        snapshot: &Snapshot,
        options: &Options<'_>,
        then: impl for<'a> FnOnce(&'a Context<'a>, &Solutions<'a>, Output) -> Result<T>,
    ) -> Result<T> {
        let (query, pattern) = (self.0.tree(), self.pattern());
        self.0.stack.run(|| {
            let context = Context::new(snapshot, options, query.dataset(), query.base_iri())?;
            let mut translator = Translator::new(&context);
            let (output, demand) = output(query, self.projection(), &mut translator)?;
            then(&context, &Solutions::plan(translator, pattern, &demand)?, output)
        })
    }
}

fn output(
    query: &spargebra::Query,
    variables: Vec<Variable>,
    translator: &mut Translator<'_>,
) -> Result<(Output, Demand)> {
    let slots: Vec<_> = variables.iter().map(|variable| translator.slot(variable)).collect();
    let all: Slots = slots.iter().copied().collect();
    Ok(match query {
        spargebra::Query::Select { .. } => (Output::Rows(variables, slots), Demand::printed(all)),
        spargebra::Query::Ask { .. } => {
            (Output::Boolean, Demand::new(Slots::default(), Repeats::Ignored))
        }
        spargebra::Query::Describe { .. } => {
            (Output::Described(slots), Demand::new(all, Repeats::Ignored))
        }
        spargebra::Query::Construct { template: triples, .. } => {
            let mut template = Template::default();
            for triple in triples {
                template.add(translator, triple, &GraphNamePattern::DefaultGraph)?;
            }
            let demand = Template::demand(&[&template]);
            (Output::Constructed(template), demand)
        }
    })
}

/// Spells out rows for a receiver.
struct Printer<'a, 'r> {
    context: &'a Context<'a>,
    receiver: &'r mut dyn Receiver,
    /// The last row. Neighbouring rows often share terms, which then are not read again.
    cells: Vec<(TermId, String)>,
}

impl Printer<'_, '_> {
    fn begin(&mut self, names: &[&str]) -> Result<()> {
        self.cells = vec![(UNBOUND, String::new()); names.len()];
        self.receiver.variables(names)
    }

    fn set(&mut self, column: usize, term: TermId) -> Result<()> {
        let (terms, (last, spelling)) = (&self.context.terms, &mut self.cells[column]);
        if term == UNBOUND {
            spelling.clear();
        } else if term != *last || !terms.is_stored(term) {
            terms.read(term, |read| read.clone_into(spelling))?;
        }
        *last = term;
        Ok(())
    }

    fn emit(&mut self, times: u64) -> Result<()> {
        let cells =
            self.cells.iter().map(|(_, text)| Some(text.as_str()).filter(|t| !t.is_empty()));
        let row: Vec<_> = cells.collect();
        let work = 8 + row.iter().flatten().map(|text| text.len()).sum::<usize>() / 64;
        (0..times).try_for_each(|_| {
            self.context.budget.spend(work)?;
            self.receiver.row(&row)
        })
    }

    fn select(
        &mut self,
        solutions: &Solutions<'_>,
        variables: &[Variable],
        slots: &[Slot],
    ) -> Result<()> {
        self.begin(&variables.iter().map(Variable::as_str).collect::<Vec<_>>())?;
        let (mut terms, mut weights, mut seen) = (Vec::new(), Vec::new(), 0);
        solutions.each(|row, weight| {
            terms.extend(slots.iter().map(|&slot| row[slot]));
            weights.push(weight);
            seen += 1;
            // The first rows do not wait, and nor can a term that is only lent.
            let can_wait = slots.iter().all(|&slot| self.context.terms.is_stored(row[slot]));
            if can_wait && weights.len() < GATHERED.min(seen / GATHERED) {
                Ok(())
            } else {
                self.print(&mut terms, &mut weights)
            }
        })?;
        self.print(&mut terms, &mut weights)
    }

    /// Takes out some rows and prints them. Their terms are fetched together.
    fn print(&mut self, terms: &mut Vec<TermId>, weights: &mut Vec<u64>) -> Result<()> {
        self.context.terms.prefetch(terms);
        let (width, mut terms) = (self.cells.len(), terms.drain(..));
        weights.drain(..).try_for_each(|weight| {
            (0..width).zip(&mut terms).try_for_each(|(column, term)| self.set(column, term))?;
            self.emit(weight)
        })
    }

    fn construct(
        &mut self,
        solutions: &Solutions<'_>,
        template: &Template,
        may_repeat: bool,
    ) -> Result<()> {
        self.begin(&TRIPLE_COLUMNS)?;
        let (context, mut seen, mut solution) = (self.context, self.context.row_set(3), 0_u64);
        // A random stem keeps the new labels apart from the store's.
        let stem = oxrdf::BlankNode::default().into_string();
        solutions.each(|row, weight| {
            (0..template.times(weight)).try_for_each(|_| {
                solution += 1;
                template.fill(context, row, |[s, p, o, _]| {
                    if let [Made::Id(s), Made::Id(p), Made::Id(o)] = [s, p, o]
                        && may_repeat
                        && !seen.insert(&[s, p, o])?.1
                    {
                        return Ok(());
                    }
                    for (column, made) in [s, p, o].into_iter().enumerate() {
                        match made {
                            Made::Id(id) => self.set(column, id)?,
                            Made::Blank(number) => {
                                self.cells[column] =
                                    (UNBOUND, format!("_:{stem:.12}s{solution}n{number}"));
                            }
                        }
                    }
                    self.emit(1)
                })
            })
        })
    }

    /// The triples of each node, and in turn those of the blank nodes among their objects.
    fn describe(&mut self, solutions: &Solutions<'_>, slots: &[Slot]) -> Result<()> {
        self.begin(&TRIPLE_COLUMNS)?;
        let (context, mut nodes, mut done) = (self.context, self.context.row_set(1), 0);
        solutions.each(|row, _| {
            for node in slots.iter().map(|&slot| row[slot]).filter(|&node| node != UNBOUND) {
                nodes.insert(&[node])?;
            }
            while done < nodes.len() {
                let pattern = Pattern { s: Some(nodes.row(done)[0]), ..Pattern::default() };
                done += 1;
                context.dataset.each(
                    context.dataset.source(None),
                    pattern,
                    |Triple { s, p, o }| {
                        if context.terms.kind(o)? == Kind::Blank {
                            nodes.insert(&[o])?;
                        }
                        (0..)
                            .zip([s, p, o])
                            .try_for_each(|(column, term)| self.set(column, term))?;
                        self.emit(1)
                    },
                )?;
            }
            Ok(())
        })
    }
}
