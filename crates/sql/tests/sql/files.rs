//! SQLite files as applications leave them.

use rusqlite::Connection;

use crate::fixture::Graph;

#[test]
fn a_file_in_wal_mode_is_read_with_its_log_and_nothing_is_left_beside_it() {
    let (folder, copies) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("a b?%.db");
    let connection = Connection::open(&path).unwrap();
    connection
        .execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE t AS SELECT 'oak' AS name")
        .unwrap();
    let (log, copy) = (folder.path().join("a b?%.db-wal"), copies.path().join("c"));
    std::fs::copy(&path, &copy)
        .and_then(|_| std::fs::copy(log, copies.path().join("c-wal")))
        .unwrap();
    assert!(Graph::of(path.to_str().unwrap()).count("\"oak\"") > 0);
    drop(connection);
    for (file, folder, files) in [(path, folder, 1), (copy, copies, 2)] {
        assert!(Graph::of(file.to_str().unwrap()).count("\"oak\"") > 0);
        assert_eq!(folder.path().read_dir().unwrap().count(), files);
    }
}

#[test]
fn an_application_s_own_collation_hides_no_row_and_no_edge() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phone.db");
    let connection = Connection::open(&path).unwrap();
    connection.create_collation("LOCALIZED", |a, b| b.cmp(a)).unwrap();
    let script = "CREATE TABLE town (name TEXT COLLATE LOCALIZED PRIMARY KEY, code TEXT UNIQUE, size) WITHOUT ROWID;
        CREATE TABLE street (id INTEGER PRIMARY KEY, town TEXT COLLATE LOCALIZED REFERENCES town, code TEXT REFERENCES town (code));
        CREATE INDEX by_town ON street (town);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 500) INSERT INTO town SELECT 't' || i, 'c' || i, i FROM n;
        INSERT INTO street SELECT size, name, code FROM town";
    connection.execute_batch(script).unwrap();
    let graph = Graph::of(path.to_str().unwrap());
    let to_towns = |key: &str| graph.count(&format!("#ref-{key}> <town/"));
    assert_eq!([to_towns("town"), to_towns("code")], [500, 500]);
    assert!(graph.warns("letter for letter"));
}
