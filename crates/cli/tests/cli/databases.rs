//! `convert sql`, loading a database, and translated queries on the real store.

use crate::shell::{Shell, assert_has, quote, repository, sorted_lines, text};
use rusqlite::Connection;
use rusqlite::types::ValueRef;

fn data(name: &str) -> String {
    std::fs::read_to_string(repository().join("crates/sql/tests/data").join(name)).unwrap()
}

fn films(shell: &Shell) -> Connection {
    let database = Connection::open(shell.path("films.db")).unwrap();
    database.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF").unwrap();
    database.execute_batch(&(data("films-schema.sql") + &data("films-rows.sql"))).unwrap();
    database
}

#[test]
fn loading_a_database_equals_loading_its_conversion() {
    let shell = Shell::new();
    films(&shell);
    let options = "films.db --tables movie,movie_info,person --exclude person --base urn:films:";
    let report = shell.json(&format!("convert sql {options} -o films.nt"));
    assert_eq!(
        [&report["tables"][0]["name"], &report["tables"][1]["name"]],
        ["movie", "movie_info"]
    );
    assert_has(&text(&shell.run(&format!("convert sql {options}"), b"").stderr), "dangling");
    shell.ok(&format!("load {options}"));
    assert_eq!(shell.statements(), sorted_lines(&shell.read("films.nt")));
    assert_has(&shell.statements()[0], "<urn:films:movie");
}

#[test]
fn a_database_is_never_written_over() {
    let shell = Shell::new();
    films(&shell);
    assert_has(&shell.fails(1, "convert sql films.db -o ./films.db"), "overwritten");
    assert_has(&shell.fails(1, "load films.db --lenient --rejects films.db"), "overwrite");
    shell.ok("load films.db");
}

#[test]
fn a_damaged_database_fails_even_a_lenient_load() {
    let shell = Shell::with_example();
    let script = "CREATE TABLE zone (id INTEGER PRIMARY KEY, size INTEGER);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
        INSERT INTO zone SELECT i, i FROM n";
    films(&shell).execute_batch(script).unwrap();
    let mut bytes = std::fs::read(shell.path("films.db")).unwrap();
    bytes.iter_mut().rev().take(4096).for_each(|byte| *byte = 0xff);
    shell.write("films.db", bytes);
    assert_has(&shell.fails(1, "load films.db --lenient"), "zone");
    assert_eq!(shell.json("stats")["triples"], 16);
}

#[test]
fn no_message_shows_a_password() {
    let shell = Shell::new();
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let place = format!("me:hunter2@{}/shop", listener.local_addr().unwrap());
    std::thread::spawn(move || listener.incoming().for_each(drop));
    let calls = [
        (1, format!("load postgresql://{place}")),
        (1, format!("load mysql://{place} --json")),
        (1, format!("convert sql postgresql://{place}")),
        (1, format!("convert sql postgresql://{place} --query 'SELECT 1'")),
        (2, format!("convert postgresql://{place}")),
        (2, format!("convert sql one postgresql://{place} --json")),
        (1, "load 'dbname=shop password=hunter2'".into()),
    ];
    for (status, line) in calls {
        let error = shell.fails(status, &line);
        assert!(error.contains("error") && !error.contains("hunter2"), "{error}");
    }
}

/// One spelling for a value of SQLite's and its literal. Sums of doubles agree to twelve digits.
fn comparable(value: String) -> String {
    match value.as_str() {
        "true" => comparable("1".into()),
        "false" => comparable("0".into()),
        _ if value.get(10..11) == Some("T") && value.contains(':') => value.replace('T', " "),
        _ => value.parse().map_or(value, |number: f64| format!("{:.11e}", number + 0.0)),
    }
}

