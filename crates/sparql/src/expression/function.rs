//! Function calls.

use super::evaluate::Outcome;
use super::number::is_numeric;
use super::value::{XSD, trimmed};
use super::{Comparison, Decoded, Delegate, Fault, Number, Operation, Value, cast, duration};
use crate::context::Context;
use oxiri::Iri;
use oxrdf::{BlankNode, Literal, NamedNode, Term, Variable};
use oxsdatatypes::DateTime;
use pathloom_store::Kind;
use spareval::QueryEvaluator;
use spargebra::algebra::Function;
use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;

/// A call may take this many times the bytes of its arguments: copies, and escapes in the result.
const EXPANSION: usize = 5;

/// spareval, and what stays the same throughout a query.
pub(crate) struct Functions {
    evaluator: QueryEvaluator,
    parameters: RefCell<Vec<Variable>>,
    pub(crate) base: Option<Iri<String>>,
    now: OnceCell<DateTime>,
    /// Makes the labels of `BNODE` unlike the store's and any other query's.
    salt: RandomState,
    /// The number of the solution for which `BNODE` is called.
    pub(crate) solution: Cell<u64>,
    /// Room for a text in another case.
    pub(super) scratch: RefCell<String>,
}

fn variable(number: usize) -> Variable {
    Variable::new_unchecked(number.to_string())
}

impl Functions {
    pub(crate) fn new(base: Option<Iri<String>>) -> Self {
        let (parameters, now, salt, solution, scratch) = Default::default();
        Self { evaluator: QueryEvaluator::new(), parameters, base, now, salt, solution, scratch }
    }

    pub(super) fn parameter(number: usize) -> Delegate {
        Delegate::Variable(variable(number))
    }

    fn apply(&self, delegate: &Delegate, arguments: &[Rc<Decoded>]) -> Outcome {
        let mut parameters = self.parameters.borrow_mut();
        let known = parameters.len();
        parameters.extend((known..arguments.len()).map(variable));
        let terms = arguments.iter().map(|argument| argument.delegated());
        let result = self.evaluator.evaluate_expression(delegate, parameters.iter().zip(terms));
        result.map(Value::from).ok_or(Fault::Type)
    }

    fn binary(
        &self,
        operator: fn(Box<Delegate>, Box<Delegate>) -> Delegate,
        arguments: &[Rc<Decoded>; 2],
    ) -> Outcome {
        self.apply(&operator(Box::new(Self::parameter(0)), Box::new(Self::parameter(1))), arguments)
    }

    pub(super) fn compare(
        &self,
        comparison: Comparison,
        terms: &[Rc<Decoded>; 2],
    ) -> Outcome<bool> {
        let operator = match comparison {
            Comparison::Equal => Delegate::Equal,
            Comparison::Less => Delegate::Less,
            Comparison::LessOrEqual => Delegate::LessOrEqual,
            Comparison::Greater => Delegate::Greater,
            Comparison::GreaterOrEqual => Delegate::GreaterOrEqual,
        };
        let [a, b] = [0, 1].map(|at| terms[at].literal().map(Literal::datatype));
        let dates = a == b && a == Some(oxrdf::vocab::xsd::DATE);
        if comparison == Comparison::Equal && dates && terms[0].term != terms[1].term {
            // Two near dates are neither equal nor unequal if only one has a time zone.
            self.binary(Delegate::Less, terms)?;
        }
        Ok(matches!(self.binary(operator, terms)?, Value::Term(truth) if truth.text() == "true"))
    }

    /// Arithmetic on dates, times and durations.
    pub(super) fn calculate(&self, operation: Operation, terms: &[Rc<Decoded>; 2]) -> Outcome {
        match operation {
            // spareval wants the duration second.
            Operation::Add => self.binary(Delegate::Add, terms).or_else(|_| {
                self.binary(Delegate::Add, &[Rc::clone(&terms[1]), Rc::clone(&terms[0])])
            }),
            Operation::Subtract => self.binary(Delegate::Subtract, terms),
            _ => duration::scale(operation, &terms[0], &terms[1]).ok_or(Fault::Type),
        }
    }

    /// A sign before a duration.
    pub(super) fn sign(&self, is_minus: bool, term: Rc<Decoded>) -> Outcome {
        let operator = if is_minus { Delegate::UnaryMinus } else { Delegate::UnaryPlus };
        self.apply(&operator(Box::new(Self::parameter(0))), &[term])
    }

    /// The same blank node for the same label, within one solution.
    fn blank(&self, label: &str) -> Value {
        let half = |half: u8| u128::from(self.salt.hash_one((half, self.solution.get(), label)));
        Term::from(BlankNode::new_from_unique_id(half(0) << 64 | half(1))).into()
    }

    fn iri(&self, argument: &Decoded) -> Option<Term> {
        if argument.term.is_named_node() {
            return Some(argument.term.clone());
        }
        let text = argument.simple_string()?;
        let iri = match &self.base {
            Some(base) => base.resolve(text),
            None => Iri::parse(text.to_owned()),
        };
        Some(NamedNode::new_unchecked(iri.ok()?.into_inner()).into())
    }
}

