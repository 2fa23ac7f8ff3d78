//! The facets of a list: the relations that best tell its things apart.
//!
//! A sample of the things chooses the relations. The counts are then taken over all of the things.

use super::quantity::quantity;
use crate::Context;
use crate::relation::{self, Offer};
use foldhash::{HashMap, HashSet};
use pathloom_outline::{Form, Purpose, Step, ValueType};
use pathloom_store::{Kind, Order, Result, TermId};
use std::cmp::Reverse;

const SAMPLE: usize = 100;
/// The most relations that are tried on the sample, the most facets, and the most values of one.
const RELATIONS: usize = 60;
const FACETS: usize = 6;
const VALUES: usize = 30;
/// The most ranges among the facets, so that a table of figures still offers its categories.
const RANGES: usize = 3;
/// The most edges that are read for one facet, and for one relation on the sample.
const EDGES: usize = 3_000_000;
const SAMPLE_EDGES: usize = 20_000;
/// A value of more characters is prose.
const PROSE: usize = 60;
/// To look up the edges of one node costs as much as to scan so many.
const LOOKUP: usize = 16;

/// The ways to narrow and to widen a list.
#[derive(Debug, Default)]
pub struct Facets {
    /// The number of distinct things in the list.
    pub things: usize,
    /// The most telling first.
    pub facets: Vec<Facet>,
    /// The commonest first.
    pub columns: Vec<Offer>,
}

/// A relation, with what it leads to from all things of a list.
#[derive(Debug)]
pub struct Facet {
    /// Its id and name.
    pub relation: Offer,
    /// How many of the things have a value that is counted or within the range.
    pub things: usize,
    /// What the values are.
    pub tally: Tally,
}

/// The values of a facet.
#[derive(Debug)]
pub enum Tally {
    /// The commonest, each with its number of things, and the number of distinct values.
    Values(Vec<(TermId, usize)>, usize),
    /// The least and the greatest, and their type.
    Range(f64, f64, ValueType),
}

/// Each end of some steps with the place of a thing that leads to it, in order and without
/// repeats. There is none if more than `most` edges would be read.
fn reach(
    context: &Context<'_>,
    things: &[TermId],
    steps: &[Step],
    most: usize,
) -> Result<Option<Vec<(TermId, u32)>>> {
    let (graph, outline) = (context.graph, context.outline);
    let mut reached: Vec<_> = things.iter().copied().zip(0..).collect();
    for &step in steps {
        context.check()?;
        let (info, mut next) = (&outline[step.link], Vec::new());
        let runs = reached.chunk_by(|a, b| a.0 == b.0);
        let mut add = |run: &[(TermId, u32)], end| {
            next.extend(run.iter().map(|own| (end, own.1)));
            next.len() <= most
        };
        if info.link.form == Form::Direct
            && (info.edges as usize) < most.min(LOOKUP * reached.len())
        {
            let runs: HashMap<_, _> = runs.map(|run| (run[0].0, run)).collect();
            for edge in graph.scan(Order::Pso, &[info.link.predicate])? {
                let edge = edge?;
                let [from, to] = if step.forward { [edge.s, edge.o] } else { [edge.o, edge.s] };
                if runs.get(&from).is_some_and(|run| !add(run, to)) {
                    return Ok(None);
                }
            }
        } else {
            for run in runs {
                if !outline.follow(graph, run[0].0, step, most + 1)?.iter().all(|&to| add(run, to))
                {
                    return Ok(None);
                }
            }
        }
        next.sort_unstable();
        next.dedup();
        reached = next;
    }
    Ok(Some(reached))
}

fn holders<'a>(reached: impl IntoIterator<Item = &'a (TermId, u32)>) -> usize {
    reached.into_iter().map(|own| own.1).collect::<HashSet<_>>().len()
}

/// A relation as the sample has it.
struct Tried {
    steps: Vec<Step>,
    name: String,
    /// The type of its values, if they make a range.
    range: Option<ValueType>,
    /// The share of the things that have it.
    share: f32,
    /// How well it tells them apart, or 0 if it makes no facet.
    merit: f32,
    reached: Vec<(TermId, u32)>,
}

