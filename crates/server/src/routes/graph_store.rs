//! The SPARQL 1.1 Graph Store Protocol, and dumps of the whole store.

use super::edit::reported;
use super::sparql::GRAPHS;
use crate::failure::{Failure, Reply};
use crate::media::{Offer, json, negotiate};
use crate::reading::{Freshness, Reader, versioned};
use crate::request::{self, Parameters, Query};
use crate::service::Shared;
use crate::upload::Upload;
use axum::body::Body;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::Response;
use pathloom::{Error, ErrorKind, ExportFormat, LoadOptions, LoadReport};
use pathloom::{ReadOptions, Snapshot, SparqlOptions, Store};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

/// A larger upload to one graph is loaded, which builds a new base.
const EDITED_UP_TO: u64 = 1 << 20;

const DATASETS: [Offer<ExportFormat>; 5] = [
    ("application/n-quads", ExportFormat::NQuads),
    ("application/trig", ExportFormat::TriG),
    ("application/n-triples", ExportFormat::NTriples),
    ("text/turtle; charset=utf-8", ExportFormat::Turtle),
    ("application/ld+json", ExportFormat::JsonLd),
];

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Naming {
    /// The IRI of a named graph. A URL below `/store/` names the graph that has that URL.
    graph: Option<String>,
    /// The default graph. With neither, the request concerns the whole store.
    #[serde(default, deserialize_with = "request::flag")]
    default: bool,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Reading {
    /// The file's name, for errors and as a hint at its syntax.
    name: Option<String>,
    /// The syntax, in place of `Content-Type`: nt, nq, ttl, trig, rdfxml or jsonld.
    format: Option<String>,
    /// The IRI against which relative IRIs are resolved; by default the graph's.
    base: Option<String>,
    /// The encoding of a file that is not UTF-8.
    encoding: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Loading {
    /// Repair or skip bad statements. Only for the whole store, whose report lists them.
    #[serde(default, deserialize_with = "request::flag")]
    lenient: bool,
    /// Drop what is there first.
    #[serde(default, deserialize_with = "request::flag")]
    replace: bool,
}

/// What a dump takes. Any other parameter may be meant to name a graph.
const DUMP_PARAMETERS: [&str; 6] = ["name", "format", "base", "encoding", "lenient", "replace"];

/// What a request is about.
pub(super) struct Target {
    service: Shared,
    /// `None` for the whole store.
    graph: Option<Graph>,
}

/// A graph's IRI, or `None` for the default graph.
#[derive(Clone)]
struct Graph(Option<String>);

impl FromRequestParts<Shared> for Target {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, service: &Shared) -> Reply<Self> {
        if !parts.method.is_safe() {
            service.gate.authorize(&parts.headers)?;
        }
        let Query(Naming { graph, default }) = Query::from_request_parts(parts, service).await?;
        let path = parts.uri.path();
        let direct = (path.len() > "/store/".len()).then(|| service.gate.url(&parts.headers, path));
        let graph = match (direct, graph, default) {
            (None, None, false) if parts.method == Method::POST => {
                let parameters = Parameters::from_request_parts(parts, service).await?;
                parameters.are_among(&DUMP_PARAMETERS).then_some(None).ok_or_else(unnamed)?
            }
            (None, None, false) => None,
            (None, None, true) => Some(Graph(None)),
            (Some(iri), None, false) | (None, Some(iri), false) => {
                oxiri::Iri::parse(iri.as_str()).map_err(|cause| {
                    Failure::invalid(format!("the graph {iri:?} is no absolute IRI: {cause}"))
                })?;
                Some(Graph(Some(iri)))
            }
            _ => return Err(Failure::invalid("name one graph: by the path, `graph` or `default`")),
        };
        Ok(Self { service: service.clone(), graph })
    }
}

impl Graph {
    /// With these, a query's default graph is this graph.
    fn options(&self) -> SparqlOptions {
        let mut options = SparqlOptions::default();
        options.timeout = None;
        options.default_graphs.extend(self.0.clone());
        options
    }

    fn is_empty(&self, snapshot: &Snapshot) -> pathloom::Result<bool> {
        Ok(!snapshot.sparql("ASK { ?s ?p ?o }", &self.options())?.ask()?)
    }

    /// The default graph always exists, and a named graph for as long as it has a triple.
    fn require(&self, snapshot: &Snapshot) -> pathloom::Result<()> {
        match &self.0 {
            Some(iri) if self.is_empty(snapshot)? => {
                Err(Error::new(ErrorKind::NotFound, format!("there is no graph <{iri}>")))
            }
            _ => Ok(()),
        }
    }
}

/// Downloads one graph, or the whole store.
#[utoipa::path(get, path = "/store", params(Naming, Freshness), responses((status = OK, content(
    ("text/turtle"), ("application/n-triples"), ("application/rdf+xml"),
    ("application/n-quads"), ("application/trig"), ("application/ld+json"),
))))]
pub(super) async fn download(target: Target, headers: HeaderMap, reader: Reader) -> Reply {
    let Some(graph) = target.graph else {
        let (content_type, format) = negotiate(&headers, &DATASETS)?;
        let reply = reader.stream(move |snapshot, _, out| {
            out.content_type = content_type;
            Ok(snapshot.export(format, out).map(drop)?)
        });
        return reply.await;
    };
    let (content_type, format) = negotiate(&headers, &GRAPHS)?;
    let reply = reader.stream(move |snapshot, cancel, out| {
        graph.require(snapshot)?;
        out.content_type = content_type;
        let mut options = graph.options();
        options.cancel = cancel;
        let query = snapshot.sparql("CONSTRUCT WHERE { ?s ?p ?o }", &options)?;
        Ok(query.write(format, out)?)
    });
    reply.await
}

