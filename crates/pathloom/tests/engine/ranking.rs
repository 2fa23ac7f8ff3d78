//! What comes first, and what an answer holds.

use crate::fixture::{Fixture, short};
use pathloom::{Answer, MatchKind, SearchOptions, Snapshot, SparqlOptions};
use std::sync::LazyLock;

const RIVERS: &str = r#"
    :austria a :Country ; :name "Austria" ; :capital :vienna ; :founded "1955" ; :office [ :street "Ballhausplatz" ] .
    :hungary a :Country ; :name "Hungary" ; :capital :budapest ; :founded "1000" .
    :slovakia a :Country ; :name "Slovakia" . :chile a :Country ; :name "Chile" .
    :vienna a :City ; :name "Vienna" ; :population 2000000 . :viennaUs a :City ; :name "Vienna" .
    :budapest a :City ; :name "Budapest" .
    :danube a :River ; :name "Danube" ; :flowsThrough :vienna, :budapest ; :note "The second longest river of Europe" .
    :europe :name "Europe" . :waltz a :Music ; :name "Danube" ; :writtenBy :strauss .
    :polka a :Music ; :name "Thunder and Lightning" ; :writtenBy :strauss ; :conductor :strauss .
    :waltz :conductor :kleiber . <http://e/17> :instrument "Zither" ; :piece :waltz ; :player :karas .
    :strauss :name "Johann Strauss" .
    :b1 a :Border ; :side :austria, :hungary . :b2 a :Border ; :side :austria, :slovakia ."#;

static GRAPH: LazyLock<Fixture> = LazyLock::new(|| Fixture::new(RIVERS));

const CASES: [(&str, &str); 15] = [
    ("strauss writer conductor", "polka strauss"),
    ("zither", "17 karas waltz"),
    ("vienna", "vienna"),
    ("europe", "europe"),
    ("music danube", "waltz"),
    ("vienna budapest", "budapest danube vienna"),
    ("hungary austria", "austria b1 hungary"),
    ("budapest slovakia", "austria b1 b2 budapest hungary slovakia"),
    ("austria capital population", "austria vienna"),
    ("hungary river", "budapest danube hungary"),
    ("who wrote danube", "strauss waltz"),
    ("which music has the same writer as thunder and lightning", "polka strauss waltz"),
    ("what country borders slovakia", "austria b2 slovakia"),
    ("please tell me what the capital of hungary is", "budapest hungary"),
    ("chile slovakia", "chile slovakia"),
];

#[test]
fn the_first_answer_is_the_one_meant() {
    for (query, entities) in CASES {
        assert_eq!(GRAPH.first(query), entities, "{query}");
    }
}

#[test]
fn an_answer_holds_its_evidence_and_no_more() {
    let answer = GRAPH.search("city austria capital xyzzy").remove(0);
    let triples: Vec<_> = answer.triples.iter().map(|triple| short(triple)).collect();
    assert_eq!(
        triples,
        [
            "austria name \"Austria\"",
            "austria capital vienna",
            "vienna <http://www.w3.org/1999/02/22-rdf-syntax-ns#type City"
        ]
    );
    let matches: Vec<_> =
        answer.matches.iter().map(|found| (found.words.as_str(), found.kind)).collect();
    assert_eq!(
        matches,
        [
            ("city", MatchKind::Class),
            ("austria", MatchKind::Value),
            ("capital", MatchKind::Predicate)
        ]
    );
    assert_eq!(
        (short(&answer.entities), answer.unmatched),
        ("austria vienna".into(), vec!["xyzzy".to_owned()])
    );
}

#[test]
fn things_without_a_connection_come_as_partial_answers() {
    let answers = GRAPH.search("europe chile");
    let mut unmatched: Vec<_> = answers.iter().map(|answer| answer.unmatched.join(" ")).collect();
    unmatched.sort();
    unmatched.dedup();
    assert_eq!(unmatched, ["chile", "europe"]);
}

