//! The ways in which published graphs and databases say things.

use crate::fixture::Fixture;
use pathloom::RouteOptions;

/// Asserts the labels of each query's first column, which are sorted and joined by "; ".
#[track_caller]
fn assert_reads(graph: &str, cases: &[(&str, &str)]) {
    let graph = Fixture::new(graph);
    for (query, expected) in cases {
        let result = graph.result(query);
        assert_eq!(graph.column(query, 0).join("; "), *expected, "{query}: {}", result.reading);
    }
}

#[test]
fn a_wikibase_property_lends_its_name_and_a_statement_has_qualifiers() {
    let claims = r#"wd:Q7 rdfs:label "Mira Holt" ; wdt:P40 wd:Q8 . wd:Q8 rdfs:label "Tom Holt" .
        wd:P40 rdfs:label "child" ; wikibase:directClaim wdt:P40 ."#;
    assert_reads(claims, &[("mira holt child", "Tom Holt")]);
    let statements = format!(
        r#"{claims} wd:Q7 p:P40 wd:S1 . wd:S1 a wikibase:Statement ; ps:P40 wd:Q8 ; pq:P580 "1981" .
        wd:P40 wikibase:claim p:P40 ; wikibase:statementProperty ps:P40 .
        wd:P580 rdfs:label "start time" ; wikibase:qualifier pq:P580 ."#
    );
    assert_reads(
        &statements,
        &[("mira holt child", "Tom Holt"), ("mira holt child start time", "1981")],
    );
    let graph = Fixture::new(&statements);
    assert_eq!(graph.result("mira holt child").columns, ["child"]);
    let facts = graph.now().entity("wd:Q7", &Default::default()).unwrap().facts;
    assert_eq!(
        Vec::from_iter(facts.iter().map(|fact| &fact.name)),
        ["label", "child", "child › start time"]
    );
}

#[test]
fn a_label_for_all_languages_beats_a_foreign_one() {
    assert_reads(
        r#":q rdfs:label "Aira Golt"@az, "Mira Holt"@mul, "Mirja Holt"@fi ."#,
        &[("mira holt", "Mira Holt")],
    );
}

#[test]
fn a_label_may_be_a_node_of_its_own() {
    let graph = r#":t xl:prefLabel [ xl:literalForm "Sund Vertrag"@de ], [ xl:literalForm "Sound Treaty"@en ] ."#;
    assert_reads(graph, &[("sound treaty", "Sound Treaty"), ("sund vertrag", "Sound Treaty")]);
    assert_eq!(Fixture::new(graph).result("sound treaty").rows, [[Some("<http://e/t>".into())]]);
}

#[test]
fn an_identifier_finds_the_thing_that_has_it() {
    let graph = r#":o rdfs:label "Grey Heron" ; :identifiedBy :i . :i a :Identifier ; rdf:value "1994.52" ."#;
    assert_reads(graph, &[("1994.52", "Grey Heron")]);
}

#[test]
fn a_contribution_leads_to_its_agent() {
    let graph = r#":w :title [ :mainTitle "Grey Heron" ] ; :contribution [ :agent :a ; :role :aut ], [ :agent :b ; :role :ill ] .
        :a rdfs:label "Mira Holt" . :b rdfs:label "Tom Reed" ."#;
    assert_reads(
        graph,
        &[("who illustrated grey heron", "Tom Reed"), ("grey heron", "Grey Heron")],
    );
    assert_reads(
        &graph.replace(", [ :agent :b ; :role :ill ]", ""),
        &[("who wrote grey heron", "Mira Holt")],
    );
}

#[test]
fn an_event_leads_to_who_carried_it_out() {
    let graph = r#":o rdfs:label "Grey Heron" ; :P108i_was_produced_by :e ; :P67i_is_referred_to_by :n .
        :e :P14_carried_out_by :a . :a rdfs:label "Mira Holt" ."#;
    assert_reads(graph, &[("who painted grey heron", "Mira Holt")]);
}

#[test]
fn a_restriction_is_one_edge() {
    let graph = ":Stew rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :hasIngredient ; owl:someValuesFrom :Leek ] .";
    assert_reads(graph, &[("stew ingredients", "Leek")]);
}

#[test]
fn classes_lie_above_and_below_each_other() {
    let graph = ":Bread a owl:Class . :Rye a owl:Class ; rdfs:subClassOf :Bread .";
    assert_reads(graph, &[("kinds of bread", "Rye"), ("parent of rye", "Bread")]);
}

#[test]
fn a_relation_is_meant_rather_than_a_class_of_the_same_root() {
    assert_reads(
        ":Ashwick a :PopulatedPlace ; :populationTotal 312 .",
        &[("population of ashwick", "312")],
    );
}

#[test]
fn a_helper_gives_what_it_exists_to_hold() {
    let graph =
        r#":c :name "Leek Soup" ; :aggregateRating [ :ratingCount 51 ; :ratingValue 4.2 ] ."#;
    assert_reads(graph, &[("leek soup rating", "4.2")]);
}

