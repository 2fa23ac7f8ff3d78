//! What rows, columns and keys become.

use std::io::{self, Write};

use pathloom_sql::{Error, Options, convert, is_database, redact};

use crate::fixture::{FILMS, Graph, sqlite};

fn graph(script: &str) -> Graph {
    Graph::of(&sqlite(script).path)
}

fn failure(source: &str, options: &Options) -> String {
    convert(source, options, &mut io::sink()).unwrap_err().to_string()
}

fn strings(items: &[&str]) -> Vec<String> {
    items.iter().map(|&item| item.into()).collect()
}

#[test]
fn rows_are_nodes_columns_are_literals_and_keys_are_edges() {
    let graph = graph(FILMS);
    graph.has(
        r#"<movie/id=1> a <movie>
           <movie/id=1> label "Salt Harbour"
           <movie/id=1> <movie#year> "1994"^^<integer>
           <movie/id=1> <movie#budget> "1200.5"^^<decimal>
           <movie/id=1> <movie#rating> "7.5E0"^^<double>
           <movie/id=1> <movie#released> "1994-03-01"^^<date>
           <movie/id=1> <movie#added> "2020-01-05T10:00:00"^^<dateTime>
           <movie/id=1> <movie#colour> "true"^^<boolean>
           <movie/id=2> <movie#ref-sequel_of> <movie/id=1>
           <cast#ref-movie_id> label "movie"
           <movie/id=1> <movie_genre> <genre/code=sea>"#,
    );
    assert_eq!(graph.count("<movie/id=4> "), 4, "its type, label, id and title, and no NULL");
    assert_eq!((graph.count("a <vote>"), graph.count("a <movie_genre>")), (7, 0));
    assert_eq!((graph.report.rows(), graph.report.edges(), graph.report.dangling()), (50, 54, 0));
    assert_eq!(graph.report.warnings, strings(&[]));
}

#[test]
fn keys_may_be_composite_unique_null_or_dangling() {
    let graph = graph(
        "CREATE TABLE p (a TEXT, b INT, code TEXT COLLATE NOCASE UNIQUE, PRIMARY KEY (b, a));
         CREATE TABLE bare (code TEXT UNIQUE);
         CREATE TABLE c (id INTEGER PRIMARY KEY, x, y, z REFERENCES P (CODE), w REFERENCES bare (code),
                         v REFERENCES gone, FOREIGN KEY (y, x) REFERENCES p, FOREIGN KEY (y, x) REFERENCES p);
         INSERT INTO p VALUES ('a;b=/', 1, 'k'), (NULL, 2, 'n'); INSERT INTO bare VALUES ('u');
         INSERT INTO c VALUES (1, 'a;b=/', '1', 'K', 'u', 1), (2, 'no', 1, 'n', NULL, 1), (3, NULL, 1, 'no', NULL, 1);",
    );
    graph.has(
        r#"<c/id=1> <c#ref-y;x> <p/b=1;a=a%3Bb%3D%2F>
           <c/id=1> <c#ref-z> <p/b=1;a=a%3Bb%3D%2F>
           <c/id=1> <c#ref-w> _:t0r1
           _:t0r1 <bare#code> "u"
           <c/id=2> <c#ref-z> _:t2r2
           <c/id=3> <c#z> "no""#,
    );
    assert_eq!((graph.report.edges(), graph.report.dangling()), (4, 2));
    assert!(graph.warns("c.y,x: 1 dangling key") && graph.warns("gone"));
}

#[test]
fn a_link_table_loses_nothing() {
    let graph = graph(
        "CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2);
         CREATE TABLE pure (a REFERENCES t, b REFERENCES t);
         INSERT INTO pure VALUES (1, 2), (1, 2), (2, 9), (NULL, 1);
         CREATE TABLE own (a REFERENCES t, b REFERENCES t, since); INSERT INTO own VALUES (1, 2, NULL);
         CREATE TABLE three (a REFERENCES t, b REFERENCES t, c REFERENCES t); INSERT INTO three VALUES (1, 2, 1);
         CREATE TABLE cited (a REFERENCES t, b REFERENCES t, PRIMARY KEY (a, b)) WITHOUT ROWID;
         CREATE TABLE note (a, b, FOREIGN KEY (a, b) REFERENCES cited); INSERT INTO cited VALUES (1, 2);",
    );
    graph.has("<t/id=1> <pure> <t/id=2>\n<cited/a=1;b=2> <cited#ref-b> <t/id=2>");
    assert_eq!(["a <pure>", "a <own>", "a <three>"].map(|class| graph.count(class)), [3, 1, 1]);
    let pure = graph.report.tables.iter().find(|table| table.name == "pure").unwrap();
    assert_eq!((pure.rows, pure.links, pure.keys[0].edges, pure.keys[1].dangling), (4, 1, 2, 1));
}

