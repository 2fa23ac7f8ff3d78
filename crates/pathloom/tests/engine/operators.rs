//! Operators on small graphs with gaps, ties and values in odd forms.

use crate::fixture::{Fixture, add_edge};

const SCHOOL: &str = r#"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :s1 a :Student ; :name "Anna Berg" ; :gpa 3.9 ; :height 172 ; :scholarship true ; :course :c1, :c2 .
    :s2 a :Student ; :name "Ben Cole" ; :gpa 2.5 ; :height 181 ; :scholarship false ; :course :c1 .
    :s3 a :Student ; :name "Cleo Dunn" ; :gpa 3.9 ; :height 160 ; :scholarship true ; :course :c1, :c2 .
    :s4 a :Student ; :name "Dev Patel" ; :height 175 ; :scholarship false .
    :c1 a :Course ; :name "Algebra" ; :credits 5 . :c2 a :Course ; :name "Biology" ; :credits 5 ."#;

const FLIGHTS: &str = r#"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :f1 a :Flight ; :name "Alpha" ; :departure "2024-05-01T23:00:00-08:00"^^xsd:dateTime ; :airline :x ;
        :fare "$120" ; :delay 10 ; :distance "1.5e3" ; :temperature -12 ; :duration "PT2H"^^xsd:duration .
    :f2 a :Flight ; :name "Bravo" ; :departure "2024-05-02T05:00:00+09:00"^^xsd:dateTime ; :airline :x ;
        :fare "$95" ; :distance "800" ; :temperature 0.4 ; :duration "PT50M"^^xsd:duration .
    :f3 a :Flight ; :name "Coda" ; :departure "2024-05-02T01:00:00Z"^^xsd:dateTime ; :airline :y ;
        :fare "$1,300" ; :distance "900" ; :temperature 10 ; :duration "PT3H"^^xsd:duration .
    :x a :Airline ; :name "Xair" . :y a :Airline ; :name "Yonder" ."#;

#[test]
fn a_count_of_none_passes_a_test_that_it_meets() {
    Fixture::new(SCHOOL).assert_rows(&[
        ("students with fewer than 2 courses", "Ben Cole; Dev Patel"),
        ("students with zero courses", "Dev Patel"),
    ]);
}

#[test]
fn the_fewest_is_a_guess_where_some_have_none() {
    let found = Fixture::new(SCHOOL)
        .now()
        .search("student with the fewest courses", &Default::default())
        .unwrap();
    assert!(!found.result.unwrap().sure);
    assert!(
        found.readings.iter().any(|own| own.reading.ends_with("which may be none")),
        "{:?}",
        found.readings
    );
}

#[test]
fn a_column_of_yes_and_no_is_read_by_its_value() {
    Fixture::new(SCHOOL).assert_rows(&[
        ("is ben cole on scholarship", "no"),
        ("is anna berg on scholarship", "yes"),
        ("students not on scholarship", "Ben Cole; Dev Patel"),
    ]);
}

#[test]
fn a_count_does_not_multiply_the_total_beside_it() {
    Fixture::new(SCHOOL)
        .assert_rows(&[("total credits of courses and number of students", "10, 3")]);
}

#[test]
fn an_aggregate_passes_over_missing_values() {
    let school = Fixture::new(SCHOOL);
    school.assert_rows(&[("lowest gpa and average height of students", "2.5, 172")]);
    assert_eq!(school.result("average gpa").missing, 1);
    let result =
        Fixture::new(FLIGHTS).result("total delay and average distance of flights per airline");
    let delays = result.rows.iter().map(|row| row[0].as_ref().map(|term| &*result.labels[term]));
    assert_eq!(std::collections::BTreeSet::from_iter(delays), [None, Some("10")].into());
}

#[test]
fn two_things_are_compared() {
    Fixture::new(SCHOOL).assert_rows(&[
        ("is anna berg taller than ben cole", "no"),
        ("is ben cole taller than anna berg", "yes"),
        ("who is taller, anna berg or ben cole", "Ben Cole"),
        ("students with the same gpa as anna berg", "Cleo Dunn"),
        ("students with a higher gpa than average", "Anna Berg; Cleo Dunn"),
        ("top 2 students by height", "Ben Cole; Dev Patel"),
    ]);
}

