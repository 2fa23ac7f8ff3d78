//! Expressions.
//!
//! spareval supplies most functions, one call at a time, so that the limits are checked between
//! calls. Evaluated here is what needs the row or the store, what must see a literal as it was
//! written (spareval sees only its value), what most filters spend their time on, and all
//! that concerns numbers, since spareval's have a fixed length.

mod cast;
mod compile;
mod duration;
mod evaluate;
mod exact;
mod function;
mod memo;
mod number;
mod regex;
mod sort_key;
mod sum;
mod text_test;
mod value;

pub(crate) use exact::Exact;
pub(crate) use function::Functions;
pub(crate) use number::{Number, Operation};
pub(crate) use sort_key::SortKey;
pub(crate) use sum::Sum;
pub(crate) use text_test::TextTest;
pub(crate) use value::{Decoded, Value};

use crate::algebra::{Bound, Pattern};
use crate::context::Context;
use crate::plan::Node;
use crate::slots::{Place, Slot, Slots};
use memo::Memo;
use pathloom_store::{Error, Kind, TermId};
use spargebra::algebra::Function;
use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::Arc;

/// A whole expression, and what the planner asks about it.
pub(crate) struct Formula {
    root: Expression,
    /// The slots that it reads.
    pub(crate) slots: Slots,
    pub(crate) exists: Vec<Rc<Exists>>,
    /// Whether it may give another value for the same row.
    pub(crate) volatile: bool,
    pub(crate) text: String,
    /// The one slot on which the outcome depends, if there is such.
    only: Option<Slot>,
    /// What it gave for values of that slot, as a filter and as a term.
    outcomes: Memo<bool>,
    terms: Memo<TermId>,
    text_test: OnceCell<Option<Arc<TextTest>>>,
}

pub(crate) struct Exists {
    pub(crate) pattern: Pattern,
    pub(crate) plan: OnceCell<Node>,
}

enum Expression {
    Constant(TermId),
    Variable(Slot),
    Bound(Slot),
    Exists(Rc<Exists>),
    Not(Box<Self>),
    /// `||` when `true` decides, `&&` when `false` does.
    Connective {
        decisive: bool,
        operands: Box<[Self; 2]>,
    },
    If(Box<[Self; 3]>),
    Coalesce(Vec<Self>),
    SameTerm(Box<[Self; 2]>),
    Compare(Comparison, Box<[Self; 2]>),
    In(Box<Self>, Vec<Self>),
    /// `IN` for a list of IRIs, rising.
    Among(Box<Self>, Vec<TermId>),
    Arithmetic(Operation, Box<[Self; 2]>),
    /// A sign before a number or a duration: whether it is a minus.
    Sign(bool, Box<Self>),
    /// `REGEX` or `REPLACE`, with the pattern that was last used.
    Match {
        arguments: Vec<Self>,
        replaces: bool,
        last: regex::Last,
    },
    Call {
        function: Function,
        arguments: Vec<Self>,
        delegate: Box<Delegate>,
    },
}

