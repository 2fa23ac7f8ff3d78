//! The benchmark's queries give the rows of Oxigraph's evaluator, on a small graph of their shape.

use crate::fixture::Fixture;
use crate::model::Model;
use std::path::PathBuf;

fn film(n: u64) -> String {
    // Cubing favours the low numbers, so that some people are in many films.
    let person = |salt: u64| ((n * 7919 + salt * 104_729) % 997).pow(3) / 990_000;
    let year = if n.is_multiple_of(3) {
        String::new()
    } else {
        format!("s:datePublished {} ;", 1950 + n % 70)
    };
    let producer = person(n % 4);
    format!(
        "f:{n} a s:Movie ; s:name 'Film {n}' ; {year} s:genre g:{} ; s:countryOfOrigin c:{} ; \
         s:director p:{} ; s:producer p:{producer} ; s:actor p:{}, p:{}, p:{} .\n",
        n % 11,
        n % 13,
        person(n % 9),
        person(0),
        person(1),
        if n == 5 { 900 } else { person(2) },
    )
}

#[test]
#[ignore = "needs films-sparql.json in PATHLOOM_CORPORA"]
fn the_twelve_queries() {
    let corpora = std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA is not set");
    let file = std::fs::read(PathBuf::from(corpora).join("films-sparql.json")).unwrap();
    let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
    let (prefixes, queries) =
        (file["prefixes"].as_str().unwrap(), file["queries"].as_object().unwrap());
    let mut data = format!("{prefixes}\n{}", (0..1500).map(film).collect::<String>());
    data.extend(
        (0..1000).map(|n| format!("p:{n} a s:Person ; s:name '{}a {n}' .\n", ["K", "L"][n % 2])),
    );
    data.extend((0..13).map(|n| format!("c:{n} s:name 'Country {n}' .\n")));
    let (fixture, model) = (Fixture::new(&data), Model::new(&data));
    assert_eq!(queries.len(), 12);
    for query in queries.values().map(|query| format!("{prefixes}{}", query.as_str().unwrap())) {
        let rows = fixture.sorted(&query);
        assert!(!rows.is_empty() && rows != ["0"], "{query}");
        let columns = fixture.parse(&query).unwrap().variables().to_vec();
        assert_eq!(rows, model.sorted(&query, &columns, true), "{query}");
    }
}
