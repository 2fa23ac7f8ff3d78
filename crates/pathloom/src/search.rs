//! Keyword search and suggestions.

mod explanation;
mod facets;
mod filter;
mod parts;
mod result;
mod view;

pub use explanation::{Explanation, FeaturePart, Mention, ScoredReading};
pub use facets::{Column, Facet, FacetRange, FacetValue, Facets};
pub use filter::Filter;
pub use parts::{Alternative, Meaning, MeaningSort, Part};
pub use result::{Reading, SearchResult, TableFormat};
pub use view::{Chart, ChartPoint, Piece, ResultForm, View};

use crate::labels::Speller;
use crate::{Cancel, Error, ErrorKind, Labels, Result, Snapshot};
use pathloom_search::steer::Steering;
use pathloom_search::{Context, Found, Request, RunnerUp};
use pathloom_store::Deadline;
use serde::Serialize;
use std::io::Write;
use std::time::{Duration, Instant};

/// The most answers or suggestions that may be asked for.
const MOST_ANSWERS: usize = 1000;
/// The most bytes in a query.
const LONGEST_QUERY: usize = 16 << 10;

/// How to search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The most answers to give: 10 by default, and at most 1,000.
    pub limit: usize,
    /// The most rows in a page of the result; 20 by default.
    pub rows: usize,
    /// The result's `next`, for the following page.
    pub after: Option<String>,
    /// The id of a reading of the same query, to run instead of the likeliest. One from the
    /// [`Outline`](crate::Outline) runs whatever the query is.
    pub reading: Option<String>,
    /// What the things of a list have to have; at most 12. Other results take none.
    pub filters: Vec<Filter>,
    /// The ids of the [`Column`]s to add to a list; at most 12.
    pub columns: Vec<String>,
    /// The place of the column to sort by, from 0. Rows without a value come last.
    pub sort: Option<usize>,
    /// Whether that sort puts the greatest first.
    pub descending: bool,
    /// The place of a row among all rows, from 0. The page then starts at it, and the answers are
    /// the evidence for it alone.
    pub row: Option<usize>,
    /// Whether to give a [`View`].
    pub view: bool,
    /// Whether to give an [`Explanation`].
    pub explain: bool,
    /// Whether the last word may be only half typed.
    pub complete: bool,
    /// A time limit. The work of a search is bounded without one.
    pub timeout: Option<Duration>,
    /// Stops the search from another thread.
    pub cancel: Cancel,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            limit: 10,
            rows: 20,
            after: None,
            reading: None,
            filters: Vec::new(),
            columns: Vec::new(),
            sort: None,
            descending: false,
            row: None,
            view: false,
            explain: false,
            complete: false,
            timeout: None,
            cancel: Cancel::default(),
        }
    }
}

/// The result of a search.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Answers {
    /// The query as it was given.
    pub query: String,
    /// The time it took, in milliseconds.
    pub took_ms: f64,
    /// Whether a budget cut the search short, so that better answers may exist.
    pub truncated: bool,
    /// The evidence for the result's first rows.
    pub answers: Vec<Answer>,
    /// The likeliest reading, run in full. There is none if no word matches anything, or if the
    /// reading takes too much work; it is then the first of `readings`, and `truncated` is set.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub result: Option<SearchResult>,
    /// The runners-up, the likeliest first.
    pub readings: Vec<Reading>,
    /// How to show the result and what can be done with it, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub view: Option<View>,
    /// How the readings came about, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
}

/// A connected piece of the graph that accounts for a query's words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Answer {
    /// Between 0 and 1; comparable only within one query.
    pub score: f64,
    /// The IRIs and blank nodes of the tree, but for classes that only give a type.
    pub entities: Vec<String>,
    /// The edges that join the entities, and the statements where words matched.
    pub triples: Vec<[String; 3]>,
    /// The text to show for each term.
    pub labels: Labels,
    /// How the words were read, in the query's order.
    pub matches: Vec<Match>,
    /// The words that carry meaning and are not accounted for.
    pub unmatched: Vec<String>,
    /// Equal for answers built from the same classes and predicates.
    pub shape: String,
    /// A query for all answers of this shape.
    pub sparql: String,
}

/// What some of a query's words matched.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Match {
    /// The words, without case or accents.
    pub words: String,
    /// The literal, IRI, class or predicate.
    pub term: String,
    /// Which of those it is.
    pub kind: MatchKind,
}

/// The ways in which words match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MatchKind {
    /// The text of a literal, or the local name of an IRI.
    Value,
    /// The name of a class.
    Class,
    /// The name of a predicate.
    Predicate,
}

/// Ways to finish a half-typed query.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Suggestions {
    /// The query as it was given.
    pub query: String,
    /// The likeliest first.
    pub suggestions: Vec<Suggestion>,
    /// The kinds and relations that fit the words so far and begin as the last word does. After a
    /// space, any that fit.
    pub completions: Vec<Completion>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// One way to finish a query.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Suggestion {
    /// The whole query, with its last name completed.
    pub text: String,
    /// The entity of that name.
    pub term: String,
    /// Its class, if it has one.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub class: Option<String>,
}

/// A kind or a relation with which a query may go on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Completion {
    /// The whole query, with the name at its end.
    pub text: String,
    /// What it is called.
    pub name: String,
    /// `kind` or `relation`.
    pub sort: MeaningSort,
}

