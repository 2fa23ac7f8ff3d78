//! Loads the sample films into a temporary store, then searches, queries and edits them.
//!
//! Run it with `cargo run --example tour`.

use pathloom::{Edit, Input, LoadOptions, Result, RouteOptions, SearchOptions};
use pathloom::{Snapshot, SparqlOptions, Store, Term};

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let store = Store::open(folder.path())?;
    let report = store.load([Input::sample()], &LoadOptions::default())?;
    println!("Loaded {} triples.", report.stats.triples);

    let films = store.snapshot()?;
    search(&films, "alfred hitchcock grace kelly")?;
    connect(&films, "grace kelly", "clint eastwood")?;
    list_films(&films, "Sergio Leone")?;

    store.edit(&[Edit::AddEdge {
        subject: "person:Hitchcock,_Alfred".into(),
        predicate: "schema:alternateName".into(),
        object: Term::quote("The Master of Suspense"),
    }])?;
    // `films` is the store as it was, so the edit shows only in a new snapshot.
    search(&store.snapshot()?, "master of suspense kim novak")
}

fn search(films: &Snapshot, words: &str) -> Result<()> {
    let mut options = SearchOptions::default();
    options.limit = 2;
    println!("\nSearch: {words}");
    for (rank, answer) in (1..).zip(films.search(words, &options)?.answers) {
        for triple in &answer.triples {
            let [subject, predicate, object] = triple.each_ref().map(|term| &answer.labels[term]);
            println!("  {rank}. {subject} | {predicate} | {object}");
        }
    }
    Ok(())
}

fn connect(films: &Snapshot, from: &str, to: &str) -> Result<()> {
    let mut options = RouteOptions::default();
    options.limit = 2;
    println!("\nFrom {from} to {to}:");
    let found = films.routes_between(from, to, &options)?;
    for route in &found.routes {
        let names: Vec<_> = route.nodes.iter().map(|node| found.labels[node].as_str()).collect();
        println!("  {}", names.join(" - "));
    }
    Ok(())
}

fn list_films(films: &Snapshot, director: &str) -> Result<()> {
    let query = format!(
        "SELECT ?title ?year {{
            ?film schema:director/schema:name {} ; schema:name ?title ; schema:datePublished ?year
        }} ORDER BY STR(?year)",
        Term::quote(director),
    );
    println!("\nDirected by {director}:");
    films.sparql(&query, &SparqlOptions::default())?.each_row(|row| {
        if let (Some(year), Some(title)) = (row.get("year"), row.get("title")) {
            println!("  {} {}", year.value(), title.value());
        }
        Ok(())
    })
}
