use crate::fixture::{Fixture, lines, options, outline};
use pathloom::{Edit, Error, ErrorKind, RouteOptions, Routes};
use std::time::Duration;

const PLAYS: &str = r#"
    :ebb :director :una ; :actor :ivo ; o:actor :wren ; :Actor :extra .
    :una rdfs:label "Una Quill" .
"#;

fn matching(fixture: &Fixture, from: &str, pattern: &str, to: &str) -> Routes {
    fixture.snapshot().routes_matching(from, pattern, to, &options(|_| ())).unwrap()
}

fn clique(size: usize) -> String {
    lines(size * size, |n| format!(":c{} :knows :c{} .", n / size, n % size))
}

#[test]
fn keywords_and_local_names_find_routes() {
    let fixture = Fixture::new(PLAYS);
    let found = matching(&fixture, "una quill", "^director/actor", "?");
    assert_eq!(outline(&found), ["una ebb wren", "una ebb ivo"]);
    let json = serde_json::to_value(&found).unwrap();
    assert_eq!(json["from"], "<http://t.example/una>");
    assert_eq!(json["labels"]["<http://t.example/una>"], "Una Quill");
    assert_eq!(json["routes"][0]["triples"][0][0], "<http://t.example/ebb>");
    assert_eq!(json["truncated"], false);

    assert_eq!(outline(&matching(&fixture, ":ebb", "Actor", "?")), ["ebb extra"]);
    assert_eq!(matching(&fixture, ":ebb", "ACTOR", "?").routes.len(), 3);
    assert_eq!(outline(&matching(&fixture, "?", "<http://o.example/ns#actor>", "?")), ["ebb wren"]);
    assert_eq!(outline(&matching(&fixture, ":ebb", "!ACTOR", "?")), ["ebb una"]);
}

