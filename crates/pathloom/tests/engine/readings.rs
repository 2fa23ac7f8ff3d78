//! Results against loops over a generated graph, and against their own SPARQL.

use crate::fixture::{Fixture, seeded};
use pathloom::{ErrorKind, SearchOptions, SearchResult, Snapshot, TableFormat};
use proptest::prelude::*;
use std::collections::BTreeSet;

const PEOPLE: [&str; 4] = ["Ada Quill", "Bo Marsh", "Cy Fenn", "Di Thorn"];

#[derive(Clone, Debug)]
struct Film {
    director: usize,
    actors: BTreeSet<usize>,
    year: u32,
    runtime: Option<u32>,
}

fn film() -> impl Strategy<Value = Film> {
    (
        0..4usize,
        prop::collection::btree_set(0..4usize, 1..3),
        1950..1956u32,
        prop::option::weighted(0.8, 80..84u32),
    )
        .prop_map(|(director, actors, year, runtime)| Film { director, actors, year, runtime })
}

/// Actors are behind helper nodes, years are text, and in a `split` graph each film has its own.
fn graph(films: &[Film], split: bool) -> Fixture {
    let mut text: String = PEOPLE
        .iter()
        .enumerate()
        .map(|(n, name)| format!(":p{n} a :Person ; :name '{name}' . "))
        .collect();
    for (n, film) in films.iter().enumerate() {
        let cast: String =
            film.actors.iter().map(|actor| format!("; :cast [ :actor :p{actor} ] ")).collect();
        let runtime = film.runtime.map_or(String::new(), |minutes| format!("; :runtime {minutes}"));
        let own = format!(
            ":f{n} a :Film ; :title 'Opus {n}' ; :director :p{} ; :year '{}' {cast}{runtime} .",
            film.director, film.year
        );
        text += &if split { format!(":g{n} {{ {own} }}") } else { own };
    }
    Fixture::new(&text)
}

