//! The SPARQL 1.1 Protocol.

use super::edit::reported;
use crate::failure::{Failure, Reply};
use crate::media::{Offer, content_type, essence, negotiate, parameter};
use crate::reading::Reader;
use crate::request::{Parameters, READ_BODY, WRITE_BODY, read_body, switch};
use crate::service::{Service, Shared};
use axum::body::Body;
use axum::extract::State;
use axum::http::HeaderMap;
use pathloom::{SparqlForm, SparqlFormat, SparqlOptions};
use std::time::Duration;

const FORM: &str = "application/x-www-form-urlencoded";
const QUERY: &str = "application/sparql-query";
const UPDATE: &str = "application/sparql-update";

const ROWS: [Offer<SparqlFormat>; 6] = [
    ("application/sparql-results+json", SparqlFormat::Json),
    ("application/sparql-results+xml", SparqlFormat::Xml),
    ("text/csv; charset=utf-8", SparqlFormat::Csv),
    ("text/tab-separated-values; charset=utf-8", SparqlFormat::Tsv),
    ("application/json", SparqlFormat::Json),
    ("application/xml", SparqlFormat::Xml),
];
pub(super) const GRAPHS: [Offer<SparqlFormat>; 8] = [
    ("text/turtle; charset=utf-8", SparqlFormat::Turtle),
    ("application/n-triples", SparqlFormat::NTriples),
    ("application/rdf+xml", SparqlFormat::RdfXml),
    ("application/ld+json", SparqlFormat::JsonLd),
    ("application/x-turtle", SparqlFormat::Turtle),
    ("text/n3; charset=utf-8", SparqlFormat::Turtle),
    ("text/plain; charset=utf-8", SparqlFormat::NTriples),
    ("application/xml", SparqlFormat::RdfXml),
];

/// Runs a query. Without one, it describes the service.
#[utoipa::path(get, path = "/sparql",
    params(
        ("query" = Option<String>, Query, description = "A SPARQL 1.1 query"),
        ("default-graph-uri" = Option<Vec<String>>, Query, description = "The graphs to merge into the default graph"),
        ("named-graph-uri" = Option<Vec<String>>, Query, description = "The graphs that `GRAPH` sees"),
        ("union-default-graph" = Option<bool>, Query, description = "Make the default graph the union of all"),
        ("timeout" = Option<f64>, Query, description = "A time limit in seconds, below the server's"),
        ("format" = Option<String>, Query, description = "json, xml, csv, tsv, ttl, nt, rdf or jsonld, in place of `Accept`"),
        crate::reading::Freshness,
    ),
    responses((status = OK, content(
        ("application/sparql-results+json"), ("application/sparql-results+xml"), ("text/csv"),
        ("text/tab-separated-values"), ("text/turtle"), ("application/n-triples"), ("application/rdf+xml"),
        ("application/ld+json"),
    ))))]
pub(super) async fn get(
    State(service): State<Shared>,
    headers: HeaderMap,
    parameters: Parameters,
) -> Reply {
    if parameters.one("update")?.is_some() {
        return Err(Failure::invalid("an update has to be sent by POST"));
    }
    let text = parameters.one("query")?.map(str::to_owned);
    let text = text.unwrap_or_else(|| description(&service));
    query(&service, headers, &parameters, text).await
}

/// Runs a query or an update.
///
/// It also takes the parameters of `GET`, in the URL or in a form. An update needs the token.
#[utoipa::path(post, path = "/sparql", security((), ("token" = [])),
    params(
        ("using-graph-uri" = Option<Vec<String>>, Query, description = "An update's default graphs"),
        ("using-named-graph-uri" = Option<Vec<String>>, Query, description = "An update's named graphs"),
    ),
    request_body(content(
        (String = "application/sparql-query"), (String = "application/sparql-update"),
        (Object = "application/x-www-form-urlencoded"),
    )),
    responses((status = OK, description = "A query's result as for `GET`, or an update's report", content(
        ("application/sparql-results+json"), (pathloom::EditReport = "application/json"),
    ))))]
pub(super) async fn post(
    State(service): State<Shared>,
    headers: HeaderMap,
    mut parameters: Parameters,
    body: Body,
) -> Reply {
    let may_write = service.gate.authorize(&headers);
    let cap = if may_write.is_ok() { WRITE_BODY } else { READ_BODY };
    let charset = parameter(content_type(&headers), "charset").map(str::to_ascii_lowercase);
    if charset.is_some_and(|name| !["utf-8", "utf8", "us-ascii"].contains(&name.as_str())) {
        return Err(Failure::media_type("SPARQL has to be sent in UTF-8"));
    }
    match essence(content_type(&headers)).as_str() {
        FORM => parameters.add_encoded(&read_body(body, cap).await?)?,
        QUERY => parameters.add("query", read_body(body, cap).await?)?,
        UPDATE => {
            service.gate.authorize(&headers)?;
            parameters.add("update", read_body(body, cap).await?)?;
        }
        _ => return Err(Failure::media_type(format!("send {QUERY}, {UPDATE} or {FORM}"))),
    }
    match (parameters.one("query")?, parameters.one("update")?) {
        (Some(text), None) => query(&service, headers, &parameters, text.to_owned()).await,
        (None, Some(text)) => {
            may_write?;
            update(&service, &headers, &parameters, text.to_owned()).await
        }
        _ => Err(Failure::invalid("a request needs either a `query` or an `update` parameter")),
    }
}

