//! A search from end to end: runs the likeliest reading, with its evidence and its runners-up.

use crate::explain::Explanation;
use crate::mention::Mentions;
use crate::names::{Listing, Names};
use crate::rank::{Candidate, Form, RUNNERS_UP, Search, reading_id};
use crate::reading::{OutlineReadings, Reader, Reading};
use crate::result::{self, Pattern, Select, Wording};
use crate::steer::{self, Steering, View};
use crate::{Answer, Context, Table};
use pathloom_store::{Error, ErrorKind, Result};

/// A reading this far behind the best is no runner-up.
pub(crate) const BEHIND: f32 = 3.5;
/// The most work, in rows read: to run the best reading, and each reading of a survey.
const RUN_WORK: u64 = 100_000_000;
const SURVEY_WORK: u64 = 2_000_000;

/// What to search for.
#[derive(Clone, Copy, Debug, Default)]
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
    /// What is done to the result.
    pub steering: Steering<'a>,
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
    /// The same for the same rows in the same order, in one version of the store.
    pub rows_id: String,
    /// It is there if it was asked for.
    pub view: Option<View>,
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
    if let Some(id) = request.reading.filter(|id| OutlineReadings::is_id(id)) {
        return run_outlined(context, request, id);
    }
    let mentions = &Mentions::of(context, request.text, request.complete)?;
    let search = Search { context, mentions, reader: &Reader::new(context, mentions) };
    let trees = search.trees()?;
    let kept =
        if request.steering.view || request.reading.is_some() { trees.clone() } else { Vec::new() };
    let mut ranked = search.rank(
        trees,
        request.limit,
        if request.explain || request.reading.is_some() { f32::INFINITY } else { BEHIND },
    )?;
    let mut chosen = 0;
    if let Some(id) = request.reading {
        if ranked.iter().all(|candidate| candidate.id() != id) {
            ranked.extend(search.find_tree(&kept, id)?);
        }
        chosen = ranked.iter().position(|candidate| candidate.id() == id).ok_or_else(|| {
            Error::new(
                ErrorKind::NotFound,
                format!("this query has no reading {id:?}; search again for its readings"),
            )
        })?;
    }
    let mut found = Found::default();
    let mut others: Vec<_> =
        ranked.iter().enumerate().filter(|(at, _)| *at != chosen).map(|(_, other)| other).collect();
    if let Some(candidate) = ranked.get(chosen) {
        found.outcome =
            search.outcome(request, (candidate, &kept), &mut others, &mut found.answers)?;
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

/// Runs a reading of the outline, for which the query's words are only a caption.
fn run_outlined(context: &Context<'_>, request: Request<'_>, id: &str) -> Result<Found> {
    let mentions = &Mentions::of(context, "", false)?;
    let search = Search { context, mentions, reader: &Reader::new(context, mentions) };
    let reading = search.reader.outlined(id)?.ok_or_else(|| {
        Error::new(ErrorKind::NotFound, format!("the outline has no kind or relation {id:?}"))
    })?;
    let (candidate, mut found) = (search.unconfirmed(&reading)?, Found::default());
    let outcome =
        search.outcome(request, (&candidate, &[]), &mut Vec::new(), &mut found.answers)?;
    found.outcome = outcome.map(|outcome| Outcome { id: id.into(), ..outcome });
    if found.outcome.is_none() {
        let reading = search.wording(&candidate)?.reading;
        found.runners_up.push(RunnerUp { id: id.into(), reading, sparql: candidate.sparql });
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
    search.rank(search.trees()?, 10, f32::INFINITY)?.into_iter().map(scored).collect()
}

impl<'b> Search<'_, 'b> {
    /// Runs a reading, and drops from `others` the close ones that give the same rows.
    fn outcome(
        &self,
        request: Request<'_>,
        (candidate, trees): (&Candidate, &[Reading]),
        others: &mut Vec<&Candidate>,
        answers: &mut Vec<Answer>,
    ) -> Result<Option<Outcome>> {
        let (context, mentions, steering) = (self.context, self.mentions, request.steering);
        let pattern = self.steered_pattern(candidate, steering)?;
        let select = pattern.as_ref().map(Select::of).transpose()?;
        let sparql = select.as_ref().map_or(&candidate.sparql, |select| &select.rows).clone();
        let Some(mut table) = self.whole_table(candidate, &candidate.sparql)? else {
            return Ok(None);
        };
        let (unmatched, is_asked) =
            (mentions.spell_missed(self.unused(candidate)), request.reading.is_some());
        let parts: Vec<_> = others.iter().copied().filter(|_| !unmatched.is_empty()).collect();
        // How sure a reading is does not depend on what is then done to its result.
        let signs = match is_asked {
            true => None,
            false => self.signs(candidate, &table, others)?.filter(|_| unmatched.is_empty()),
        };
        let sure = is_asked && unmatched.is_empty()
            || signs.as_ref().is_some_and(|signs| context.weights.is_sure(signs));
        if steering.has_branches() {
            let Some(steered) = self.whole_table(candidate, &sparql)? else { return Ok(None) };
            table = steered;
        }
        let Wording { reading, columns } =
            pattern.as_ref().map_or_else(|| self.wording(candidate), Wording::of)?;
        if let Some(by) = steering.sort.or_else(|| steer::order_of_groups(pattern.as_ref()?)) {
            steer::sort(context, &mut table, columns.len(), by)?;
        }
        if let Some(row) = steering.row.filter(|&row| row >= table.len()) {
            let message = format!("row: the result has {} rows, and no row {row}", table.len());
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        let mut missing = 0;
        if let Some((pattern, select)) = pattern.as_ref().zip(select) {
            *answers = result::evidence(
                pattern,
                &select,
                &table,
                mentions,
                (steering.row, request.limit),
            )?;
            missing = select.missing.map_or(Ok(0), |sparql| self.count(&sparql))?;
        } else if let Form::Names(names) = &candidate.form {
            context.truncate_if(names.is_truncated);
            *answers = match steering.row {
                Some(row) => self.named_row(names, candidate.score, &table, row)?,
                None => self.answers_with_parts(names, candidate.score, &parts, request.limit)?,
            };
        }
        let view = steering.view.then(|| {
            self.view((request.text, steering), (candidate, trees), pattern.as_ref(), &table)
        });
        Ok(Some(Outcome {
            signs: signs.map(|signs| signs.totals()),
            is_unhandled: mentions.unhandled & !candidate.used() != 0,
            id: candidate.id(),
            rows_id: reading_id(
                &steering.sort.map_or(sparql.clone(), |by| format!("{sparql}{by:?}")),
            ),
            view: view.transpose()?,
            reading,
            sure,
            unmatched,
            columns,
            table,
            missing,
            sparql,
        }))
    }

    /// The pattern of a tree, with its filters and added columns. Names have none.
    fn steered_pattern<'c>(
        &'c self,
        candidate: &'c Candidate,
        steering: Steering<'_>,
    ) -> Result<Option<Pattern<'c, 'b>>> {
        let Form::Tree(reading) = &candidate.form else {
            return if steering.has_branches() { Err(steer::no_list()) } else { Ok(None) };
        };
        let mut pattern = Pattern::new(self.context, reading, &self.reader.ways)?;
        steering.apply(self.context, &mut pattern)?;
        Ok(Some(pattern))
    }

    fn whole_table(&self, candidate: &Candidate, sparql: &str) -> Result<Option<Table>> {
        let table = self.table_by(candidate, sparql, RUN_WORK)?;
        self.context.truncate_if(table.is_none());
        Ok(table)
    }

    /// Things without a connection come each by itself, from those of `parts` that have new words.
    fn answers_with_parts(
        &self,
        names: &Names,
        score: f32,
        parts: &[&Candidate],
        limit: usize,
    ) -> Result<Vec<Answer>> {
        let (mut answers, mut used) = (self.named_answers(names, score, limit)?, names.used);
        for other in parts.iter().filter(|other| other.score > score - crate::cost::WINDOW) {
            if let Form::Names(part) = &other.form
                && part.used & !used != 0
            {
                used |= part.used;
                answers.extend(self.named_answers(part, other.score, limit - answers.len())?);
                answers.sort_by(|a, b| b.score.total_cmp(&a.score));
            }
        }
        Ok(answers)
    }

    /// The trees that are rows come first, and then the others.
    fn named_answers(&self, names: &Names, score: f32, limit: usize) -> Result<Vec<Answer>> {
        let rows = Listing::of(self.context, self.mentions, names)?.rows;
        let rest = (0..names.trees.len()).filter(|at| rows.iter().all(|row| row.0 != *at));
        let places: Vec<_> = rows.iter().map(|row| row.0).chain(rest).take(limit).collect();
        names.answers(self.context, self.mentions, &places, score)
    }

    /// The tree of one row, if it is among those that were found.
    fn named_row(
        &self,
        names: &Names,
        score: f32,
        table: &Table,
        row: usize,
    ) -> Result<Vec<Answer>> {
        let rows = Listing::of(self.context, self.mentions, names)?.rows;
        let is_it = |terms: &[_]| {
            table.row(row).map(|cell| cell?.term()).eq(terms.iter().copied().map(Some))
        };
        let place = rows.iter().find(|own| is_it(&own.1)).map(|own| own.0);
        names.answers(self.context, self.mentions, place.as_slice(), score)
    }

    fn count(&self, sparql: &str) -> Result<u64> {
        let table = result::run(self.context, sparql, RUN_WORK, 1)?;
        self.context.truncate_if(table.is_none());
        let table = table.unwrap_or_default();
        let Some(cell) = (0..table.len()).find_map(|row| table.row(row).next().flatten()) else {
            return Ok(0);
        };
        let spelling = cell.spelling(self.context)?;
        Ok(spelling.split('"').nth(1).and_then(|digits| digits.parse().ok()).unwrap_or(0))
    }
}
