//! Entities, labels and the overview.

use super::paths::Paging;
use crate::failure::{Failure, Reply};
use crate::media::json;
use crate::reading::{Freshness, Language, Reader};
use crate::request::{Parameters, Query, READ_BODY, parse_json, read_body};
use axum::body::Body;
use pathloom::{Direction, Entity, EntityOptions, Overview, Snapshot, TermNote};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};
use utoipa::{IntoParams, ToSchema};

/// The most terms that one request may ask the labels of.
const MAX_TERMS: usize = 10_000;
/// The most languages in which an overview is kept.
const OVERVIEWS: usize = 16;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct EntityQuery {
    /// The node: a term in N-Triples syntax, a bare IRI or a prefixed name.
    term: String,
    /// Only the groups in this direction.
    #[param(inline)]
    direction: Option<Direction>,
    /// Only the groups of this predicate.
    predicate: Option<String>,
}

/// A node with its edges, grouped by direction and predicate.
#[utoipa::path(get, path = "/api/entity", params(EntityQuery, Paging, Language, Freshness),
    responses((status = OK, body = Entity)))]
pub(super) async fn entity(
    Query(query): Query<EntityQuery>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    let mut options = EntityOptions::default();
    options.direction = query.direction;
    options.predicate = query.predicate;
    options.page = paging.page();
    reader.json(move |snapshot, _| snapshot.entity(&query.term, &options)).await
}

/// The overviews of the latest version, by language.
#[derive(Default)]
pub(crate) struct OverviewCache(Mutex<Vec<(Option<String>, Arc<Overview>)>>);

impl OverviewCache {
    /// The lock is held while one is made, so that requests that come together make it once.
    fn get(&self, snapshot: &Snapshot, language: Option<String>) -> Reply<Arc<Overview>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Not the version alone, which a store that took this one's place may have too.
        let stats = snapshot.stats()?;
        kept.retain(|(_, overview)| overview.stats == stats);
        if let Some((_, overview)) = kept.iter().find(|(own, _)| *own == language) {
            return Ok(overview.clone());
        }
        let overview = Arc::new(snapshot.overview()?);
        kept.insert(0, (language, overview.clone()));
        kept.truncate(OVERVIEWS);
        Ok(overview)
    }
}

/// The graph's kinds of things, and their relations.
#[utoipa::path(get, path = "/api/outline", params(Language, Freshness),
    responses((status = OK, body = pathloom::Outline)))]
pub(super) async fn outline(reader: Reader) -> Reply {
    reader.json(|snapshot, _| snapshot.outline()).await
}

/// The graph at a glance: counts, classes, predicates, prefixes and example searches.
#[utoipa::path(get, path = "/api/overview", params(Language, Freshness),
    responses((status = OK, body = Overview)))]
pub(super) async fn overview(reader: Reader) -> Reply {
    let (service, language) = (reader.0.clone(), reader.1.clone());
    reader.reply(move |snapshot, _| Ok(json(&*service.overviews.get(snapshot, language)?))).await
}

/// The text to show for some terms.
#[derive(Serialize, ToSchema)]
struct TermLabels {
    /// By the term, as it was given.
    labels: BTreeMap<String, String>,
}

/// The text to show for each term.
#[utoipa::path(get, path = "/api/labels", responses((status = OK, body = TermLabels)),
    params(("term" = Vec<String>, Query, description = "Repeats for each term"), Language, Freshness))]
pub(super) async fn labels(parameters: Parameters, reader: Reader) -> Reply {
    label(parameters.all("term"), reader).await
}

/// The text to show for each term of a list.
#[utoipa::path(post, path = "/api/labels", params(Language, Freshness), request_body = Vec<String>,
    responses((status = OK, body = TermLabels)))]
pub(super) async fn posted_labels(reader: Reader, body: Body) -> Reply {
    label(parse_json(&read_body(body, READ_BODY).await?)?, reader).await
}

async fn label(terms: Vec<String>, reader: Reader) -> Reply {
    check_count(&terms, "labels")?;
    reader.json(move |snapshot, _| Ok(TermLabels { labels: snapshot.labels(terms)? })).await
}

fn check_count(terms: &[String], what: &str) -> Reply<()> {
    if terms.len() > MAX_TERMS {
        return Err(Failure::invalid(format!("ask for at most {MAX_TERMS} {what} at a time")));
    }
    Ok(())
}

/// What is known of some terms beside their labels.
#[derive(Serialize, ToSchema)]
struct TermNotes {
    /// By the term, as it was given.
    notes: BTreeMap<String, TermNote>,
}

/// For each term of a list: its kind, whether its label is made up, and whether it gives names.
#[utoipa::path(post, path = "/api/notes", params(Language, Freshness), request_body = Vec<String>,
    responses((status = OK, body = TermNotes)))]
pub(super) async fn notes(reader: Reader, body: Body) -> Reply {
    let terms: Vec<String> = parse_json(&read_body(body, READ_BODY).await?)?;
    check_count(&terms, "notes")?;
    reader.json(move |snapshot, _| Ok(TermNotes { notes: snapshot.notes(terms)? })).await
}
