//! Another engine to compare with: spareval on a dataset in memory.

use crate::fixture::{PREFIXES, shorten};
use oxrdf::Dataset;
use oxrdfio::{RdfFormat, RdfParser};
use spareval::{QueryEvaluator, QueryResults, QuerySolution};

pub(crate) struct Model(Dataset);

impl Model {
    pub(crate) fn new(data: &str) -> Self {
        let data = format!("{PREFIXES}{data}");
        Self(RdfParser::from_format(RdfFormat::TriG).for_slice(&data).map(Result::unwrap).collect())
    }

    /// The rows, as a fixture gives them.
    pub(crate) fn sorted(&self, query: &str, columns: &[String], optimise: bool) -> Vec<String> {
        let evaluator = QueryEvaluator::new();
        let evaluator = if optimise { evaluator } else { evaluator.without_optimizations() };
        let tree =
            spargebra::SparqlParser::new().parse_query(&format!("{PREFIXES}{query}")).unwrap();
        let Ok(QueryResults::Solutions(solutions)) = evaluator.prepare(&tree).execute(&self.0)
        else {
            panic!("spareval fails on {query}");
        };
        let row = |solution: QuerySolution| {
            let cells = columns.iter().map(|name| solution.get(name.as_str()));
            let cells =
                cells.map(|term| term.map_or("-".into(), |term| shorten(&term.to_string())));
            cells.collect::<Vec<_>>().join(" ")
        };
        let mut rows: Vec<_> = solutions.map(|solution| row(solution.unwrap())).collect();
        rows.sort();
        rows
    }
}