#[test]
fn loose_values_keep_their_own_types() {
    let graph = graph(
        "CREATE TABLE t (k PRIMARY KEY, n INTEGER, d DATE, s TEXT, x REAL, day TEXT, twice AS (n * 2));
         INSERT INTO t VALUES (1, 'many', '2023-02-30', CAST(x'e9' AS TEXT), 9e999, '2001-02-03'),
             ('1', 1.5, 86400, '2001-02-03', 1e-7, NULL), (x'01', x'00ff', NULL, 'a' || char(0, 10, 34), 3, NULL);",
    );
    graph.has(
        r#"<t/k=1> <t#n> "many"
           <t/k=1> <t#d> "2023-02-30"
           <t/k=1> <t#s> "E9"^^<hexBinary>
           <t/k=1> <t#x> "INF"^^<double>
           <t/k=1> <t#day> "2001-02-03"^^<date>
           <t/k='1'> <t#twice> "3.0E0"^^<double>
           <t/k='1'> <t#d> "86400"^^<integer>
           <t/k='1'> <t#s> "2001-02-03"
           <t/k=x'01'> <t#n> "00FF"^^<hexBinary>
           <t/k=x'01'> <t#s> "a\u0000\n\"""#,
    );
    assert!(graph.warns("t.n: 3 values"));
}

#[test]
fn any_name_makes_an_iri_and_prints_safely() {
    let graph = graph(
        "CREATE TABLE \"a \"\"b\"\">\u{1b}\" (\"größe #\" TEXT PRIMARY KEY, \"ref-x\", rowid);
         INSERT INTO \"a \"\"b\"\">\u{1b}\" VALUES ('東京 %', 'v', NULL)",
    );
    graph.has(
        r#"<a%20%22b%22%3E%1B/größe%20%23=東京%20%25> <a%20%22b%22%3E%1B#ref%2Dx> "v"
           <a%20%22b%22%3E%1B#größe%20%23> label "größe #""#,
    );
    assert!(!graph.report.to_string().contains('\u{1b}'));
}

#[test]
fn labels_prefer_a_name_to_a_job_title() {
    let graph = graph(
        "CREATE TABLE staff (id INTEGER PRIMARY KEY, Title, LastName, FirstName);
         INSERT INTO staff VALUES (1, 'Clerk', 'Quill', 'Ada'), (2, 'Clerk', 'Vane', NULL), (3, 'Clerk', '', NULL);
         CREATE TABLE companies (id INTEGER PRIMARY KEY, contact_name, company_name);
         INSERT INTO companies VALUES (1, 'Bo', 'Tin Works')",
    );
    graph.has(
        r#"<staff/id=1> label "Ada Quill"
           <staff/id=2> label "Vane"
           <companies/id=1> label "Tin Works""#,
    );
    assert_eq!(graph.count(" label "), 3);
}

#[test]
fn options_choose_tables_and_the_base() {
    let file = sqlite(FILMS);
    let (tables, exclude) = (strings(&["Movie*", "role"]), strings(&["*genre"]));
    let options =
        Options { base: Some("http://e/x".into()), tables, exclude, ..Options::default() };
    let graph = Graph::with(&file.path, &options);
    let names: Vec<_> = graph.report.tables.iter().map(|table| &table.name).collect();
    assert_eq!(names, ["movie", "movie_info", "role"]);
    graph.has("<http://e/x/role/id=1> a <http://e/x/role>");

    let options = Options { exclude: strings(&["person"]), ..Options::default() };
    assert!(Graph::with(&file.path, &options).warns("cast.person_id gives no edges"));
    let options = Options { exclude: strings(&["persons"]), ..Options::default() };
    assert!(failure(&file.path, &options).starts_with("--exclude \"persons\": no such table"));
    for base in ["films", "http://e/#", "http://e/a b"] {
        let options = Options { base: Some(base.into()), ..Options::default() };
        assert!(failure(&file.path, &options).starts_with("--base"));
    }
}

