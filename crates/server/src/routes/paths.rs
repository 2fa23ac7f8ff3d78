//! The retrieval queries on the matrix.

use crate::failure::Reply;
use crate::reading::{Freshness, Language, Reader};
use crate::request::{self, Query, check_length};
use pathloom::{Keep, ListOptions};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa::openapi::{ObjectBuilder, Type};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Paging {
    /// The most items to give; 20 by default.
    #[serde(default, deserialize_with = "request::limit")]
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<usize>,
    /// The `next` of the page before.
    after: Option<String>,
}

impl Query<Paging> {
    pub(super) fn page(self) -> ListOptions {
        let (Paging { limit, after }, mut page) = (self.0, ListOptions::default());
        (page.limit, page.after) = (limit.unwrap_or(page.limit), after);
        page
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Node {
    /// A term, or keywords that choose the best node.
    node: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Id {
    /// The id of a full-path.
    id: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Pair {
    /// The id of a full-path.
    id: String,
    /// The id of another.
    other: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Cutting {
    /// The id of a full-path.
    id: String,
    /// A term, or keywords that choose one of its nodes.
    node: String,
    #[param(schema_with = sides)]
    keep: Keep,
    /// Leave the node out.
    #[serde(default, deserialize_with = "request::flag")]
    exclusive: bool,
}

fn sides() -> ObjectBuilder {
    let meaning = "`before` for the part that ends at the node, `after` for the part from it on.";
    let sides = ObjectBuilder::new().schema_type(Type::String);
    sides.enum_values(Some(["before", "after"])).description(Some(meaning))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TemplateId {
    /// Only the paths of this template.
    #[serde(alias = "id")]
    template: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TemplateWords {
    /// Only the templates whose predicates these words all name.
    #[serde(alias = "words")]
    q: Option<String>,
}

/// The full-paths through a node.
#[utoipa::path(get, path = "/api/paths/node", params(Node, Paging, Language, Freshness),
    responses((status = OK, body = pathloom::NodePaths)))]
pub(super) async fn through(
    Query(at): Query<Node>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    reader.json(move |graph, _| graph.paths_through(&at.node, &paging.page())).await
}

/// The full-paths that end at a node.
#[utoipa::path(get, path = "/api/paths/final", params(Node, Paging, Language, Freshness),
    responses((status = OK, body = pathloom::NodePaths)))]
pub(super) async fn ending(Query(at): Query<Node>, paging: Query<Paging>, reader: Reader) -> Reply {
    reader.json(move |graph, _| graph.paths_ending_at(&at.node, &paging.page())).await
}

/// One full-path with its cells.
#[utoipa::path(get, path = "/api/paths/show", params(Id, Language, Freshness),
    responses((status = OK, body = pathloom::PathCells)))]
pub(super) async fn show(Query(path): Query<Id>, reader: Reader) -> Reply {
    reader.json(move |graph, _| graph.path(&path.id)).await
}

/// The nodes that two full-paths share.
#[utoipa::path(get, path = "/api/paths/intersect", params(Pair, Language, Freshness),
    responses((status = OK, body = pathloom::Intersection)))]
pub(super) async fn intersect(Query(pair): Query<Pair>, reader: Reader) -> Reply {
    reader.json(move |graph, _| graph.intersect(&pair.id, &pair.other)).await
}

/// The other full-paths that share a node with one.
#[utoipa::path(get, path = "/api/paths/intersecting", params(Id, Paging, Language, Freshness),
    responses((status = OK, body = pathloom::PathList)))]
pub(super) async fn intersecting(
    Query(path): Query<Id>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    reader.json(move |graph, _| graph.intersecting(&path.id, &paging.page())).await
}

/// The part of a full-path that ends or starts at a node.
#[utoipa::path(get, path = "/api/paths/cut", params(Cutting, Language, Freshness),
    responses((status = OK, body = pathloom::Cut)))]
pub(super) async fn cut(Query(cut): Query<Cutting>, reader: Reader) -> Reply {
    reader.json(move |graph, _| graph.cut(&cut.id, &cut.node, cut.keep, cut.exclusive)).await
}

/// The templates, the commonest first.
#[utoipa::path(get, path = "/api/paths/templates", params(TemplateWords, Paging, Language, Freshness),
    responses((status = OK, body = pathloom::TemplateList)))]
pub(super) async fn templates(
    Query(words): Query<TemplateWords>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    check_length("q", words.q.as_deref().unwrap_or_default())?;
    reader.json(move |graph, _| graph.templates(words.q.as_deref(), &paging.page())).await
}

/// All full-paths, or those of one template.
#[utoipa::path(get, path = "/api/paths/list", params(TemplateId, Paging, Language, Freshness),
    responses((status = OK, body = pathloom::PathList)))]
pub(super) async fn list(
    Query(of): Query<TemplateId>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    reader.json(move |graph, _| graph.paths(of.template.as_deref(), &paging.page())).await
}

/// The nodes at which paths are cut.
#[utoipa::path(get, path = "/api/paths/junctions", params(Paging, Language, Freshness),
    responses((status = OK, body = pathloom::JunctionList)))]
pub(super) async fn junctions(paging: Query<Paging>, reader: Reader) -> Reply {
    reader.json(move |graph, _| graph.junctions(&paging.page())).await
}
