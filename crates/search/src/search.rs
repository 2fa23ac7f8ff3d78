//! Ranks a query's readings, lets the data confirm the likeliest, and runs the best.

use crate::explain::Explanation;
use crate::feature::{Feature, Features};
use crate::mention::Mentions;
use crate::names::{self, Connector, Listing, Names};
use crate::reading::{Reader, Reading};
use crate::result::{self, Pattern, Select, Wording};
use crate::{Answer, Context, Table};
use pathloom_store::{Error, ErrorKind, Result};
use std::cmp::Reverse;

/// So many readings are kept at each word of a query.
const WIDTH: usize = 64;
/// The most readings that the data is asked about, and the most runners-up.
const CONFIRMED: usize = 16;
const RUNNERS_UP: usize = 4;
/// A reading this far behind the best is no runner-up.
const BEHIND: f32 = 3.5;
/// A reading with other rows that is less far behind than this makes the best a guess.
const DOUBT: f32 = 1.0;
/// The most work, in rows read: to confirm a reading, to compare its rows, and to run the best.
const CONFIRM_WORK: u64 = 150_000;
const RIVAL_WORK: u64 = 500_000;
const RUN_WORK: u64 = 100_000_000;
/// Up to so many rows are put in the order of their things' prominence.
const RANKED_ROWS: usize = 2000;

/// The features that say that a reading has taken a liberty.
const GUESSES: [Feature; 9] = [
    Feature::WordDistance,
    Feature::Step,
    Feature::TextOrdinary,
    Feature::TextPart,
    Feature::TextHead,
    Feature::TextOrdinaryInSentence,
    Feature::TextOrdinaryPart,
    Feature::Category,
    Feature::Sibling,
];

/// The features that make a reading a guess, however far ahead it is.
const STRAINS: [Feature; 5] = [
    Feature::WordNear,
    Feature::ComparedNamesake,
    Feature::WordHasBetterUse,
    Feature::JoinPassesBy,
    Feature::TextBreaksName,
];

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
    /// Whether every word is used, and no reading with other rows is close behind.
    pub sure: bool,
    /// The words that carry meaning and are not used.
    pub unmatched: Vec<String>,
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

enum Form {
    Tree(Box<Reading>),
    Names(Names),
}

/// A confirmed reading of either form.
pub(crate) struct Candidate {
    form: Form,
    pub(crate) score: f32,
    /// Its score before the data was asked.
    promise: f32,
    pub(crate) sparql: String,
}

struct Search<'a, 'b> {
    context: &'a Context<'b>,
    mentions: &'a Mentions,
    reader: &'a Reader<'a, 'b>,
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
            search.table(&candidate, 4 * RIVAL_WORK)?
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

impl Candidate {
    pub(crate) fn id(&self) -> String {
        format!("{:08x}", crc32fast::hash(self.sparql.as_bytes()))
    }

    pub(crate) fn features(&self) -> &Features {
        match &self.form {
            Form::Tree(reading) => &reading.features,
            Form::Names(names) => &names.features,
        }
    }
}

impl Search<'_, '_> {
    /// The confirmed readings, best first. Asking the data only lowers a score, so the best
    /// unconfirmed reading is confirmed next, until it is `behind` the best confirmed one.
    fn rank(&self, limit: usize, behind: f32) -> Result<Vec<Candidate>> {
        let (context, mut connector) =
            (self.context, Connector::new(self.context, self.mentions, limit));
        let trees =
            if self.mentions.is_one_name() { Vec::new() } else { self.reader.readings(WIDTH)? };
        let trees = trees.into_iter().map(|reading| (reading.score, Form::Tree(Box::new(reading))));
        let names = names::readings(context, self.mentions).into_iter();
        let names = names.filter(|names| names.phrases.len() == 1 || !self.mentions.is_one_name());
        let mut open: Vec<_> =
            trees.chain(names.map(|names| (names.promise, Form::Names(names)))).collect();
        open.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut ranked: Vec<Candidate> = Vec::new();
        for (promise, mut form) in open {
            let best = ranked.first().map_or(f32::NEG_INFINITY, |best| best.score);
            if promise < best - behind
                || promise < best
                    && ranked.len() >= if behind.is_finite() { 1 + RUNNERS_UP } else { CONFIRMED }
                || ranked.len() == 2 * CONFIRMED
            {
                break;
            }
            let sparql = match &mut form {
                Form::Tree(reading) => {
                    let select = Select::of(&Pattern::new(context, reading, &self.reader.ways)?)?;
                    if ranked.iter().any(|other| other.sparql == select.rows) {
                        continue;
                    }
                    let is_empty =
                        result::has_rows(context, &select.probe, CONFIRM_WORK)? == Some(false);
                    if is_empty && self.reader.needs_rows(reading) {
                        continue;
                    }
                    let is_foreseen = reading.is_yes_no
                        || reading.features.0.iter().any(|own| own.0 == Feature::ThingLacksLink);
                    reading.features.add_if(
                        if is_foreseen { Feature::NoRowsForeseen } else { Feature::NoRows },
                        is_empty,
                    );
                    let guesses =
                        reading.features.0.iter().filter(|own| GUESSES.contains(&own.0)).count();
                    reading
                        .features
                        .add(Feature::NoRowsPerGuess, if is_empty { guesses as f32 } else { 0.0 });
                    reading.score = context.weights.score(&reading.features);
                    select.rows
                }
                Form::Names(names) => {
                    connector.connect(names, promise < best + 1.0)?;
                    if names.trees.is_empty() {
                        continue;
                    }
                    Listing::of(context, self.mentions, names)?.sparql
                }
            };
            let mut candidate = Candidate { form, score: 0.0, promise, sparql };
            candidate.score = context.weights.score(candidate.features());
            if ranked.iter().all(|other| other.sparql != candidate.sparql) {
                ranked.insert(
                    ranked.partition_point(|other| other.score >= candidate.score),
                    candidate,
                );
            }
        }
        Ok(ranked)
    }