impl Snapshot {
    pub(crate) fn search_context(&self, deadline: Deadline) -> Result<Context<'_>> {
        Context::new(
            self.matrix(),
            self.text(),
            (self.schema()?, self.glossary()?),
            self.language.as_deref(),
            deadline,
        )
    }

    fn begin_search(
        &self,
        query: &str,
        options: &SearchOptions,
    ) -> Result<(Context<'_>, Speller<'_>)> {
        if options.limit > MOST_ANSWERS {
            return Err(Error::invalid(format!(
                "a search gives at most {MOST_ANSWERS} answers, not {}",
                options.limit
            )));
        }
        if query.len() > LONGEST_QUERY {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("a search has at most {LONGEST_QUERY} bytes, and this has {}", query.len()),
            ));
        }
        let deadline = Deadline::new(options.timeout, options.cancel.clone());
        Ok((self.search_context(deadline)?, Speller::new(self)?))
    }

    /// Answers keywords or a question with a table, and the triples that prove its first rows.
    /// Any text is a query.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let found = films.search("who directed rear window", &Default::default())?;
    /// let result = found.result.unwrap();
    /// assert_eq!(result.labels[result.rows[0][0].as_ref().unwrap()], "Alfred Hitchcock");
    /// assert_eq!((result.total, found.answers.len()), (1, 1));
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn search(&self, query: &str, options: &SearchOptions) -> Result<Answers> {
        self.search_with(query, options, |_| Ok(()))
    }

    /// Searches as [`Snapshot::search`] does, and also writes all rows of the result, under their
    /// headings. A thing is written as its label. A text that a spreadsheet would take for a
    /// formula gets an apostrophe before it. Without a result, nothing is written.
    pub fn write_search(
        &self,
        query: &str,
        options: &SearchOptions,
        format: TableFormat,
        out: impl Write,
    ) -> Result<Answers> {
        self.search_with(query, options, |found| {
            found.outcome.as_ref().map_or(Ok(()), |outcome| self.write_table(outcome, format, out))
        })
    }

    fn search_with(
        &self,
        query: &str,
        options: &SearchOptions,
        first: impl FnOnce(&Found) -> Result<()>,
    ) -> Result<Answers> {
        let start = Instant::now();
        let (context, mut speller) = self.begin_search(query, options)?;
        let &SearchOptions { limit, complete, explain, row, view, .. } = options;
        let filters = options.filters.iter().map(|filter| filter.checked(&self.prefixes()));
        let filters = &filters.collect::<Result<Vec<_>>>()?;
        let sort = options.sort.map(|column| (column, options.descending));
        let steering = Steering { filters, columns: &options.columns, sort, row, view };
        let reading = options.reading.as_deref();
        let request = Request { text: query, limit, complete, reading, explain, steering };
        let mut found = pathloom_search::search(&context, request)?;
        first(&found)?;
        let view = found.outcome.as_mut().and_then(|outcome| {
            Some(View::new(outcome.view.take()?, &outcome.table, &mut speller))
        });
        let view = view.transpose()?;
        let answers = found.answers.into_iter().map(|answer| spell(answer, &mut speller));
        Ok(Answers {
            query: query.into(),
            answers: answers.collect::<Result<_>>()?,
            result: found
                .outcome
                .map(|outcome| self.page(outcome, options, &mut speller))
                .transpose()?,
            readings: found
                .runners_up
                .into_iter()
                .map(|RunnerUp { id, reading, sparql }| Reading { id, reading, sparql })
                .collect(),
            view,
            explanation: found.explanation.map(Explanation::new),
            truncated: context.is_truncated(),
            took_ms: start.elapsed().as_micros() as f64 / 1e3,
        })
    }

    /// Completes the name, the kind or the relation that is being typed at the end of `query`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let found = films.suggest("vertigo kim nov", &Default::default())?;
    /// assert_eq!(found.labels[&found.suggestions[0].term], "Kim Novak");
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn suggest(&self, query: &str, options: &SearchOptions) -> Result<Suggestions> {
        let (context, mut speller) = self.begin_search(query, options)?;
        let mut suggestions = Vec::new();
        for (text, thing) in pathloom_search::suggest(&context, query, options.limit)? {
            let class =
                context.labeler.class(thing)?.map(|class| speller.term(class)).transpose()?;
            suggestions.push(Suggestion { text, term: speller.term(thing)?, class });
        }
        let completions = pathloom_search::complete(&context, query, options.limit)?.into_iter();
        let completions = completions.map(|pathloom_search::Completion { text, name, sort }| {
            Completion { text, name, sort: MeaningSort::new(sort) }
        });
        let (completions, labels) = (completions.collect(), speller.take_labels());
        Ok(Suggestions { query: query.into(), suggestions, completions, labels })
    }
}

fn spell(answer: pathloom_search::Answer, speller: &mut Speller<'_>) -> Result<Answer> {
    let pathloom_search::Answer { score, entities, triples, matches, unmatched, shape, sparql } =
        answer;
    let triples =
        triples.into_iter().map(|triple| speller.triple(triple)).collect::<Result<_>>()?;
    let matches = matches.into_iter().map(|found| {
        let kind = match found.kind {
            pathloom_search::MatchKind::Value => MatchKind::Value,
            pathloom_search::MatchKind::Class => MatchKind::Class,
            pathloom_search::MatchKind::Predicate => MatchKind::Predicate,
        };
        Ok(Match { words: found.words, term: speller.term(found.term)?, kind })
    });
    let (matches, entities) = (matches.collect::<Result<_>>()?, speller.terms(&entities)?);
    Ok(Answer {
        score,
        entities,
        triples,
        labels: speller.take_labels(),
        matches,
        unmatched,
        shape,
        sparql,
    })
}
