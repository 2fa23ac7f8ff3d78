//! Flattening joins, and moving each filter down to where its variables are bound.

use super::{Candidates, Operator, Pattern, Translator};
use crate::eval::Table;
use crate::expression::{Formula, Restriction};
use crate::slots::Slot;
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
