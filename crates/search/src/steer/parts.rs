//! How a query was read, a run of words at a time, and what else each run may mean.

use super::typed::Typed;
use crate::mention::{self, Mention};
use crate::names::Names;
use crate::rank::{Candidate, Form, Search, reading_id};
use crate::reading::{self, Reading};
use crate::result::{self, Pattern, Select};
use crate::words::query::{Words, words_in};
use pathloom_outline::{LinkId, ShapeId, Step};
use pathloom_store::{Result, TermId};

/// The most alternatives of one part, and the most readings that are tried for them.
const ALTERNATIVES: usize = 4;
const TRIES: usize = 6;
/// The most work to tell whether an alternative has rows.
const WORK: u64 = 50_000;
/// A reading this far behind is no alternative.
const BEHIND: f32 = 6.0;

/// Some words, their meaning, and how likely that is by itself.
type Run = (Words, Meaning, f32);

/// What some words stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Any thing of a kind.
    Kind,
    /// A relation.
    Relation,
    /// The things of a name.
    Thing,
    /// A value of a relation.
    Value,
    /// A count, a comparison, an order or the like.
    Operator,
}

/// One meaning of some words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meaning {
    /// Its sort.
    pub sort: Sort,
    /// What it is called. For an operator, the words.
    pub name: String,
    /// The kind of a thing, the relation of a value, or the kind that has a relation.
    pub of: Option<String>,
}

/// Another meaning of a part's words.
#[derive(Debug)]
pub struct Alternative {
    /// The meaning.
    pub meaning: Meaning,
    /// The id of the likeliest reading that has it.
    pub reading: String,
}

/// A run of words in a reading.
#[derive(Debug)]
pub struct Part {
    /// As they were typed.
    pub words: String,
    /// What they were taken for.
    pub meaning: Meaning,
    /// The query without them.
    pub without: Option<String>,
    /// The likeliest first. Each has rows.
    pub alternatives: Vec<Alternative>,
}

/// The words of a run, and of the operator beside it that would be left with nothing to work on.
fn with_its_operator(runs: &[Run], at: usize) -> Words {
    let operator = |at: usize| runs.get(at).filter(|run| run.1.sort == Sort::Operator);
    let (before, after) = (operator(at.wrapping_sub(1)), operator(at + 1));
    let or = after.filter(|run| run.1.name.eq_ignore_ascii_case("or"));
    let own = or.or(before.filter(|_| after.is_some() || at + 1 == runs.len()));
    runs[at].0 | own.filter(|_| operator(at).is_none()).map_or(0, |run| run.0)
}

impl Search<'_, '_> {
    /// The parts of a candidate. `trees` are all the readings that were thought of, best first.
    pub(super) fn parts(
        &self,
        candidate: &Candidate,
        trees: &[Reading],
        typed: &Typed<'_>,
    ) -> Result<Vec<Part>> {
        let mut runs = match &candidate.form {
            Form::Tree(reading) => self.runs(reading, typed)?,
            Form::Names(names) => self.named_runs(names)?,
        };
        runs.sort_by_key(|run| run.0.trailing_zeros());
        runs.dedup_by_key(|run| run.0);
        let used = runs.iter().fold(0, |all, run| all | run.0);
        let part = |(at, (words, meaning, _)): (usize, &Run)| Part {
            words: typed.spell(*words),
            meaning: meaning.clone(),
            without: typed.without(with_its_operator(&runs, at), used),
            alternatives: Vec::new(),
        };
        let mut parts: Vec<_> = runs.iter().enumerate().map(part).collect();
        let content = self.mentions.query.content() & candidate.used();
        let mut offers = Vec::new();
        let is_near =
            |tree: &&Reading| content & !tree.used == 0 && tree.score > candidate.promise - BEHIND;
        for tree in trees.iter().filter(is_near) {
            let own = self.runs(tree, typed)?;
            let is_kept = |run: &Run| own.iter().any(|other| other.0 == run.0 && other.1 == run.1);
            for (words, meaning, score) in own.iter().cloned() {
                // A swap may change how the parts are joined, but not what is asked for.
                let keeps_kinds = runs
                    .iter()
                    .all(|run| run.0 == words || run.1.sort != Sort::Kind || is_kept(run));
                let at =
                    runs.iter().position(|run| keeps_kinds && run.0 == words && run.1 != meaning);
                // What the words mean by themselves counts twice, since they are what is swapped.
                offers.extend(at.map(|at| (tree.score + score, at, meaning, tree)));
            }
        }
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut tries = vec![0; parts.len()];
        for (_, at, meaning, tree) in offers {
            let known = &mut parts[at].alternatives;
            if known.len() == ALTERNATIVES
                || tries[at] == TRIES
                || known.iter().any(|other| other.meaning == meaning)
            {
                continue;
            }
            tries[at] += 1;
            let select = Select::of(&Pattern::new(self.context, tree, &self.reader.ways)?)?;
            if select.rows != candidate.sparql
                && result::has_rows(self.context, &select.probe, WORK)? == Some(true)
            {
                known.push(Alternative { meaning, reading: reading_id(&select.rows) });
            }
        }
        Ok(parts)
    }