/// An operator of spareval, applied to the variables of [`Functions`].
type Delegate = sparopt::algebra::Expression;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Comparison {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// Why an expression has no value.
enum Fault {
    /// SPARQL's own error, which only this row notices.
    Type,
    Failed(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// What a filter demands of one variable.
pub(crate) enum Restriction {
    OneOf(Vec<TermId>),
    /// It is a literal, or with `iris` an IRI too, that begins with the text.
    Prefix {
        text: String,
        iris: bool,
    },
}

impl Formula {
    fn new(
        root: Expression,
        slots: Slots,
        exists: Vec<Rc<Exists>>,
        volatile: bool,
        text: String,
    ) -> Rc<Self> {
        let only = <[Slot; 1]>::try_from(slots.to_vec()).ok().map(|[slot]| slot);
        let only = only.filter(|_| !volatile && exists.is_empty());
        let (outcomes, terms, text_test) = Default::default();
        Rc::new(Self { root, slots, exists, volatile, text, only, outcomes, terms, text_test })
    }

    /// The filter that a slot holds none of some IRIs.
    pub(crate) fn none_of(slot: Slot, iris: &[TermId], text: String) -> Rc<Self> {
        let mut iris = iris.to_vec();
        iris.sort_unstable();
        let among = Expression::Among(Box::new(Expression::Variable(slot)), iris);
        Self::new(
            Expression::Not(Box::new(among)),
            Slots::from_iter([slot]),
            Vec::new(),
            false,
            text,
        )
    }

    /// Whether its value depends on its slots alone.
    pub(crate) fn is_plain(&self) -> bool {
        !self.volatile && self.exists.is_empty()
    }

    /// The slot, if the formula is a bare variable.
    pub(crate) fn slot(&self) -> Option<Slot> {
        if let Expression::Variable(slot) = self.root { Some(slot) } else { None }
    }

    /// What it demands of each variable that it compares with a constant or another variable.
    pub(crate) fn bounds(&self) -> Vec<(Slot, Bound)> {
        let Expression::Compare(comparison, operands) = &self.root else { return Vec::new() };
        let [Some(a), Some(b)] = operands.each_ref().map(|operand| match *operand {
            Expression::Variable(slot) => Some(Place::Slot(slot)),
            Expression::Constant(term) => Some(Place::Term(term)),
            _ => None,
        }) else {
            return Vec::new();
        };
        let [lower, higher] =
            [Ordering::Less, Ordering::Greater].map(|order| comparison.accepts(order));
        let both = [(a, b, [lower, higher]), (b, a, [higher, lower])].into_iter();
        both.filter_map(|(own, other, sides)| Some((own.slot()?, Bound { other, sides }))).collect()
    }

    pub(crate) fn restriction(&self, context: &Context<'_>) -> Option<(Slot, Restriction)> {
        self.root.restriction(context)
    }
}

impl Expression {
    fn restriction(&self, context: &Context<'_>) -> Option<(Slot, Restriction)> {
        use Restriction::{OneOf, Prefix};
        let pair = |operands: &[Self; 2]| match operands {
            [Self::Variable(slot), Self::Constant(id)]
            | [Self::Constant(id), Self::Variable(slot)] => Some((*slot, *id)),
            _ => None,
        };
        match self {
            Self::SameTerm(operands) => pair(operands).map(|(slot, id)| (slot, OneOf(vec![id]))),
            Self::Compare(Comparison::Equal, operands) => {
                let (slot, id) = pair(operands)?;
                // Only an IRI or a string equals nothing but itself.
                let alone = context.terms.kind(id).ok()? == Kind::Iri
                    || context.terms.decode(id).ok()?.string().is_some();
                alone.then(|| (slot, OneOf(vec![id])))
            }
            Self::Among(operand, iris) => match **operand {
                Self::Variable(slot) => Some((slot, OneOf(iris.clone()))),
                _ => None,
            },
            Self::Connective { decisive: true, operands } => {
                match (operands[0].restriction(context)?, operands[1].restriction(context)?) {
                    ((slot, OneOf(mut terms)), (other, OneOf(more))) if slot == other => {
                        terms.extend(more);
                        Some((slot, OneOf(terms)))
                    }
                    _ => None,
                }
            }
            Self::Call { function: Function::StrStarts, arguments, .. } => {
                let [subject, Self::Constant(prefix)] = &arguments[..] else { return None };
                let text = context.terms.decode(*prefix).ok()?.text().to_owned();
                let (subject, iris) = match subject {
                    Self::Call { function: Function::Str, arguments, .. } => {
                        (arguments.first()?, true)
                    }
                    subject => (subject, false),
                };
                let Self::Variable(slot) = subject else { return None };
                Some((*slot, Prefix { text, iris }))
            }
            _ => None,
        }
    }
}
