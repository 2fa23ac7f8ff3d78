//! Readings that no words lead to: all things of one of the outline's kinds, or one of its relations.
//!
//! The id of such a reading spells it out, as `kind`, `kind.steps` or `kind.steps.kind`.

use super::{Measure, Reader, Reading};
use crate::mention::Group;
use crate::{Context, relation};
use pathloom_outline::{Range, Relation, ShapeId, Step};
use pathloom_store::Result;
use std::rc::Rc;

/// The kind, the steps and the kind at their end that an id stands for.
type Parts = (usize, Vec<Step>, Option<usize>);

/// Names the readings of an outline's kinds and relations.
pub struct OutlineReadings<'a, 'b> {
    context: &'a Context<'b>,
    kinds: Vec<String>,
}

impl<'a, 'b> OutlineReadings<'a, 'b> {
    /// Those of the context's outline.
    pub fn new(context: &'a Context<'b>) -> Result<Self> {
        let ids = context.outline.kind_ids(context.graph)?;
        let kinds = ids.iter().map(|id| format!("k{:08x}", crc32fast::hash(id.as_bytes())));
        Ok(Self { context, kinds: kinds.collect() })
    }

    /// Whether an id has the form of these, which that of a reading of words never has.
    pub(crate) fn is_id(id: &str) -> bool {
        id.starts_with('k')
    }

    /// The id of the reading that lists the kind at a place among the outline's.
    pub fn of_kind(&self, kind: usize) -> &str {
        &self.kinds[kind]
    }

    /// The id of the reading that lists a relation. `is_shared` tells whether its steps lead to
    /// other kinds too, which then have to be kept out.
    pub fn of_relation(&self, own: &Relation, is_shared: bool) -> Result<String> {
        let id = format!("{}.{}", self.kinds[own.from], relation::id(self.context, &own.steps)?);
        Ok(match own.to {
            Range::Kind(to) if is_shared => format!("{id}.{}", self.kinds[to]),
            _ => id,
        })
    }

    fn parse(&self, id: &str) -> Result<Option<Parts>> {
        let kind = |id: &str| self.kinds.iter().position(|own| own == id);
        let parts = Vec::from_iter(id.splitn(3, '.'));
        let steps =
            parts.get(1).map_or(Ok(Some(Vec::new())), |id| relation::find(self.context, id))?;
        let end = parts.get(2).map_or(Some(None), |id| kind(id).map(Some));
        Ok(kind(parts[0]).zip(steps).zip(end).map(|((from, steps), to)| (from, steps, to)))
    }
}

impl Reader<'_, '_> {
    /// The reading with an id from [`OutlineReadings`], if the outline has it.
    pub(crate) fn outlined(&self, id: &str) -> Result<Option<Reading>> {
        let Some((from, steps, to)) = OutlineReadings::new(self.context)?.parse(id)? else {
            return Ok(None);
        };
        let mut reading = Reading { asked: 1, ..Reading::default() };
        let first =
            reading.push(self.ways.set(&self.context.outline.kinds[from].shapes), None, false);
        let Some(last) =
            steps.iter().try_fold(first, |at, &step| self.extend(&mut reading, at, step))
        else {
            return Ok(None);
        };
        self.restrict(&mut reading, first, from);
        to.into_iter().for_each(|to| self.restrict(&mut reading, last, to));
        reading.focus = first;
        reading.columns = vec![Measure::of(last), Measure::of(first)];
        reading.columns.dedup();
        Ok(Some(reading))
    }

    /// Adds the node that a step leads to, unless the node `from` has no such step.
    fn extend(&self, reading: &mut Reading, from: usize, step: Step) -> Option<usize> {
        let starts = self.ways.shapes(reading.nodes[from].shapes);
        let transitions =
            starts.iter().flat_map(|&own| self.context.outline.transitions(own, step));
        let mut ends: Vec<ShapeId> = transitions.map(|each| each.to).collect();
        ends.sort_unstable();
        ends.dedup();
        (!ends.is_empty()).then(|| reading.push(self.ways.set(&ends), Some((from, step)), true))
    }

    /// Makes a node one of a kind: by its class, or else by the edge that tells such things.
    fn restrict(&self, reading: &mut Reading, node: usize, kind: usize) {
        let outline = self.context.outline;
        match outline.defining_step(&outline.kinds[kind]) {
            None => reading.nodes[node].groups.push(Rc::new(Group::of(outline, kind))),
            Some(step) if reading.neighbours(node).any(|own| own.1 == step) => {}
            Some(step) => drop(self.extend(reading, node, step)),
        }
    }
}
