//! From the parser's expressions to formulas.

use super::value::XSD;
use super::{Comparison, Delegate, Exists, Expression, Formula, Functions, Operation};
use crate::algebra::Translator;
use crate::slots::{Slot, Slots};
use oxrdf::{Literal, NamedNode, Variable};
use pathloom_store::{Error, Result};
use spargebra::algebra::{Expression as Written, Function};
use std::cell::OnceCell;
use std::rc::Rc;

const CASTS: &str = "string boolean double float integer decimal date time dateTime duration \
                     yearMonthDuration dayTimeDuration gYear gYearMonth gMonth gMonthDay gDay";
/// Casts that SPARQL does not require, but that many queries use. They cast to `xsd:integer`.
const INTEGER_CASTS: [&str; 2] = ["int", "long"];

struct Compiler<'t, 'a> {
    translator: &'t mut Translator<'a>,
    slots: Slots,
    exists: Vec<Rc<Exists>>,
    volatile: bool,
}

impl Translator<'_> {
    pub(crate) fn formula(&mut self, written: &Written) -> Result<Rc<Formula>> {
        let mut compiler = Compiler {
            translator: self,
            slots: Slots::default(),
            exists: Vec::new(),
            volatile: false,
        };
        let root = compiler.compile(written)?;
        let Compiler { slots, exists, volatile, .. } = compiler;
        let text = match written {
            Written::Exists(_) => "EXISTS".into(),
            Written::Not(inner) if matches!(**inner, Written::Exists(_)) => "NOT EXISTS".into(),
            _ => written.to_string(),
        };
        Ok(Formula::new(root, slots, exists, volatile, text))
    }
}

impl Compiler<'_, '_> {
    fn slot(&mut self, variable: &Variable) -> Slot {
        let slot = self.translator.slot(variable);
        self.slots.insert(slot);
        slot
    }

    fn pair(&mut self, a: &Written, b: &Written) -> Result<Box<[Expression; 2]>> {
        Ok(Box::new([self.compile(a)?, self.compile(b)?]))
    }

    fn list(&mut self, list: &[Written]) -> Result<Vec<Expression>> {
        list.iter().map(|each| self.compile(each)).collect()
    }

    fn compile(&mut self, written: &Written) -> Result<Expression> {
        use Expression::{Arithmetic, Compare, Connective, Constant};
        let terms = &self.translator.context.terms;
        Ok(match written {
            Written::NamedNode(iri) => Constant(terms.intern(iri)?),
            Written::Literal(literal) => Constant(terms.intern(literal)?),
            Written::Variable(variable) => Expression::Variable(self.slot(variable)),
            Written::Bound(variable) => Expression::Bound(self.slot(variable)),
            Written::Or(a, b) => Connective { decisive: true, operands: self.pair(a, b)? },
            Written::And(a, b) => Connective { decisive: false, operands: self.pair(a, b)? },
            Written::Not(a) => Expression::Not(Box::new(self.compile(a)?)),
            Written::SameTerm(a, b) => Expression::SameTerm(self.pair(a, b)?),
            Written::Equal(a, b) => Compare(Comparison::Equal, self.pair(a, b)?),
            Written::Less(a, b) => Compare(Comparison::Less, self.pair(a, b)?),
            Written::LessOrEqual(a, b) => Compare(Comparison::LessOrEqual, self.pair(a, b)?),
            Written::Greater(a, b) => Compare(Comparison::Greater, self.pair(a, b)?),
            Written::GreaterOrEqual(a, b) => Compare(Comparison::GreaterOrEqual, self.pair(a, b)?),
            Written::Add(a, b) => Arithmetic(Operation::Add, self.pair(a, b)?),
            Written::Subtract(a, b) => Arithmetic(Operation::Subtract, self.pair(a, b)?),
            Written::Multiply(a, b) => Arithmetic(Operation::Multiply, self.pair(a, b)?),
            Written::Divide(a, b) => Arithmetic(Operation::Divide, self.pair(a, b)?),
            Written::UnaryPlus(a) => Expression::Sign(false, Box::new(self.compile(a)?)),
            Written::UnaryMinus(a) => match &**a {
                // The parser takes the sign of `-1.50` for an operator, which would drop the zero.
                Written::Literal(it) if is_unsigned_numeral(it) => Constant(terms.intern(
                    &Literal::new_typed_literal(format!("-{}", it.value()), it.datatype()),
                )?),
                _ => Expression::Sign(true, Box::new(self.compile(a)?)),
            },
            Written::In(a, list) => self.among(a, list)?,
            Written::If(a, b, c) => {
                Expression::If(Box::new([self.compile(a)?, self.compile(b)?, self.compile(c)?]))
            }
            Written::Coalesce(list) => Expression::Coalesce(self.list(list)?),
            Written::FunctionCall(function, arguments) => self.call(function, arguments)?,
            Written::Exists(pattern) => {
                let pattern = self.translator.pattern(pattern)?;
                self.slots = &self.slots | &pattern.mentioned;
                let exists = Rc::new(Exists { pattern, plan: OnceCell::new() });
                self.exists.push(Rc::clone(&exists));
                Expression::Exists(exists)
            }
        })
    }

    fn among(&mut self, operand: &Written, list: &[Written]) -> Result<Expression> {
        let (operand, terms) = (Box::new(self.compile(operand)?), &self.translator.context.terms);
        let iris = list.iter().map(|each| match each {
            Written::NamedNode(iri) => Some(terms.intern(iri)),
            _ => None,
        });
        Ok(match iris.collect::<Option<Result<Vec<_>>>>().transpose()? {
            Some(mut iris) if !iris.is_empty() => {
                iris.sort_unstable();
                Expression::Among(operand, iris)
            }
            _ => Expression::In(operand, self.list(list)?),
        })
    }

    fn call(&mut self, function: &Function, written: &[Written]) -> Result<Expression> {
        let arguments = self.list(written)?;
        let function = match function {
            Function::Regex | Function::Replace => {
                let replaces = *function == Function::Replace;
                return Ok(Expression::Match { arguments, replaces, last: Default::default() });
            }
            Function::Custom(name) => Function::Custom(cast(name, arguments.len())?),
            function => function.clone(),
        };
        self.volatile |= matches!(
            function,
            Function::Rand | Function::Uuid | Function::StrUuid | Function::BNode
        );
        let parameters = (0..arguments.len()).map(Functions::parameter).collect();
        let delegate = Box::new(Delegate::FunctionCall(function.clone(), parameters));
        Ok(Expression::Call { function, arguments, delegate })
    }
}

/// The cast that a function's IRI names. There are no other functions with an IRI.
fn cast(name: &NamedNode, arguments: usize) -> Result<NamedNode> {
    let cast = match name.as_str().strip_prefix(XSD) {
        Some(local) if INTEGER_CASTS.contains(&local) => oxrdf::vocab::xsd::INTEGER.into(),
        Some(local) if CASTS.split(' ').any(|cast| cast == local) => name.clone(),
        _ => return Err(Error::invalid(format!("the function {name} is not known"))),
    };
    if arguments != 1 {
        return Err(Error::invalid(format!("the function {name} takes one argument")));
    }
    Ok(cast)
}

fn is_unsigned_numeral(literal: &Literal) -> bool {
    matches!(literal.datatype().as_str().strip_prefix(XSD), Some("integer" | "decimal" | "double"))
        && literal.value().starts_with(|c: char| c.is_ascii_digit())
}
