//! Choosing how to evaluate a pattern.
//!
//! A node runs on a row in which earlier nodes have bound some slots, and yields its solutions
//! that agree with that row. Where seeing those slots would change a pattern's meaning, the
//! planner hides them or has the pattern evaluated apart.

mod estimate;
mod explain;
mod extremes;
mod join;
mod node;

pub(crate) use explain::explain;
pub(crate) use node::{Node, Stored};

use crate::algebra::{Aggregate, GraphScope, Operator, OrderKey, Pattern, union_of};
use crate::context::Context;
use crate::eval::Extremes;
use crate::expression::Formula;
use crate::slots::{Slot, Slots};
use estimate::Estimator;
use extremes::tallied;
use pathloom_store::Result;
use spargebra::algebra::AggregateFunction;
use std::rc::Rc;

/// What is known of the rows that a node runs on.
#[derive(Clone, Default)]
struct Entry {
    certain: Slots,
    possible: Slots,
    /// Slots whose values stand for their variables throughout, as inside `EXISTS`.
    substituted: Slots,
    /// Whether there may be many such rows.
    repeated: bool,
    /// The slot of the active graph.
    graph: Option<Slot>,
}

/// What the consumer of a node's solutions looks at.
#[derive(Clone)]
pub(crate) struct Demand {
    slots: Slots,
    repeats: Repeats,
    /// It stops after so many.
    limit: Option<usize>,
    /// It only writes the terms out, and never compares their ids.
    prints: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// It makes no difference how often a solution comes.
    Ignored,
    /// They matter, and the consumer waits for the last.
    Counted,
    /// They matter, and the first solutions are wanted early.
    Streamed,
}

impl Demand {
    pub(crate) fn new(slots: Slots, repeats: Repeats) -> Self {
        Self { slots, repeats, limit: None, prints: false }
    }

    pub(crate) fn printed(slots: Slots) -> Self {
        Self { prints: true, ..Self::new(slots, Repeats::Streamed) }
    }

    fn and(&self, slots: &Slots) -> Self {
        Self::new(&self.slots | slots, self.repeats)
    }

    fn and_formula(&self, formula: &Formula) -> Self {
        let repeats = if formula.volatile { Repeats::Streamed } else { self.repeats };
        Self::new(&self.slots | &formula.slots, repeats)
    }
}

impl Entry {
    fn after(&self, pattern: &Pattern) -> Self {
        Self {
            certain: &self.certain | &pattern.certain,
            possible: &self.possible | &pattern.possible,
            repeated: true,
            ..self.clone()
        }
    }

    fn without(&self, slots: &Slots) -> Self {
        Self { certain: &self.certain - slots, possible: &self.possible - slots, ..self.clone() }
    }

    /// The entry of a pattern that is evaluated apart, and sees only the active graph.
    fn apart(&self) -> Self {
        let graph: Slots = self.graph.into_iter().collect();
        let (certain, possible) = (&self.certain & &graph, &self.possible & &graph);
        Self { substituted: certain.clone(), certain, possible, repeated: false, graph: self.graph }
    }
}

pub(crate) fn plan<'a>(
    context: &'a Context<'a>,
    pattern: &Pattern,
    demand: &Demand,
) -> Result<Node> {
    let (estimator, optimise) = (Estimator::new(context), context.options.planner);
    Planner { context, estimator, optimise }.plan(pattern, &Entry::default(), demand)
}

struct Planner<'a> {
    context: &'a Context<'a>,
    estimator: Estimator<'a>,
    optimise: bool,
}

