//! A search from end to end: runs the likeliest reading, with its evidence and its runners-up.

use crate::explain::Explanation;
use crate::mention::Mentions;
use crate::names::{Listing, Names};
use crate::rank::{Candidate, Form, RUNNERS_UP, Search};
use crate::reading::Reader;
use crate::result::{self, Pattern, Select, Wording};
use crate::{Answer, Context, Table};
use pathloom_store::{Error, ErrorKind, Result};

/// A reading this far behind the best is no runner-up.
pub(crate) const BEHIND: f32 = 3.5;
/// The most work, in rows read: to run the best reading, and each reading of a survey.
const RUN_WORK: u64 = 100_000_000;
const SURVEY_WORK: u64 = 2_000_000;

/// What to search for.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The query.
    pub text: &'a str,
    /// The most answers.
    pub limit: usize,
    /// Whether the last word may be half typed.
    pub complete: bool,
    /// The id of the reading to run, if not the likeliest.
    pub reading: Option<&'a str>,
    /// Whether to say how the readings came about.
    pub explain: bool,
}

/// A reading, run in full.
#[derive(Debug)]
pub struct Outcome {
    /// The same for the same reading of the same query.
    pub id: String,
    /// The reading in plain words.
    pub reading: String,
    /// Whether every word is used, no reading with other rows is close behind, and little else
    /// gives cause for doubt.
    pub sure: bool,
    /// If that last had to be weighed, what it was weighed by, in the order of [`crate::FEATURES`].
    pub signs: Option<Vec<f32>>,
    /// The words that carry meaning and are not used.
    pub unmatched: Vec<String>,
    /// Whether any of those marks a form of question that no reading can have.
    pub is_unhandled: bool,
    /// The columns' headings.
    pub columns: Vec<String>,
    /// All the rows.
    pub table: Table,
    /// How many things a total or an average leaves out, for want of a value.
    pub missing: u64,
    /// The query that gave the rows.
    pub sparql: String,
}

/// A reading that was not run.
#[derive(Debug)]
pub struct RunnerUp {
    /// What [`Request::reading`] takes.
    pub id: String,
    /// The reading in plain words.
    pub reading: String,
    /// Its query.
    pub sparql: String,
}

/// What a search gives.
#[derive(Debug, Default)]
pub struct Found {
    /// There is none if nothing matches the words, or the reading takes too much work.
    pub outcome: Option<Outcome>,
    /// The likeliest first.
    pub runners_up: Vec<RunnerUp>,
    /// The evidence for the first rows.
    pub answers: Vec<Answer>,
    /// It is there if it was asked for.
    pub explanation: Option<Explanation>,
}

/// A reading with all its features, for fitting weights.
pub struct Scored {
    /// In the order of [`crate::FEATURES`].
    pub features: Vec<f32>,
    /// Its query.
    pub sparql: String,
    /// Its rows, unless they are known or take too much work.
    pub table: Option<Table>,
    /// The number of its columns.
    pub width: usize,
}

/// Searches the graph.
pub fn search(context: &Context<'_>, request: Request<'_>) -> Result<Found> {
    let mentions = &Mentions::of(context, request.text, request.complete)?;
    let search = Search { context, mentions, reader: &Reader::new(context, mentions) };
    let ranked = search.rank(
        request.limit,
        if request.explain || request.reading.is_some() { f32::INFINITY } else { BEHIND },
    )?;
    let chosen = match request.reading {
        Some(id) => ranked.iter().position(|candidate| candidate.id() == id).ok_or_else(|| {
            Error::new(
                ErrorKind::NotFound,
                format!("this query has no reading {id:?}; search again for its readings"),
            )
        })?,
        None => 0,
    };
    let mut found = Found::default();
    let mut others: Vec<_> =
        ranked.iter().enumerate().filter(|(at, _)| *at != chosen).map(|(_, other)| other).collect();
    if let Some(candidate) = ranked.get(chosen) {
        let is_asked = request.reading.is_some();
        found.outcome =
            search.outcome(candidate, &mut others, is_asked, request.limit, &mut found.answers)?;
        others.retain(|other| other.score > ranked[0].score - BEHIND);
        others.splice(0..0, found.outcome.is_none().then_some(candidate));
    }
    for other in others {
        let reading = search.wording(other)?.reading;
        let is_new = found
            .outcome
            .iter()
            .map(|best| &best.reading)
            .chain(found.runners_up.iter().map(|each| &each.reading))
            .all(|known| *known != reading);
        if is_new && found.runners_up.len() < RUNNERS_UP {
            found.runners_up.push(RunnerUp {
                id: other.id(),
                reading,
                sparql: other.sparql.clone(),
            });
        }
    }
    if request.explain {
        let readings =
            ranked.iter().map(|candidate| Ok((candidate, search.wording(candidate)?.reading)));
        found.explanation =
            Some(Explanation::of(context, mentions, &readings.collect::<Result<Vec<_>>>()?)?);
    }
    Ok(found)
}