    fn runs(&self, reading: &Reading, typed: &Typed<'_>) -> Result<Vec<Run>> {
        let pattern = Pattern::new(self.context, reading, &self.reader.ways)?;
        let parts = reading.parts.iter().map(|part| (part.mention, Some(*part)));
        let run = |(mention, part): (usize, Option<reading::Part>)| {
            let mention = &self.mentions.all[mention];
            let mut meaning = self.meaning(mention, typed)?;
            // The link to a value may be only the last step of its relation.
            if let Some(part) = part.filter(|_| meaning.sort == Sort::Value) {
                meaning.of = Some(pattern.noun(part.node)?);
            }
            if let Some(subject) =
                part.and_then(|own| own.subject).filter(|_| meaning.sort == Sort::Relation)
            {
                meaning.of =
                    self.kind_of(&self.reader.ways.shapes(reading.nodes[subject].shapes))?;
            }
            Ok((mention.words(), meaning, mention.score))
        };
        parts.chain(reading.operators.iter().map(|&at| (at, None))).map(run).collect()
    }

    /// Names mean the things of the best answer.
    fn named_runs(&self, names: &Names) -> Result<Vec<Run>> {
        let seeds = names.trees.first().into_iter().flat_map(|tree| &tree.seeds);
        let run = |(&phrase, seed): (&usize, &crate::names::Seed)| {
            let (labeler, words) = (&self.context.labeler, &self.mentions.probes[phrase].0);
            let meaning = match seed.evidence.filter(|_| !seed.is_name) {
                Some(statement) => Meaning {
                    sort: Sort::Value,
                    name: labeler.label_of(statement.o)?,
                    of: Some(labeler.label_of(statement.p)?),
                },
                None => self.thing(&[seed.node])?,
            };
            Ok((words_in(words), meaning, 0.0))
        };
        names.phrases.iter().zip(seeds).map(run).collect()
    }

    fn meaning(&self, mention: &Mention, typed: &Typed<'_>) -> Result<Meaning> {
        let (labeler, words) = (&self.context.labeler, || typed.spell(mention.words()));
        let relation = |link: LinkId| labeler.relation_name(&[Step { link, forward: true }]);
        let (sort, name, of) = match &mention.meaning {
            mention::Meaning::Kind(group) => {
                let class = group.namesake.map(|class| labeler.label_of(class)).transpose()?;
                (Sort::Kind, group.words.clone().or(class).unwrap_or_else(words), None)
            }
            mention::Meaning::Link(link, _) => (Sort::Relation, relation(*link)?, None),
            mention::Meaning::Thing(anchor) if anchor.terms.is_empty() => {
                (Sort::Thing, words(), None)
            }
            mention::Meaning::Thing(anchor) => return self.thing(&anchor.terms),
            mention::Meaning::Value(_, anchor) => {
                let name = if anchor.part.is_some() { None } else { self.name(&anchor.terms)? };
                (Sort::Value, name.unwrap_or_else(words), None)
            }
            mention::Meaning::Operator(_) => (Sort::Operator, words(), None),
        };
        Ok(Meaning { sort, name, of })
    }

    fn thing(&self, terms: &[TermId]) -> Result<Meaning> {
        let labeler = &self.context.labeler;
        let class = terms.first().map_or(Ok(None), |&term| labeler.class(term))?;
        let of = class.map(|class| labeler.label_of(class)).transpose()?;
        Ok(Meaning { sort: Sort::Thing, name: self.name(terms)?.unwrap_or_default(), of })
    }

    fn name(&self, terms: &[TermId]) -> Result<Option<String>> {
        let Some(&first) = terms.first() else { return Ok(None) };
        let more = if terms.len() > 1 { " and others" } else { "" };
        Ok(Some(self.context.labeler.label_of(first)? + more))
    }

    /// The class of the largest of some shapes.
    fn kind_of(&self, shapes: &[ShapeId]) -> Result<Option<String>> {
        let outline = self.context.outline;
        let largest = shapes.iter().map(|&shape| &outline[shape]).max_by_key(|shape| shape.nodes);
        let class = largest.and_then(|shape| outline.kinds[shape.kind?].class);
        class.map(|class| self.context.labeler.label_of(class.1)).transpose()
    }
}