impl Context<'_> {
    pub(super) fn function(
        &self,
        function: &Function,
        values: &[Value],
        delegate: &Delegate,
    ) -> Outcome {
        let is = |kind| Ok(Value::Boolean(self.kind(&values[0])? == kind));
        match function {
            Function::IsIri => return is(Kind::Iri),
            Function::IsBlank => return is(Kind::Blank),
            Function::IsLiteral => return is(Kind::Literal),
            Function::IsNumeric if self.code(&values[0])?.number().is_some() => {
                return Ok(Value::Boolean(true));
            }
            _ => {}
        }
        let (mut arguments, mut bytes) = (Vec::with_capacity(values.len()), 0);
        for value in values {
            let argument = self.decode(value)?;
            bytes += argument.text().len();
            self.budget.fits(bytes * EXPANSION)?;
            arguments.push(argument);
        }
        if let [argument] = &mut arguments[..] {
            if let Some(value) = numeric(function, argument)? {
                return value.ok_or(Fault::Type);
            }
            if let (Function::Custom(name), Some(text)) = (function, argument.simple_string())
                && *name != oxrdf::vocab::xsd::STRING
            {
                *argument = Rc::new(Decoded::new(Literal::from(trimmed(text)).into()));
            }
        }
        match self.own_function(function, &arguments) {
            Some(value) => value.ok_or(Fault::Type),
            None => {
                self.budget.spend(8)?;
                self.functions.apply(delegate, &arguments)
            }
        }
    }

    /// `None` for the functions that are left to spareval.
    fn own_function(
        &self,
        function: &Function,
        arguments: &[Rc<Decoded>],
    ) -> Option<Option<Value>> {
        let text = |text: &str| Value::from(Term::from(Literal::from(text)));
        let test = |holds: fn(&str, &str) -> bool| {
            let ((a, language), (b, other)) = (arguments[0].string()?, arguments[1].string()?);
            (other.is_none() || other == language).then(|| Value::Boolean(holds(a, b)))
        };
        Some(match (function, arguments) {
            (Function::Str, [a]) => (!a.term.is_blank_node()).then(|| text(a.text())),
            (Function::Lang, [a]) => a.literal().map(|a| text(a.language().unwrap_or_default())),
            (Function::Datatype, [a]) => a.literal().map(|a| Term::from(a.datatype()).into()),
            (Function::StrDt, [a, b]) => typed(a, b).map(Value::from),
            (Function::Custom(name), [a])
                if *name == oxrdf::vocab::xsd::STRING && a.typed().is_none() =>
            {
                (!a.term.is_blank_node()).then(|| text(a.text()))
            }
            (Function::Iri, [a]) => self.functions.iri(a).map(Value::from),
            (Function::Now, []) => Some(
                Term::from(Literal::from(*self.functions.now.get_or_init(DateTime::now))).into(),
            ),
            (Function::LCase, [a]) => a.map_string(str::to_lowercase),
            (Function::UCase, [a]) => a.map_string(str::to_uppercase),
            (Function::Contains, [_, _]) => test(|a, b| a.contains(b)),
            (Function::StrStarts, [_, _]) => test(|a, b| a.starts_with(b)),
            (Function::StrEnds, [_, _]) => test(|a, b| a.ends_with(b)),
            (Function::BNode, [label]) => {
                label.simple_string().map(|label| self.functions.blank(label))
            }
            _ => return None,
        })
    }
}

/// `None` unless the function gives a number, or casts a number or a duration.
fn numeric(function: &Function, argument: &Decoded) -> Outcome<Option<Option<Value>>> {
    let map =
        |change: fn(&Number) -> Number| Ok(Some(argument.number()?.map(change).map(Value::Number)));
    match function {
        Function::Abs => map(Number::abs),
        Function::Ceil => map(Number::ceil),
        Function::Floor => map(Number::floor),
        Function::Round => map(Number::round),
        Function::IsNumeric => {
            Ok(Some(Some(Value::Boolean(!matches!(argument.number(), Ok(None))))))
        }
        Function::Custom(name) => Ok(match name.as_str().trim_start_matches(XSD) {
            name if is_numeric(name) => Some(cast::to_number(name, argument)?.map(Value::Number)),
            name => match argument.number()? {
                Some(number) => Some(cast::from_number(name, number)),
                None => duration::part(name, argument).map(Some),
            },
        }),
        _ => Ok(None),
    }
}

fn typed(text: &Decoded, datatype: &Decoded) -> Option<Term> {
    let Term::NamedNode(datatype) = &datatype.term else { return None };
    let text = text.simple_string().filter(|_| *datatype != oxrdf::vocab::rdf::LANG_STRING)?;
    Some(Literal::new_typed_literal(text, datatype.clone()).into())
}
