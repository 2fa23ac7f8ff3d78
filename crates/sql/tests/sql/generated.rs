//! Generated queries over the films, with the database as the model.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::fixture::{FILMS, Graph, sqlite};
use crate::rows::{Rows, assert_same, from_sqlite};

const NUMBERS: &[&str] = &[
    "m.id",
    "m.year",
    "m.rating",
    "m.budget",
    "m.sequel_of",
    "c.billing",
    "c.character_id",
    "l.movie_id",
    "s.id",
    "s.year",
    "0",
    "1",
    "2",
    "-7",
    "7.5",
    "1994",
    "NULL",
];
const TEXTS: &[&str] =
    &["m.title", "s.title", "l.genre", "g.name", "'sea'", "'Salt Harbour'", "NULL"];

fn number() -> impl Strategy<Value = String> {
    select(NUMBERS).prop_map(String::from).prop_recursive(2, 4, 2, |inner| {
        let forms = [
            "(A + B)",
            "(A - B)",
            "(A * B)",
            "(A / B)",
            "coalesce(A, B)",
            "CASE WHEN A > 1 THEN B END",
        ];
        (inner.clone(), select(forms.to_vec()), inner).prop_map(|(a, form, b)| fill(form, &a, &b))
    })
}

fn fill(form: &str, a: &str, b: &str) -> String {
    form.split(' ')
        .map(|word| match word.trim_matches(['(', ')', ',']).trim_start_matches("coalesce(") {
            "A" => word.replacen('A', a, 1),
            "B" => word.replacen('B', b, 1),
            _ => word.into(),
        })
        .collect::<Vec<_>>()
        .join(" ")
}

fn condition() -> impl Strategy<Value = String> {
    let on_numbers = vec![
        "A = B",
        "A <> B",
        "A < B",
        "A >= B",
        "A IS NULL",
        "A IS NOT NULL",
        "A IN (1, B)",
        "A NOT IN (2, B)",
        "A NOT BETWEEN 1 AND B",
    ];
    let on_texts = vec!["A = B", "A <> B", "A LIKE 's%'", "A NOT LIKE '%a_'"];
    let leaf = prop_oneof![
        3 => (number(), select(on_numbers), number()).prop_map(|(a, form, b)| fill(form, &a, &b)),
        1 => (select(TEXTS), select(on_texts), select(TEXTS)).prop_map(|(a, form, b)| fill(form, a, b)),
    ];
    leaf.prop_recursive(2, 4, 2, |inner| {
        let forms = select(vec!["(A AND B)", "(A OR B)", "NOT (A)", "NOT (A AND B)"]);
        (inner.clone(), forms, inner).prop_map(|(a, form, b)| fill(form, &a, &b))
    })
}

fn tables() -> impl Strategy<Value = String> {
    let join = |table: &'static str, conditions: &'static [&'static str]| {
        (select(vec!["JOIN", "LEFT JOIN", "LEFT JOIN", "LEFT JOIN"]), select(conditions))
            .prop_map(move |(kind, on)| format!("{kind} {table} ON {on}"))
    };
    let cast = join(
        "\"cast\" c",
        &[
            "c.movie_id = m.id",
            "c.movie_id = m.sequel_of",
            "c.movie_id = m.id AND c.billing = 1",
            "c.movie_id = m.id AND m.year = 1994",
        ],
    );
    let link = join(
        "movie_genre l",
        &[
            "l.movie_id = m.id",
            "c.movie_id = l.movie_id",
            "l.movie_id = m.sequel_of AND l.genre = 'sea'",
        ],
    );
    let genre = join(
        "genre g",
        &["g.code = l.genre", "g.code = l.genre AND c.billing > 0", "g.code = 'war'"],
    );
    let again = join(
        "movie s",
        &[
            "s.id = m.sequel_of",
            "s.id = l.movie_id",
            "s.sequel_of = l.movie_id",
            "s.id = m.id AND s.id = l.movie_id",
            "s.year = m.year",
            "s.id = c.billing",
            "s.id = m.id AND s.rating > 6",
        ],
    );
    (cast, link, genre, again).prop_map(|(c, l, g, s)| format!("movie m {c} {l} {g} {s}"))
}

fn query() -> impl Strategy<Value = String> {
    let aggregate = select(vec!["count(", "count(DISTINCT ", "sum(", "avg(", "min(", "max("]);
    let filter = proptest::option::of(condition());
    (tables(), filter, number(), number(), aggregate, 0..5).prop_map(
        |(tables, filter, a, b, f, shape)| {
            let from = format!("FROM {tables} WHERE {}", filter.as_deref().unwrap_or("1 = 1"));
            match shape {
                0 => format!("SELECT {a}, {b}, g.name, s.title {from}"),
                1 => format!("SELECT DISTINCT {a}, l.genre {from}"),
                2 => format!("SELECT {a} AS x, {b} AS y {from} ORDER BY x DESC, y NULLS LAST"),
                3 => format!("SELECT {f}{a}), count(*) {from}"),
                _ => format!("SELECT {b} AS x, {f}{a}) {from} GROUP BY 1"),
            }
        },
    )
}

/// Compares each generated query that is translated, and asserts that most are.
pub(crate) fn compare(source: &str, cases: u32, mut model: impl FnMut(&str) -> Option<Rows>) {
    let graph = Graph::of(source);
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(8), ..Config::default() });
    let (queries, mut compared) = (query(), 0);
    for _ in 0..cases {
        let sql = queries.new_tree(&mut runner).unwrap().current();
        if pathloom_sql::translate(source, &Default::default(), &sql).is_ok()
            && let Some(expected) = model(&sql)
        {
            assert_same(source, &graph.dataset, &sql, expected);
            compared += 1;
        }
    }
    assert!(compared > cases / 2, "only {compared} of {cases} were compared");
}

#[test]
fn generated_queries_give_the_same_rows() {
    let file = sqlite(FILMS);
    compare(&file.path, 300, |sql| Some(from_sqlite(&file.connection, sql)));
}
