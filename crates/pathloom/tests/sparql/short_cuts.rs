//! The value index, batches and text tests give what plain evaluation gives.

use crate::fixture::Fixture;
use pathloom::SparqlFormat;

/// Values that are equal or nearly so in other types, and some that are of no order at all.
const ODD: &str = "0 -0.0e0 0.0 1 1.0 1e0 '01'^^xsd:int '0.1'^^xsd:float 0.1 0.1e0 0.10000000000000001 \
    16777217 '16777216'^^xsd:float 9007199254740993 9007199254740992 -5 -5.5 1e308 -1e308 1e-320 \
    100000000000000000000000000000000000000001 -100000000000000000000000000000000000000001 \
    0.000000000000000000000000000000000000000000000001 'INF'^^xsd:float '-INF'^^xsd:double \
    '-INF'^^xsd:float 'NaN'^^xsd:double '300'^^xsd:byte 'x'^^xsd:integer 'ten' true :iri \
    '2021-01-07T00:00:00'^^xsd:dateTime '2021-01-07T00:00:00.5'^^xsd:dateTime '2021-01-06T24:00:00'^^xsd:dateTime \
    '2021-01-07T00:00:00Z'^^xsd:dateTime '2021-01-07T13:00:00+13:00'^^xsd:dateTime '2021-01-06T10:00:01-14:00'^^xsd:dateTime \
    '2021-01-07T20:00:00Z'^^xsd:dateTime '2021-01-07'^^xsd:date '2021-01-07Z'^^xsd:date '2021-01-09'^^xsd:date \
    '2021'^^xsd:gYear '-0044-03-15'^^xsd:date '999999999999-01-01'^^xsd:date 'None'^^xsd:date 'P1D'^^xsd:duration";

fn assert_same(fixture: &mut Fixture, query: &str, step: &str, is_ordered: bool) -> usize {
    let [on, off] = [true, false].map(|planner| {
        fixture.options.planner = planner;
        if is_ordered { fixture.rows(query) } else { fixture.sorted(query) }
    });
    fixture.options.planner = true;
    let plan = fixture.plan(query);
    assert_eq!(on, off, "{query}\n{plan}");
    usize::from(plan.contains(step))
}

/// The odd values among many plain ones, of which `edited` makes some come and go by edits.
fn values(edited: bool) -> Fixture {
    let odd = ODD
        .split_whitespace()
        .enumerate()
        .map(|(at, value)| format!(":o{at} a :Odd ; :v {value} . "));
    let (mut base, mut later) = (String::new(), String::new());
    for (at, triple) in odd.enumerate() {
        *(if edited && at % 3 == 0 { &mut later } else { &mut base }) += &triple;
    }
    let plain = (0..400).map(|n| {
        format!(
            ":p{n} a :Plain ; :v {}, '19{:02}-03-04'^^xsd:date ; :w {n} . ",
            n * 7 % 300 - 99,
            n % 80
        )
    });
    let fixture = Fixture::new(&(base + &String::from_iter(plain)));
    if edited {
        fixture.update(&format!(
            "INSERT DATA {{ {later} :new :v 200, 5 ; :w 400 }}; DELETE WHERE {{ ?s :v -99 }}"
        ));
    }
    fixture
}

#[test]
fn ranges_of_values_miss_nothing() {
    for mut fixture in [values(false), values(true)] {
        let mut used = 0;
        for bound in ODD.split_whitespace() {
            for test in ["?v < X", "X <= ?v", "?v = X", "?v > X && ?v <= 1e0", "!(?v >= X)"] {
                let query =
                    format!("SELECT ?s ?v {{ ?s :v ?v FILTER({}) }}", test.replace('X', bound));
                used += assert_same(&mut fixture, &query, "value range", false);
            }
        }
        assert!(used > 60, "only {used} plans had a range");
    }
}

#[test]
fn the_top_few_and_the_extremes_are_those_of_a_whole_sort() {
    for mut fixture in [values(false), values(true)] {
        for pattern in [
            "?s :v ?v",
            "?s :v ?v FILTER(isNumeric(?v))",
            "?s a :Plain ; :v ?v OPTIONAL { ?s :w ?w }",
            "?s :w ?v ; :v ?w",
        ] {
            let mut used = 0;
            for (order, limit) in
                [("?v", 1), ("DESC(?v)", 1), ("?v", 9), ("DESC(?v)", 14), ("DESC(?v)", 30)]
            {
                for shown in ["?s ?v", "DISTINCT ?s ?v"] {
                    let query = format!(
                        "SELECT {shown} {{ {pattern} }} ORDER BY {order} ?s LIMIT {limit} OFFSET 2"
                    );
                    used += assert_same(&mut fixture, &query, "values for ?v", true);
                }
            }
            for query in [
                format!("SELECT (MIN(?v) + 0e0 AS ?a) (MAX(?v) AS ?b) {{ {pattern} }}"),
                format!(
                    "SELECT ?s {{ {{ SELECT (MAX(?v) AS ?bar) {{ {pattern} }} }} {{ {pattern} }} FILTER(?v >= ?bar) }}"
                ),
            ] {
                used += assert_same(&mut fixture, &query, "values for ?v", false);
            }
            assert!(used > 5, "only {used} plans walked the values of {pattern}");
        }
    }
}

