//! Facets, filters, added columns, sorting, parts and completions.

use crate::fixture::{Fixture, seeded, short};
use pathloom::{
    Answers, ErrorKind, Facet, Filter, MeaningSort, ResultForm, SearchOptions, SearchResult, View,
};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

fn steered(fixture: &Fixture, query: &str, steer: impl FnOnce(&mut SearchOptions)) -> Answers {
    let mut options = SearchOptions::default();
    (options.rows, options.view) = (1000, true);
    steer(&mut options);
    fixture.now().search(query, &options).unwrap()
}

fn view(fixture: &Fixture, query: &str) -> View {
    steered(fixture, query, |_| ()).view.unwrap()
}

fn facet(view: &View, name: &str) -> Option<Facet> {
    view.facets.as_ref()?.facets.iter().find(|facet| facet.name == name).cloned()
}

fn column_id(view: &View, name: &str) -> Option<String> {
    let columns = &view.facets.as_ref()?.columns;
    columns.iter().find(|column| column.name == name).map(|column| column.id.clone())
}

fn texts(result: &SearchResult, column: usize) -> Vec<&str> {
    let text = |cell: &Option<String>| cell.as_ref().map_or("-", |term| &result.labels[term]);
    result.rows.iter().map(|row| text(&row[column])).collect()
}

