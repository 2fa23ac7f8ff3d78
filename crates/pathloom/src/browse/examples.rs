//! Searches drawn from a graph, to show a newcomer what can be asked of it.

mod questions;
mod things;

use crate::{Result, SearchOptions, Snapshot};
use pathloom_store::TermId;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use things::{Thing, Things};

/// The best known things that examples are drafted about.
const SUBJECTS: usize = 40;
/// The drafts that are tried for one example. Each try costs a search.
const TRIES: usize = 8;
/// The most nodes looked at around a subject.
const FAN: usize = 40;
/// To share a node with more edges than this is no tie between two things.
const QUIET: u64 = 60;
/// More ties than this make a pair no more telling.
const TIES: u32 = 4;
/// What is left of a draft's merit for each earlier example about the same kind of thing.
const REPEAT: f64 = 0.9;
/// The least merit of a name that stands alone, as a share of the best one's.
const KNOWN: f64 = 0.75;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Two things of a kind that are tied by others: `Ada Quill, Bo Marsh`.
    Pair,
    /// A thing, and a predicate that leads on from it: `Stony Acre owner`.
    Property,
    /// A thing, and a word for several things around it: `Stony Acre trees`.
    Members,
    Name,
}

const FORMS: [Form; 4] = [Form::Pair, Form::Members, Form::Property, Form::Name];

struct Draft {
    form: Form,
    text: String,
    /// The nodes that it names.
    nodes: Vec<TermId>,
    kind: Option<usize>,
    merit: f64,
}

pub(super) fn draw(snapshot: &Snapshot) -> Result<Vec<String>> {
    let drafter = Drafter { snapshot, things: Things::new(snapshot)? };
    let (mut drafts, mut examples) = (Vec::new(), Vec::new());
    for subject in drafter.things.famous()?.iter().take(SUBJECTS) {
        drafts.extend([
            drafter.pair(subject)?,
            drafter.property(subject)?,
            drafter.members(subject)?,
        ]);
        drafts.push(Some(Draft::about(subject, Form::Name, subject.name.clone(), 1.0)));
    }
    let mut drafts: Vec<_> = drafts.into_iter().flatten().collect();
    for form in FORMS {
        let Some(chosen) = drafter.choose(form, &mut drafts)? else { continue };
        drafts.retain(|draft| {
            draft.text != chosen.text && !draft.nodes.iter().any(|node| chosen.nodes.contains(node))
        });
        for draft in drafts.iter_mut().filter(|draft| draft.kind == chosen.kind) {
            draft.merit *= REPEAT;
        }
        examples.push(chosen.text);
    }
    examples.extend(questions::ask(snapshot, &drafter.things)?);
    Ok(examples)
}

impl Draft {
    fn about(subject: &Thing, form: Form, text: String, merit: f64) -> Self {
        let (nodes, merit) = (vec![subject.node], subject.fame.powi(2) * merit);
        Self { form, text, nodes, kind: subject.kind, merit }
    }
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) {
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with("ss") || noun.ends_with(['x', 'h']) => format!("{noun}es"),
        None => format!("{}s", noun.trim_end_matches('s')),
    }
}

fn best(drafts: Vec<Draft>) -> Option<Draft> {
    drafts.into_iter().max_by(|a, b| a.merit.total_cmp(&b.merit))
}

struct Drafter<'a> {
    snapshot: &'a Snapshot,
    things: Things<'a>,
}