#[test]
fn undeclared_keys_get_a_warning_and_can_be_named() {
    let file = sqlite(
        "CREATE TABLE artists (id INTEGER PRIMARY KEY); INSERT INTO artists VALUES (7);
         CREATE TABLE album (id INTEGER PRIMARY KEY, artist_id); INSERT INTO album VALUES (1, 7)",
    );
    assert!(Graph::of(&file.path).warns("--foreign-key album.artist_id=artists.id"));
    let named = |key| Options { foreign_keys: strings(&[key]), ..Options::default() };
    for key in ["album.artist_id=artists.id", "Album.ARTIST_ID = artists"] {
        let graph = Graph::with(&file.path, &named(key));
        graph.has("<album/id=1> <album#ref-artist_id> <artists/id=7>");
        assert_eq!(graph.report.warnings, strings(&[]));
    }
    for key in ["album", "album.nope=artists", "album.id,artist_id=artists", "album.id=nope.id"] {
        assert!(failure(&file.path, &named(key)).starts_with("--foreign-key"));
    }
}

/// Changes the database as soon as the first triples arrive.
pub(crate) struct Meddler<F>(pub Option<F>);

impl<F: FnOnce()> Write for Meddler<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.take().into_iter().for_each(|meddle| meddle());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Two tables, of which the first fills the output's buffer before the second is read.
pub(crate) const LARGE_THEN_SMALL: &str = "
    CREATE TABLE a AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
    SELECT i FROM n;
    CREATE TABLE b AS SELECT 1 AS i";

#[test]
fn all_tables_come_from_one_snapshot() {
    let file = sqlite(&format!("PRAGMA journal_mode = WAL; {LARGE_THEN_SMALL}"));
    let writer = file.connection;
    let mut out = Meddler(Some(move || writer.execute_batch("DELETE FROM b").unwrap()));
    assert_eq!(convert(&file.path, &Options::default(), &mut out).unwrap().rows(), 5001);
    assert_eq!(convert(&file.path, &Options::default(), &mut out).unwrap().rows(), 5000);
}

#[test]
fn bad_sources_and_outputs_are_errors() {
    let file = sqlite(FILMS);
    assert!(is_database(&file.path) && is_database("postgresql://localhost/films"));
    let full = convert(&file.path, &Options::default(), &mut &mut [0; 100][..]);
    assert!(matches!(full, Err(Error::Write(_))));

    let (bytes, other) = (std::fs::read(&file.path).unwrap(), format!("{}.other", file.path));
    assert!(failure(&other, &Options::default()).contains(".other") && !is_database(&other));
    std::fs::write(&other, FILMS).unwrap();
    assert!(failure(&other, &Options::default()).contains("not an SQLite") && !is_database(&other));
    std::fs::write(&other, &bytes[..bytes.len() / 2]).unwrap();
    assert!(failure(&other, &Options::default()).contains("malformed"));
}

/// Each of these fails before any connection is tried.
#[test]
fn passwords_stay_out_of_errors() {
    let sources = [
        "postgres://u:hush@hush@127.0.0.1/db",
        "postgres://u:hush?hush@127.0.0.1/db",
        "postgres://u:hush@127.0.0.1:port/db",
        "postgres://127.0.0.1/db?password=hush&hush=hush",
        "postgres://u:hush@127.0.0.1/db?sslmode=sometimes",
        "mysql://u:hush@127.0.0.1/db",
        "host=127.0.0.1 password=hush",
    ];
    for source in sources {
        let message = failure(source, &Options::default());
        assert!(message.starts_with("cannot open") && !message.contains("hush"), "{message}");
    }
    assert_eq!(
        redact("postgres://u:hush@127.0.0.1:5/db?password=hush"),
        "postgres://127.0.0.1:5/db"
    );
}
