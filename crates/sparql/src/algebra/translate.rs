//! From the parser's tree to patterns: variables become slots, and terms ids.

use super::{Aggregate, GraphScope, Operator, OrderKey, Pattern, Service, TriplePattern};
use crate::context::Context;
use crate::eval::Table;
use crate::parser_gaps::written_service;
use crate::slots::{Place, Slot, Slots, UNBOUND};
use foldhash::HashMap;
use oxrdf::Variable;
use pathloom_store::{Error, ErrorKind, Result};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, GraphPattern, OrderExpression,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};
use std::mem::replace;
use std::rc::Rc;

pub(crate) struct Translator<'a> {
    pub(crate) context: &'a Context<'a>,
    /// What each slot is called in a plan.
    pub(crate) names: Vec<String>,
    /// The variables and blank nodes of the innermost `SELECT`.
    scope: HashMap<String, Slot>,
    pub(crate) graph: Option<Place>,
    /// The slots that patterns before the present one bind, which only a text search minds.
    pub(super) given: Slots,
}

impl<'a> Translator<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            names: Vec::new(),
            scope: HashMap::default(),
            graph: None,
            given: Slots::default(),
        }
    }

    /// A slot that no variable names.
    pub(super) fn fresh(&mut self) -> Slot {
        self.names.push(format!("_:{}", self.names.len()));
        self.names.len() - 1
    }

    fn named(&mut self, name: String) -> Slot {
        if let Some(&slot) = self.scope.get(&name) {
            return slot;
        }
        let slot = self.fresh();
        // The parser makes up names of up to 32 hexadecimal digits, which differ at each run.
        if name.len() < 24 || !name[2..].bytes().all(|byte| byte.is_ascii_hexdigit()) {
            self.names[slot].clone_from(&name);
        }
        self.scope.insert(name, slot);
        slot
    }

    pub(crate) fn slot(&mut self, variable: &Variable) -> Slot {
        self.named(variable.to_string())
    }

    pub(crate) fn place(&mut self, term: &TermPattern) -> Result<Place> {
        Ok(match term {
            TermPattern::Variable(variable) => Place::Slot(self.slot(variable)),
            TermPattern::BlankNode(node) => Place::Slot(self.named(node.to_string())),
            TermPattern::NamedNode(iri) => Place::Term(self.context.terms.intern(iri)?),
            TermPattern::Literal(literal) => Place::Term(self.context.terms.intern(literal)?),
        })
    }

    pub(super) fn triple(&self, places: [Place; 3]) -> Pattern {
        Operator::Triple(TriplePattern { places, graph: self.graph }).into()
    }

    fn boxed(&mut self, pattern: &GraphPattern) -> Result<Box<Pattern>> {
        self.pattern(pattern).map(Box::new)
    }

    /// Runs `translate` for what follows patterns that bind `slots`.
    pub(super) fn after<T>(&mut self, slots: &Slots, translate: impl FnOnce(&mut Self) -> T) -> T {
        let given = &self.given | slots;
        let outer = replace(&mut self.given, given);
        let translated = translate(self);
        self.given = outer;
        translated
    }

    /// Two patterns, of which the second follows the first.
    fn pair(&mut self, left: &GraphPattern, right: &GraphPattern) -> Result<[Box<Pattern>; 2]> {
        let left = self.boxed(left)?;
        let right = self.after(&left.possible, |own| own.boxed(right))?;
        Ok([left, right])
    }

    pub(crate) fn pattern(&mut self, pattern: &GraphPattern) -> Result<Pattern> {
        self.context.budget.spend(16)?;
        Ok(Pattern::from(match pattern {
            GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Join { .. } => {
                return self.join(pattern);
            }
            GraphPattern::Filter { expr, inner } => return self.filtered(inner, expr),
            GraphPattern::Graph { name, inner } => return self.graph(name, inner),
            GraphPattern::Reduced { inner } => return self.pattern(inner),
            GraphPattern::Union { .. } => self.union(pattern)?,
            GraphPattern::LeftJoin { left, right, expression } => {
                let [left, right] = self.pair(left, right)?;
                let condition = expression.as_ref().map(|each| self.formula(each)).transpose()?;
                Operator::Optional { left, right, condition }
            }
            GraphPattern::Lateral { left, right } => {
                let [left, right] = self.pair(left, right)?;
                Operator::Lateral { left, right }
            }
            GraphPattern::Minus { left, right } => {
                Operator::Minus { left: self.boxed(left)?, right: self.boxed(right)? }
            }
            GraphPattern::Extend { inner, variable, expression } => Operator::Extend {
                inner: self.boxed(inner)?,
                slot: self.slot(variable),
                formula: self.formula(expression)?,
            },
            GraphPattern::Values { variables, bindings } => self.values(variables, bindings)?,
            GraphPattern::OrderBy { inner, expression } => self.order(inner, expression)?,
            GraphPattern::Project { inner, variables } => self.project(inner, variables)?,
            GraphPattern::Distinct { inner } => Operator::Distinct(self.boxed(inner)?),
            GraphPattern::Slice { inner, start, length } => {
                Operator::Slice { inner: self.boxed(inner)?, offset: *start, limit: *length }
            }
            GraphPattern::Group { inner, variables, aggregates } => {
                self.group(inner, variables, aggregates)?
            }
            GraphPattern::Service { name, inner, silent } => self.service(name, inner, *silent)?,
        }))
    }

    fn join(&mut self, pattern: &GraphPattern) -> Result<Pattern> {
        let (mut pending, mut triples, mut parts) = (vec![pattern], Vec::new(), Vec::new());
        // What the parts so far bind, and that as of the last search. `VALUES` counts from anywhere.
        let (mut bound, mut before_search) = (Slots::default(), Slots::default());
        while let Some(pattern) = pending.pop() {
            let part = match pattern {
                GraphPattern::Join { left, right } => {
                    pending.extend([&**right, &**left]);
                    continue;
                }
                GraphPattern::Bgp { patterns } => {
                    if patterns.iter().any(super::text::is_search) {
                        before_search = &before_search | &bound;
                    }
                    if !pending.is_empty() {
                        pattern.on_in_scope_variable(|variable| bound.insert(self.slot(variable)));
                    }
                    triples.extend(patterns);
                    continue;
                }
                GraphPattern::Path { subject, path, object } => {
                    let ends = [self.place(subject)?, self.place(object)?];
                    self.path(ends, path)?
                }
                other => self.after(&bound, |own| own.pattern(other))?,
            };
            if matches!(pattern, GraphPattern::Values { .. }) {
                before_search = &before_search | &part.possible;
            }
            bound = &bound | &part.possible;
            parts.push(part);
        }
        let mut first = self.after(&before_search, |own| own.text_searches(&mut triples))?;
        for triple in triples {
            let (subject, object) = (self.place(&triple.subject)?, self.place(&triple.object)?);
            let predicate = self.place(&triple.predicate.clone().into())?;
            first.push(self.triple([subject, predicate, object]));
        }
        first.extend(parts);
        Ok(self.joined(first))
    }

    fn union(&mut self, pattern: &GraphPattern) -> Result<Operator> {
        let (mut pending, mut branches) = (vec![pattern], Vec::new());
        while let Some(pattern) = pending.pop() {
            match pattern {
                GraphPattern::Union { left, right } => pending.extend([&**right, &**left]),
                branch => branches.push(self.pattern(branch)?),
            }
        }
        Ok(Operator::Union(branches))
    }

    fn graph(&mut self, name: &NamedNodePattern, inner: &GraphPattern) -> Result<Pattern> {
        let name = self.place(&name.clone().into())?;
        let anchored = self.context.options.planner && is_anchored(inner);
        let active = (!anchored || name.slot().is_some()).then(|| self.fresh());
        let outer = self.graph.replace(active.map_or(name, Place::Slot));
        let inner = self.boxed(inner)?;
        self.graph = outer;
        let Some(active) = active else { return Ok(*inner) };
        Ok(Operator::Graph { inner, scope: GraphScope { name, active, anchored } }.into())
    }

    fn values(
        &mut self,
        variables: &[Variable],
        rows: &[Vec<Option<GroundTerm>>],
    ) -> Result<Operator> {
        let slots = variables.iter().map(|variable| self.slot(variable)).collect();
        let mut table = Table::new(slots, self.context.budget.lease());
        let id = |term: &Option<GroundTerm>| match term {
            Some(GroundTerm::NamedNode(iri)) => self.context.terms.intern(iri),
            Some(GroundTerm::Literal(literal)) => self.context.terms.intern(literal),
            None => Ok(UNBOUND),
        };
        for row in rows {
            table.push(&row.iter().map(id).collect::<Result<Vec<_>>>()?, 1)?;
        }
        Ok(Operator::Values { table: Rc::new(table), origin: "values" })
    }

    fn order(&mut self, inner: &GraphPattern, written: &[OrderExpression]) -> Result<Operator> {
        let (mut inner, mut keys) = (self.boxed(inner)?, Vec::new());
        for key in written {
            let (OrderExpression::Asc(expression) | OrderExpression::Desc(expression)) = key;
            let slot = if let Expression::Variable(variable) = expression {
                self.slot(variable)
            } else {
                let (slot, formula) = (self.fresh(), self.formula(expression)?);
                inner = Box::new(Operator::Extend { inner, slot, formula }.into());
                slot
            };
            keys.push(OrderKey { slot, descending: matches!(key, OrderExpression::Desc(_)) });
        }
        Ok(Operator::Order { inner, keys })
    }

    /// The variables that are not projected get slots of their own, so nothing is done at run time.
    fn project(&mut self, inner: &GraphPattern, variables: &[Variable]) -> Result<Operator> {
        let shared: HashMap<_, _> =
            variables.iter().map(|variable| (variable.to_string(), self.slot(variable))).collect();
        let slots = shared.values().copied().collect();
        let outer = (replace(&mut self.scope, shared), std::mem::take(&mut self.given));
        let inner = self.boxed(inner)?;
        (self.scope, self.given) = outer;
        Ok(Operator::Project { inner, slots })
    }

    fn group(
        &mut self,
        written: &GraphPattern,
        keys: &[Variable],
        calls: &[(Variable, AggregateExpression)],
    ) -> Result<Operator> {
        let (inner, mut aggregates) = (self.boxed(written)?, Vec::new());
        for (variable, call) in calls {
            let (output, mut star) = (self.slot(variable), Vec::new());
            let (function, argument, distinct) = match call {
                AggregateExpression::CountSolutions { distinct } => {
                    if *distinct {
                        written.on_in_scope_variable(|variable| star.push(self.slot(variable)));
                    }
                    (AggregateFunction::Count, None, *distinct)
                }
                AggregateExpression::FunctionCall { name, expr, distinct } => {
                    (name.clone(), Some(self.formula(expr)?), *distinct)
                }
            };
            aggregates.push(Aggregate { function, argument, distinct, star, output });
        }
        let keys = keys.iter().map(|variable| self.slot(variable)).collect();
        Ok(Operator::Group { inner, keys, aggregates })
    }

    fn service(
        &mut self,
        name: &NamedNodePattern,
        inner: &GraphPattern,
        silent: bool,
    ) -> Result<Operator> {
        let allowed = &self.context.options.services;
        let endpoint = match name {
            NamedNodePattern::NamedNode(iri) if allowed.iter().any(|each| each == iri.as_str()) => {
                iri.as_str().to_owned()
            }
            _ if silent => return Ok(Operator::Join { parts: Vec::new(), filters: Vec::new() }),
            _ => {
                let message = format!("SERVICE {name} is not among the endpoints allowed");
                return Err(Error::new(ErrorKind::Forbidden, message));
            }
        };
        let unreadable = || Error::invalid("put spaces around the keyword SERVICE and its name");
        let (inner, prefixes, text) = written_service(inner).ok_or_else(unreadable)?;
        let base = self.context.functions.base.iter().map(|base| format!("BASE <{base}>\n"));
        // The base may be this server's address, which is sent only if it is needed.
        let is_relative =
            |rest: &str| rest.split_once('>').is_some_and(|(iri, _)| !iri.contains([':', ' ']));
        let needs_base =
            text.split('<').skip(1).any(is_relative) || text.to_ascii_uppercase().contains("RI(");
        let mut variables = Vec::new();
        inner.on_in_scope_variable(|variable| variables.push(variable.clone()));
        variables.sort();
        variables.dedup();
        Ok(Operator::Service(Rc::new(Service {
            endpoint,
            prologue: String::from_iter(base.filter(|_| needs_base)) + &prefixes,
            pattern: text.into(),
            slots: variables.iter().map(|variable| self.slot(variable)).collect(),
            variables: variables.into_iter().map(Variable::into_string).collect(),
            silent,
            limit: if let GraphPattern::Slice { length, .. } = inner { *length } else { None },
        })))
    }
}

/// Whether every solution comes from triples of the active graph, whichever part runs first.
fn is_anchored(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { patterns } => {
            !patterns.is_empty() && !patterns.iter().any(super::text::is_search)
        }
        GraphPattern::Join { left, right }
        | GraphPattern::Union { left, right }
        | GraphPattern::LeftJoin { left, right, .. } => is_anchored(left) && is_anchored(right),
        GraphPattern::Filter { inner, .. } | GraphPattern::Extend { inner, .. } => {
            is_anchored(inner)
        }
        _ => false,
    }
}