#[test]
fn bad_patterns_are_refused_with_their_place() {
    let snapshot = Fixture::new(PLAYS);
    let intricate = format!("(actor|director)*/actor{}", "/(actor|director)".repeat(14));
    for (pattern, expected) in [
        ("actor/directer", "column 7: no predicate is named \"directer\"; did you mean director"),
        ("zzz", "the nearest are"),
        ("actor//actor", "column 7: expected a predicate, found '/'\n  actor//actor\n        ^"),
        ("(actor", "column 7: expected '/', '|' or ')', found the end"),
        ("actor**", "column 7: expected '/', '|' or the end"),
        ("", "column 1: expected a predicate"),
        ("!(actor/actor)", "column 8: expected '|' or ')'"),
        (":é/nope:x", "column 4: \"nope:x\" has an unknown prefix"),
        ("<http://t.example/a", "has no '>'"),
        ("http://t.example/actor", "needs angle brackets"),
        ("actor\\", "only punctuation"),
        ("\u{1b}[2J", "found '\\u{1b}'\n   [2J"),
        (&"(".repeat(5000), "nested more than 32 deep"),
        (&"actor/".repeat(200), "more than 100 steps"),
        (&"x".repeat(20_000), "longer than 10000 characters"),
        (&intricate, "too intricate"),
    ] {
        let found =
            snapshot.snapshot().routes_matching("?", pattern, "?", &RouteOptions::default());
        let error = found.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn closures_stay_out_of_dense_regions_that_lead_nowhere() {
    let entries = lines(40, |n| format!(":gate :knows :c{n} . :c{n} :knows :gate ."));
    let rest = ":start :knows :gate . :gate :knows :end ; :owns :key .";
    let elsewhere = lines(5000, |n| format!(":x{n} :owns :y{n} ."));
    let fixture = Fixture::new(&(clique(40) + &entries + rest + &elsewhere));
    for (pattern, to, expected) in [
        ("knows+", ":end", &["start gate end"][..]),
        ("knows+/owns", "?", &["start gate key"]),
        ("(knows|^knows)*/^owns", "?", &[]),
        ("knows+", ":x1", &[]),
    ] {
        let found = matching(&fixture, ":start", pattern, to);
        assert_eq!(outline(&found), expected);
        assert!(!found.truncated, "{pattern}");
    }
    let endless = matching(&fixture, "?", "knows+", "?");
    assert!(endless.routes.len() == 20 && endless.truncated && endless.next.is_some());
}

#[test]
fn a_long_chain_is_followed_to_its_end() {
    let fixture = Fixture::new(&lines(20_000, |n| format!(":n{n} :next :n{} .", n + 1)));
    let found = matching(&fixture, ":n0", "(next|^next)+", ":n20000");
    assert!(found.routes.len() == 1 && !found.truncated);
    assert_eq!(found.routes[0].triples.len(), 20_000);
}

#[test]
fn a_hopeless_search_ends_by_budget_time_or_cancel() {
    // Only a route through more nodes than the clique has would match.
    let (fixture, pattern) = (Fixture::new(&clique(16)), ["knows"; 16].join("/"));
    let search = |options| fixture.snapshot().routes_matching(":c0", &pattern, ":c1", &options);
    let spent = search(options(|o| o.limit = 1)).unwrap();
    assert!(spent.routes.is_empty() && spent.truncated && spent.next.is_none());
    let late = search(options(|o| o.timeout = Some(Duration::from_millis(1))));
    assert_eq!(late.unwrap_err().kind(), ErrorKind::Timeout);

    let (options, mut pages) = (options(|_| ()), 0);
    let cancelled = fixture.snapshot().all_routes_matching(":c0", "knows+", "?", &options, |_| {
        pages += 1;
        options.cancel.cancel();
        Ok(())
    });
    assert_eq!((cancelled.unwrap_err().kind(), pages), (ErrorKind::Cancelled, 1));
}

#[test]
fn pages_and_cursors_agree() {
    let fixture = Fixture::new(&clique(5));
    let (snapshot, mut pages) = (fixture.snapshot(), Vec::new());
    let keep = |page| {
        pages.push(page);
        Ok(())
    };
    snapshot.all_routes_matching(":c0", "knows+", "?", &options(|_| ()), keep).unwrap();
    assert_eq!(pages.iter().map(|page| page.routes.len()).collect::<Vec<_>>(), [20, 20, 20, 4]);
    let after = |cursor: &Option<String>, pattern| {
        let options = options(|o| o.after = cursor.clone());
        fixture.snapshot().routes_matching(":c0", pattern, "?", &options)
    };
    for pair in pages.windows(2) {
        assert_eq!(after(&pair[0].next, "knows+").unwrap(), pair[1]);
    }
    let refuse = |_| Err(Error::new(ErrorKind::Limit, "full"));
    let refused = snapshot.all_routes_matching(":c0", "knows+", "?", &options(|_| ()), refuse);
    assert_eq!(refused.unwrap_err().to_string(), "full");

    assert_eq!(after(&pages[0].next, "knows*").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(after(&Some("r-é".into()), "knows+").unwrap_err().kind(), ErrorKind::Invalid);
    fixture.store.edit(&[Edit::DeleteNode { node: ":c1".into() }]).unwrap();
    assert_eq!(after(&pages[0].next, "knows+").unwrap_err().kind(), ErrorKind::Stale);
}

#[test]
fn a_label_names_a_step_where_no_local_name_does() {
    let labels = r#":P19 rdfs:label "place of birth" . :P7 rdfs:label "director" ."#;
    let fixture = Fixture::new(&format!("{PLAYS} {labels} :una :P19 :hull . :ebb :P7 :ivo ."));
    assert_eq!(
        outline(&matching(&fixture, ":ebb", "director/place_of_birth", "?")),
        ["ebb una hull"]
    );
    assert_eq!(outline(&matching(&fixture, ":ebb", "director", "?")), ["ebb una"]);
}