/// Asserts that the result's query gives its rows, and that its answers show them in their order.
pub(crate) fn assert_is_sound(
    store: &Snapshot,
    query: &str,
    reading: Option<String>,
) -> Option<SearchResult> {
    let mut options = SearchOptions::default();
    (options.rows, options.reading, options.view) = (usize::MAX, reading, true);
    let found = store.search(query, &options).unwrap();
    let result = found.result?;
    let rows = store.sparql(&result.sparql, &Default::default()).unwrap().rows().unwrap();
    let rows = rows
        .iter()
        .map(|row| Vec::from_iter(row.cells().map(|cell| cell.map(|term| term.to_string()))));
    let sorted = |mut rows: Vec<_>| {
        rows.sort();
        rows
    };
    assert_eq!(sorted(rows.collect()), sorted(result.rows.clone()), "{query}\n{}", result.sparql);
    assert_eq!(result.total as usize, result.rows.len());
    assert!(result.rows.iter().flatten().flatten().all(|term| result.labels.contains_key(term)));
    if let (Some(row), Some(answer)) = (result.rows.first(), found.answers.first()) {
        let shows = |term: &String| {
            answer.entities.contains(term) || answer.triples.iter().flatten().any(|own| own == term)
        };
        assert!(
            row.iter().flatten().filter(|term| !term.starts_with('"')).all(shows),
            "{query}: {row:?} is not in {answer:?}"
        );
    }
    Some(result)
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn a_result_has_the_rows_that_a_loop_finds(films in prop::collection::vec(film(), 8..14), a in 0..4usize, b in 0..4usize, year in 1951..1955u32, split: bool) {
        prop_assume!(a != b && films.iter().any(|film| film.director == a && film.runtime.is_some()) && films.iter().any(|film| film.actors.contains(&b)));
        let (graph, [first, second]) = (graph(&films, split), [PEOPLE[a], PEOPLE[b]]);
        let titles = |is: &dyn Fn(&Film) -> bool| BTreeSet::from_iter(films.iter().enumerate().filter(|(_, film)| is(film)).map(|(n, _)| format!("Opus {n}")));
        let own = || films.iter().filter(|film| film.director == a);
        let longest = films.iter().filter_map(|film| film.runtime).max();

        let has_year = |n: usize, year: u32| films.iter().any(|film| film.director == n && film.year == year);
        let mut runtimes: Vec<_> = films.iter().filter_map(|film| film.runtime).collect();
        runtimes.sort_unstable();
        let third = runtimes[runtimes.len().saturating_sub(3)];
        let directed = |n: usize| films.iter().filter(|film| film.director == n).count();
        let busiest = (0..4).map(directed).max();
        let cases = [
            ("number of directors with more than 2 films".into(), [(0..4).filter(|&n| directed(n) > 2).count().to_string()].into()),
            ("films other than opus 1".into(), titles(&|_| true).into_iter().filter(|title| title != "Opus 1").collect()),
            ("films longer than 1 hour 21 minutes".into(), titles(&|film| film.runtime > Some(81))),
            (format!("did {first} direct opus 3"), [if films[3].director == a { "yes" } else { "no" }.into()].into()),
            ("films with a runtime lower than 81 or higher than 82".into(), titles(&|film| matches!(film.runtime, Some(80 | 83)))),
            (format!("which directors have a film both in {year} and in 1950"), (0..4).filter(|&n| has_year(n, year) && has_year(n, 1950)).map(|n| PEOPLE[n].into()).collect()),
            ("total runtime of the 3 longest films".into(), [runtimes.iter().filter(|&&own| own >= third).sum::<u32>().to_string()].into()),
            (format!("films directed by {first}"), titles(&|film| film.director == a)),
            (format!("films with actor {second}"), titles(&|film| film.actors.contains(&b))),
            (format!("films directed by {first} or {second}"), titles(&|film| film.director == a || film.director == b)),
            (format!("films directed by {first} without actor {second}"), titles(&|film| film.director == a && !film.actors.contains(&b))),
            (format!("films before {year}"), titles(&|film| film.year < year)),
            ("films with a runtime of at least 81".into(), titles(&|film| film.runtime >= Some(81))),
            ("the longest film".into(), titles(&|film| film.runtime == longest)),
            ("who directed opus 3".into(), [PEOPLE[films[3].director].into()].into()),
            ("the actors of opus 2".into(), films[2].actors.iter().map(|&n| PEOPLE[n].into()).collect()),
            (format!("years of the films directed by {first}"), own().map(|film| film.year.to_string()).collect()),
            (format!("how many films did {first} direct"), [own().count().to_string()].into()),
            (format!("total runtime of the films directed by {first}"), [own().filter_map(|film| film.runtime).sum::<u32>().to_string()].into()),
            ("the director with the most films".into(), (0..4).filter(|&n| Some(directed(n)) == busiest).map(|n| PEOPLE[n].into()).collect()),
        ];
        for (query, expected) in cases {
            let result = assert_is_sound(&graph.now(), &query, None).unwrap();
            // Where the right reading has no rows, another may be shown, but only as a guess.
            if !expected.is_empty() || result.sure {
                prop_assert_eq!(BTreeSet::from_iter(graph.column(&query, 0)), expected, "{}: {}", query, result.reading);
            }
            if query.starts_with("total runtime of the films") {
                prop_assert_eq!(result.missing as usize, own().filter(|film| film.runtime.is_none()).count());
            }
            for other in graph.now().search(&query, &Default::default()).unwrap().readings {
                prop_assert_eq!(assert_is_sound(&graph.now(), &query, Some(other.id)).unwrap().sparql, other.sparql);
            }
        }
    }

    #[test]
    fn any_string_of_the_graph_s_words_and_operators_gives_a_sound_result(
        films in prop::collection::vec(film(), 6),
        queries in prop::collection::vec("((films|film|director|directed|by|actor|year|runtime|title|ada quill|marsh|opus 1|not|without|or|and|most|longest|oldest|how many|average|total|each|per|over 81|before 1953|at least 2|top 2|sorted by|who|is|than|longer|same|except|a|second|2 hours|first|both|all information|in french|starts with|'o'|,) ){1,7}", 40),
    ) {
        let store = graph(&films, false).now();
        for query in queries {
            assert_is_sound(&store, &query, None);
        }
    }
}

