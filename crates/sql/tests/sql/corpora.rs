//! Chinook and Mondial, with every row and link counted again in plain SQL.

use std::path::PathBuf;

use rusqlite::{Connection, OpenFlags};

use crate::fixture::Graph;
use crate::rows::{assert_same, from_sqlite};

pub(crate) fn path(name: &str) -> String {
    let folder = std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA is not set");
    let path = PathBuf::from(folder).join("relational").join(name);
    assert!(path.is_file(), "{} is missing", path.display());
    path.to_str().unwrap().into()
}

fn accounted_for(name: &str, queries: &[&str]) -> Graph {
    let path = path(name);
    let graph = Graph::of(&path);
    let sqlite = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap();
    let count = |from: &str| {
        let sql = format!("SELECT count(*) FROM {from}");
        sqlite.query_row(&sql, [], |row| row.get::<_, u32>(0)).unwrap() as usize
    };
    assert_eq!(graph.report.tables.len(), count("sqlite_schema WHERE type = 'table'"));
    for table in &graph.report.tables {
        let name = &table.name;
        assert_eq!(
            graph.count(&format!(" a <{name}>")) + graph.count(&format!("> <{name}> <")),
            count(name)
        );
        assert_eq!(table.rows as usize, count(name));
        assert_eq!(
            table.keys.len(),
            count(&format!("pragma_foreign_key_list('{name}') WHERE seq = 0"))
        );
        for key in table.keys.iter().filter(|_| table.nodes > 0) {
            let set = count(&format!("{name} WHERE {} IS NOT NULL", key.columns.join(" || ")));
            let edges = graph.count(&format!(" <{name}#ref-{}> ", key.columns.join(";")));
            assert_eq!((edges, edges + key.dangling as usize), (key.edges as usize, set), "{name}");
        }
    }
    for sql in queries {
        assert_same(&path, &graph.dataset, sql, from_sqlite(&sqlite, sql));
    }
    graph
}

#[test]
#[ignore = "needs the corpora"]
fn chinook() {
    let queries = [
        "SELECT ar.Name, count(*) AS n FROM Artist ar JOIN Album al USING (ArtistId)
         JOIN Track t ON t.AlbumId = al.AlbumId GROUP BY ar.ArtistId ORDER BY n DESC, ar.Name LIMIT 10",
        "SELECT p.Name, count(l.TrackId) FROM Playlist p
         LEFT JOIN PlaylistTrack l ON l.PlaylistId = p.PlaylistId GROUP BY p.PlaylistId",
        "SELECT BillingCountry, sum(Total), avg(Total), max(InvoiceDate) FROM Invoice
         WHERE InvoiceDate BETWEEN '2022-01-01' AND '2023-01-02' GROUP BY 1",
        "SELECT InvoiceId, sum(UnitPrice * Quantity) FROM InvoiceLine GROUP BY InvoiceId",
        "SELECT Name, Composer, Milliseconds / 60000 FROM Track WHERE Name LIKE '%love%'",
    ];
    let graph = accounted_for("chinook.sqlite", &queries);
    assert_eq!((graph.report.rows(), graph.report.dangling()), (15_607, 0));
    assert_eq!(graph.count("> <PlaylistTrack> <"), 8715);
    println!("{}", graph.report);
}

#[test]
#[ignore = "needs the corpora"]
fn mondial() {
    let queries = [
        "SELECT n.name, c.population FROM country n LEFT JOIN city c
         ON c.name = n.capital AND c.country = n.code AND c.province = n.province",
        "SELECT name, established FROM organization WHERE established > '1990'",
    ];
    let graph = accounted_for("mondial.sqlite", &queries);
    assert_eq!(graph.report.dangling(), 0);
    println!("{}", graph.report);
}