/// The likely readings of a query, best first. Those whose queries `is_known` are not run.
pub fn survey(
    context: &Context<'_>,
    text: &str,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Vec<Scored>> {
    let mentions = &Mentions::of(context, text, false)?;
    let search = Search { context, mentions, reader: &Reader::new(context, mentions) };
    let scored = |candidate: Candidate| {
        let table = if is_known(&candidate.sparql) {
            None
        } else {
            search.table(&candidate, SURVEY_WORK)?
        };
        let width = search.wording(&candidate)?.columns.len();
        Ok(Scored {
            features: candidate.features().totals(),
            table,
            width,
            sparql: candidate.sparql,
        })
    };
    search.rank(10, f32::INFINITY)?.into_iter().map(scored).collect()
}

impl Search<'_, '_> {
    /// Runs a reading, and drops from `others` the close ones that give the same rows.
    fn outcome(
        &self,
        candidate: &Candidate,
        others: &mut Vec<&Candidate>,
        is_asked: bool,
        limit: usize,
        answers: &mut Vec<Answer>,
    ) -> Result<Option<Outcome>> {
        let (context, mentions) = (self.context, self.mentions);
        let Some(table) = self.table(candidate, RUN_WORK)? else {
            context.truncate_if(true);
            return Ok(None);
        };
        let (mut missing, unmatched) = (
            0,
            match &candidate.form {
                Form::Tree(reading) => mentions.unmatched(reading.used, &reading.mentions()),
                Form::Names(names) => mentions.unmatched(names.used, &[]),
            },
        );
        match &candidate.form {
            Form::Tree(reading) => {
                let pattern = Pattern::new(context, reading, &self.reader.ways)?;
                let select = Select::of(&pattern)?;
                *answers = result::evidence(&pattern, &select, &table, mentions, limit)?;
                missing = select.missing.map_or(Ok(0), |sparql| self.count(&sparql))?;
            }
            Form::Names(names) => {
                context.truncate_if(names.is_truncated);
                *answers = self.named_answers(names, candidate.score, limit)?;
                // Things without a connection come each by itself.
                let mut used = names.used;
                for other in others.iter().filter(|other| {
                    !unmatched.is_empty() && other.score > candidate.score - crate::cost::WINDOW
                }) {
                    if let Form::Names(part) = &other.form
                        && part.used & !used != 0
                    {
                        used |= part.used;
                        answers.extend(self.named_answers(
                            part,
                            other.score,
                            limit - answers.len(),
                        )?);
                        answers.sort_by(|a, b| b.score.total_cmp(&a.score));
                    }
                }
            }
        }
        let signs = match is_asked {
            true => None,
            false => self.signs(candidate, &table, others)?.filter(|_| unmatched.is_empty()),
        };
        let sure = is_asked && unmatched.is_empty()
            || signs.as_ref().is_some_and(|signs| context.weights.is_sure(signs));
        let Wording { reading, columns } = self.wording(candidate)?;
        Ok(Some(Outcome {
            signs: signs.map(|signs| signs.totals()),
            is_unhandled: mentions.unhandled & !candidate.used() != 0,
            id: candidate.id(),
            reading,
            sure,
            unmatched,
            columns,
            table,
            missing,
            sparql: candidate.sparql.clone(),
        }))
    }

    /// The trees that are rows come first, and then the others.
    fn named_answers(&self, names: &Names, score: f32, limit: usize) -> Result<Vec<Answer>> {
        let rows = Listing::of(self.context, self.mentions, names)?.rows;
        let rest = (0..names.trees.len()).filter(|at| rows.iter().all(|row| row.0 != *at));
        let places: Vec<_> = rows.iter().map(|row| row.0).chain(rest).take(limit).collect();
        names.answers(self.context, self.mentions, &places, score)
    }

    fn count(&self, sparql: &str) -> Result<u64> {
        let table = result::run(self.context, sparql, RUN_WORK, 1)?;
        self.context.truncate_if(table.is_none());
        let table = table.unwrap_or_default();
        let Some(cell) = (0..table.len()).find_map(|row| table.row(row).next().flatten()) else {
            return Ok(0);
        };
        let spelling = match cell {
            result::Cell::Stored(term) => self.context.graph.term(term)?,
            result::Cell::Computed(spelling) => spelling.into(),
        };
        Ok(spelling.split('"').nth(1).and_then(|digits| digits.parse().ok()).unwrap_or(0))
    }
}
