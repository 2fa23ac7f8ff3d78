//! Real data, from the folder that `PATHLOOM_CORPORA` names.

use crate::shell::{Shell, entities, quote};
use std::path::PathBuf;

fn corpus(name: &str) -> String {
    let folder = std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA is not set");
    let path = PathBuf::from(folder).join(name).canonicalize();
    quote(path.unwrap_or_else(|error| panic!("{name}: {error}")))
}

#[test]
#[ignore = "needs PATHLOOM_CORPORA"]
fn a_search_of_chinook_joins_artist_album_and_track() {
    let shell = Shell::new();
    shell.ok(&format!("load {}", corpus("relational/chinook.sqlite")));
    let found = shell.json("search aerosmith walk on water");
    assert_eq!(entities(&found["answers"][0]), ["Aerosmith", "Big Ones", "Walk On Water"]);
}

#[test]
#[ignore = "needs PATHLOOM_CORPORA"]
fn imdbs_excerpts_load_directly_and_without_a_cycle() {
    for folder in ["lists-2014", "lists-2017", "tsv"] {
        let (shell, folder) = (Shell::new(), corpus(&format!("imdb/{folder}")));
        let converted = shell.json(&format!("convert imdb {folder} -o films.nt"));
        let loaded = shell.json(&format!("load {folder}"));
        assert_eq!(loaded["statements"], converted["triples"]);
        shell.ok("check");
        assert_eq!(shell.ok("sparql 'ASK { ?node (!<urn:none>)+ ?node }'"), "false\n");
    }
}
