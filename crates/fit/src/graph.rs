//! A graph of some cases, loaded and open to the engine.

use crate::{Case, Result};
use pathloom::import::SqlOptions;
use pathloom::{Input, LoadOptions, Store};
use pathloom_outline::{BaseCensus, Outline};
use pathloom_paths::{BaseMatrix, Matrix};
use pathloom_search::{Cell, Context, Glossary, Table, Weights};
use pathloom_store::{Backend, Deadline, Embedded, Snapshot};
use pathloom_text::{BaseText, Text};
use rayon::prelude::*;
use std::path::Path;
use std::sync::Arc;

/// A result of more rows than this is judged only by its first.
pub(crate) const ROWS: usize = 2000;

/// For each cell of a row, the texts that it shows: the term's own, and its label.
pub(crate) type Shown = Vec<[String; 2]>;

pub(crate) struct Graph {
    pub(crate) store: Store,
    snapshot: Arc<Snapshot>,
    matrix: BaseMatrix,
    text: BaseText,
    outline: Outline,
    glossary: Glossary,
}

impl Graph {
    /// Loads the graph into a folder under `stores`, unless an earlier run did.
    fn open(case: &Case, stores: &Path) -> Result<Self> {
        let folder = stores.join(case.graph_name());
        let store = Store::open(&folder)?;
        if !folder.exists() {
            let input = match case.graph.extension() {
                Some(ending) if ending == "sqlite" => {
                    Input::sql(&case.graph.to_string_lossy(), &SqlOptions::default())
                }
                _ if !case.turtle.is_empty() => Input::text("graph.ttl", &case.turtle),
                _ if case.graph == Path::new("sample") => Input::sample(),
                _ => Input::path(&case.graph),
            };
            store.load([input], &LoadOptions::default())?;
        }
        let snapshot = Embedded::new(&folder).snapshot()?.ok_or("the store is empty")?;
        let outline = Outline::of(&snapshot, &BaseCensus::default())?;
        let (matrix, text) = (BaseMatrix::open(&snapshot.base)?, BaseText::open(&snapshot.base)?);
        Ok(Self {
            store,
            matrix,
            text,
            glossary: Glossary::of(&snapshot, &outline)?,
            outline,
            snapshot,
        })
    }

    pub(crate) fn context<'a>(&'a self, weights: &'a Weights) -> Result<Context<'a>> {
        let (matrix, text) = (
            Matrix { base: &self.matrix, snapshot: &self.snapshot },
            Text { base: &self.text, snapshot: &self.snapshot },
        );
        let mut context =
            Context::new(matrix, text, (&self.outline, &self.glossary), None, Deadline::default())?;
        context.weights = weights;
        Ok(context)
    }

    /// The first rows of a table.
    pub(crate) fn shown(
        &self,
        context: &Context<'_>,
        table: &Table,
        rows: usize,
    ) -> Result<Vec<Shown>> {
        let texts = |cell: Option<Cell<'_>>| {
            let value = |spelling: &str| pathloom::Term::new(spelling).value().into_owned();
            Ok(match cell {
                Some(Cell::Stored(term)) => {
                    [value(&self.snapshot.term(term)?), context.labeler.label_of(term)?]
                }
                Some(Cell::Computed(spelling)) => [value(spelling), value(spelling)],
                None => Default::default(),
            })
        };
        (0..table.len().min(rows)).map(|row| table.row(row).map(texts).collect()).collect()
    }
}

/// Does some work for each case, with its place and its graph. The results are in the cases' order.
pub(crate) fn for_each_case<T: Send>(
    cases: &[Case],
    stores: &Path,
    work: impl Fn(usize, &Graph) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let mut places: Vec<_> = (0..cases.len()).collect();
    places.sort_by_key(|&at| cases[at].graph_name());
    let mut results = Vec::new();
    for own in places.chunk_by(|&a, &b| cases[a].graph_name() == cases[b].graph_name()) {
        let graph = Graph::open(&cases[own[0]], stores)?;
        let result = |&at: &usize| {
            Ok((at, work(at, &graph).map_err(|error| format!("{:?}: {error}", cases[at].query))?))
        };
        results.extend(own.par_iter().map(result).collect::<Result<Vec<_>>>()?);
    }
    results.sort_by_key(|result| result.0);
    Ok(results.into_iter().map(|result| result.1).collect())
}
