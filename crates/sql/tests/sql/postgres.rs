//! Against the server that `.ci/postgres` starts.

use std::process::Command;
use std::time::Duration;

use oxrdf::dataset::CanonicalizationAlgorithm;
use pathloom_sql::{Error, Options, convert, translate};
use postgres::types::Type;
use postgres::{Client, NoTls, SimpleQueryMessage};

use crate::fixture::{FILMS, Graph, sqlite};
use crate::mapping::{LARGE_THEN_SMALL, Meddler};
use crate::rows::{Rows, assert_same, film_cases, number};

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set; run .ci/postgres"))
}

/// A new database's URL, and a connection to it.
fn database(name: &str, script: &str) -> (String, Client) {
    let server = variable("PATHLOOM_POSTGRES");
    let mut admin = Client::connect(&format!("{server}/postgres"), NoTls).unwrap();
    admin.batch_execute(&format!("DROP DATABASE IF EXISTS {name}")).unwrap();
    admin.batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
    let url = format!("{server}/{name}");
    let mut client = Client::connect(&url, NoTls).unwrap();
    client.batch_execute(script).unwrap();
    (url, client)
}

/// `None` if the query fails, as one does that divides by zero.
fn rows(client: &mut Client, sql: &str) -> Option<Rows> {
    let statement = client.prepare(sql).ok()?;
    let cell = |column: &postgres::Column, text: &str| match *column.type_() {
        Type::BOOL => number(f64::from(text == "t")),
        Type::INT4 | Type::INT8 | Type::NUMERIC | Type::FLOAT8 => number(text.parse().unwrap()),
        _ => text.to_owned(),
    };
    let row = |message| {
        let SimpleQueryMessage::Row(row) = message else { return None };
        let columns = statement.columns().iter().enumerate();
        Some(columns.map(|(at, column)| row.get(at).map(|text| cell(column, text))).collect())
    };
    Some(client.simple_query(sql).ok()?.into_iter().filter_map(row).collect())
}

fn assert_same_graph(a: &str, b: &str) {
    let [a, b] = [a, b].map(|source| {
        let mut dataset = Graph::of(source).dataset;
        dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
        dataset
    });
    let only_in_a: Vec<_> =
        a.iter().filter(|&q| !b.contains(q)).take(5).map(|q| q.to_string()).collect();
    assert!(only_in_a.is_empty() && !a.is_empty(), "{only_in_a:#?}");
    assert_eq!(a.len(), b.len());
}

