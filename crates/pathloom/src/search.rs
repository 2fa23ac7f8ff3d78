//! Keyword search and suggestions.

use crate::labels::Speller;
use crate::{Cancel, Error, ErrorKind, Labels, Result, Snapshot};
use pathloom_search::Context;
use pathloom_store::Deadline;
use serde::Serialize;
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
    /// Whether the last word may be only half typed.
    pub complete: bool,
    /// A time limit. The work of a search is bounded without one.
    pub timeout: Option<Duration>,
    /// Stops the search from another thread.
    pub cancel: Cancel,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self { limit: 10, complete: false, timeout: None, cancel: Cancel::default() }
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
    /// The answers, best first.
    pub answers: Vec<Answer>,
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
    pub class: Option<String>,
}

impl Snapshot {
    pub(crate) fn search_context(&self, deadline: Deadline) -> Result<Context<'_>> {
        Context::new(self.matrix(), self.text(), self.language.as_deref(), deadline)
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

    /// Shows how the things that `query` names are connected. Any text is a query.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let found = films.search("who directed rear window", &Default::default())?;
    /// let best = &found.answers[0];
    /// assert!(best.entities.iter().any(|entity| best.labels[entity] == "Alfred Hitchcock"));
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn search(&self, query: &str, options: &SearchOptions) -> Result<Answers> {
        let start = Instant::now();
        let (context, mut speller) = self.begin_search(query, options)?;
        let found = pathloom_search::search(&context, query, options.limit, options.complete)?;
        let answers =
            found.into_iter().map(|answer| spell(answer, &mut speller)).collect::<Result<_>>()?;
        let took_ms = start.elapsed().as_micros() as f64 / 1e3;
        Ok(Answers { query: query.into(), took_ms, truncated: context.is_truncated(), answers })
    }

    /// Completes the name that is being typed at the end of `query`.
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
        for (text, seed) in pathloom_search::suggest(&context, query, options.limit)? {
            let class =
                context.labeler.class(seed.node)?.map(|class| speller.term(class)).transpose()?;
            suggestions.push(Suggestion { text, term: speller.term(seed.node)?, class });
        }
        Ok(Suggestions { query: query.into(), suggestions, labels: speller.take_labels() })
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