impl Drafter<'_> {
    fn pair(&self, subject: &Thing) -> Result<Option<Draft>> {
        let (near, mut drafts) = (self.things.neighbours(subject.node)?, Vec::new());
        let words = |thing: &Thing| -> BTreeSet<_> {
            thing.name.split(' ').map(str::to_lowercase).collect()
        };
        for (node, ties) in self.tied(&near)? {
            let Some(other) = self.things.thing(node)? else { continue };
            if words(subject).is_disjoint(&words(&other)) {
                let is_dull = near.contains(&node) || other.class != subject.class;
                let merit = other.fame * f64::from(ties).sqrt() * if is_dull { 0.2 } else { 1.0 };
                let text = format!("{}, {}", subject.name, other.name);
                let draft = Draft::about(subject, Form::Pair, text, merit);
                drafts.push(Draft { nodes: vec![subject.node, node], ..draft });
            }
        }
        Ok(best(drafts))
    }

    /// The nodes next to the most of `near`, each with that number. Hubs and tags do not count.
    fn tied(&self, near: &BTreeSet<TermId>) -> Result<Vec<(TermId, u32)>> {
        let (graph, mut ties) = (&self.snapshot.graph, BTreeMap::new());
        for &between in near.iter().take(2 * FAN) {
            let is_tag =
                || self.things.thing(between).map(|thing| thing.is_some_and(|it| it.is_tag));
            if graph.degree(between)? <= QUIET && !is_tag()? {
                for node in self.things.neighbours(between)? {
                    *ties.entry(node).or_default() += 1;
                }
            }
        }
        let rank = |(node, ties): (TermId, u32)| {
            Ok((Reverse(ties.min(TIES)), Reverse(self.things.prominence(node)? as u64), node))
        };
        let mut ranked = ties.into_iter().map(rank).collect::<Result<Vec<_>>>()?;
        ranked.sort_unstable();
        Ok(ranked.into_iter().take(FAN).map(|(ties, _, node)| (node, ties.0)).collect())
    }

    fn property(&self, subject: &Thing) -> Result<Option<Draft>> {
        let mut drafts = Vec::new();
        for fact in self.things.facts(subject.node, 1)? {
            if fact.steps[0].forward
                && let Some(word) = self.things.word(self.things.predicate(&fact))?
                && !word.ends_with(" by")
                && let [end] = fact.ends[..]
            {
                let fame = self.things.thing(end)?.map_or(1.0, |value| value.fame);
                // One word with one answer reads most like a question.
                let vagueness = (fact.total as f64).sqrt() * word.split(' ').count() as f64;
                let text = format!("{} {word}", subject.name);
                drafts.push(Draft::about(
                    subject,
                    Form::Property,
                    text,
                    fame.powf(0.1) / vagueness,
                ));
            }
        }
        Ok(best(drafts))
    }

    fn members(&self, subject: &Thing) -> Result<Option<Draft>> {
        let mut merits = BTreeMap::new();
        for fact in self.things.facts(subject.node, FAN / 4)? {
            for &end in &fact.ends {
                let Some(member) = self.things.thing(end)? else { continue };
                let name = &subject.name;
                let text = match member.class {
                    Some(class) if member.class != subject.class => {
                        self.things.word(class)?.map(|word| format!("{name} {}", plural(&word)))
                    }
                    None if !fact.steps[0].forward && subject.name.contains(' ') => self
                        .things
                        .word(self.things.predicate(&fact))?
                        .map(|word| format!("{word} {name}")),
                    _ => None,
                };
                if let Some(text) = text {
                    *merits.entry(text).or_insert(0.0) += member.fame;
                }
            }
        }
        let draft = |(text, sum): (_, f64)| Draft::about(subject, Form::Members, text, sum.sqrt());
        Ok(best(merits.into_iter().map(draft).collect()))
    }

    /// Takes out the best draft of a form that a search bears out, and the better ones.
    fn choose(&self, form: Form, drafts: &mut Vec<Draft>) -> Result<Option<Draft>> {
        drafts.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        let best = drafts.iter().find(|draft| draft.form == form).map_or(0.0, |draft| draft.merit);
        // A name by itself shows nothing unless the reader knows it.
        let floor = if form == Form::Name { KNOWN * best } else { 0.0 };
        for draft in
            drafts.extract_if(.., |draft| draft.form == form && draft.merit >= floor).take(TRIES)
        {
            if self.is_answered(&draft)? {
                return Ok(Some(draft));
            }
        }
        Ok(None)
    }

    /// Whether the best answer reads every word, holds the nodes that were meant, and, unless a
    /// mere name was asked for, shows something more.
    fn is_answered(&self, draft: &Draft) -> Result<bool> {
        let options = SearchOptions { limit: 1, ..SearchOptions::default() };
        let Some(best) = self.snapshot.search(&draft.text, &options)?.answers.pop() else {
            return Ok(false);
        };
        let meant = draft.nodes.iter().map(|&node| self.snapshot.graph.term(node));
        let meant = meant.collect::<Result<Vec<_>>>()?;
        Ok(best.unmatched.is_empty()
            && meant.iter().all(|node| best.entities.contains(node))
            && (draft.form == Form::Name || best.triples.len() > meant.len()))
    }
}
