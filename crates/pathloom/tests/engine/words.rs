//! How typed words find text.

use crate::fixture::{Fixture, seeded};
use pathloom::{SearchOptions, SparqlOptions};
use proptest::prelude::*;
use std::sync::LazyLock;

static TEXTS: LazyLock<Fixture> = LazyLock::new(|| {
    Fixture::new(
        r#":composed :name "Café Zoë" . :decomposed :name "Pre\u0301lude" . :german :name "Jürgen Weiß" .
           :kyoto :name "京都駅の時計台" . :truck :hasEngineID :XMLParser . :X_17 :code "TP53" .
           :ordered :name "Blue Train 9" . :scattered :name "9 blue night train" .
           :dover :name "Dover" . :rover :name "Rover" . :dovet :name "Dovet" .
           :them :name "Them" . :her :name "Her" ; :madeBy :spike . :spike :name "Spike Jonze" .
           :cpp :name "C++" . :c :name "C" . :poet :name "Seán O'Casey" . :hero :name "Spider-Man" .
           :library :name "Public Libraries"@en, "Bibliothèques publiques"@fr . :odd :tagline "Zanzibar" ; :name "Odd" ."#,
    )
});

#[test]
fn each_kind_of_text_is_found() {
    for (typed, found) in [
        ("cafe zoe", "composed"),
        ("PRÉLUDE", "decomposed"),
        ("jurgen weiss", "german"),
        ("京都", "kyoto"),
        ("時計台", "kyoto"),
        ("engine id", "XMLParser truck"),
        ("xml parser", "XMLParser"),
        ("tp53", "X_17"),
        ("dover", "dover"),
        ("them", "them"),
        ("who made her", "her spike"),
        ("c++", "cpp"),
        ("ocasey", "poet"),
        ("spiderman", "hero"),
        ("public library", "library"),
        ("biblioteqes", "library"),
        ("spkie", "spike"),
    ] {
        assert_eq!(TEXTS.first(typed), found, "{typed}");
    }
}

#[test]
fn the_word_as_typed_scores_above_its_slips() {
    let answers = TEXTS.search("dover");
    assert_eq!(answers[0].entities, ["<http://e/dover>"]);
    assert!(answers[1..].iter().all(|answer| answer.score < answers[0].score));
}

#[test]
fn empty_and_unbalanced_queries_are_no_errors() {
    assert!(TEXTS.search("").is_empty());
    assert_eq!(TEXTS.first("dover) [\"*:"), "dover");
}

#[test]
fn quotes_force_a_phrase() {
    assert_eq!(TEXTS.found("\"blue train 9\""), ["ordered"]);
    assert_eq!(TEXTS.found("blue train 9"), ["ordered", "scattered"]);
    assert_eq!(TEXTS.found("\"train blue\""), [""; 0]);
}

#[test]
fn a_half_typed_word_is_completed_on_request() {
    let mut options = SearchOptions::default();
    assert!(TEXTS.search("zanz").is_empty());
    options.complete = true;
    assert_eq!(
        TEXTS.now().search("zanz", &options).unwrap().answers[0].entities,
        ["<http://e/odd>"]
    );
    assert_eq!(
        TEXTS.now().suggest("her spike j", &options).unwrap().suggestions[0].text,
        "her Spike Jonze"
    );
}

#[test]
fn labels_and_synonyms_can_be_configured() {
    let fixture = Fixture::new(
        r#":a :name "Harbour"@en, "Hafen"@de ; :code "H1" ; :author :b . :b :name "New York" ."#,
    );
    let label = || fixture.search("harbour")[0].labels["<http://e/a>"].clone();
    assert_eq!(label(), "Harbour");
    fixture.store.configure(|settings| settings.languages = vec!["de-CH".into()]).unwrap();
    assert_eq!(label(), "Hafen");
    let groups = [["Big Apple", "New York"], ["writer", "author"]]
        .map(|group| group.map(String::from).to_vec());
    fixture
        .store
        .configure(|settings| {
            (settings.languages, settings.label_predicates, settings.synonyms) =
                (vec![], vec![":code".into()], groups.into())
        })
        .unwrap();
    assert_eq!(
        (label(), fixture.first("big apple"), fixture.first("hafen writer")),
        ("H1".into(), "b".into(), "a b".into())
    );
}

#[test]
fn sparql_searches_the_same_index() {
    let rows = |pattern: &str| {
        TEXTS
            .now()
            .sparql(&format!("SELECT ?s {{ {pattern} }}"), &SparqlOptions::default())
            .unwrap()
            .rows()
            .unwrap()
            .len()
    };
    assert_eq!(rows("?s text:query 'blue train'"), 2);
    assert_eq!(rows("(?s ?score ?text) text:query (:name 'train' 1)"), 1);
    assert_eq!(rows("?s text:query (:name 'zanzibar')"), 0);
    assert_eq!(rows("?s text:query (:tagline 'zanz*')"), 1);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_is_a_query(text in r#"(\PC{0,4}|blue|the|who|her|train|name|[ "'(:+*\\]){0,60}"#, complete: bool) {
        let mut options = SearchOptions::default();
        options.complete = complete;
        prop_assert!(TEXTS.now().search(&text, &options).unwrap().answers.len() <= 10);
        prop_assert!(TEXTS.now().suggest(&text, &options).unwrap().suggestions.len() <= 10);
    }
}

#[test]
fn a_name_is_found_however_its_letters_and_marks_are_written() {
    let cases = [
        ("978-3-16-148410-0", "9783161484100"),
        ("9780306406157", "978-0-306-40615-7"),
        ("0-19-852663-6", "019-8526636"),
        ("U.S.A.", "usa"),
        ("NATO", "N.A.T.O."),
        ("1000000", "1,000,000"),
        ("2,500,000", "2500000"),
        ("Hawaiʻi", "hawai'i"),
        ("Kaua'i", "kauai"),
        ("Öl", "oel"),
        ("Mueller", "Müller"),
        ("!!!", "!!!"),
        ("محـــمد", "محمد"),
        ("علی کریمی", "علي كريمي"),
        ("צה״ל", "צהל"),
        ("Someone", "<http://e/id/42>"),
        ("Another", "id:43"),
    ];
    let node =
        |at: usize| if at < 15 { format!("<http://e/n{at}>") } else { format!("id:{}", at + 27) };
    let lines = cases
        .iter()
        .enumerate()
        .map(|(at, (name, _))| format!("{} rdfs:label \"{name}\" .\n", node(at)));
    let fixture =
        Fixture::new(&format!("@prefix id: <http://e/id/> . {}", String::from_iter(lines)));
    for (name, typed) in cases {
        assert_eq!(fixture.column(typed, 0), [name], "{typed}");
    }
}
