//! Chosen queries: those that must match SQLite, and those that must be refused.

use pathloom_sql::{Error, Options, translate};

use crate::fixture::{FILMS, File, Graph, sqlite};
use crate::rows::{assert_same, film_cases, from_sparql, from_sqlite};

fn agree(file: &File, queries: &[&str]) {
    let graph = Graph::of(&file.path);
    for sql in queries {
        let expected = from_sqlite(&file.connection, sql);
        assert!(!expected.is_empty(), "an empty result proves little: {sql}");
        assert_same(&file.path, &graph.dataset, sql, expected);
    }
}

fn refused(file: &File, cases: &[(&str, &str)]) {
    for (sql, name) in cases {
        let result = translate(&file.path, &Options::default(), sql);
        assert!(
            matches!(&result, Err(Error::Unsupported(m)) if m.contains(name)),
            "{sql}: {result:?}"
        );
    }
}

#[test]
fn film_queries_give_the_same_rows() {
    let cases = film_cases("sqlite");
    assert!(cases.len() >= 50);
    agree(&sqlite(FILMS), &cases);
}

#[test]
fn variables_are_named_after_result_columns_and_joins_are_edges() {
    let sql = r#"SELECT p.name, m.title AS "the film", r.name, count(*) FROM person p, "cast" c, movie m, role r
                 WHERE p.id = c.person_id AND m.id = c.movie_id AND r.id = c.role_id AND m.year = 1994
                 GROUP BY 1, 2, 3"#;
    let sparql = translate(&sqlite(FILMS).path, &Options::default(), sql).unwrap();
    assert!(sparql.contains("SELECT ?name ?the_film ?name_2 (COUNT(*) AS ?count)"), "{sparql}");
    assert!(sparql.contains("?c <cast#ref-person_id> ?p ."), "{sparql}");
    assert!(sparql.contains("?m <movie#year> 1994 .") && !sparql.contains("FILTER"), "{sparql}");
}

#[test]
fn other_sql_is_refused_by_name() {
    let cases = [
        ("SELECT id FROM movie UNION SELECT id FROM role", "UNION"),
        ("WITH t AS (SELECT 1) SELECT * FROM t", "WITH"),
        ("SELECT * FROM (SELECT id FROM movie)", "subquery"),
        ("SELECT id FROM movie WHERE id IN (SELECT movie_id FROM vote)", "subquery"),
        ("SELECT id FROM movie WHERE EXISTS (SELECT 1 FROM vote)", "EXISTS"),
        ("SELECT 1 FROM movie m RIGHT JOIN vote v ON v.movie_id = m.id", "RIGHT JOIN"),
        ("SELECT 1 FROM movie m FULL JOIN vote v ON v.movie_id = m.id", "FULL JOIN"),
        ("SELECT 1 FROM movie NATURAL JOIN role", "NATURAL"),
        ("SELECT count(*) OVER () FROM movie", "window"),
        ("SELECT count(*) FILTER (WHERE id > 1) FROM movie", "FILTER"),
        ("SELECT upper(title) FROM movie", "UPPER"),
        ("SELECT max(id, year) FROM movie", "MAX"),
        ("SELECT CAST(id AS TEXT) FROM movie", "CAST"),
        ("SELECT title, max(year) FROM movie", "neither grouped"),
        ("SELECT title FROM movie GROUP BY year", "neither grouped"),
        ("SELECT DISTINCT year FROM movie ORDER BY id", "DISTINCT"),
        ("SELECT budget / 7 FROM movie", "division"),
        ("SELECT id FROM movie WHERE title > year", "different types"),
        ("SELECT id FROM movie WHERE released > '1995'", "may first convert"),
        ("SELECT id FROM movie WHERE id = 1 < 2", "parentheses"),
        ("SELECT 2 * id || 'x' FROM movie", "parentheses"),
        ("SELECT id FROM movie WHERE title LIKE title", "LIKE"),
        ("SELECT id FROM movie WHERE id = ?", "parameter"),
        ("SELECT id FROM movie LIMIT -1", "LIMIT"),
        ("SELECT id FROM film", "film"),
        ("SELECT year ISNULL FROM movie", "ISNULL"),
        ("DELETE FROM movie", "other than SELECT"),
        ("SELECT 1; SELECT 2", "more than one"),
    ];
    refused(&sqlite(FILMS), &cases);
}