    fn wording(&self, candidate: &Candidate) -> Result<Wording> {
        match &candidate.form {
            Form::Tree(reading) => {
                Wording::of(&Pattern::new(self.context, reading, &self.reader.ways)?)
            }
            Form::Names(names) => Ok(Listing::of(self.context, self.mentions, names)?.wording),
        }
    }

    /// A reading's rows. Unless it asks for an order, the better known things come first.
    fn table(&self, candidate: &Candidate, work: u64) -> Result<Option<Table>> {
        let (graph, outline) = (self.context.graph, self.context.outline);
        let Some(mut table) = result::run(self.context, &candidate.sparql, work, usize::MAX)?
        else {
            return Ok(None);
        };
        let (listed, width) = match &candidate.form {
            Form::Tree(reading) if reading.order.is_some() || reading.is_yes_no => {
                return Ok(Some(table));
            }
            Form::Tree(reading) => (Vec::new(), reading.columns.len()),
            Form::Names(names) => {
                let listing = Listing::of(self.context, self.mentions, names)?;
                (listing.rows, listing.wording.columns.len())
            }
        };
        // A thing that the query gives is the least telling of its own answers.
        let given: Vec<_> = match &candidate.form {
            Form::Tree(reading) => reading
                .nodes
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != reading.focus)
                .flat_map(|(_, node)| &node.anchor)
                .flat_map(|anchor| anchor.terms.iter().take(100))
                .collect(),
            Form::Names(_) => Vec::new(),
        };
        let are_few = table.len() <= RANKED_ROWS;
        table.sort_by_key(|table, row| {
            let terms = || (0..width).map(|column| table.term(row, column));
            let place =
                listed.iter().position(|(_, known)| known.iter().copied().map(Some).eq(terms()));
            let mut fame = 0.0;
            for term in terms().flatten().filter(|_| are_few && place.is_none() && table.len() > 1)
            {
                fame += if self.context.is_literal(term)? {
                    0.0
                } else {
                    outline.prominence(graph, term)?.ln_1p()
                };
            }
            Ok((
                place.unwrap_or(usize::MAX),
                table.term(row, 0).is_some_and(|term| given.contains(&&term)),
                terms().filter(Option::is_none).count(),
                Reverse(fame.to_bits()),
            ))
        })?;
        Ok(Some(table))
    }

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
        let mut is_contested =
            !is_asked && candidate.features().0.iter().any(|own| STRAINS.contains(&own.0));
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
                is_contested |= names.phrases.iter().any(|&at| mentions.probes[at].1[0].slipped);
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
        for at in (0..others.len()).rev().filter(|_| !is_asked) {
            // The words may well mean a reading that has lost only because it has no rows.
            let is_overtaken = matches!(others[at].form, Form::Tree(_))
                && others[at].promise > candidate.promise + DOUBT;
            if others[at].score > candidate.score - DOUBT || is_overtaken {
                match self.table(others[at], RIVAL_WORK)? {
                    Some(theirs) if self.agree([(candidate, &table), (others[at], &theirs)])? => {
                        others.remove(at);
                    }
                    _ => is_contested = true,
                }
            }
        }
        let (Wording { reading, columns }, sure) =
            (self.wording(candidate)?, unmatched.is_empty() && !is_contested);
        Ok(Some(Outcome {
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
        let table = result::run(self.context, sparql, RUN_WORK, 1)?.unwrap_or_default();
        let Some(cell) = (0..table.len()).find_map(|row| table.row(row).next().flatten()) else {
            return Ok(0);
        };
        let spelling = match cell {
            result::Cell::Stored(term) => self.context.graph.term(term)?,
            result::Cell::Computed(spelling) => spelling.into(),
        };
        Ok(spelling.split('"').nth(1).and_then(|digits| digits.parse().ok()).unwrap_or(0))
    }

    /// Whether each column that one of two readings asks for is also shown by the other.
    fn agree(&self, [a, b]: [(&Candidate, &Table); 2]) -> Result<bool> {
        const LABELLED: usize = 300;
        let columns = |(candidate, table): (&Candidate, &Table)| {
            let (width, mut columns) =
                (if table.is_empty() { 0 } else { table.row(0).count() }, Vec::new());
            for column in 0..width {
                let label = |cell| match cell {
                    result::Cell::Stored(term) if table.len() <= LABELLED => {
                        self.context.labeler.label_of(term)
                    }
                    result::Cell::Stored(term) => Ok(term.0.to_string()),
                    result::Cell::Computed(spelling) => {
                        Ok(spelling.split('"').nth(1).unwrap_or(spelling).to_owned())
                    }
                };
                columns.push(
                    table
                        .values(column)
                        .into_iter()
                        .map(label)
                        .collect::<Result<std::collections::BTreeSet<_>>>()?,
                );
            }
            let asked = if let Form::Tree(reading) = &candidate.form {
                reading.asked.min(width)
            } else {
                width
            };
            Ok::<_, Error>((columns, asked))
        };
        let ((first, _), (second, asked)) = (columns(a)?, columns(b)?);
        Ok(first.is_empty() == second.is_empty()
            && second[..asked].iter().all(|column| first.contains(column)))
    }
}