fn hostile() -> Fixture {
    let names = ["=1+1", "-5", "@sum", "a,\\\"b\\\"", "plain"];
    Fixture::new(&String::from_iter(
        names.iter().enumerate().map(|(n, name)| format!(":n{n} a :Note ; :name \"{name}\" . ")),
    ))
}

#[test]
fn pages_join_up_and_a_cursor_goes_stale() {
    let (graph, mut options, mut rows) = (hostile(), SearchOptions::default(), Vec::new());
    options.rows = 2;
    for _ in 0..3 {
        let result = graph.now().search("notes", &options).unwrap().result.unwrap();
        assert_eq!((result.total, result.next.is_some()), (5, rows.len() < 4));
        rows.extend(result.rows);
        options.after = result.next.or(options.after);
    }
    assert_eq!(rows, graph.result("notes").rows);
    graph.store.edit(&[crate::fixture::add_edge(":n9", "rdf:type", ":Note")]).unwrap();
    assert_eq!(graph.now().search("notes", &options).unwrap_err().kind(), ErrorKind::Stale);
}

#[test]
fn a_written_result_is_safe_in_a_spreadsheet() {
    let mut out = Vec::new();
    hostile().now().write_search("notes", &Default::default(), TableFormat::Csv, &mut out).unwrap();
    assert_eq!(
        String::from_utf8(out).unwrap(),
        "Note\r\n'=1+1\r\n-5\r\n'@sum\r\n\"a,\"\"b\"\"\"\r\nplain\r\n"
    );
}

#[test]
fn the_features_of_a_reading_add_up_to_its_score() {
    let mut options = SearchOptions::default();
    options.explain = true;
    let explanation =
        hostile().now().search("names of notes", &options).unwrap().explanation.unwrap();
    assert!(
        explanation
            .mentions
            .iter()
            .any(|mention| (&*mention.words, &*mention.sort) == ("notes", "kind"))
    );
    for reading in explanation.readings {
        let sum: f32 = reading.features.iter().map(|feature| feature.amount * feature.weight).sum();
        assert!((sum - reading.score).abs() < 1e-3, "{reading:?}");
    }
    options.reading = Some("nonsense".into());
    assert_eq!(hostile().now().search("notes", &options).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_name_that_the_graph_lacks_gets_nobody_else_s_value() {
    let graph = Fixture::new(
        ":a a :Town ; :name 'Ashwick' ; :population 312 . :b a :Town ; :name 'Burley' ; :population 90 .",
    );
    let result = graph.result("population of Zennor");
    assert_eq!((result.total, result.sure, result.unmatched), (0, false, vec!["zennor".into()]));
}

const COURSES: &str = r#"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :a a :Course ; :name "Knots" ; :duration "PT2H"^^xsd:duration ; :fee "900" ; :weight "2 kg" .
    :b a :Course ; :name "Sailing" ; :duration "P6M"^^xsd:duration ; :fee "25,000" ; :weight "500 g" .
    :c a :Course ; :name "Piloting" ; :duration "P2Y"^^xsd:duration ; :fee "1,200" ; :weight "900 g" ."#;

#[test]
fn durations_and_numbers_in_text_are_compared_by_their_values() {
    let graph = Fixture::new(COURSES);
    for (query, expected) in [
        ("shortest course", "Knots"),
        ("longest course", "Piloting"),
        ("courses longer than 10 days", "Piloting; Sailing"),
        ("course with the highest fee", "Sailing"),
    ] {
        assert_eq!(graph.column(query, 0).join("; "), expected, "{query}");
    }
    assert!(!graph.result("heaviest course").sure);
}

#[test]
fn a_form_that_is_not_handled_says_so() {
    let graph = Fixture::new(COURSES);
    for (query, word) in [
        ("median fee of courses", "median"),
        ("second longest course", "second"),
        ("courses twice as long as knots", "twice"),
        ("are all courses longer than 3 hours", "all"),
    ] {
        let result = graph.result(query);
        assert!(result.unhandled && !result.sure, "{query}: {}", result.reading);
        assert!(result.unmatched.iter().any(|own| own == word), "{query}: {:?}", result.unmatched);
    }
    assert!(!graph.result("longest course").unhandled);
}