async fn query(
    service: &Shared,
    headers: HeaderMap,
    parameters: &Parameters,
    text: String,
) -> Reply {
    if text.len() > READ_BODY {
        return Err(Failure::too_large("a query", READ_BODY as u64));
    }
    let mut options = options(service, &headers, parameters)?;
    options.default_graphs = graphs(parameters, "default-graph-uri");
    options.named_graphs = graphs(parameters, "named-graph-uri");
    // Clients send many dialects of `format` beside a correct `Accept`, so a strange one is no error.
    let named = parameters.all("format").first().and_then(|name| name.parse().ok());
    let min_version = parameters.parsed("min_version", str::parse::<u64>)?;
    let reader = Reader::new(service, min_version).await?;
    reader
        .stream(move |snapshot, cancel, out| {
            options.cancel = cancel;
            let query = snapshot.sparql(&text, &options)?;
            let format;
            (out.content_type, format) = choose_format(query.form(), named, &headers)?;
            Ok(query.write(format, out)?)
        })
        .await
}

async fn update(
    service: &Shared,
    headers: &HeaderMap,
    parameters: &Parameters,
    text: String,
) -> Reply {
    let mut options = options(service, headers, parameters)?;
    options.default_graphs = graphs(parameters, "using-graph-uri");
    options.named_graphs = graphs(parameters, "using-named-graph-uri");
    let report = service.write(move |store, cancel| {
        options.cancel = cancel;
        store.update(&text, &options)
    });
    report.await.map(reported)
}

/// A form sends a field that was left empty.
fn graphs(parameters: &Parameters, name: &str) -> Vec<String> {
    parameters.all(name).into_iter().filter(|iri| !iri.trim().is_empty()).collect()
}

fn options(service: &Service, headers: &HeaderMap, given: &Parameters) -> Reply<SparqlOptions> {
    let (own, mut options) = (&service.options, SparqlOptions::default());
    let timeout = given.parsed("timeout", seconds)?;
    options.timeout = Some(timeout.map_or(own.timeout, |timeout| timeout.min(own.timeout)));
    let union = given.parsed("union-default-graph", switch)?;
    options.union_default_graph = union.unwrap_or(own.union_default_graph);
    options.base = Some(service.gate.url(headers, "/sparql"));
    options.memory = own.query_memory;
    options.services.clone_from(&own.services);
    options.allow_load = own.allow_load;
    Ok(options)
}

/// Other servers take 0 or nothing for no limit, so here it is the longest there is.
fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let number = number.or(text.is_empty().then_some(0.0));
    match number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
        Some(Duration::ZERO) => Ok(Duration::MAX),
        Some(duration) => Ok(duration),
        None => Err(format!("{text:?} is not a number of seconds")),
    }
}

/// A graph is given as rows to a client that accepts nothing else.
fn choose_format(
    form: SparqlForm,
    named: Option<SparqlFormat>,
    headers: &HeaderMap,
) -> Reply<Offer<SparqlFormat>> {
    let is_graph = matches!(form, SparqlForm::Construct | SparqlForm::Describe);
    let offers = if is_graph { &GRAPHS[..] } else { &ROWS[..] };
    match offers.iter().find(|offer| Some(offer.1) == named) {
        Some(&offer) => Ok(offer),
        None => negotiate(headers, offers)
            .or_else(|refusal| negotiate(headers, &ROWS).map_err(|_| refusal)),
    }
}

/// The service description, as a query that constructs it. `<>` is the endpoint.
fn description(service: &Service) -> String {
    let options = &service.options;
    let optional = [
        (options.write_token.is_some(), "<> sd:supportedLanguage sd:SPARQL11Update ."),
        (options.union_default_graph, "<> sd:feature sd:UnionDefaultGraph ."),
        (!options.services.is_empty(), "<> sd:feature sd:BasicFederatedQuery ."),
    ];
    let optional: String = optional.iter().filter(|line| line.0).map(|line| line.1).collect();
    format!(
        "PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
        PREFIX f: <http://www.w3.org/ns/formats/>
        CONSTRUCT {{
            <> a sd:Service ; sd:endpoint <> ; sd:supportedLanguage sd:SPARQL11Query ;
                sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/Simple> ;
                sd:resultFormat f:SPARQL_Results_JSON, f:SPARQL_Results_XML, f:SPARQL_Results_CSV,
                    f:SPARQL_Results_TSV, f:Turtle, f:N-Triples, f:RDF_XML, f:JSON-LD .
            {optional}
        }} {{}}"
    )
}