/// A lamp's colours, each behind a blank node, and its height.
type Lamp = (BTreeSet<&'static str>, Option<i32>);

fn lamps() -> impl Strategy<Value = Vec<Lamp>> {
    let colours =
        prop::collection::btree_set(prop::sample::select(&["amber", "blue", "coral"][..]), 0..3);
    prop::collection::vec((colours, prop::option::weighted(0.8, -20..200)), 12..40)
}

/// Heights are numbers, texts with a unit, or durations.
fn shop(lamps: &[Lamp], form: usize) -> Fixture {
    let mut data = String::new();
    for (at, (colours, height)) in lamps.iter().enumerate() {
        data += &format!(":l{at} a :Lamp ; rdfs:label 'Model {at}' . ");
        for colour in colours {
            data += &format!(":l{at} :colour [ rdf:value '{colour}' ] . ");
        }
        data.extend(height.map(|height| {
            let value =
                [format!("{height}"), format!("'{height} cm'"), format!("'PT{}M'", height + 20)];
            format!(":l{at} :height {} . ", value[form])
        }));
    }
    Fixture::new(&data)
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn facets_filters_and_sorting_agree_with_a_model(lamps in lamps(), form in 0..3usize, least in -20..200) {
        let (fixture, shift) = (shop(&lamps, form), if form == 2 { 20 } else { 0 });
        let whole = view(&fixture, "lamps");
        let (colour, height) = (facet(&whole, "colour").unwrap(), facet(&whole, "height").unwrap());
        let mut counts = BTreeMap::new();
        for &own in lamps.iter().flat_map(|lamp| &lamp.0) {
            *counts.entry(own).or_insert(0) += 1;
        }
        let counted = colour.values.iter().map(|own| (whole.labels[&own.term].as_str(), own.things));
        prop_assert_eq!(BTreeMap::from_iter(counted), counts);
        let heights = || lamps.iter().filter_map(|lamp| Some(f64::from(lamp.1? + shift)));
        let range = height.range.unwrap();
        prop_assert_eq!(Some(range.least), heights().reduce(f64::min));
        prop_assert_eq!(Some(range.greatest), heights().reduce(f64::max));

        let (value, wanted) = (&colour.values[0].term, whole.labels[&colour.values[0].term].as_str());
        let result = steered(&fixture, "lamps", |options| {
            let bound = Some(f64::from(least + shift));
            options.filters = vec![Filter::is(&colour.id, value), Filter::within(&height.id, bound, None)];
            (options.columns, options.sort, options.descending) = (vec![height.id.clone()], Some(1), true);
        });
        let result = result.result.unwrap();
        let is_kept = |lamp: &Lamp| lamp.0.contains(wanted) && lamp.1 >= Some(least);
        let kept = (0..lamps.len()).filter(|&at| is_kept(&lamps[at]));
        let found: Vec<usize> = texts(&result, 0).iter().map(|name| name[6..].parse().unwrap()).collect();
        prop_assert_eq!(BTreeSet::from_iter(found.clone()), BTreeSet::from_iter(kept));
        prop_assert!(found.is_sorted_by(|&a, &b| lamps[a].1 >= lamps[b].1), "{found:?}");
        let query = fixture.now().sparql(&result.sparql, &Default::default()).unwrap();
        prop_assert_eq!(query.rows().unwrap().len(), found.len());
    }
}

const TRIPS: &str = r#"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :t1 a :Trip ; rdfs:label "Tour 10" ; :guide :ada ; :price 30 ; :date "2024-05-01T23:00:00-08:00"^^xsd:dateTime .
    :t2 a :Trip ; rdfs:label "tour 2" ; :guide :ada ; :price 4.5 ; :date "2024-05-02T05:00:00+09:00"^^xsd:dateTime .
    :t3 a :Trip ; rdfs:label "Écrins" ; :guide :bo ; :price 200 ; :date "2023-05-02T01:00:00Z"^^xsd:dateTime .
    :t4 a :Trip ; rdfs:label "Fjord" ; :guide :ada ; :date "2021-01-01T01:00:00Z"^^xsd:dateTime .
    :ada a :Person ; rdfs:label "Ada Quill" ; :homepage <http://example.org/ada> .
    :bo a :Person ; rdfs:label "Bo Marsh" . <http://e/row/7> a :Booking ; :trip :t1 ."#;

#[test]
fn a_sort_is_by_name_number_or_instant_with_missing_values_last() {
    let fixture = Fixture::new(TRIPS);
    let columns = ["price", "date"].map(|name| column_id(&view(&fixture, "trips"), name).unwrap());
    for (column, descending, expected) in [
        (0, false, ["Écrins", "Fjord", "tour 2", "Tour 10"]),
        (1, false, ["tour 2", "Tour 10", "Écrins", "Fjord"]),
        (1, true, ["Écrins", "Tour 10", "tour 2", "Fjord"]),
        (2, false, ["Fjord", "Écrins", "tour 2", "Tour 10"]),
    ] {
        let found = steered(&fixture, "trips", |options| {
            (options.columns, options.sort) = (columns.to_vec(), Some(column));
            options.descending = descending;
        });
        assert_eq!(texts(&found.result.unwrap(), 0), expected, "{column} {descending}");
    }
}

#[test]
fn a_row_is_proved_with_its_filters_and_columns_and_a_count_by_its_things() {
    let fixture = Fixture::new(TRIPS);
    let whole = view(&fixture, "trips");
    let found = steered(&fixture, "trips", |options| {
        options.filters = vec![Filter::is(&facet(&whole, "guide").unwrap().id, ":ada")];
        options.columns = Vec::from_iter(column_id(&whole, "price"));
        (options.sort, options.row, options.rows) = (Some(1), Some(1), 1);
    });
    assert_eq!(texts(found.result.as_ref().unwrap(), 0), ["Tour 10"]);
    assert!(found.result.unwrap().reading.ends_with("only those with guide “Ada Quill”"));
    let [answer] = &found.answers[..] else { panic!("{:?}", found.answers) };
    let objects = answer.triples.iter().map(|[_, _, o]| answer.labels[o].as_str());
    assert_eq!(Vec::from_iter(objects), ["Trip", "Ada Quill", "30"]);
    for (row, things) in [(0, 3), (1, 1)] {
        let found = steered(&fixture, "trips per guide", |options| options.row = Some(row));
        assert_eq!(found.answers.len(), things);
    }
}

#[test]
fn a_group_whose_key_may_be_missing_is_proved_by_its_own_things() {
    let fixture = Fixture::new(
        ":a a :Shop ; :town 'Brill' . :b a :Shop ; :town 'Brill' . :c a :Shop ; :town 'Fenby' . :d a :Shop .",
    );
    for row in 0..3 {
        let found =
            steered(&fixture, "number of shops per town", |options| options.row = Some(row));
        let result = found.result.unwrap();
        let expected = match texts(&result, 1)[0] {
            "Brill" => "a b",
            "Fenby" => "c",
            _ => "d",
        };
        let things = found.answers.into_iter().flat_map(|answer| answer.entities);
        assert_eq!(short(&Vec::from_iter(things)), expected);
    }
}

#[test]
fn an_operator_goes_with_its_operand() {
    let fixture = Fixture::new(TRIPS);
    let parts = view(&fixture, "trips without ada quill").parts;
    assert_eq!(parts.last().unwrap().without.as_deref(), Some("trips"));
}

#[test]
fn what_cannot_be_done_to_a_result_is_refused() {
    let fixture = Fixture::new(TRIPS);
    let guide = facet(&view(&fixture, "trips"), "guide").unwrap().id;
    for (query, filter, kind, words) in [
        ("how many trips", format!("{guide}=:ada"), ErrorKind::Invalid, "only a list"),
        ("trip with the highest price", format!("{guide}=:ada"), ErrorKind::Invalid, "only a list"),
        ("ada quill", format!("{guide}=:ada"), ErrorKind::Invalid, "only a list"),
        ("trips", format!("{guide}:1..2"), ErrorKind::Invalid, "no numbers or dates"),
        ("trips", format!("{guide}:NaN.."), ErrorKind::Invalid, "finite"),
        ("trips", format!("{guide}=_:b"), ErrorKind::Invalid, "blank node"),
        ("trips", format!("{guide}=<a:b> }} ?s ?p ?o {{"), ErrorKind::Invalid, "filter"),
        ("trips", "00000000=:ada".into(), ErrorKind::NotFound, "no relation"),
    ] {
        let mut options = SearchOptions::default();
        options.filters = vec![filter.parse().unwrap()];
        let error = fixture.now().search(query, &options).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{filter}: {error}");
    }
}

#[test]
fn a_result_says_how_it_is_best_shown() {
    let fixture = Fixture::new(TRIPS);
    for (query, form, is_line) in [
        ("price of ecrins", ResultForm::Value, None),
        ("ada quill", ResultForm::Name, None),
        ("trips", ResultForm::Table, None),
        ("trips per guide", ResultForm::Table, Some(false)),
        ("number of trips per year", ResultForm::Table, Some(true)),
    ] {
        let view = view(&fixture, query);
        assert_eq!((view.form, view.chart.map(|chart| chart.line)), (form, is_line), "{query}");
    }
    let points = view(&fixture, "number of trips per year").chart.unwrap().points;
    let points = Vec::from_iter(points.iter().map(|point| (point.year.unwrap(), point.value)));
    assert_eq!(points, [(2021.0, 1.0), (2022.0, 0.0), (2023.0, 1.0), (2024.0, 2.0)]);
}

#[test]
fn a_part_keeps_the_text_as_it_was_typed() {
    let view = view(&Fixture::new(TRIPS), "Guide of “ÉCRINS”  qzq?");
    let parts = view.parts.iter().map(|part| (&*part.words, part.without.as_deref().unwrap()));
    assert_eq!(
        Vec::from_iter(parts),
        [("Guide", "of “ÉCRINS”  qzq?"), ("“ÉCRINS”", "Guide  qzq?")]
    );
    let pieces = Vec::from_iter(view.pieces.iter().map(|piece| (&*piece.text, piece.unused)));
    assert_eq!(pieces, [("Guide of “ÉCRINS”  ", false), ("qzq", true), ("?", false)]);
}

#[test]
fn completions_fit_the_words_before_them() {
    let graph = Fixture::new(TRIPS).now();
    let offered = |query| {
        let found = graph.suggest(query, &Default::default()).unwrap().completions;
        Vec::from_iter(found.into_iter().map(|own| (own.text, own.sort)))
    };
    assert_eq!(offered("tr")[0], ("Trip".into(), MeaningSort::Kind));
    assert_eq!(offered("fjord pri"), [("fjord price".into(), MeaningSort::Relation)]);
    assert_eq!(offered("bo marsh pri"), []);
    assert!(offered("fjord ").contains(&("fjord guide".into(), MeaningSort::Relation)));
}

#[test]
fn notes_tell_kinds_made_up_labels_names_and_addresses() {
    let terms = [":ada", "<http://e/row/7>", "rdfs:label", "<http://example.org/ada>"];
    let notes = Fixture::new(TRIPS).now().notes(terms).unwrap();
    let told = terms.map(|term| {
        let note = &notes[term];
        (note.kind.as_deref(), [note.nameless, note.naming, note.address])
    });
    assert_eq!(
        told,
        [
            (Some("Person"), [false, false, false]),
            (Some("Booking"), [true, false, false]),
            (None, [false, true, false]),
            (None, [false, false, true]),
        ]
    );
}
