//! Plans the top few, the least and the greatest as a walk over the value index.

use super::{Demand, Entry, Node, Planner};
use crate::algebra::{Operator, Pattern, TriplePattern};
use crate::eval::Extremes;
use crate::slots::{Place, Slot, Slots};
use pathloom_store::{Order, Result, TermId};
use std::rc::Rc;

/// The walk has to promise to be this many times shorter than the solutions are many. It takes
/// those to be spread evenly over the values, and often they are not.
const MARGIN: f64 = 4.0;

impl Planner<'_> {
    /// A walk that yields the `wanted` first solutions of `pattern` in the order of `slot`, and a
    /// few more, if that pays. `ends` are those of [`Extremes`].
    pub(super) fn extremes(
        &self,
        pattern: &Pattern,
        (slot, ends): (Slot, [bool; 2]),
        wanted: usize,
        entry: &Entry,
    ) -> Result<Option<Rc<Extremes>>> {
        let context = self.context;
        let predicate =
            source_of(pattern, slot).filter(|_| self.optimise && entry.possible.is_empty());
        let (Some(predicate), Some(index)) = (predicate, &context.terms.index) else {
            return Ok(None);
        };
        let Some(objects) = index.objects(context.snapshot, predicate)? else { return Ok(None) };
        let rows = self.estimator.rows(pattern, &Slots::default())?;
        let walked = wanted as f64 * context.snapshot.size(Order::Pso, &[predicate])? as f64 / rows;
        let pays = MARGIN * (walked + objects.added.len() as f64) < rows;
        let (wanted, found) = (wanted as u64, 0.into());
        Ok(pays.then(|| Rc::new(Extremes { slot, objects, ends, wanted, found })))
    }

    /// Plans `pattern` for each object of a walk, or as a whole if there is none.
    pub(super) fn along(
        &self,
        walk: Option<&Rc<Extremes>>,
        pattern: &Pattern,
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Node> {
        let Some(walk) = walk else { return self.plan(pattern, entry, demand) };
        let slot = Slots::from_iter([walk.slot]);
        let entry =
            Entry { certain: slot.clone(), possible: slot, repeated: true, ..entry.clone() };
        Ok(Node::sequence(vec![
            Node::Extremes(Rc::clone(walk)),
            self.plan(pattern, &entry, demand)?,
        ]))
    }
}

/// Tells the walk, if there is one, of each solution of a node.
pub(super) fn tallied(node: Node, walk: Option<Rc<Extremes>>) -> Node {
    Node::sequence([node].into_iter().chain(walk.map(Node::Tally)).collect())
}

/// A predicate of which `slot` is an object in each solution.
fn source_of(pattern: &Pattern, slot: Slot) -> Option<TermId> {
    match &pattern.operator {
        Operator::Triple(TriplePattern { places: [_, Place::Term(p), Place::Slot(o)], .. }) => {
            (*o == slot).then_some(*p)
        }
        Operator::Join { parts, .. } => parts.iter().find_map(|part| source_of(part, slot)),
        Operator::Optional { left, .. } | Operator::Minus { left, .. } => source_of(left, slot),
        Operator::Extend { inner, formula, .. } if !formula.volatile => source_of(inner, slot),
        _ => None,
    }
}