/// Replaces one graph with a document.
#[utoipa::path(put, path = "/store", params(Naming, Reading), security(("token" = [])),
    request_body(content(("text/turtle"), ("application/n-triples"), ("application/rdf+xml"), ("application/ld+json"))),
    responses((status = OK, body = pathloom::EditReport), (status = CREATED, body = pathloom::EditReport, description = "The graph is new")))]
pub(super) async fn replace(
    target: Target,
    reading: Query<Reading>,
    Query(loading): Query<Loading>,
    headers: HeaderMap,
    body: Body,
) -> Reply {
    target.graph.as_ref().ok_or_else(unnamed)?;
    add(target, reading, Query(Loading { replace: true, ..loading }), headers, body).await
}

/// The report of a dump, or of a write to one graph.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum UploadReport {
    Dump(LoadReport),
    Graph(pathloom::EditReport),
}

/// Loads a dump, which may be compressed, or adds a document to one graph.
#[utoipa::path(post, path = "/store", params(Naming, Reading, Loading), security(("token" = [])),
    request_body(content(("application/octet-stream"), ("multipart/form-data"), ("text/turtle"), ("application/n-triples"),
        ("application/n-quads"), ("application/trig"), ("application/rdf+xml"), ("application/ld+json"))),
    responses(
        (status = OK, body = UploadReport),
        (status = CREATED, body = pathloom::EditReport, description = "The graph is new"),
    ))]
pub(super) async fn add(
    Target { service, graph }: Target,
    Query(reading): Query<Reading>,
    Query(loading): Query<Loading>,
    headers: HeaderMap,
    body: Body,
) -> Reply {
    if loading.lenient && graph.is_some() {
        return Err(Failure::invalid("`lenient` is for loading a dump: leave the graph out"));
    }
    let cap = service.options.max_upload;
    let upload = Upload::receive(&headers, body, reading.name.as_deref(), cap).await?;
    let mut options = LoadOptions::default();
    options.read.graph = graph.as_ref().and_then(|graph| graph.0.clone());
    let base = reading.base.or_else(|| options.read.graph.clone());
    options.read.base = Some(base.unwrap_or_else(|| service.gate.url(&headers, "/store")));
    (options.read.format, options.read.encoding) = (reading.format, reading.encoding);
    (options.lenient, options.replace) = (loading.lenient, loading.replace);
    options.memory = service.options.build_memory;
    let Some(graph) = graph else {
        if upload.documents.is_empty() {
            return Err(Failure::invalid("the upload is empty"));
        }
        return service
            .write(move |store, _| store.load(upload.documents, &options))
            .await
            .map(loaded)
            .map_err(Failure::with_parameters_for_flags);
    };
    service
        .write(move |store, _| write_graph(store, &graph, upload, &options))
        .await
        .map_err(Failure::with_parameters_for_flags)
}

fn loaded(report: LoadReport) -> Response {
    let version = report.stats.version;
    versioned(json(&UploadReport::Dump(report)), version)
}

fn write_graph(
    store: &Store,
    graph: &Graph,
    Upload { documents, bytes, .. }: Upload,
    options: &LoadOptions,
) -> pathloom::Result<Response> {
    let was_empty = graph.is_empty(&store.snapshot()?)?;
    let report = match options.replace {
        _ if bytes > EDITED_UP_TO => store.load_graph(documents, options),
        true => store.replace_graph(documents, &options.read),
        false => store.insert(documents, &options.read),
    }?;
    let mut response = versioned(json(&UploadReport::Graph(report)), report.version);
    if was_empty && graph.0.is_some() && !graph.is_empty(&store.snapshot()?)? {
        *response.status_mut() = StatusCode::CREATED;
    }
    Ok(response)
}

/// Deletes one graph.
#[utoipa::path(delete, path = "/store", params(Naming), security(("token" = [])),
    responses((status = OK, body = pathloom::EditReport)))]
pub(super) async fn delete(Target { service, graph }: Target) -> Reply {
    let graph = graph.ok_or_else(unnamed)?;
    let report = service.write(move |store, _| {
        graph.require(&store.snapshot()?)?;
        let mut options = ReadOptions::default();
        options.graph = graph.0;
        store.replace_graph([], &options)
    });
    report.await.map(reported)
}

/// A parameter that is misspelled must not cost the whole store.
fn unnamed() -> Failure {
    Failure::invalid("name the graph, with `?graph=IRI` or `?default`")
}