#[test]
fn a_small_budget_gives_the_same_order_of_values() {
    let lines = (0..20_000).map(|n| {
        format!(
            "<a:s{n}> <a:v> \"{}\"^^<http://www.w3.org/2001/XMLSchema#integer> .\n",
            n * 7919 % 15_013
        )
    });
    let lines = String::from_iter(lines);
    let [small, large] = [1 << 16, 1 << 30].map(|memory| {
        let (folder, mut options) =
            (tempfile::tempdir().unwrap(), pathloom::LoadOptions::default());
        options.memory = Some(memory);
        let store = pathloom::Store::open(folder.path()).unwrap();
        store.load([pathloom::Input::text("a.nt", lines.clone())], &options).unwrap();
        std::fs::read(folder.path().join("base-1/values.objects")).unwrap()
    });
    assert!(small == large && small.len() > 15_013);
}

fn files(edited: bool) -> Fixture {
    let file = |n: u32| {
        let name = ["'Oak \\\"x\\\"'", "'ÉLM'@fr", "'straße'", "7", ":Oak", "[]", "'ΟΔΟΣ'"]
            [n as usize % 7];
        format!(
            ":f{n} a :File ; :size {} ; :format :t{n} ; :name {name} ; :in :d{} . :t{n} :value 'type {}' . ",
            n % 977,
            n % 50,
            n % 5
        )
    };
    let fixture = Fixture::new(
        &(String::from_iter((0..9000).map(file))
            + ":f5 :size 1.5 ; :format :t6 . :f8000 :far :d7 ."),
    );
    if edited {
        fixture.update("INSERT DATA { :new :size 3 ; :format :t1 ; :name 'oak' . :t8999 :value 'new' }; DELETE WHERE { :t7000 ?p ?o }");
    }
    fixture
}

#[test]
fn batches_give_the_rows_of_plain_joins() {
    for mut fixture in [files(false), files(true)] {
        for query in [
            "SELECT ?v (SUM(?n) AS ?sum) { ?f :format/:value ?v ; :size ?n } GROUP BY ?v",
            "SELECT * { ?f a :File ; :size ?n ; :name ?m OPTIONAL { ?f :far ?d } }",
            "SELECT * { ?f :format ?t . ?g :format ?t ; :size ?n }",
            "SELECT * { ?f :format ?t ; :name ?m . ?t :value ?v FILTER(STRENDS(?v, '3')) }",
        ] {
            assert_eq!(assert_same(&mut fixture, query, "in batches", false), 1, "{query}");
        }
        for test in [
            "CONTAINS(LCASE(?m), 'élm')",
            "!CONTAINS(?m, '\"')",
            "STRENDS(LCASE(STR(?m)), 'oak')",
            "STRENDS(LCASE(?m), 'ς')",
            "!STRENDS(UCASE(?m), 'SSE')",
            "REGEX(STR(?m), '^[o7]', 'i')",
        ] {
            let query = format!("SELECT * {{ ?f :name ?m FILTER({test}) }}");
            assert_eq!(assert_same(&mut fixture, &query, "in batches", false), 1, "{query}");
        }
    }
}

#[test]
fn a_morsel_with_too_many_solutions_is_run_row_by_row() {
    let links =
        String::from_iter((0..6000).map(|n| format!(":f{n} :in :d{n} . :d{n} :has :h{n} . ")));
    let many = String::from_iter((0..40_000).map(|n| format!(":d5000 :has :m{n} . ")));
    let query = "SELECT ?f ?h { ?f :in ?d . ?d :has ?h }";
    assert_eq!(assert_same(&mut Fixture::new(&(links + &many)), query, "in batches", false), 1);
}

#[test]
fn rows_in_json_read_back_as_their_terms() {
    let fixture =
        Fixture::new(r#":a :p "q\"\\\n\u0001é\U0001F600", "x"@en-GB, 1.50, [], <http://e/é> ."#);
    let (query, mut json) = (fixture.parse("SELECT ?none ?o ?s { ?s :p ?o }").unwrap(), Vec::new());
    query.write(SparqlFormat::Json, &mut json).unwrap();
    let parser = sparesults::QueryResultsParser::from_format(sparesults::QueryResultsFormat::Json);
    let Ok(sparesults::SliceQueryResultsParserOutput::Solutions(rows)) = parser.for_slice(&json)
    else {
        panic!("{}", String::from_utf8_lossy(&json));
    };
    let read =
        Vec::from_iter(rows.map(|row| crate::fixture::shorten(&row.unwrap()["o"].to_string())));
    assert_eq!(read, fixture.rows("SELECT ?o { ?s :p ?o }"));
}
