//! What all commands share: options, exit statuses, help and closed pipes.

use crate::shell::{Shell, assert_has, text};
use serde_json::Value;

#[test]
fn global_options_go_anywhere_and_beat_the_environment() {
    let shell = Shell::with_example();
    shell.ok("backup copy");
    shell.ok("edit -s copy delete-node :dir3");
    let triples = |line: &str, variable: &str| {
        let output = shell.command(line).env("PATHLOOM_STORE", variable).output().unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["triples"].clone()
    };
    assert_eq!(triples("--json stats", ""), 16);
    assert_eq!(triples("stats --json", "copy"), 14);
    assert_eq!(triples("--json stats --store pathloom-store --json", "copy"), 16);
}

#[test]
fn a_wrong_call_ends_with_2_and_a_failure_with_1() {
    let shell = Shell::new();
    for line in ["", "serach x", "load", "paths", "export --format pdf", "load x --memory much"] {
        assert_ne!(shell.fails(2, line), "");
    }
    let error: Value =
        serde_json::from_str(&shell.fails(2, "search x --limit many --json")).unwrap();
    assert_eq!(error["error"]["kind"], "usage");
    assert_has(&shell.fails(1, "stats"), "error: there is no store at ./pathloom-store");
    assert_eq!(shell.error_kind("search x"), "not_found");
    assert!(!shell.path("pathloom-store").exists());
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_options_and_formats() {
    let shell = Shell::new();
    shell.write("completions", shell.ok("completions bash"));
    let script = r#"source ./completions
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _pathloom pathloom "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[*]}""#;
    for (line, offered) in [
        ("se", "search serve"),
        ("paths inter", "intersect intersecting"),
        ("paths between --max", "--max-length"),
        ("export --format t", "ttl trig"),
    ] {
        let mut bash = shell.program("bash");
        bash.args(["-c", script, "bash", "pathloom"]).args(line.split(' '));
        assert_eq!(text(&bash.output().unwrap().stdout).trim(), offered);
    }
    for other in ["zsh", "fish", "powershell"] {
        assert_has(&shell.ok(&format!("completions {other}")), "union-default-graph");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_in_silence() {
    let shell = Shell::with_sample();
    let lines = [
        "export",
        "export --format ttl",
        "stats",
        "search hitchcock",
        "paths list --all",
        "paths list --all --json",
        "sparql 'SELECT * { ?s ?p ?o }'",
        "sparql 'SELECT * { ?s ?p ?o }' --format xml",
        "sparql 'CONSTRUCT WHERE { ?s ?p ?o }'",
        "completions bash",
        "--help",
    ];
    for line in lines {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = shell.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), text(&output.stderr).as_str()), (Some(0), ""), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_under_the_output_is_a_failure() {
    let shell = Shell::with_example();
    for line in ["export", "stats", "stats --json", "sparql 'ASK {}' --format xml"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = shell.command(line).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{line}");
    }
}

#[test]
fn an_export_goes_to_a_file_on_request() {
    let shell = Shell::with_example();
    assert_eq!(shell.json("export --format turtle -o copy.ttl")["statements"], 16);
    assert_eq!(shell.read("copy.ttl"), shell.ok("export --format ttl -o -"));
    shell.fails(1, "export -o copy.ttl --store absent");
    assert_eq!(shell.json("load copy.ttl --store copy")["triples"], 16);
}
