//! Input past the limits of `docs/limits.md`, under caps on memory and processor time.

use crate::shell::{BINARY, Shell, assert_has, text};
use std::io::Write;
use std::process::{Command, Output};

/// Far more than an unoptimised build needs, and far less than a runaway would take.
const PROCESSOR_SECONDS: u32 = 60;
const RDF: &str = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='x:'>";

/// A command that has `mebibytes` of memory and 256 open files.
pub(crate) fn under_caps(shell: &Shell, mebibytes: u32, line: &str) -> Command {
    let caps =
        format!("ulimit -d {} && ulimit -t {PROCESSOR_SECONDS} && ulimit -n 256", mebibytes << 10);
    let mut command = shell.program("sh");
    command.args(["-c", &format!("{caps} && exec \"$@\""), "sh", BINARY]);
    // Each thread's stack counts against the cap, so the number of cores must not matter.
    command.env("RAYON_NUM_THREADS", "2").env("TOKIO_WORKER_THREADS", "2");
    command.args(shlex::split(line).unwrap());
    command
}

/// Runs such a command with `input` as standard input.
fn capped(
    shell: &Shell,
    mebibytes: u32,
    line: &str,
    input: impl IntoIterator<Item = String, IntoIter: Send>,
) -> Output {
    let mut child = under_caps(shell, mebibytes, line).spawn().unwrap();
    let (mut stdin, mut input) = (child.stdin.take().unwrap(), input.into_iter());
    std::thread::scope(|scope| {
        scope.spawn(move || input.try_for_each(|piece| stdin.write_all(piece.as_bytes())));
        child.wait_with_output().unwrap()
    })
}

/// `start`, and then `filler` for ever.
fn endless(start: &str, filler: &str) -> impl Iterator<Item = String> + use<> {
    [start.to_owned()].into_iter().chain(std::iter::repeat(filler.repeat(1 << 14)))
}

/// A process that meets a cap dies of a signal, and has no exit status.
#[track_caller]
fn assert_refused(output: &Output, cause: &str) {
    let errors = text(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{cause}: {errors}");
    assert_has(&errors, cause);
    assert!(errors.len() < 1000, "{errors}");
}

#[test]
fn an_endless_statement_is_refused() {
    let shell = Shell::new();
    for (format, start) in [("nt", "<x:s> <x:p> \""), ("ttl", "<x:s> <x:p> '''"), ("rdfxml", RDF)] {
        let line = format!("load - --lenient --threads 1 --format {format}");
        assert_refused(&capped(&shell, 2048, &line, endless(start, "word")), "longer than 256 MiB");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let shell = Shell::new();
    for (format, start, opening, cause) in [
        ("ttl", "<x:s> <x:p> ", "(", "column 100013: brackets are nested more than 100000 deep"),
        ("trig", "{ <x:s> <x:p> ", "[<x:p>", "more than 100000 deep"),
        ("rdfxml", RDF, "<e:n>", "more than 1000 deep"),
        ("jsonld", "", "[", "more than 256 deep"),
    ] {
        let line = format!("load - --lenient --threads 1 --format {format}");
        assert_refused(&capped(&shell, 256, &line, endless(start, opening).take(1000)), cause);
    }
}

#[test]
fn entities_that_multiply_are_refused() {
    let entity = |n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10));
    let nested: String = (1..30).map(entity).collect();
    let wide = "w".repeat(100_000);
    for (entities, uses) in [
        (format!("<!ENTITY e0 'w'>{nested}"), "&e29;"),
        (format!("<!ENTITY w '{wide}'>"), "<e:p>&w;</e:p>"),
    ] {
        let input = endless(&format!("<!DOCTYPE r [{entities}]>{RDF}<e:T>"), uses);
        assert_refused(&capped(&Shell::new(), 256, "load - --threads 1", input), "entities expand");
    }
}

#[test]
fn a_json_ld_file_over_the_limit_is_refused_unread() {
    let shell = Shell::new();
    let mut file = std::fs::File::create(shell.path("large.jsonld")).unwrap();
    file.write_all(b"{\"@graph\": [").and_then(|()| file.set_len((1 << 30) + 1)).unwrap();
    assert_refused(&capped(&shell, 256, "load large.jsonld --threads 1", []), "limit of 1 GiB");
}

