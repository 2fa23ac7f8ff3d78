//! The literals that match a `text:query` of SPARQL.

mod syntax;

use crate::words::phrase::{Hits, Scope, hits};
use crate::words::query::Query;
use crate::words::texts::folded;
use crate::{Context, cost};
use foldhash::{HashMap, HashSet};
use pathloom_store::{Result, TermId};
use pathloom_text::Document;
use pathloom_text::Shelf;
use pathloom_text::words::fold;
use std::ops::ControlFlow;
use syntax::Clause;

/// More than any index holds.
const ALL: usize = usize::MAX / 16;
/// Letters that stand for `*` and `?` while a word is folded.
const WILDCARDS: [char; 2] = ['ǂ', 'ǃ'];

type Scores = HashMap<TermId, f32>;

fn score(cost: f32) -> f32 {
    1.0 / (1.0 + cost)
}

/// Visits each literal that matches `text` once, with its score, until `visit` has had enough. The
/// best come first, and most surely so among the first `expected`.
pub fn find_literals(
    context: &Context<'_>,
    text: &str,
    expected: usize,
    visit: &mut dyn FnMut(TermId, f32) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let (clause, mut seen, mut limit) =
        (syntax::parse(text)?, HashSet::default(), expected.max(64));
    loop {
        let (scores, more) = match &clause {
            Some(clause) => (matches(context, clause)?, false),
            None => plain(context, text, limit)?,
        };
        let mut found = Vec::from_iter(scores);
        found.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        for (term, score) in found.into_iter().filter(|&(term, _)| seen.insert(term)) {
            context.check()?;
            if context.is_literal(term)? && visit(term, score)?.is_break() {
                return Ok(());
            }
        }
        if !more || limit == ALL {
            return syntax::unsupported(text).filter(|_| seen.is_empty()).map_or(Ok(()), Err);
        }
        limit = (limit * 8).min(ALL);
    }
}

/// About `limit` texts that have all the words, and whether there are more.
fn plain(context: &Context<'_>, text: &str, limit: usize) -> Result<(Scores, bool)> {
    let query = Query::parse(context, text, false)?;
    if query.words.is_empty() {
        return Ok((Scores::default(), false));
    }
    let Hits { hits, more, .. } = hits(context, &query, 0..query.words.len(), Scope::all(limit))?;
    Ok((hits.iter().rev().map(|hit| (hit.term, score(hit.cost))).collect(), more))
}

fn matches(context: &Context<'_>, clause: &Clause) -> Result<Scores> {
    context.check()?;
    Ok(match clause {
        Clause::Words(text) => plain(context, text, ALL)?.0,
        Clause::Near(text, slop) => near(context, &fold(text), *slop)?,
        Clause::Like(pattern) => like(context, pattern)?,
        Clause::Fuzzy(word, slips) => {
            let mut others = context.text.near(Shelf::Values, &fold(word), *slips > 1)?;
            others.retain(|_, _| *slips > 0);
            either(plain(context, word, ALL)?.0, with_any(context, others.into_keys(), cost::SLIP)?)
        }
        Clause::Boost(inner, boost) => matches(context, inner)?
            .into_iter()
            .map(|(term, score)| (term, score * boost))
            .collect(),
        Clause::Any(clauses) => {
            let mut scores = Scores::default();
            for clause in clauses {
                for (term, score) in matches(context, clause)? {
                    *scores.entry(term).or_default() += score;
                }
            }
            scores
        }
        Clause::All(required, excluded) => {
            let mut scores = all(required.iter().map(|clause| matches(context, clause)))?;
            for clause in excluded {
                let unwanted = matches(context, clause)?;
                scores.retain(|term, _| !unwanted.contains_key(term));
            }
            scores
        }
    })
}

