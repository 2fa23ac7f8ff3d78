//! Flattening joins, and moving each filter down to where its variables are bound.

use super::{Bound, Candidates, Operator, Pattern, Translator, ValueRange};
use crate::eval::Table;
use crate::expression::{Formula, Restriction};
use crate::slots::{Place, Slot};
use pathloom_store::{Result, quote};
use spargebra::algebra::{Expression, GraphPattern};
use std::mem::replace;
use std::rc::Rc;

impl Translator<'_> {
    pub(super) fn joined(&self, written: Vec<Pattern>) -> Pattern {
        let (mut parts, mut filters) = (Vec::new(), Vec::new());
        for part in written {
            let certain = &part.certain;
            match part.operator {
                // A filter that may see an unbound variable must not see a neighbour's value.
                Operator::Join { parts: inner, filters: own }
                    if self.context.options.planner
                        && own.iter().all(|own| !own.volatile && own.slots.is_subset(certain)) =>
                {
                    parts.extend(inner);
                    filters.extend(own);
                }
                _ => parts.push(part),
            }
        }
        Operator::Join { parts, filters }.into()
    }

    pub(super) fn filtered(&mut self, inner: &GraphPattern, test: &Expression) -> Result<Pattern> {
        let (mut pattern, mut pending) = (self.pattern(inner)?, vec![test]);
        while let Some(test) = pending.pop() {
            match test {
                Expression::And(left, right) => pending.extend([&**right, &**left]),
                test => {
                    let filter = self.after(&pattern.possible, |own| own.formula(test))?;
                    self.push(&mut pattern, &filter)?;
                }
            }
        }
        Ok(pattern)
    }

    fn push(&self, pattern: &mut Pattern, filter: &Rc<Formula>) -> Result<()> {
        self.context.budget.spend(16)?;
        let movable = self.context.options.planner && filter.is_plain();
        let covers = |pattern: &Pattern| movable && filter.slots.is_subset(&pattern.certain);
        let covered = covers(pattern);
        pattern.mentioned = &pattern.mentioned | &filter.slots;
        match &mut pattern.operator {
            Operator::Optional { left: inner, .. }
            | Operator::Minus { left: inner, .. }
            | Operator::Extend { inner, .. }
            | Operator::Graph { inner, .. }
                if covers(inner) =>
            {
                self.push(inner, filter)
            }
            Operator::Union(branches) if covered => {
                branches.iter_mut().try_for_each(|branch| self.push(branch, filter))
            }
            Operator::Join { parts, filters } => {
                if let [only] = &mut parts[..]
                    && matches!(only.operator, Operator::Optional { .. } | Operator::Union(_))
                    && covers(only)
                {
                    return self.push(only, filter);
                }
                if covered && let Some((slot, restriction)) = filter.restriction(self.context) {
                    let is_stored = |part: &Pattern| {
                        matches!(part.operator, Operator::Triple(_)) && part.certain.contains(slot)
                    };
                    // Ranges of ids cover only the store's terms.
                    if matches!(restriction, Restriction::OneOf(_)) || parts.iter().any(is_stored) {
                        parts.push(self.candidates(slot, restriction)?.into());
                    }
                }
                for (slot, bound) in filter.bounds().into_iter().filter(|_| movable) {
                    self.narrow(parts, slot, bound)?;
                }
                filters.push(Rc::clone(filter));
                Ok(())
            }
            _ => {
                let inner = replace(pattern, Operator::Union(Vec::new()).into());
                *pattern = Operator::Join { parts: vec![inner], filters: Vec::new() }.into();
                self.push(pattern, filter)
            }
        }
    }

    /// Adds to a join the values that a comparison leaves for the object of one of its patterns.
    fn narrow(&self, parts: &mut Vec<Pattern>, slot: Slot, bound: Bound) -> Result<()> {
        let is_known = match bound.other {
            Place::Term(term) => self.context.terms.code(term)?.reach(bound.sides).is_some(),
            Place::Slot(other) => {
                parts.iter().any(|part| part.possible.contains(other) && is_one_row(part))
            }
        };
        let Some(index) = self.context.terms.index.as_ref().filter(|_| is_known) else {
            return Ok(());
        };
        for part in parts.iter_mut() {
            if let Operator::ValueRange(range) = &mut part.operator
                && range.slot == slot
            {
                range.bounds.push(bound);
                part.mentioned = &part.mentioned | &range.read().collect();
                return Ok(());
            }
        }
        let predicate = parts.iter().find_map(|part| match part.operator {
            Operator::Triple(triple) if triple.places[2] == Place::Slot(slot) => {
                triple.places[1].term()
            }
            _ => None,
        });
        let objects =
            predicate.map_or(Ok(None), |own| index.objects(self.context.snapshot, own))?;
        parts.extend(objects.map(|objects| {
            Operator::ValueRange(ValueRange { slot, objects, bounds: vec![bound] }).into()
        }));
        Ok(())
    }

    /// A pattern whose solutions include every value that passes. The filter itself stays.
    fn candidates(&self, slot: Slot, restriction: Restriction) -> Result<Operator> {
        let snapshot = self.context.snapshot;
        match restriction {
            Restriction::OneOf(mut terms) => {
                terms.sort_unstable();
                terms.dedup();
                let mut table = Table::new(vec![slot], self.context.budget.lease());
                terms.iter().try_for_each(|&term| table.push(&[term], 1))?;
                Ok(Operator::Values { table: Rc::new(table), origin: "filter values" })
            }
            Restriction::Prefix { text, iris } => {
                let mut literal = quote(&text);
                literal.pop();
                let mut ranges = Vec::new();
                for prefix in [Some(literal), iris.then(|| format!("<{text}"))].iter().flatten() {
                    let ids = snapshot.base_ids_with_prefix(prefix)?;
                    ranges.push(ids.start.0..ids.end.0);
                }
                // Terms outside the base are in no order, so all of them are candidates.
                ranges.push(snapshot.base.info().terms.all..snapshot.term_count());
                Ok(Operator::Candidates(Candidates { slot, ranges }))
            }
        }
    }
}

/// Whether a pattern is a subquery that aggregates all of its rows into one.
fn is_one_row(pattern: &Pattern) -> bool {
    match &pattern.operator {
        Operator::Project { inner, .. } | Operator::Extend { inner, .. } => is_one_row(inner),
        Operator::Group { keys, .. } => keys.is_empty(),
        _ => false,
    }
}