#[test]
fn a_dump_many_times_the_budget_loads_in_less_memory_than_its_size() {
    let (shell, folders) = (Shell::new(), "0123456789/".repeat(400));
    let lines = (0..50_000).map(|n| format!("<x:{n}/{folders}{n}> <x:p> <x:/{}> .\n", n % 100));
    let output = capped(&shell, 160, "load - --format nt --memory 16M --threads 1", lines);
    assert!(output.status.success(), "{}", text(&output.stderr));
    assert_eq!(shell.json("stats")["triples"], 50_000);
}

#[test]
fn long_lines_of_imdbs_are_refused() {
    let shell = Shell::new();
    for (name, line, cause) in [
        ("title.crew.tsv", "tt1\t".to_owned() + &"nm1,".repeat(1 << 20), "longer than 1 MiB"),
        ("actors.list", "Oda\tK (1987)  ".to_owned() + &"()".repeat(500_000), "longer than 64 KiB"),
        ("genres.list", "K) {} ".repeat(10_000), "expected a title"),
    ] {
        shell.write(name, line + "\n");
        assert_refused(&capped(&shell, 256, &format!("convert imdb {name}"), []), cause);
    }
}

#[test]
fn long_and_intricate_queries_are_refused() {
    let shell = Shell::with_example();
    let refuses = |line: &str, input: String, cause| {
        assert_refused(&capped(&shell, 256, line, [input]), cause)
    };
    refuses("search -", "word ".repeat(1 << 22), "at most 16384 bytes");
    refuses("search word --limit 1001", String::new(), "at most 1000 answers");
    for (expression, cause) in [
        ("(".repeat(100_000), "nested more than 128 deep"),
        ("1+".repeat(100_000), "more than 50000 tokens"),
        ("SUBSTR(".repeat(100), "nested too deeply"),
    ] {
        refuses("sparql -", format!("ASK {{ FILTER({expression}) }}"), cause);
        refuses("update -", format!("INSERT {{}} WHERE {{ FILTER({expression}) }}"), cause);
    }
    for (pattern, cause) in [
        ("a".repeat(10_001), "longer than 10000 characters"),
        ("(".repeat(33), "nested more than 32 deep"),
        ("a/".repeat(101), "more than 100 steps"),
        (format!("(a|^a)*/a{}", "/(a|^a)".repeat(30)), "over 2048 states"),
    ] {
        refuses(&format!("paths match ? '{pattern}'"), String::new(), cause);
    }
    assert_refused(
        &capped(&shell, 512, "sparql -", endless("ASK {}", "    ")),
        "longer than 64 MiB",
    );
}

#[test]
fn a_query_stays_within_its_time_and_memory() {
    let shell = Shell::with_sample();
    let product = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER(?c != ?f || ?f != ?i) }";
    for (line, cause) in [
        (format!("sparql 'SELECT (COUNT(*) AS ?n) {product}' --timeout 1s"), "time limit"),
        (
            "sparql 'SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c' --memory 16M".into(),
            "memory limit",
        ),
        (
            "update 'INSERT { ?a ?e ?f } WHERE { ?a ?b ?c . ?d ?e ?f }' --memory 16M".into(),
            "memory limit",
        ),
    ] {
        assert_refused(&capped(&shell, 256, &line, []), cause);
    }
}

#[test]
fn a_long_sql_query_is_refused() {
    let shell = Shell::new();
    let database = rusqlite::Connection::open(shell.path("shop.sqlite")).unwrap();
    database.execute_batch("CREATE TABLE item (id INTEGER PRIMARY KEY, name TEXT)").unwrap();
    for (condition, cause) in [
        ("id + ".repeat(100_000) + "1", "more than 3000 names"),
        (format!("name LIKE '{}'", "%a".repeat(251)), "more than 500 characters"),
    ] {
        let query = format!("SELECT id FROM item WHERE {condition}");
        assert_refused(&capped(&shell, 768, "convert sql shop.sqlite --query -", [query]), cause);
    }
}