#[test]
fn an_observation_gives_its_measure() {
    let graph = ":o a qb:Observation ; :product :Wool ; :flow :Import ; :amount 17 .";
    assert_reads(graph, &[("wool import", "17")]);
}

#[test]
fn another_thing_s_value_is_never_shown_as_this_one_s() {
    let graph = r#":t xl:prefLabel :l ; :inForce "2003" . :l xl:literalForm "Sound Treaty" ; :status :valid .
        :u :status :valid ; :inForce "1961" ."#;
    assert_reads(graph, &[("sound treaty in force", "2003")]);
    let lacking =
        Fixture::new(&graph.replace(r#"; :inForce "2003""#, "")).result("sound treaty in force");
    assert!(!lacking.sure && lacking.labels.values().all(|label| label != "1961"), "{lacking:?}");
}

#[test]
fn a_note_is_asked_for_by_its_type() {
    let graph = r#":o rdfs:label "Grey Heron" ;
        :note [ :P2_has_type <http://vocab.getty.edu/aat/300266036> ; rdf:value "20 x 16 in." ] ,
              [ :P2_has_type <http://vocab.getty.edu/aat/300264237> ; rdf:value "Oil on oak" ] ."#;
    let graph = graph.replace(":P2_has_type", "<http://www.cidoc-crm.org/cidoc-crm/P2_has_type>");
    assert_reads(
        &graph,
        &[("grey heron dimensions", "20 x 16 in."), ("grey heron medium", "Oil on oak")],
    );
}

#[test]
fn a_text_is_given_in_the_language_that_is_asked_for() {
    let graph = r#":t skos:prefLabel "Heron"@en, "Reiher"@de, "Airone"@it ;
        skos:definition "Ein Schreitvogel"@de, "Wading bird"@en ."#;
    assert_reads(
        graph,
        &[("heron in german", "Reiher"), ("german definition of heron", "Ein Schreitvogel")],
    );
    let result = Fixture::new(graph).result("definition of heron");
    assert_eq!(result.rows[0][0].as_deref(), Some("\"Wading bird\"@en"));
}

#[test]
fn an_inverted_name_may_have_middle_names() {
    let graph = r#":a :name "Holt, Mira Jane" ; :born 1901 . :b :title "Mira Holt and her circle" ; :author :a ."#;
    assert_reads(graph, &[("when was mira holt born", "1901")]);
}

#[test]
fn a_mailbox_is_an_email_address() {
    let graph = Fixture::new(r#":a :name "Mira Holt" ; :mbox <mailto:mira@example.org> ."#);
    assert_eq!(graph.result("mira holt email").rows, [[Some("<mailto:mira@example.org>".into())]]);
}

#[test]
fn the_function_words_of_other_languages_name_nothing() {
    let graph = r#":c rdfs:label "Lucca"@it ; :in :t . :t a :Regione ; rdfs:label "Toscana"@it ; :in :i .
        :s rdfs:label "La Maddalena"@it ; :in :d . :d a :Regione ; :in :i ."#;
    assert_reads(graph, &[("qual è la regione di lucca", "Toscana")]);
    let unlabelled = Fixture::new(&graph.replace(r#"rdfs:label "Toscana"@it ;"#, ""));
    assert_eq!(
        unlabelled.result("qual è la regione di lucca").rows,
        [[Some("<http://e/t>".into())]]
    );
}

#[test]
fn a_meaningful_route_avoids_bookkeeping_and_repeats() {
    let through = |graph: &Fixture, meaningful| {
        let mut options = RouteOptions::default();
        options.meaningful = meaningful;
        let routes = graph.now().routes_between(":a", ":b", &options).unwrap().routes;
        crate::fixture::short(&Vec::from_iter(routes.iter().map(|route| route.nodes[1].clone())))
    };
    let graph = Fixture::new(
        ":a :inSubset :core ; rdfs:subClassOf :tissue . :b :inSubset :core ; rdfs:subClassOf :tissue . :c rdfs:subClassOf :tissue .",
    );
    assert_eq!([through(&graph, true), through(&graph, false)], ["tissue", "core tissue"]);
    let graph = Fixture::new(
        ":a skos:broader :fife ; :within :fife . :b skos:broader :fife ; :within :fife .",
    );
    assert_eq!([through(&graph, true), through(&graph, false)], ["fife", "fife fife fife fife"]);
}

#[test]
fn parallel_edges_make_one_connection() {
    let graph = Fixture::new(
        ":Cupar skos:broader :Fife ; :within :Fife . :Leven skos:broader :Fife ; :within :Fife .",
    );
    assert_eq!(
        (graph.column("cupar leven", 0), graph.search("cupar leven").len()),
        (vec!["Fife".into()], 1)
    );
}

#[test]
fn people_who_are_also_tags_make_no_copies_of_a_film() {
    let mut graph = String::from(
        r#":d :name "Mira Holt" . :a :name "Tom Reed" . :dt :name "mira holt" . :at :name "tom reed" ."#,
    );
    for (at, film) in ["Dusk", "Noon", "Tide"].iter().enumerate() {
        graph += &format!(r#":f{at} :name "{film}" ; :directedBy :d ; :starring :a . "#);
    }
    let graph = Fixture::new(&(graph + ":f0 :tag :dt, :at . :f1 :tag :dt, :at ."));
    assert_eq!(graph.column("mira holt tom reed", 0), ["Dusk", "Noon", "Tide"]);
    let films = graph
        .search("mira holt tom reed")
        .into_iter()
        .take(3)
        .map(|answer| answer.entities[1].clone());
    assert_eq!(std::collections::BTreeSet::from_iter(films).len(), 3);
}

/// As `load` maps a database.
const TABLES: &str = r#"
    @prefix m: <http://e/member#> . @prefix c: <http://e/club#> . @prefix j: <http://e/joined#> .
    <http://e/member/id=1> a :member ; m:id 1 ; m:FNAME "Mira" ; m:LNAME "Holt" ; m:sex "F" ; m:country "UK" ; m:addr_id 2 ; m:start_date "2001-02-03" .
    <http://e/member/id=2> a :member ; m:id 2 ; m:FNAME "Tom" ; m:LNAME "Reed" ; m:sex "M" ; m:country "FR" ; m:addr_id 1 ; m:start_date "2004-05-06" .
    <http://e/member/id=3> a :member ; m:id 3 ; m:FNAME "Tom" ; m:LNAME "Holt" ; m:sex "M" ; m:country "FR" ; m:addr_id 3 ; m:start_date "2007-08-09" .
    <http://e/club/id=1> a :club ; c:id 1 ; c:name "Curling" ; rdfs:label "Curling" ; c:type "winter" ; c:ClubDesc "Stones" ; c:start_date "1990-01-01" .
    <http://e/club/id=2> a :club ; c:id 2 ; c:name "Surfing" ; rdfs:label "Surfing" ; c:type "water" ; c:ClubDesc "Waves" ; c:start_date "1995-01-01" .
    [] a :joined ; j:member <http://e/member/id=1> ; j:club <http://e/club/id=1> ; j:year 2010 .
    [] a :joined ; j:member <http://e/member/id=2> ; j:club <http://e/club/id=1> ; j:year 2012 .
    [] a :joined ; j:member <http://e/member/id=2> ; j:club <http://e/club/id=2> ; j:year 2012 .
    [] a :joined ; j:member <http://e/member/id=3> ; j:club <http://e/club/id=2> ; j:year 2015 ."#;

#[test]
fn a_column_is_taken_from_the_table_that_is_meant() {
    assert_reads(
        TABLES,
        &[
            ("What are the start dates of the clubs?", "1990-01-01; 1995-01-01"),
            ("start dates of members", "2001-02-03; 2004-05-06; 2007-08-09"),
            ("What is the type of the Curling club?", "winter"),
            ("the descriptions of all clubs", "Stones; Waves"),
        ],
    );
}

#[test]
fn a_column_is_named_by_a_rare_word_or_a_phrase() {
    assert_reads(
        TABLES,
        &[("forenames of the members", "Mira; Tom"), ("family name of member 2", "Reed")],
    );
}

#[test]
fn a_value_that_only_another_table_has_gives_nothing() {
    let graph = Fixture::new(
        r#"@prefix c: <http://e/customer#> . @prefix e: <http://e/employee#> .
        :e1 a :employee ; :name "Mira Holt" ; e:country "Canada" .
        :c1 a :customer ; :name "Tom Reed" ; c:country "Brazil" ; c:rep :e1 ."#,
    );
    assert_eq!(graph.column("customers in brazil", 0), ["Tom Reed"]);
    assert_eq!(graph.result("employees in brazil").total, 0);
}

#[test]
fn all_information_is_every_column() {
    let result = Fixture::new(TABLES).result("all information about the clubs");
    for column in ["club desc", "start date", "type"] {
        assert!(result.columns.iter().any(|own| own == column), "{:?}", result.columns);
    }
}

#[test]
fn an_answer_goes_through_a_link_row() {
    assert_reads(
        TABLES,
        &[
            ("Which members are in the Curling club?", "Mira Holt; Tom Reed"),
            ("members who joined during 2015", "Tom Holt"),
            ("clubs", "Curling; Surfing"),
        ],
    );
}

#[test]
fn a_value_is_matched_as_a_code_and_in_the_right_column() {
    assert_reads(
        TABLES,
        &[
            ("female members", "Mira Holt"),
            ("British members", "Mira Holt"),
            ("first name of member 1", "Mira"),
            ("ids of the male members", "2; 3"),
            (r#"What is the sex of "Tom Reed"?"#, "M"),
        ],
    );
}

#[test]
fn a_join_on_a_key_that_is_not_declared_is_not_claimed() {
    let graph = Fixture::new(&format!(
        r#"{TABLES} <http://e/addr/id=2> a :addr ; <http://e/addr#street> "Quay Road" ."#
    ));
    let result = graph.result("Which members live on Quay Road?");
    assert!(!result.sure && !result.unmatched.is_empty(), "{}", result.reading);
}
