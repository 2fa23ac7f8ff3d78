//! Results, and whether two are the same apart from the labels of blank nodes.

use super::manifest::{Suite, text, values};
use oxrdf::dataset::CanonicalizationAlgorithm::Unstable;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, Dataset, Graph, GraphNameRef, Literal, NamedNode, Quad, Term};
use oxrdfio::{RdfFormat, RdfParser};
use pathloom::SparqlFormat;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput as Parsed};
use std::collections::{BTreeMap, BTreeSet};

const RS: &str = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";

type Row = BTreeMap<String, Term>;

pub(super) enum Outcome {
    Boolean(bool),
    Rows(BTreeSet<String>, Vec<Row>),
    Graph(Dataset),
}

impl Outcome {
    pub(super) fn read(suite: &Suite, url: &str) -> Self {
        let format = match url.rsplit('.').next().unwrap() {
            "srx" => SparqlFormat::Xml,
            "srj" => SparqlFormat::Json,
            name @ ("csv" | "tsv") => name.parse().unwrap(),
            _ => return Self::described(&suite.graph(url)),
        };
        Self::parse(format, suite.text(url).as_bytes())
    }

    pub(super) fn parse(format: SparqlFormat, bytes: &[u8]) -> Self {
        if let Some(format) =
            RdfFormat::from_media_type(format.media_type()).filter(|f| *f == RdfFormat::Turtle)
        {
            return Self::Graph(
                RdfParser::from_format(format).for_slice(bytes).map(Result::unwrap).collect(),
            );
        }
        if format == SparqlFormat::Csv {
            return Self::csv(str::from_utf8(bytes).unwrap());
        }
        let format = QueryResultsFormat::from_media_type(format.media_type()).unwrap();
        match QueryResultsParser::from_format(format).for_slice(bytes).unwrap() {
            Parsed::Boolean(answer) => Self::Boolean(answer),
            Parsed::Solutions(rows) => Self::Rows(
                rows.variables().iter().map(|name| name.as_str().into()).collect(),
                rows.map(|row| {
                    row.unwrap().iter().map(|(n, t)| (n.as_str().into(), t.clone())).collect()
                })
                .collect(),
            ),
        }
    }

    /// CSV loses the kinds of terms, so its cells are compared as text, by their positions.
    fn csv(text: &str) -> Self {
        let cell = |cell: &str| match cell.strip_prefix("_:") {
            Some(label) => BlankNode::new_unchecked(label).into(),
            None => Literal::from(cell).into(),
        };
        let row = |line: &str| {
            line.split(',').enumerate().map(|(at, c)| (at.to_string(), cell(c))).collect()
        };
        Self::Rows(BTreeSet::new(), text.lines().map(row).collect())
    }

    /// A graph, or the result that it describes in the vocabulary of result sets.
    fn described(graph: &Graph) -> Self {
        let class = NamedNode::new(format!("{RS}ResultSet")).unwrap();
        let Some(set) = graph.subject_for_predicate_object(rdf::TYPE, &class) else {
            return Self::Graph(
                graph.iter().map(|t| t.in_graph(GraphNameRef::DefaultGraph)).collect(),
            );
        };
        let (set, get) =
            (set.into(), |node: &Term, name: &str| values(graph, node, &format!("{RS}{name}")));
        if let [answer] = &get(&set, "boolean")[..] {
            return Self::Boolean(text(answer) == "true");
        }
        let mut solutions = get(&set, "solution");
        solutions
            .sort_by_key(|each| get(each, "index").pop().map(|n| text(&n).parse::<u32>().unwrap()));
        let cell =
            |binding: &Term| (text(&get(binding, "variable")[0]), get(binding, "value").remove(0));
        let rows = solutions.iter().map(|each| get(each, "binding").iter().map(cell).collect());
        Self::Rows(get(&set, "resultVariable").iter().map(text).collect(), rows.collect())
    }

    pub(super) fn compare(&self, expected: &Self, ordered: bool, lax: bool) -> Result<(), String> {
        let [found, wanted] = [self, expected].map(|outcome| {
            let mut graph = outcome.to_graph(ordered, lax);
            graph.canonicalize(Unstable);
            graph
        });
        if found == wanted {
            Ok(())
        } else {
            Err(format!("expected\n{}\nfound\n{}", expected.show(), self.show()))
        }
    }

    /// A graph that is isomorphic to another's exactly when the results are the same.
    fn to_graph(&self, ordered: bool, lax: bool) -> Dataset {
        let mut graph = Dataset::new();
        let mut add = |node: &BlankNode, name: &str, value: Term| {
            let predicate = NamedNode::new_unchecked(format!("{RS}{name}"));
            graph.insert(&Quad::new(node.clone(), predicate, value, GraphNameRef::DefaultGraph));
        };
        match self {
            Self::Graph(graph) => return graph.clone(),
            Self::Boolean(answer) => {
                add(&BlankNode::default(), "boolean", Literal::from(*answer).into())
            }
            Self::Rows(names, rows) => {
                add(&BlankNode::default(), "names", Literal::from(format!("{names:?}")).into());
                for (at, row) in rows.iter().enumerate() {
                    // Numbering equal rows spares the isomorphism from trying their permutations.
                    let repeat = rows[..at].iter().filter(|earlier| *earlier == row).count();
                    if lax && repeat > 0 {
                        continue;
                    }
                    let node = BlankNode::default();
                    add(
                        &node,
                        "index",
                        Literal::from(if ordered { at } else { repeat } as u64).into(),
                    );
                    row.iter()
                        .for_each(|(name, term)| add(&node, &format!("_{name}"), by_value(term)));
                }
            }
        }
        graph
    }

    fn show(&self) -> String {
        let show = |row: &Row| {
            row.iter().map(|(name, term)| format!(" {name}={term}")).collect::<String>()
        };
        match self {
            Self::Boolean(answer) => answer.to_string(),
            Self::Rows(names, rows) => {
                rows.iter().fold(format!("{names:?}"), |all, row| all + "\n" + &show(row))
            }
            Self::Graph(graph) => graph.to_string(),
        }
    }
}

/// The standard leaves the lexical form of a computed number open, and the suites use several.
fn by_value(term: &Term) -> Term {
    match term {
        Term::Literal(literal)
            if [xsd::DECIMAL, xsd::FLOAT, xsd::DOUBLE].contains(&literal.datatype()) =>
        {
            let number = literal.value().parse::<f64>();
            number.map_or(term.clone(), |n| {
                Literal::new_typed_literal(n.to_string(), literal.datatype()).into()
            })
        }
        _ => term.clone(),
    }
}