fn sqlite_rows(database: &Connection, sql: &str) -> Vec<Vec<Option<String>>> {
    let mut statement = database.prepare(sql).unwrap();
    let columns = 0..statement.column_count();
    let cell = |value: ValueRef<'_>| match value {
        ValueRef::Null => None,
        ValueRef::Integer(number) => Some(number.to_string()),
        ValueRef::Real(number) => Some(number.to_string()),
        other => Some(other.as_str().unwrap().into()),
    };
    let rows = statement
        .query_map([], |row| Ok(columns.clone().map(|at| cell(row.get_ref_unwrap(at))).collect()));
    rows.unwrap().map(Result::unwrap).collect()
}

#[test]
fn translated_queries_give_sqlites_rows() {
    let (shell, cases) = (Shell::new(), data("films-queries.sql"));
    let database = films(&shell);
    shell.ok("load films.db");
    let named = cases.split("\n\n").skip(1).map(|case| case.split_once('\n').unwrap());
    let is_meant =
        |name: &str| name.split_once(':').is_none_or(|(only, _)| only.ends_with("sqlite"));
    let cases: Vec<_> = named.filter(|(name, _)| is_meant(name)).collect();
    assert!(cases.len() >= 50);
    for (name, sql) in cases {
        let sparql = shell.ok(&format!("convert sql films.db --query {}", quote(sql)));
        let [found, expected] = [shell.rows(&sparql), sqlite_rows(&database, sql)].map(|rows| {
            let row = |row: Vec<Option<String>>| {
                Vec::from_iter(row.into_iter().map(|cell| cell.map(comparable)))
            };
            let mut rows: Vec<_> = rows.into_iter().map(row).collect();
            if !sql.contains("ORDER BY") {
                rows.sort();
            }
            rows
        });
        assert_eq!(found, expected, "{name}\n{sql}\n{sparql}");
    }
}

#[cfg(unix)]
mod postgres {
    use crate::shell::{Shell, assert_has, text};
    use std::os::unix::fs::PermissionsExt;

    #[test]
    #[ignore = "needs a PostgreSQL server"]
    fn a_connection_is_made_as_psql_makes_it() {
        let variable = |name| std::env::var(name).unwrap();
        let (shell, server) = (Shell::new(), variable("PATHLOOM_POSTGRES"));
        let parts = Vec::from_iter(server.split([':', '@']));
        let (password, port) = (parts[2], parts[4]);
        let psql = |database: &str, sql: &str| {
            let done =
                shell.program("psql").args([&format!("{server}/{database}"), "-c", sql]).output();
            assert!(done.unwrap().status.success(), "{sql}");
        };
        psql("postgres", "CREATE DATABASE settings");
        psql("settings", "CREATE TABLE t AS SELECT 'oak' AS name");
        shell.write(
            "passwords",
            format!("other:*:*:*:no\n127.0.0.1:{port}:*:pathloom:{password}\n"),
        );
        std::fs::set_permissions(shell.path("passwords"), PermissionsExt::from_mode(0o600))
            .unwrap();
        let convert = |url: &str, port: &str| {
            let mut command = shell.command(&format!("convert sql '{url}'"));
            command.envs([("PGHOST", "127.0.0.1"), ("PGPORT", port), ("PGDATABASE", "settings")]);
            let output = command
                .envs([("PGUSER", "pathloom"), ("PGPASSFILE", "passwords")])
                .output()
                .unwrap();
            text(&[output.stdout, output.stderr].concat())
        };
        for url in ["postgresql://", "postgresql://127.0.0.1?gssencmode=disable"] {
            assert_has(&convert(url, port), "\"oak\"");
        }
        let certificates = variable("PATHLOOM_POSTGRES_CERTIFICATES");
        let trusting = |name: &str| {
            let url = format!(
                "postgresql://pathloom:{password}@localhost/template1?sslmode=verify-full&sslrootcert={certificates}/{name}.crt"
            );
            convert(&url, &variable("PATHLOOM_POSTGRES_SELF_SIGNED_PORT"))
        };
        assert!(!trusting("localhost").contains("TLS"), "{}", trusting("localhost"));
        assert_has(&trusting("stranger"), "TLS");
    }
}