#[test]
fn data_that_would_give_other_rows_is_refused() {
    let file = sqlite(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, n INTEGER, s TEXT COLLATE NOCASE, plain, at DATETIME);
         INSERT INTO t VALUES (1, 5, 'a', 7, '2020-01-01 10:00:00.000'), (2, 'five', 'A', 8, NULL);
         CREATE TABLE l (a REFERENCES t, b REFERENCES t); INSERT INTO l VALUES (1, 2), (1, 2);",
    );
    let cases = [
        ("SELECT id FROM t WHERE n > 9", "mixed types"),
        ("SELECT id FROM t WHERE s = 'a'", "NOCASE"),
        ("SELECT DISTINCT s FROM t", "NOCASE"),
        ("SELECT id FROM t WHERE plain = '7'", "different types"),
        ("SELECT * FROM l", "repeated"),
    ];
    refused(&file, &cases);
    let safe = [
        "SELECT n, s FROM t WHERE plain > 7 AND n IS NOT NULL",
        "SELECT id FROM t WHERE at LIKE '%.000'",
    ];
    agree(&file, &safe);
}

#[test]
fn times_compare_as_the_text_that_sqlite_stores() {
    let file = sqlite(
        "CREATE TABLE t (padded DATETIME, sparse DATETIME, utc TEXT, mixed DATETIME, short DATETIME);
         INSERT INTO t VALUES
             ('2020-01-01 10:00:00.000', '2020-01-01 10:00:00', '2020-01-01T10:00:00.000Z',
              '2020-01-01 10:00:00', '2020-01-01 10:00'),
             ('2020-01-01 10:00:00.120', '2020-01-01 10:00:00.500000', '2020-01-01T10:00:00.010Z',
              '2020-01-01T09:00:00', NULL)",
    );
    agree(&file, &["SELECT padded || '', sparse || '', utc || '' FROM t"]);
    refused(
        &file,
        &[("SELECT max(mixed) FROM t", "several ways"), ("SELECT max(short) FROM t", "respelled")],
    );
}

#[test]
fn composite_dangling_and_oddly_named_keys_join_as_in_sql() {
    let file = sqlite(
        r#"CREATE TABLE "région" (pays TEXT, "n° 1" INT, nom TEXT UNIQUE, PRIMARY KEY (pays, "n° 1"));
           CREATE TABLE ville (nom TEXT, p TEXT, n INT, alt TEXT REFERENCES "région" (nom),
                               FOREIGN KEY (p, n) REFERENCES "région");
           INSERT INTO "région" VALUES ('a', 1, 'x'), ('a', 2, NULL), (NULL, 1, 'y');
           INSERT INTO ville VALUES ('v', 'a', 1, 'y'), ('w', 'a', 9, 'z'), ('u', NULL, 1, NULL);"#,
    );
    let queries = [
        r#"SELECT * FROM ville v LEFT JOIN "région" r ON r.pays = v.p AND r."n° 1" = v.n"#,
        r#"SELECT * FROM ville v JOIN "région" r ON r.pays = v.p"#,
        r#"SELECT * FROM ville v LEFT JOIN "région" r ON r.nom = v.alt"#,
        r#"SELECT * FROM "région" a JOIN "région" b ON a.nom = b.nom"#,
    ];
    agree(&file, &queries);
}

#[test]
fn a_translation_follows_the_options() {
    let file = sqlite(FILMS);
    let options = Options {
        base: Some("urn:films:".into()),
        exclude: vec!["genre".into()],
        ..Options::default()
    };
    let sparql = translate(&file.path, &options, "SELECT genre FROM movie_genre").unwrap();
    assert_eq!(from_sparql(&Graph::with(&file.path, &options).dataset, &sparql).len(), 4);
}

#[test]
fn bad_and_huge_queries_are_errors() {
    let file = sqlite(FILMS);
    let nested = format!("SELECT {}1{}", "(".repeat(10_000), ")".repeat(10_000));
    let chain = format!("SELECT 1{}", "+1".repeat(2_900));
    let doubling = format!("SELECT id{} FROM movie", " % 2".repeat(60));
    let short = [
        "",
        "SELEC 1",
        "SELECT 'a",
        "SELECT nope FROM movie",
        "SELECT id FROM movie, role",
        "SELECT id FROM movie ORDER BY 0",
        "SELECT x AS x FROM movie ORDER BY x",
        "SELECT id FROM movie WHERE count(*) > 1",
    ];
    for sql in short.into_iter().chain([&*nested, &chain, &doubling]) {
        let result = translate(&file.path, &Options::default(), sql);
        assert!(
            matches!(result, Err(Error::Query(_) | Error::Unsupported(_))),
            "{sql:.40}: {result:?}"
        );
    }
}