impl Planner<'_> {
    fn plan(&self, pattern: &Pattern, entry: &Entry, demand: &Demand) -> Result<Node> {
        self.context.budget.spend(64)?;
        let given = &entry.substituted - &entry.graph.into_iter().collect();
        if entry.repeated && !given.meets(&pattern.mentioned) && self.stands_apart(pattern) {
            let demand = Demand::new(&demand.slots | &entry.possible, demand.repeats);
            return Ok(Node::Stored(self.stored(pattern, entry, &demand)?));
        }
        let hidden = &(&shielded(pattern) & &entry.possible) - &entry.substituted;
        if hidden.is_empty() {
            return self.operator(pattern, entry, demand);
        }
        let inner = self.operator(pattern, &entry.without(&hidden), &demand.and(&hidden))?;
        Ok(Node::Hide { inner: Box::new(inner), slots: hidden.to_vec() })
    }

    fn boxed(&self, pattern: &Pattern, entry: &Entry, demand: &Demand) -> Result<Box<Node>> {
        self.plan(pattern, entry, demand).map(Box::new)
    }

    /// Whether to evaluate the pattern once, rather than again for each row.
    fn stands_apart(&self, pattern: &Pattern) -> bool {
        match &pattern.operator {
            Operator::Extend { formula, .. } if formula.volatile => true,
            Operator::Triple(_) => false,
            operator => is_whole(operator) || !self.optimise,
        }
    }

    fn stored(&self, pattern: &Pattern, entry: &Entry, demand: &Demand) -> Result<Stored> {
        let slots = &pattern.possible & &demand.slots;
        let inner =
            self.boxed(pattern, &entry.apart(), &Demand::new(slots.clone(), demand.repeats))?;
        let keys = self.keys(&(&slots & &pattern.certain), &slots, entry);
        Ok(Stored::new(inner, slots.to_vec(), keys, entry.graph))
    }

    /// The slots by which to look up a table's rows.
    fn keys(&self, full: &Slots, all: &Slots, entry: &Entry) -> Vec<Slot> {
        let choices = [full & &entry.certain, full & &entry.possible, all & &entry.possible];
        let best = choices.into_iter().find(|keys| self.optimise && !keys.is_empty());
        best.unwrap_or_default().to_vec()
    }

    fn operator(&self, pattern: &Pattern, entry: &Entry, demand: &Demand) -> Result<Node> {
        Ok(match &pattern.operator {
            Operator::Triple(triple) => {
                let wanted = |slot| !self.optimise || demand.slots.contains(slot);
                let rows = self.estimator.rows(pattern, &entry.possible)?;
                Node::scan(*triple, wanted, rows)
            }
            Operator::Closure(closure) => Node::Closure(Rc::clone(closure)),
            Operator::Values { table, origin } => {
                let keys = self.keys(&pattern.certain, &pattern.possible, entry);
                Node::Values { table: Rc::clone(table), keys, origin }
            }
            Operator::Candidates(candidates) => Node::Candidates(candidates.clone()),
            Operator::ValueRange(range) => Node::ValueRange(range.clone()),
            Operator::Service(service) => Node::Service(Rc::clone(service)),
            Operator::Join { parts, filters } => self.join(parts, filters, entry, demand)?,
            Operator::Union(branches) => {
                let branches = branches.iter().map(|branch| self.plan(branch, entry, demand));
                Node::Union(branches.collect::<Result<_>>()?)
            }
            Operator::Optional { left, right, condition } => {
                self.optional(left, right, condition.as_ref(), entry, demand)?
            }
            Operator::Minus { left, right } => self.minus(left, right, entry, demand)?,
            Operator::Lateral { left, right } => {
                let substituted = &entry.substituted | &left.possible;
                Node::Join(vec![
                    self.plan(left, entry, &demand.and(&right.mentioned))?,
                    self.plan(right, &Entry { substituted, ..entry.after(left) }, demand)?,
                ])
            }
            Operator::Extend { inner, slot, formula } => {
                self.extend(inner, *slot, formula, entry, demand)?
            }
            Operator::Graph { inner, scope } => self.graph(inner, *scope, entry, demand)?,
            Operator::Project { inner, .. } => self.plan(inner, entry, demand)?,
            whole => self.modifier(whole, &Entry { repeated: false, ..entry.clone() }, demand)?,
        })
    }

    /// Plans the patterns of a formula's `EXISTS` for the rows that it will see.
    fn prepare(&self, formula: &Rc<Formula>, entry: &Entry) -> Result<Rc<Formula>> {
        let entry = Entry { substituted: entry.possible.clone(), repeated: true, ..entry.clone() };
        for exists in &formula.exists {
            let demand = Demand::new(Slots::default(), Repeats::Ignored);
            let node = self.plan(&exists.pattern, &entry, &demand)?;
            exists.plan.get_or_init(|| node);
        }
        Ok(Rc::clone(formula))
    }

    fn optional(
        &self,
        left: &Pattern,
        right: &Pattern,
        condition: Option<&Rc<Formula>>,
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Node> {
        let demand = condition.map_or(demand.and(&Slots::default()), |c| demand.and_formula(c));
        let between = entry.after(left);
        let mut steps = vec![self.plan(right, &between, &demand)?];
        if let Some(condition) = condition {
            steps.push(Node::Filter(self.prepare(condition, &between.after(right))?));
        }
        let left = self.plan(left, entry, &demand.and(&right.mentioned))?;
        Ok(Node::sequence(vec![left, Node::Optional(Box::new(Node::sequence(steps)))]))
    }

    fn minus(
        &self,
        left: &Pattern,
        right: &Pattern,
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Node> {
        let shared = &(&left.possible & &right.possible) - &entry.graph.into_iter().collect();
        let first = self.plan(left, entry, &demand.and(&right.mentioned))?;
        let between = entry.after(left);
        let second = if self.optimise && shared.meets(&(&left.certain & &right.certain)) {
            let demand = Demand::new(Slots::default(), Repeats::Ignored);
            Node::Unless(self.boxed(right, &between, &demand)?)
        } else {
            Node::Minus(self.stored(right, &between, &Demand::new(shared, Repeats::Ignored))?)
        };
        Ok(Node::sequence(vec![first, second]))
    }

    fn extend(
        &self,
        inner: &Pattern,
        slot: Slot,
        formula: &Rc<Formula>,
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Node> {
        let lent = self.optimise && demand.prints && !entry.possible.contains(slot);
        let mut below = Demand { limit: demand.limit, ..demand.and_formula(formula) };
        // An earlier BIND may still lend its value, unless this one reads it.
        below.prints = lent && !formula.slots.meets(&(&inner.possible - &inner.certain));
        let formula = self.prepare(formula, &entry.after(inner))?;
        Ok(Node::sequence(vec![
            self.plan(inner, entry, &below)?,
            Node::Bind { slot, formula, lent },
        ]))
    }

    fn graph(
        &self,
        inner: &Pattern,
        scope: GraphScope,
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Node> {
        let mut entry = Entry { graph: Some(scope.active), ..entry.clone() };
        if !scope.anchored {
            entry.certain.insert(scope.active);
            entry.substituted.insert(scope.active);
        }
        if !scope.anchored || scope.name.slot().is_some_and(|slot| entry.possible.contains(slot)) {
            entry.possible.insert(scope.active);
        }
        let demand = demand.and(&scope.name.slot().into_iter().chain([scope.active]).collect());
        Ok(Node::Graph { inner: self.boxed(inner, &entry, &demand)?, scope })
    }

    /// Plans an operator that looks at all solutions of its operand together.
    fn modifier(&self, operator: &Operator, entry: &Entry, demand: &Demand) -> Result<Node> {
        Ok(match operator {
            Operator::Group { inner, keys, aggregates } => {
                self.group(inner, keys, aggregates, entry)?
            }
            Operator::Order { inner, keys } => {
                let below = demand.and(&keys.iter().map(|key| key.slot).collect());
                let below = Demand { repeats: waiting(below.repeats), ..below };
                let walk = self.top(inner, keys, entry, demand)?;
                let node = self.along(walk.as_ref(), inner, entry, &below)?;
                self.order(tallied(node, walk), inner, keys, demand)
            }
            Operator::Distinct(inner) => self.distinct(inner, entry, demand)?,
            Operator::Slice { inner, offset, limit } => {
                let last = limit.map(|limit| limit.saturating_add(*offset));
                let below = Demand { repeats: Repeats::Streamed, limit: last, ..demand.clone() };
                Node::Slice {
                    inner: self.boxed(inner, entry, &below)?,
                    offset: *offset,
                    limit: *limit,
                }
            }
            _ => unreachable!("`operator` plans all others"),
        })
    }

    /// The walk that finds the first rows of a sort, if one pays.
    fn top(
        &self,
        inner: &Pattern,
        keys: &[OrderKey],
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Option<Rc<Extremes>>> {
        let (Some(key), Some(limit)) = (keys.first(), demand.limit) else { return Ok(None) };
        self.extremes(inner, (key.slot, [!key.descending, key.descending]), limit, entry)
    }

    fn order(&self, node: Node, inner: &Pattern, keys: &[OrderKey], demand: &Demand) -> Node {
        let slots = &(&demand.slots & &inner.possible) | &keys.iter().map(|key| key.slot).collect();
        let limit = demand.limit.filter(|_| self.optimise);
        Node::Order { inner: Box::new(node), slots: slots.to_vec(), keys: keys.to_vec(), limit }
    }

    fn distinct(&self, inner: &Pattern, entry: &Entry, demand: &Demand) -> Result<Node> {
        let below = Demand::new(inner.possible.clone(), Repeats::Ignored);
        let distinct =
            |node| Node::Distinct { inner: Box::new(node), slots: inner.possible.to_vec() };
        // Sorting after DISTINCT sorts fewer rows, and lets a LIMIT bound the sort.
        if let Operator::Project { inner: sorted, .. } = &inner.operator
            && let Operator::Order { inner: unsorted, keys } = &sorted.operator
            && self.optimise
            && keys.iter().all(|key| inner.possible.contains(key.slot))
        {
            let walk = self.top(unsorted, keys, entry, demand)?;
            let node = distinct(self.along(walk.as_ref(), unsorted, entry, &below)?);
            return Ok(self.order(tallied(node, walk), inner, keys, demand));
        }
        self.plan(inner, entry, &below).map(distinct)
    }

    fn group(
        &self,
        inner: &Pattern,
        keys: &[Slot],
        written: &[Aggregate],
        entry: &Entry,
    ) -> Result<Node> {
        let mut demand = Demand::new(keys.iter().copied().collect(), Repeats::Ignored);
        let mut aggregates = written.to_vec();
        for aggregate in &mut aggregates {
            use AggregateFunction::{Count, Max, Min, Sample};
            // Counting a variable that is always bound counts the rows.
            if self.optimise && aggregate.function == Count && !aggregate.distinct {
                let slot = |formula: &mut Rc<Formula>| formula.slot();
                aggregate.argument.take_if(|f| slot(f).is_some_and(|s| inner.certain.contains(s)));
            }
            let ignores = aggregate.distinct || matches!(aggregate.function, Min | Max | Sample);
            if !ignores && demand.repeats == Repeats::Ignored {
                demand.repeats = Repeats::Counted;
            }
            demand = demand.and(&aggregate.star.iter().copied().collect());
            if let Some(argument) = &aggregate.argument {
                self.prepare(argument, &entry.after(inner))?;
                demand = demand.and_formula(argument);
            }
        }
        let walk = match extreme_slot(&aggregates).filter(|_| keys.is_empty()) {
            Some(order) => self.extremes(inner, order, 1, entry)?,
            None => None,
        };
        Ok(Node::Group {
            inner: Box::new(tallied(self.along(walk.as_ref(), inner, entry, &demand)?, walk)),
            keys: keys.to_vec(),
            aggregates,
        })
    }
}

/// If all aggregates are the least or the greatest of one slot: that, and which are asked for.
fn extreme_slot(aggregates: &[Aggregate]) -> Option<(Slot, [bool; 2])> {
    let (slot, ends) = (
        aggregates.first()?.argument.as_ref()?.slot()?,
        [AggregateFunction::Min, AggregateFunction::Max],
    );
    let is_extreme = |own: &Aggregate| {
        ends.contains(&own.function)
            && own.argument.as_ref().and_then(|own| own.slot()) == Some(slot)
    };
    aggregates
        .iter()
        .all(is_extreme)
        .then(|| (slot, ends.clone().map(|end| aggregates.iter().any(|own| own.function == end))))
}

fn waiting(repeats: Repeats) -> Repeats {
    if repeats == Repeats::Ignored { repeats } else { Repeats::Counted }
}

/// Whether the operator's solutions can only be had all together.
fn is_whole(operator: &Operator) -> bool {
    use Operator::{Distinct, Group, Order, Service, Slice};
    matches!(operator, Group { .. } | Order { .. } | Distinct(_) | Slice { .. } | Service(_))
}

/// The slots that the operator itself reads while its operand may have left them unbound.
fn shielded(pattern: &Pattern) -> Slots {
    match &pattern.operator {
        Operator::Join { filters, .. } => {
            &union_of(filters.iter().map(|filter| &filter.slots)) - &pattern.certain
        }
        Operator::Optional { left, right, condition } => {
            &(&right.mentioned | &union_of(condition.iter().map(|c| &c.slots))) - &left.certain
        }
        Operator::Minus { left, right } | Operator::Lateral { left, right } => {
            &right.mentioned - &left.certain
        }
        Operator::Extend { inner, formula, .. } => &formula.slots - &inner.certain,
        operator if is_whole(operator) => pattern.mentioned.clone(),
        _ => Slots::default(),
    }
}
