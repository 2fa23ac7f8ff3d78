//! Whole sentences, asked of tables whose columns have short names.

use crate::fixture::Fixture;

const TABLES: &str = r#"@prefix n: <http://e/nurse#> . @prefix w: <http://e/ward#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :w1 a :ward ; w:wid 1 ; w:name "Larch" ; w:no_of_beds 12 ; w:opened 1961 ; w:state "OR" .
    :w2 a :ward ; w:wid 2 ; w:name "Rowan" ; w:no_of_beds 30 ; w:opened 1988 ; w:state "TX" .
    :w3 a :ward ; w:wid 3 ; w:name "Alder" ; w:no_of_beds 18 ; w:opened 1975 ; w:state "TX" .
    :n1 a :nurse ; n:NUR_NUM 501 ; n:NUR_FNAME "Mira" ; n:NUR_LNAME "Holt" ; n:job "trainer" ;
        n:NUR_DOB "1970-03-02"^^xsd:date ; n:grade 4 ; n:ward 1 ; n:ref-ward :w1 .
    :n2 a :nurse ; n:NUR_NUM 502 ; n:NUR_FNAME "Tom" ; n:NUR_LNAME "Reed" ; n:job "trainer" ;
        n:NUR_DOB "1984-11-20"^^xsd:date ; n:grade 4 ; n:ward 1 ; n:ref-ward :w1 .
    :n3 a :nurse ; n:NUR_NUM 503 ; n:NUR_FNAME "Ida" ; n:NUR_LNAME "Lund" ; n:job "manager" ;
        n:NUR_DOB "1991-06-14"^^xsd:date ; n:grade 7 ; n:ward 2 ; n:ref-ward :w2 ."#;

#[test]
fn short_forms_in_a_column_s_name_are_spelled_out() {
    Fixture::new(TABLES).assert_rows(&[
        ("What are the first names of the nurses?", "Ida; Mira; Tom"),
        ("What is the date of birth of Tom Reed?", "1984-11-20"),
        ("Show the ids of all wards.", "1; 2; 3"),
    ]);
}

#[test]
fn a_noun_that_only_gives_a_value_s_sort_is_used() {
    let result = Fixture::new(TABLES).result("What is the opened year of Larch?");
    assert_eq!((result.columns, result.unmatched), (vec!["opened".into()], vec![]));
}

#[test]
fn a_full_name_shows_both_halves() {
    let graph = Fixture::new(TABLES);
    let result = graph.result("List the full names of the managers.");
    let cells = Vec::from_iter(result.rows[0].iter().flatten().map(|term| &result.labels[term]));
    assert_eq!(result.total, 1, "{}", result.reading);
    assert!(["Ida", "Lund"].iter().all(|half| cells.iter().any(|cell| cell == half)), "{cells:?}");
}

#[test]
fn a_number_of_things_is_counted_unless_the_graph_holds_it() {
    Fixture::new(TABLES).assert_rows(&[
        ("What is the number of nurses?", "3"),
        ("How many different grades are there?", "2"),
        ("How many beds does Rowan have?", "30"),
        ("Which ward has the largest number of beds?", "Rowan"),
        ("Which wards have multiple nurses?", "Larch"),
    ]);
}

#[test]
fn a_value_is_found_by_its_plural_or_as_a_state_s_code() {
    Fixture::new(TABLES)
        .assert_rows(&[("How many trainers are there?", "2"), ("wards in Texas", "Alder; Rowan")]);
}

#[test]
fn bounds_may_follow_their_numbers() {
    Fixture::new(TABLES).assert_rows(&[
        ("wards opened in 1975 or after", "Alder; Rowan"),
        ("wards with 10 to 20 beds", "Alder; Larch"),
    ]);
}

#[test]
fn groups_of_things_show_their_identifiers() {
    let without_key_column = TABLES.replace("n:ward 1 ;", "").replace("n:ward 2 ;", "");
    Fixture::new(&without_key_column)
        .assert_rows(&[("number of nurses for each ward", "1, Rowan, 2; 2, Larch, 1")]);
}
