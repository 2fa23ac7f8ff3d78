//! Numbers, dates and durations, case by case.

use crate::fixture::Fixture;
use pathloom::ErrorKind;

fn assert_values(cases: &[(&str, &str)]) {
    let fixture = Fixture::new("");
    for (expression, value) in cases {
        assert_eq!(
            fixture.rows(&format!("SELECT ({expression} AS ?v) {{}}")),
            [*value],
            "{expression}"
        );
    }
}

fn aggregate(fixture: &Fixture, call: &str, values: &str) -> String {
    fixture.rows(&format!("SELECT (STR({call}) AS ?v) {{ VALUES ?x {{ {values} }} }}")).concat()
}

#[test]
fn arithmetic_is_exact_and_never_fails_for_a_number_s_length() {
    assert_values(&[
        ("0/2.5", "\"0\"^^decimal"),
        ("(10/3)*1.5", "\"4.9999999999999999995\"^^decimal"),
        ("ROUND(200/(1/3))", "\"600\"^^decimal"),
        ("1/1073741824", "\"0.000000000931322574615478515625\"^^decimal"),
        ("2/30000", "\"0.0000666666666666666667\"^^decimal"),
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("ABS(-9223372036854775808)", "9223372036854775808"),
        ("1/0", "-"),
        ("IF(false < true && sameTerm(-1.50, '-1.50'^^xsd:decimal), 1, 0)", "1"),
        ("STR(xsd:dayTimeDuration('P1Y2D'^^xsd:duration))", "\"P2D\""),
        ("ROUND(-2.5e0)", "\"-2\"^^double"),
        ("xsd:integer(' 42 ')", "42"),
        ("xsd:integer(1e19)", "10000000000000000000"),
        ("xsd:decimal(0.1e0)", "\"0.1\"^^decimal"),
        ("xsd:double('infinity')", "-"),
        ("xsd:string(xsd:date(' 2020-02-29\\n'))", "\"2020-02-29\""),
        ("xsd:string(0.33333333333333333333)", "\"0.33333333333333333333\""),
        ("IF(isNumeric('1200'^^xsd:byte) || 1e30 = 'a', 1, 0)", "0"),
        ("STR('PT1H'^^xsd:dayTimeDuration * 1.5)", "\"PT1H30M\""),
        ("'P1Y'^^xsd:yearMonthDuration / 'P8M'^^xsd:yearMonthDuration", "\"1.5\"^^decimal"),
    ]);
}

#[test]
fn a_number_past_the_limit_is_an_error_and_not_a_gap() {
    let squares = (0..14).map(|n| format!("BIND(?x{n} * ?x{n} AS ?x{})", n + 1));
    let fixture = Fixture::new(&format!(":a :p {} .", "9".repeat(20_000)));
    for query in [
        format!("SELECT ?x14 {{ BIND(11 AS ?x0) {} }}", String::from_iter(squares)),
        "ASK { ?s ?p ?o FILTER(?o > 0) }".into(),
    ] {
        assert_eq!(fixture.error(&query).kind(), ErrorKind::Limit);
    }
}

#[test]
fn an_update_keeps_a_price_of_zero() {
    let fixture = Fixture::new(":a :price 0.0 . :b :price 1.19 .");
    fixture.update(
        "DELETE {?s :price ?p} INSERT {?s :price ?n} WHERE {?s :price ?p BIND(?p/1.19 AS ?n)}",
    );
    assert_eq!(
        fixture.sorted("SELECT ?s (STR(?p) AS ?t) {?s :price ?p}"),
        [":a \"0\"", ":b \"1\""]
    );
}

#[test]
fn aggregates_go_by_value() {
    let fixture = Fixture::new("");
    for (call, values, expected) in [
        ("ROUND(AVG(?x)*1.1*1000)", "10 10 11", "11367"),
        ("MAX(?x)", "0.5 0.33333333333333333333 2", "2"),
        ("MIN(?x)", "100000000000000000001 100000000000000000000 1e21", "100000000000000000000"),
        ("SUM(?x)", "0.5 0.33333333333333333333 2", "2.83333333333333333333"),
        ("SUM(?x)", "1e16 1e0 -1e16 1e-40", "1"),
        ("MAX(?x)", "'PT2H'^^xsd:duration 'PT90M'^^xsd:duration 'PT10H'^^xsd:duration", "PT10H"),
        ("MIN(?x)", "'P10Y'^^xsd:yearMonthDuration 'P2Y'^^xsd:yearMonthDuration", "P2Y"),
        ("MIN(?x)", "'09:00:00Z'^^xsd:time '10:00:00+02:00'^^xsd:time", "10:00:00+02:00"),
        ("MAX(?x)", "1 UNDEF 2", "2"),
        ("COALESCE(MIN(?x), SUM(?x), GROUP_CONCAT(?x), 'none')", "1 UNDEF 2", "none"),
    ] {
        assert_eq!(aggregate(&fixture, call, values), format!("\"{expected}\""), "{call} {values}");
    }
}

#[test]
fn a_sum_of_doubles_does_not_depend_on_the_plan() {
    let tags = String::from_iter((0..10).map(|n| format!(":a :tag {n} . ")));
    let mut fixture = Fixture::new(&format!(":a :size 0.1e0 . {tags}"));
    for planner in [true, false] {
        fixture.options.planner = planner;
        assert_eq!(
            fixture.rows("SELECT (SUM(?x) AS ?n) { ?s :size ?x ; :tag ?t }"),
            ["\"1\"^^double"]
        );
    }
}