#[test]
fn an_everyday_word_asks_for_a_kind_of_thing_and_pulls_in_no_distant_name() {
    let graph = Fixture::new(
        r#":ida :name "Ida Marsh" . :b1 :name "Tides" ; :by :ida ; :category :sea .
        :b2 :name "Dunes" ; :by :ida .
        :b3 :category :sea ; :by :noel . :noel :name "Noel Price" .
        :b4 :category :sea ; :name "Burning Books" ."#,
    );
    for query in ["ida marsh books", "list all books by ida marsh"] {
        let mut found: Vec<_> =
            graph.search(query).iter().take(2).map(|answer| short(&answer.entities)).collect();
        found.sort();
        assert_eq!(found, ["ida b1", "ida b2"], "{query}");
    }
    assert_eq!(graph.first("price sea"), "b3 noel sea");
    assert_eq!(graph.first("what kind of book is burning books"), "b4 sea");
}

#[test]
fn a_class_is_found_among_the_many_neighbours_of_a_hub() {
    let towns: String = (0..300).map(|n| format!(":a{n} a :Town ; :within :land . ")).collect();
    let graph = Fixture::new(&format!(
        r#"{towns} :land :name "Elbonia" . :y a :Lake ; :near :a0 . :z a :Lake ; :within :land ."#
    ));
    assert_eq!(graph.first("elbonia lakes"), "land z");
}

#[test]
fn words_that_match_nothing_have_no_result() {
    let found = GRAPH.now().search("qqqzzz", &SearchOptions::default()).unwrap();
    assert!(found.result.is_none() && found.readings.is_empty());
}

#[test]
fn a_mended_slip_is_a_guess() {
    assert!(GRAPH.result("budapest").sure && !GRAPH.result("budapets").sure);
}

#[test]
fn a_blank_node_comes_with_its_owner() {
    let answer = GRAPH.search("ballhausplatz").remove(0);
    let labels: Vec<_> =
        answer.entities.iter().map(|entity| answer.labels[entity].as_str()).collect();
    assert_eq!(labels, ["(Ballhausplatz)", "Austria"]);
}

#[test]
fn answers_of_one_shape_share_it() {
    let (alike, unlike) = (GRAPH.search("danube flows"), GRAPH.search("danube"));
    assert_eq!(
        (alike.len(), &alike[0].shape, &alike[0].sparql),
        (2, &alike[1].shape, &alike[1].sparql)
    );
    assert_ne!(unlike[0].shape, unlike[1].shape);
}

/// Asserts that the answer's query has a row with all its entities.
pub(crate) fn assert_sparql_finds(store: &Snapshot, answer: &Answer) {
    let rows = store.sparql(&answer.sparql, &SparqlOptions::default()).unwrap().rows().unwrap();
    assert!(
        rows.iter().any(|row| answer
            .entities
            .iter()
            .all(|entity| row.cells().flatten().any(|term| term.as_str() == entity))),
        "{}",
        answer.sparql
    );
}

#[test]
fn each_answer_is_a_row_of_its_sparql() {
    let (first, second) = RIVERS.split_at(RIVERS.find(":danube a").unwrap());
    for fixture in [&*GRAPH, &Fixture::new(&format!("{first} :g {{ {second} }}"))] {
        for query in
            CASES.map(|(query, _)| query).into_iter().chain(["ballhausplatz", "cities", "b1"])
        {
            let answers = fixture.search(query);
            assert!(!answers.is_empty(), "{query}");
            answers.iter().for_each(|answer| assert_sparql_finds(&fixture.now(), answer));
        }
    }
}

#[test]
fn far_connections_are_all_listed_unless_that_is_much_work() {
    for (films, reading) in [(2, "what connects"), (150, "some of what connects")] {
        let pair = |at| {
            format!(
                ":a{at} :name 'A{at}' ; :cast :ann, :mid . :b{at} :name 'B{at}' ; :cast :bo, :mid . "
            )
        };
        let graph = Fixture::new(&format!(
            ":ann :name 'Annika Vold' . :bo :name 'Bodil Krag' . :mid :name 'Milo Rask' . {}",
            String::from_iter((0..films).map(pair))
        ));
        let found = graph.now().search("annika vold bodil krag", &Default::default()).unwrap();
        let result = found.result.unwrap();
        assert!(result.reading.starts_with(reading), "{}", result.reading);
        assert_eq!((result.total == films * films, found.truncated), (films == 2, films > 2));
        assert!(result.total > 1);
    }
}
