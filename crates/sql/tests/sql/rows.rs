//! The rows of SQL and of SPARQL in one form, so that they can be compared.

use oxrdf::vocab::xsd;
use oxrdf::{Dataset, Term};
use rusqlite::Connection;
use rusqlite::types::ValueRef;
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

pub(crate) type Rows = Vec<Vec<Option<String>>>;

/// Twelve digits, since sums of doubles depend on their order.
pub(crate) fn number(x: f64) -> String {
    format!("{:.11e}", x + 0.0)
}

pub(crate) fn from_sqlite(connection: &Connection, sql: &str) -> Rows {
    let mut statement = connection.prepare(sql).unwrap();
    let width = statement.column_count();
    let cell = |value: ValueRef<'_>| match value {
        ValueRef::Null => None,
        ValueRef::Integer(n) => Some(number(n as f64)),
        ValueRef::Real(x) => Some(number(x)),
        other => Some(other.as_str().unwrap().to_owned()),
    };
    let rows = statement
        .query_map([], |row| Ok((0..width).map(|c| cell(row.get_ref_unwrap(c))).collect()));
    rows.unwrap().map(Result::unwrap).collect()
}

pub(crate) fn from_sparql(dataset: &Dataset, sparql: &str) -> Rows {
    let query = SparqlParser::new().parse_query(sparql).unwrap_or_else(|e| panic!("{e}\n{sparql}"));
    let results = QueryEvaluator::new().prepare(&query).execute(dataset).unwrap();
    let QueryResults::Solutions(solutions) = results else { panic!("not a SELECT: {sparql}") };
    solutions
        .map(|row| row.unwrap().values().iter().map(|t| t.as_ref().map(cell)).collect())
        .collect()
}

fn cell(term: &Term) -> String {
    let Term::Literal(literal) = term else { panic!("{term} is not a value") };
    match literal.datatype() {
        xsd::INTEGER | xsd::DECIMAL | xsd::DOUBLE => number(literal.value().parse().unwrap()),
        xsd::BOOLEAN => number(f64::from(literal.value() == "true")),
        xsd::DATE_TIME => literal.value().replace('T', " "),
        _ => literal.value().into(),
    }
}

/// Asserts that the translation of `sql` gives `expected`: in order if it asks for one.
#[track_caller]
pub(crate) fn assert_same(source: &str, dataset: &Dataset, sql: &str, mut expected: Rows) {
    let sparql = pathloom_sql::translate(source, &Default::default(), sql)
        .unwrap_or_else(|error| panic!("{error}\n{sql}"));
    let mut found = from_sparql(dataset, &sparql);
    if !sql.contains("ORDER BY") {
        found.sort();
        expected.sort();
    }
    assert_eq!(found, expected, "\n{sql}\n{sparql}");
}

/// The statements of the film cases that are meant for a database.
pub(crate) fn film_cases(database: &str) -> Vec<&'static str> {
    let is_meant =
        |name: &str| name.split_once(':').is_none_or(|(only, _)| only.ends_with(database));
    let cases = include_str!("../data/films-queries.sql").split("\n\n").skip(1);
    let named = cases.map(|case| case.split_once('\n').unwrap());
    named.filter(|(name, _)| is_meant(name)).map(|(_, sql)| sql).collect()
}