#[test]
#[ignore = "needs a PostgreSQL server and the corpora"]
fn mondial_is_the_same_graph_as_from_sqlite() {
    let (url, _) = database("mondial", "");
    // The schema ends with its keys, which refer to each other, and sets an option long removed.
    let script = r#"set -e
        { grep -v default_with_oids "$1"; echo 'SET session_replication_role = replica; BEGIN;'
          gzip -dc "$2" | grep -v default_with_oids; echo 'COMMIT;'; } | psql -Xq -v ON_ERROR_STOP=1 "$0""#;
    let files = ["mondial-schema.pgsql", "mondial-data.pgsql.gz"].map(crate::corpora::path);
    let loaded = Command::new("sh").args(["-c", script, &url]).args(files).output().unwrap();
    assert!(loaded.status.success(), "{}", String::from_utf8_lossy(&loaded.stderr));
    assert_same_graph(&url, &crate::corpora::path("mondial.sqlite"));
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn films_give_the_same_graph_and_rows() {
    let (url, mut client) = database("films", FILMS);
    assert_same_graph(&url, &sqlite(FILMS).path);
    let graph = Graph::of(&url);
    for sql in film_cases("postgres") {
        assert_same(&url, &graph.dataset, sql, rows(&mut client, sql).expect(sql));
    }
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn generated_queries_give_the_same_rows() {
    let (url, mut client) = database("generated", FILMS);
    crate::generated::compare(&url, 100, |sql| rows(&mut client, sql));
}

const VARIED: &str = r#"
    CREATE SCHEMA "Sales Ü"; CREATE TYPE mood AS ENUM ('up', 'down'); CREATE DOMAIN price AS numeric;
    CREATE TABLE t (id uuid PRIMARY KEY, exact price, nan numeric, f real, b bytea, at timestamptz,
                    day date, span interval, m mood, list int[], code char(4) UNIQUE, word text COLLATE "und-x-icu");
    INSERT INTO t VALUES ('00000000-0000-0000-0000-00000000000a', 12345678901234567890.123456789012345678900,
        'NaN', 0.1, '\x00ff', '2020-06-01 12:00:00.5+02', 'infinity', '1 day', 'up', '{1,2}', 'ab', 'w');
    CREATE TABLE "Sales Ü".t (n int, code char(4) REFERENCES public.t (code)) PARTITION BY LIST (n);
    CREATE TABLE one PARTITION OF "Sales Ü".t FOR VALUES IN (1);
    CREATE TABLE two PARTITION OF "Sales Ü".t FOR VALUES IN (2);
    INSERT INTO "Sales Ü".t VALUES (1, 'ab'), (2, 'ab');
    CREATE TABLE elder (n int); CREATE TABLE heir () INHERITS (elder); INSERT INTO heir VALUES (1);
    CREATE TABLE pair (a uuid REFERENCES t, b uuid REFERENCES t); INSERT INTO pair SELECT id, id FROM t;
    ALTER DATABASE varied SET DateStyle = 'German'; ALTER DATABASE varied SET TimeZone = 'Asia/Tokyo'"#;

#[test]
#[ignore = "needs a PostgreSQL server"]
fn types_schemas_partitions_and_inheritance() {
    let (url, mut client) = database("varied", VARIED);
    let graph = Graph::of(&url);
    let expected = r#"ROW <t#exact> "12345678901234567890.1234567890123456789"^^<decimal>
        ROW <t#nan> "NaN"^^<double>
        ROW <t#f> "1.0E-1"^^<double>
        ROW <t#b> "00FF"^^<hexBinary>
        ROW <t#at> "2020-06-01T10:00:00.5Z"^^<dateTime>
        ROW <t#day> "infinity"
        ROW <t#span> "P1D"
        ROW <t#list> "{1,2}"
        ROW <t#code> "ab"
        ROW <pair> ROW"#;
    graph.has(&expected.replace("ROW", "<t/id=00000000-0000-0000-0000-00000000000a>"));
    assert_eq!(graph.count(" <Sales%20Ü/t#ref-code> <t/id="), 2);
    assert_eq!((graph.count("a <elder>"), graph.count("a <heir>"), graph.report.rows()), (0, 1, 5));

    let sql = r#"SELECT s.n, m FROM "Sales Ü".t s JOIN T ON t.code = s.code, pair WHERE m = 'up'
                 AND id = '00000000-0000-0000-0000-00000000000A' AND a = id AND at > '2020-06-01 11:00:00+02:00'"#;
    assert_same(&url, &graph.dataset, sql, rows(&mut client, sql).unwrap());
    let tails = [
        "t ORDER BY word",
        "t ORDER BY m",
        "t WHERE f = 0.1",
        "t WHERE exact > 1",
        "t WHERE nan > 1",
        "t WHERE day > '2020-01-01'",
        "t WHERE code LIKE 'ab'",
        "t WHERE at > '2020-01-01'",
        "elder",
    ];
    for tail in tails {
        let result = translate(&url, &Options::default(), &format!("SELECT 1 FROM {tail}"));
        assert!(matches!(result, Err(Error::Unsupported(_))), "{tail}: {result:?}");
    }
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn all_tables_come_from_one_snapshot() {
    let (url, _) = database("snapshot", LARGE_THEN_SMALL);
    // The driver cannot be entered from within itself, so the writer has a thread of its own.
    let delete = || Client::connect(&url, NoTls).unwrap().batch_execute("DELETE FROM b").unwrap();
    let mut out = Meddler(Some(|| std::thread::scope(|threads| drop(threads.spawn(delete)))));
    assert_eq!(convert(&url, &Options::default(), &mut out).unwrap().rows(), 5001);
    assert_eq!(convert(&url, &Options::default(), &mut out).unwrap().rows(), 5000);
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn a_table_that_is_truncated_meanwhile_is_never_read_as_empty() {
    let (url, mut client) = database("truncated", LARGE_THEN_SMALL);
    let truncate = || {
        let mut client = Client::connect(&url, NoTls).unwrap();
        _ = client.batch_execute("SET lock_timeout = 50; TRUNCATE b");
    };
    let mut out = Meddler(Some(|| std::thread::scope(|threads| drop(threads.spawn(truncate)))));
    assert_eq!(convert(&url, &Options::default(), &mut out).unwrap().rows(), 5001);

    client.batch_execute("BEGIN; TRUNCATE b; INSERT INTO b VALUES (2)").unwrap();
    let waiting = std::thread::spawn(move || convert(&url, &Options::default(), &mut Vec::new()));
    let waiters = "SELECT FROM pg_locks WHERE NOT granted AND relation = 'b'::regclass";
    while client.query(waiters, &[]).unwrap().is_empty() && !waiting.is_finished() {
        std::thread::sleep(Duration::from_millis(10));
    }
    client.batch_execute("COMMIT").unwrap();
    assert!(waiting.join().unwrap().unwrap_err().to_string().contains("b was truncated"));
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn a_slow_output_outlasts_the_servers_time_limits() {
    let limits = "ALTER DATABASE hasty SET statement_timeout = 300;
                  ALTER DATABASE hasty SET idle_in_transaction_session_timeout = 300";
    let (url, _) = database("hasty", &format!("{LARGE_THEN_SMALL}; {limits}"));
    let mut out = Meddler(Some(|| std::thread::sleep(Duration::from_secs(1))));
    assert_eq!(convert(&url, &Options::default(), &mut out).unwrap().rows(), 5001);
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn tls_is_verified_as_asked_and_passwords_are_not_shown() {
    let (url, _) = database("tls", "CREATE TABLE t AS SELECT 1 AS n");
    let certificates = variable("PATHLOOM_POSTGRES_CERTIFICATES");
    let attempt = |url: &str, query: &str| {
        let source = format!("{url}?{}", query.replace("DIR", &certificates));
        convert(&source, &Options::default(), &mut std::io::sink())
            .map(|r| r.rows())
            .map_err(|e| e.to_string())
    };
    // The certificate names 127.0.0.1 only.
    let misnamed = url.replace("127.0.0.1", "localhost");
    assert_eq!(attempt(&url, "sslmode=require"), Ok(1));
    assert_eq!(attempt(&url, "sslmode=verify-full&sslrootcert=DIR/issuer.crt"), Ok(1));
    assert_eq!(attempt(&misnamed, "sslmode=verify-ca&sslrootcert=DIR/issuer.crt"), Ok(1));
    let failures = [
        (
            attempt(&misnamed, "sslmode=verify-full&sslrootcert=DIR/issuer.crt"),
            "not valid for name",
        ),
        (attempt(&url, "sslmode=require&sslrootcert=DIR/stranger.crt"), "UnknownIssuer"),
        (attempt(&url, "sslmode=verify-full"), "certificate"),
        (attempt(&url, "password=hush"), "authentication failed"),
    ];
    for (result, cause) in failures {
        let message = result.unwrap_err();
        assert!(message.contains(cause) && !message.contains("hush"), "{message}");
    }
}

#[test]
#[ignore = "needs a PostgreSQL server"]
fn a_key_between_two_collations_gives_its_edges() {
    let script = r#"CREATE TABLE a (k text COLLATE "C" PRIMARY KEY); INSERT INTO a VALUES ('x');
        CREATE TABLE b (k text COLLATE "POSIX" REFERENCES a); INSERT INTO b VALUES ('x')"#;
    let graph = Graph::of(&database("collations", script).0);
    assert_eq!(graph.count("#ref-k> <a/"), 1);
}