/// The texts that are in every set, with their scores added.
fn all(mut sets: impl Iterator<Item = Result<Scores>>) -> Result<Scores> {
    let mut scores = sets.next().transpose()?.unwrap_or_default();
    for set in sets {
        let set = set?;
        scores.retain(|term, score| set.get(term).map(|other| *score += other).is_some());
    }
    Ok(scores)
}

fn either(best: Scores, mut others: Scores) -> Scores {
    others.extend(best);
    others
}

/// The texts that have any of the words, for each of which `cost` is paid.
fn with_any(
    context: &Context<'_>,
    words: impl Iterator<Item = String>,
    cost: f32,
) -> Result<Scores> {
    let mut scores = Scores::default();
    for word in words {
        for Document { id, length } in
            context.text.matching(Shelf::Values, &[vec![&word]], ALL)?.0.concat()
        {
            context.check()?;
            let length = match length {
                Some(length) => length.into(),
                None => folded(context, id)?.split().len(),
            };
            scores.insert(TermId(id as u32), score(cost + cost::partial(1, length)));
        }
    }
    Ok(scores)
}

/// The marks may also be plain text, as in "M*A*S*H" and "who?".
fn like(context: &Context<'_>, pattern: &str) -> Result<Scores> {
    let marked = fold(
        &pattern.replace('*', &WILDCARDS[0].to_string()).replace('?', &WILDCARDS[1].to_string()),
    );
    let word = |word: &str| {
        let (prefix, pattern) =
            (word.split(WILDCARDS).next().unwrap_or_default(), Vec::from_iter(word.chars()));
        with_any(
            context,
            context.text.words(prefix, |other| fits(&pattern, other))?.into_iter(),
            cost::STAND_IN,
        )
    };
    Ok(either(plain(context, &format!("\"{pattern}\""), ALL)?.0, all(marked.split(' ').map(word))?))
}

/// Runs the pattern as an automaton, whose states are the lengths of its matched beginnings.
fn fits(pattern: &[char], word: &str) -> bool {
    let [any, one] = WILDCARDS;
    let close = |states: &mut [bool]| {
        (0..pattern.len()).for_each(|at| states[at + 1] |= states[at] && pattern[at] == any)
    };
    let mut states = vec![false; pattern.len() + 1];
    states[0] = true;
    close(&mut states);
    for c in word.chars() {
        for at in (0..=pattern.len()).rev() {
            let steps = at > 0 && states[at - 1] && [one, c].contains(&pattern[at - 1]);
            states[at] = steps || states[at] && pattern.get(at) == Some(&any);
        }
        close(&mut states);
    }
    states[pattern.len()]
}

/// As in Lucene, the words' shifts from their places in the phrase may differ by `slop`.
fn near(context: &Context<'_>, phrase: &str, slop: usize) -> Result<Scores> {
    let words = Vec::from_iter(phrase.split_whitespace());
    let choices = Vec::from_iter(words.iter().map(|&word| vec![word]));
    let mut scores = Scores::default();
    for Document { id, .. } in context.text.matching(Shelf::Values, &choices, ALL)?.0.concat() {
        context.check()?;
        let text = folded(context, id)?;
        let shifts = Vec::from_iter(words.iter().enumerate().map(|(place, word)| {
            let found = text.words.split(' ').enumerate().filter(|(_, other)| other == word);
            Vec::from_iter(found.map(|(at, _)| at + words.len() - place))
        }));
        let has_shift = |own: &Vec<usize>, least: usize| {
            own.get(own.partition_point(|&shift| shift < least))
                .is_some_and(|shift| shift - least <= slop)
        };
        let has_all = words
            .iter()
            .zip(&shifts)
            .all(|(word, own)| own.len() >= words.iter().filter(|it| *it == word).count());
        if has_all
            && shifts.iter().flatten().any(|&least| shifts.iter().all(|own| has_shift(own, least)))
        {
            scores.insert(TermId(id as u32), score(cost::partial(words.len(), text.split().len())));
        }
    }
    Ok(scores)
}