impl Tried {
    fn on(context: &Context<'_>, sample: &[TermId], steps: Vec<Step>) -> Result<Option<Self>> {
        let reached = reach(context, sample, &steps, SAMPLE_EDGES)?.unwrap_or_default();
        let (Some(last), false) = (steps.last(), reached.is_empty()) else { return Ok(None) };
        let (info, held) = (&context.outline[last.link], holders(&reached) as f32);
        let is_key = context.glossary.is_identifier(last.link) && info.value_type.is_some();
        let range = info.value_type.filter(|own| {
            !is_key && (own.is_numeric() || matches!(own, ValueType::Date | ValueType::Duration))
        });
        let sizes: Vec<_> =
            reached.chunk_by(|a, b| a.0 == b.0).map(|run| run.len() as f32).collect();
        // The chance that a thing has a value, times the chance that another has not: a value that
        // all have or only one has tells little.
        let splits = sizes.iter().filter(|&&size| size > 1.0).map(|&size| {
            let share = size / sample.len() as f32;
            share * (1.0 - share)
        });
        let share = held / sample.len() as f32;
        let commonest = reached.chunk_by(|a, b| a.0 == b.0).max_by_key(|run| run.len());
        let label =
            commonest.map_or(Ok(String::new()), |run| context.labeler.label_of(run[0].0))?;
        let is_idle = info.value_type == Some(ValueType::Text)
            || info.value_type.is_some() && label.chars().count() > PROSE
            || info.purpose.is_naming() && steps.len() == 1
            || is_key;
        let merit = match range {
            _ if is_idle || sizes.len() < 2 && held as usize == sample.len() => 0.0,
            Some(own) if sizes.len() > 1 => share * if own.is_temporal() { 0.7 } else { 0.35 },
            Some(_) => 0.0,
            None if 3.0 * sizes.iter().filter(|&&size| size > 1.0).sum::<f32>() < held => 0.0,
            None => splits.sum::<f32>().min(share).sqrt() * share,
        };
        let is_bookkeeping = steps.iter().any(|step| context.outline[step.link].is_bookkeeping);
        let (first, name) = (reached[0].0, context.labeler.relation_name(&steps)?);
        let is_code = name.contains(char::is_numeric);
        let is_nameless = info.value_type.is_none()
            && context.labeler.is_nameless(first, &context.graph.term(first)?)?;
        let weight = if is_bookkeeping || is_nameless || is_key || is_code { 0.25 } else { 1.0 };
        let weight = weight * 0.95f32.powi(steps.len() as i32);
        Ok(Some(Self { steps, name, range, share: share * weight, merit: merit * weight, reached }))
    }

    fn offer(&self, context: &Context<'_>) -> Result<Offer> {
        Ok(Offer { id: relation::id(context, &self.steps)?, name: self.name.clone() })
    }

    fn count(&self, context: &Context<'_>, things: &[TermId]) -> Result<Option<Facet>> {
        let Some(reached) = reach(context, things, &self.steps, EDGES)? else { return Ok(None) };
        let (mut runs, mut numbers) = (Vec::new(), Vec::new());
        for run in reached.chunk_by(|a, b| a.0 == b.0) {
            let is_counted = match self.range {
                Some(value_type) => quantity(&context.graph.term(run[0].0)?, value_type)
                    .map(|number| numbers.push(number))
                    .is_some(),
                // A query cannot name a blank node.
                None => context.graph.kind(run[0].0)? != Kind::Blank,
            };
            runs.extend(is_counted.then_some(run));
        }
        let things = holders(runs.iter().copied().flatten());
        let tally = match self.range {
            Some(value_type) => {
                let [least, greatest] =
                    [f64::min, f64::max].map(|pick| numbers.iter().copied().reduce(pick));
                Tally::Range(least.unwrap_or(0.0), greatest.unwrap_or(0.0), value_type)
            }
            None => {
                runs.sort_by_key(|run| Reverse(run.len()));
                let commonest = runs.iter().take(VALUES).map(|run| (run[0].0, run.len()));
                Tally::Values(commonest.collect(), runs.len())
            }
        };
        Ok((things > 0).then_some(Facet { relation: self.offer(context)?, things, tally }))
    }
}

impl Facets {
    /// `things` are rising. The relations `shown` are columns already, and those `filtered` stay
    /// among the facets, so that their filters can be changed.
    pub(super) fn of(
        context: &Context<'_>,
        things: &[TermId],
        shown: &[Vec<Step>],
        filtered: &[&[Step]],
    ) -> Result<Self> {
        let (graph, outline) = (context.graph, context.outline);
        let sample: Vec<_> = things.iter().copied().step_by(things.len() / SAMPLE + 1).collect();
        let shapes = sample.iter().map(|&thing| outline.shape_of(graph, thing));
        let relations = outline.relations_of_sample(&shapes.collect::<Result<Vec<_>>>()?);
        let mut tried = Vec::new();
        for steps in relations.into_iter().take(RELATIONS) {
            tried.extend(Tried::on(context, &sample, steps)?);
        }
        // Of two relations with one name, a reader could not tell which is which.
        tried.sort_by(|a, b| b.share.total_cmp(&a.share));
        let mut names = HashSet::default();
        tried.retain(|own| names.insert(own.name.clone()));
        // A longer way often leads to just what a shorter one does.
        let is_repeated = |own: &Tried| {
            tried
                .iter()
                .any(|other| other.steps.len() < own.steps.len() && other.reached == own.reached)
        };
        let mut tried: Vec<_> = tried.iter().filter(|own| !is_repeated(own)).collect();
        let is_label =
            |own: &Tried| matches!(outline[own.steps[0].link].purpose, Purpose::Label(_));
        let columns = tried.iter().filter(|own| !shown.contains(&own.steps) && !is_label(own));
        let columns = columns.map(|own| own.offer(context)).collect::<Result<_>>()?;
        let is_filtered = |own: &Tried| filtered.contains(&&own.steps[..]);
        tried.sort_by(|a, b| is_filtered(b).cmp(&is_filtered(a)).then(b.merit.total_cmp(&a.merit)));
        let (mut facets, mut ranges) = (Vec::new(), 0);
        for own in
            tried.iter().filter(|own| is_filtered(own) || own.merit > 0.0 && things.len() > 2)
        {
            ranges += usize::from(own.range.is_some());
            if facets.len() < FACETS
                && (own.range.is_none() || ranges <= RANGES || is_filtered(own))
            {
                facets.extend(own.count(context, things)?);
            }
        }
        Ok(Self { things: things.len(), facets, columns })
    }
}