#[test]
fn an_adjective_gives_the_direction() {
    Fixture::new(FLIGHTS).assert_rows(&[
        ("coldest flight", "Alpha"),
        ("quickest flight", "Bravo"),
        ("slowest flight", "Coda"),
        ("cheapest flight", "Bravo"),
    ]);
    assert!(!Fixture::new(SCHOOL).result("students younger than 21").sure);
}

#[test]
fn values_are_ordered_by_what_they_stand_for() {
    Fixture::new(FLIGHTS).assert_rows(&[
        ("earliest flight", "Bravo"),
        ("latest flight", "Alpha"),
        ("total distance of flights", "3200"),
    ]);
}

#[test]
fn signs_and_ranges_are_read() {
    Fixture::new(FLIGHTS).assert_rows(&[
        ("flights with temperature != 10", "Alpha; Bravo"),
        ("flights with temperature ≥ 10", "Coda"),
        ("flights with temperature below −10", "Alpha"),
        ("flights with temperature above .3", "Bravo; Coda"),
        ("flights with distance 900+", "Alpha; Coda"),
        ("flights with distance between 1000 and 850", "Coda"),
        ("flights between 1 and 2 hours", "Alpha"),
        ("flights between 1 hour and 150 minutes", "Alpha"),
    ]);
}

#[test]
fn dates_are_grouped_by_a_period_with_evidence() {
    let dates = ["2023-01-05", "2023-01-20", "2023-04-02", "2024-01-09"].iter().enumerate();
    let order = |(n, date)| format!(":o{n} a :Order ; :date '{date}' ; :amount {n} . ");
    let graph = Fixture::new(&String::from_iter(dates.map(order)));
    graph.assert_rows(&[
        ("orders per year", "1, 2024; 3, 2023"),
        ("number of orders per month", "1, 2023-04; 1, 2024-01; 2, 2023-01"),
    ]);
    assert_eq!(graph.search("orders per year").len(), 2);
}

#[test]
fn what_cannot_be_taken_into_account_is_listed() {
    let graph = Fixture::new(FLIGHTS);
    for (query, word) in [
        ("flights with distance over 850 miles", "miles"),
        ("2 cheapest flights per airline", "2"),
        ("flights today", "today"),
        ("all but the longest flight", "but"),
    ] {
        let result = graph.result(query);
        assert!(!result.sure && result.unmatched.contains(&word.into()), "{query}: {result:?}");
    }
}

/// Dates of one type are compared as such, and dates of several by their text.
#[test]
fn dates_give_the_same_rows_however_they_are_typed() {
    let days = [
        ("Ash", "1999-12-31"),
        ("Elm", "2000-01-01"),
        ("Fir", "2000-02-29"),
        ("Oak", "2001-01-01"),
    ];
    let typings = [
        ("'^^xsd:date", true),
        ("T23:59:59.5'^^xsd:dateTime", true),
        ("T00:00:00+13:00'^^xsd:dateTime", true),
        ("T23:30:00-11:00'^^xsd:dateTime", true),
        ("'", false),
    ];
    for (typing, is_typed) in typings {
        let ship =
            |(name, day)| format!(":{name} a :Ship ; :name '{name}' ; :launched '{day}{typing} . ");
        let graph = Fixture::new(&format!(
            "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . {} :Yew a :Ship ; :name 'Yew' ; :launched 'None'^^xsd:date .",
            String::from_iter(days.map(ship))
        ));
        let names = |query: &str| {
            let mut names = graph.column(query, 0);
            names.sort();
            names.join(" ")
        };
        let cases = [
            ("ships launched before 2000", "Ash"),
            ("ships launched after 2000", "Oak"),
            ("ships launched in february 2000", "Fir"),
            ("ships launched since 2000", "Elm Fir Oak"),
            ("ships launched between 1999 and 2000", "Ash Elm Fir"),
            ("ships launched after 2000-02-29", "Oak"),
            ("most recently launched ship", "Oak"),
        ];
        cases.iter().for_each(|(query, rows)| assert_eq!(names(query), *rows, "{query} {typing}"));
        assert_eq!(graph.result(cases[0].0).sparql.contains("?launched < "), is_typed, "{typing}");
        graph.store.edit(&[add_edge(":Yew", ":launched", "\"1998-05-05\"")]).unwrap();
        assert_eq!(names(cases[0].0), "Ash Yew", "{typing}");
    }
}
