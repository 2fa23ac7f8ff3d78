//! The value of an expression for one row.

use super::exact::MAX_DIGITS;
use super::number::too_long;
use super::{Comparison, Decoded, Expression, Fault, Formula, Number, SortKey, Value};
use crate::context::Context;
use crate::eval::Row;
use crate::slots::UNBOUND;
use crate::values::Code;
use pathloom_store::{Kind, Result, TermId};
use std::cmp::Ordering;
use std::rc::Rc;

pub(super) type Outcome<T = Value> = Result<T, Fault>;

/// A type error as `None`.
fn caught<T>(outcome: Outcome<T>) -> Result<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Fault::Type) => Ok(None),
        Err(Fault::Failed(error)) => Err(error),
    }
}

impl Context<'_> {
    pub(crate) fn value(&self, formula: &Formula, row: &mut Row) -> Result<Option<Value>> {
        caught(self.evaluate(&formula.root, row))
    }

    /// Whether the row passes a filter.
    pub(crate) fn holds(&self, formula: &Formula, row: &mut Row) -> Result<bool> {
        let Some(slot) = formula.only.filter(|_| self.options.planner) else {
            return Ok(caught(self.truth(&formula.root, row))? == Some(true));
        };
        let term = row[slot];
        formula.outcomes.get(term, || {
            if let Some(test) = formula.text_test(&self.terms).filter(|_| term != UNBOUND) {
                let scratch = &mut self.functions.scratch.borrow_mut();
                let (passes, work) =
                    self.terms.read(term, |own| (test.passes(own, scratch), test.work(own)))?;
                if let Some(passes) = passes {
                    return self.budget.spend(work).map(|()| passes);
                }
            }
            Ok(caught(self.truth(&formula.root, row))? == Some(true))
        })
    }

    /// The id of a formula's value, or `UNBOUND`.
    pub(crate) fn term_of(&self, formula: &Formula, row: &mut Row) -> Result<TermId> {
        let known = formula
            .only
            .filter(|_| self.options.planner && formula.slot().is_none())
            .map(|slot| row[slot]);
        let mut find = || self.value(formula, row)?.map_or(Ok(UNBOUND), |value| self.id(&value));
        match known {
            Some(term) => formula.terms.get(term, find),
            None => find(),
        }
    }

    /// The code of a term, unless short cuts are off.
    #[inline]
    pub(crate) fn code(&self, value: &Value) -> Result<Code> {
        match value {
            Value::Id(id) if self.options.planner => self.terms.code(*id),
            _ => Ok(Code::Other),
        }
    }

    pub(crate) fn sort_key(&self, value: &Value) -> Result<SortKey> {
        match self.code(value)?.number() {
            Some(number) => Ok(SortKey::of_number(number)),
            None => SortKey::of(&*self.decode(value)?),
        }
    }

    pub(crate) fn id(&self, value: &Value) -> Result<TermId> {
        match value {
            Value::Id(id) => Ok(*id),
            value => self.terms.intern(&self.decode(value)?.term),
        }
    }

    pub(crate) fn decode(&self, value: &Value) -> Result<Rc<Decoded>> {
        Ok(match value {
            Value::Id(id) => self.terms.decode(*id)?,
            Value::Term(term) => Rc::clone(term),
            Value::Boolean(truth) => Rc::new(Decoded::new(oxrdf::Literal::from(*truth).into())),
            Value::Number(number) => Rc::new(Decoded::from(number.clone())),
        })
    }

    pub(crate) fn number(&self, value: &Value) -> Result<Option<Number>> {
        if let Some(number) = self.code(value)?.number() {
            return Ok(Some(number));
        }
        let number = match value {
            Value::Number(number) => Some(number.clone()),
            value => self.decode(value)?.number()?.cloned(),
        };
        if let Some(length @ 1..) = number.as_ref().map(Number::length) {
            self.budget.spend(length)?;
        }
        Ok(number)
    }

    pub(super) fn kind(&self, value: &Value) -> Result<Kind> {
        Ok(match value {
            Value::Id(id) => self.terms.kind(*id)?,
            Value::Term(term) if term.term.is_named_node() => Kind::Iri,
            Value::Term(term) if term.term.is_blank_node() => Kind::Blank,
            _ => Kind::Literal,
        })
    }

    fn truth(&self, expression: &Expression, row: &mut Row) -> Outcome<bool> {
        match self.evaluate(expression, row)? {
            Value::Boolean(truth) => Ok(truth),
            value => self.decode(&value)?.truth()?.ok_or(Fault::Type),
        }
    }

    fn operands(&self, [a, b]: &[Expression; 2], row: &mut Row) -> Outcome<[Value; 2]> {
        Ok([self.evaluate(a, row)?, self.evaluate(b, row)?])
    }

    pub(super) fn evaluate(&self, expression: &Expression, row: &mut Row) -> Outcome {
        self.budget.tick()?;
        Ok(Value::Boolean(match expression {
            Expression::Constant(id) => return Ok(Value::Id(*id)),
            Expression::Variable(slot) if row[*slot] == UNBOUND => return Err(Fault::Type),
            Expression::Variable(slot) => return Ok(Value::Id(row[*slot])),
            Expression::Bound(slot) => row[*slot] != UNBOUND,
            Expression::Exists(exists) => {
                self.exists(exists.plan.get().ok_or(Fault::Type)?, row)?
            }
            Expression::Not(operand) => !self.truth(operand, row)?,
            Expression::Connective { decisive, operands } => {
                decide(*decisive, operands.iter().map(|operand| self.truth(operand, row)))?
            }
            Expression::If(operands) => {
                let branch = if self.truth(&operands[0], row)? { 1 } else { 2 };
                return self.evaluate(&operands[branch], row);
            }
            Expression::Coalesce(list) => {
                let mut outcomes = list.iter().map(|each| self.evaluate(each, row));
                let first = outcomes.find(|outcome| !matches!(outcome, Err(Fault::Type)));
                return first.unwrap_or(Err(Fault::Type));
            }
            Expression::SameTerm(operands) => self.same(&self.operands(operands, row)?)?,
            Expression::Compare(comparison, operands) => {
                self.compare(*comparison, &self.operands(operands, row)?)?
            }
            Expression::In(operand, list) => decide(
                true,
                list.iter().map(|each| {
                    let pair = [self.evaluate(operand, row)?, self.evaluate(each, row)?];
                    self.compare(Comparison::Equal, &pair)
                }),
            )?,
            Expression::Among(operand, iris) => {
                let value = self.evaluate(operand, row)?;
                self.kind(&value)? == Kind::Iri && iris.binary_search(&self.id(&value)?).is_ok()
            }
            Expression::Arithmetic(operation, operands) => {
                return self.arithmetic(*operation, &self.operands(operands, row)?);
            }
            Expression::Sign(is_minus, operand) => {
                let value = self.evaluate(operand, row)?;
                return match self.number(&value)? {
                    Some(number) => {
                        Ok(Value::Number(if *is_minus { number.negate() } else { number }))
                    }
                    None => self.functions.sign(*is_minus, self.decode(&value)?),
                };
            }
            Expression::Match { arguments, replaces, last } => {
                return self.with_arguments(arguments, row, |values| {
                    self.matching(values, *replaces, last)
                });
            }
            Expression::Call { function, arguments, delegate } => {
                return self.with_arguments(arguments, row, |values| {
                    self.function(function, values, delegate)
                });
            }
        }))
    }

    /// The arguments count against the memory limit while they are held.
    fn with_arguments(
        &self,
        arguments: &[Expression],
        row: &mut Row,
        call: impl FnOnce(&[Value]) -> Outcome,
    ) -> Outcome {
        let (mut values, mut lease) = (Vec::with_capacity(arguments.len()), self.budget.lease());
        for argument in arguments {
            let value = self.evaluate(argument, row)?;
            if let Value::Term(term) = &value {
                lease.grow(term.text().len())?;
                self.budget.spend(term.text().len() / 64)?;
            }
            values.push(value);
        }
        call(&values)
    }

    fn same(&self, [a, b]: &[Value; 2]) -> Result<bool> {
        Ok(match (a, b) {
            (Value::Id(a), Value::Id(b)) => a == b,
            _ => self.decode(a)?.term == self.decode(b)?.term,
        })
    }

    fn compare(&self, comparison: Comparison, pair @ [a, b]: &[Value; 2]) -> Outcome<bool> {
        if let Some(order) = self.code(a)?.compare(self.code(b)?) {
            return Ok(comparison.accepts(order));
        }
        let literals = self.kind(a)? == Kind::Literal && self.kind(b)? == Kind::Literal;
        if !literals && comparison == Comparison::Equal {
            return Ok(self.same(pair)?);
        }
        if let (Some(a), Some(b)) = (self.number(a)?, self.number(b)?) {
            return Ok(a.compare(&b).is_some_and(|order| comparison.accepts(order)));
        }
        let terms = [self.decode(a)?, self.decode(b)?];
        if let (Some((a, None)), Some((b, None))) = (terms[0].string(), terms[1].string()) {
            return Ok(comparison.accepts(a.cmp(b)));
        }
        if let (Some(a), Some(b)) = (terms[0].boolean(), terms[1].boolean()) {
            return Ok(comparison.accepts(a.cmp(&b)));
        }
        self.functions.compare(comparison, &terms)
    }

    fn arithmetic(&self, operation: super::Operation, [a, b]: &[Value; 2]) -> Outcome {
        match (self.number(a)?, self.number(b)?) {
            (Some(a), Some(b)) => match a.apply(operation, &b).ok_or(Fault::Type)? {
                number if number.length() > MAX_DIGITS => Err(too_long().into()),
                number => Ok(Value::Number(number)),
            },
            _ => self.functions.calculate(operation, &[self.decode(a)?, self.decode(b)?]),
        }
    }
}

/// SPARQL's logic of three values: the decisive one wins even over an error.
fn decide(decisive: bool, operands: impl Iterator<Item = Outcome<bool>>) -> Outcome<bool> {
    let mut outcome = Ok(!decisive);
    for operand in operands {
        match caught(operand)? {
            Some(truth) if truth == decisive => return Ok(decisive),
            Some(_) => {}
            None => outcome = Err(Fault::Type),
        }
    }
    outcome
}

impl Comparison {
    pub(super) fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}
