//! What is removed, replaced and made on the disk.

use crate::shell::{Shell, assert_has, repository, text};
use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

const DATA: &str = ":a :p :b . :b :q 'oak' .";
const EDIT: &str = "edit add-edge urn:x urn:y urn:z";

/// Every file and folder below `folder`, with its content.
fn tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let below = |path: PathBuf| {
        let inner = if path.is_dir() { tree(&path) } else { BTreeMap::new() };
        inner.into_iter().chain([(path.clone(), fs::read(&path).unwrap_or_default())])
    };
    folder.read_dir().unwrap().flat_map(|entry| below(entry.unwrap().path())).collect()
}

fn names(folder: &Path) -> String {
    let names = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let mut names = Vec::from_iter(names.map(|name| name.into_string().unwrap()));
    names.sort();
    names.join(" ")
}

#[test]
fn nothing_is_removed_that_pathloom_did_not_make() {
    let (shell, store) = (Shell::with(DATA), "pathloom-store");
    shell.ok(&format!("backup {store}/base-20261221"));
    // The next build would have taken this name.
    for folder in ["base-3", "base-2024"] {
        fs::create_dir(shell.path(store).join(folder)).unwrap();
    }
    shell
        .program("cp")
        .args(["-r", "pathloom-store/base-1", "pathloom-store/base-0"])
        .status()
        .unwrap();
    let mine =
        ["base-3/spo.1", "base-1/notes.txt", "manifest.redb.new"].map(|it| format!("{store}/{it}"));
    mine.iter().for_each(|file| shell.write(file, "mine"));
    let copy = tree(&shell.path("pathloom-store/base-0"));
    for line in [EDIT, "compact", "load data.ttl", "check"] {
        shell.ok(line);
    }
    shell.fails(1, "load nosuch.nt");
    assert_eq!(mine.map(|file| shell.read(&file)), ["mine"; 3]);
    assert_eq!(tree(&shell.path("pathloom-store/base-0")), copy);
    assert_eq!(names(&shell.path("pathloom-store/base-1")), "notes.txt");
    let bases = "base-0 base-1 base-2024 base-20261221 base-3 base-5";
    assert_eq!(
        names(&shell.path(store)),
        format!("{bases} manifest.redb manifest.redb.new write.lock")
    );
    shell.ok(&format!("check -s {store}/base-20261221"));
}

#[test]
fn a_store_without_its_manifest_is_damaged_and_is_not_touched() {
    let shell = Shell::with(DATA);
    let old = repository().join("crates/pathloom/tests/stores/format-1");
    shell.program("cp").arg("-r").args([old, "old".into()]).status().unwrap();
    for store in ["pathloom-store", "old"] {
        let manifest = shell.path(store).join("manifest.redb");
        fs::rename(&manifest, shell.path("away")).unwrap();
        let before = tree(&shell.path(store));
        for line in ["load nosuch.nt", "load data.ttl --replace", EDIT, "stats", "compact"] {
            assert_eq!(shell.error_kind(&format!("-s {store} {line}")), "damaged", "{line}");
        }
        assert_eq!(tree(&shell.path(store)), before);
        fs::rename(shell.path("away"), &manifest).unwrap();
        shell.ok(&format!("-s {store} load data.ttl"));
        assert_eq!(names(&shell.path(store)).matches("base-").count(), 1);
    }
}

#[test]
fn a_folder_with_another_program_s_lock_is_left_as_it_is() {
    let shell = Shell::with(DATA);
    shell.write("write.lock", "pid 4711\n");
    assert_has(&shell.fails(1, "-s . load data.ttl"), "is not Pathloom's");
    shell.write("write.lock", "");
    shell.fails(1, "-s . load nosuch.nt");
    assert_eq!(names(&shell.path(".")), "data.ttl pathloom-store write.lock");
}

#[test]
fn a_write_that_adds_nothing_makes_no_store() {
    let shell = Shell::new();
    shell.write("old.nt", "<urn:a> <urn:b> <urn:c> .");
    for line in [
        "update 'DELETE WHERE {?s ?p ?o}'",
        "update 'DELETE {?s ?p ?o} INSERT {?s ?p 1} WHERE {?s ?p ?o}; DROP ALL'",
        "edit delete-node urn:a",
        "edit rename-edges urn:a urn:b",
        "edit apply --remove old.nt",
    ] {
        assert_has(&shell.fails(1, &format!("-s typo {line}")), "there is no store at typo");
    }
    shell.fails(1, "-s typo edit add-edge '\"text\"' urn:b urn:c");
    assert_eq!(names(&shell.path(".")), "old.nt");
    for (at, line) in
        [EDIT, "update 'INSERT {?s ?s 1} WHERE {BIND(<urn:a> AS ?s)}'"].iter().enumerate()
    {
        shell.ok(&format!("-s new-{at} {line}"));
        assert_eq!(shell.json(&format!("-s new-{at} check"))["triples"], 1);
    }
}

#[test]
fn an_address_is_not_taken_for_a_folder() {
    let shell = Shell::with(DATA);
    for name in [
        "postgresql://me:secret@host/db",
        "redis+cluster:/:secret@host:1/a",
        "'host=h password=secret'",
    ] {
        for line in [format!("-s {name} load data.ttl"), format!("backup {name}")] {
            let error = shell.fails(1, &line);
            assert!(
                error.contains("looks like an address") && !error.contains("secret"),
                "{error}"
            );
        }
    }
    assert_eq!(names(&shell.path(".")), "data.ttl pathloom-store");
    shell.ok("-s ./s3:/films load data.ttl");
    shell.ok("-s s3:/films check");
}

#[test]
fn modes_are_kept() {
    let shell = Shell::with(DATA);
    let mode = |path: &Path| path.metadata().unwrap().mode() & 0o777;
    shell.program("chmod").args(["-R", "go-rwx", "pathloom-store"]).status().unwrap();
    shell.ok("load data.ttl");
    fs::create_dir(shell.path("new")).unwrap();
    fs::set_permissions(shell.path("new"), Permissions::from_mode(0o700)).unwrap();
    shell.ok("-s new load data.ttl");
    shell.ok("backup copy");
    assert_eq!(mode(&shell.path("copy")), 0o700);
    for path in ["pathloom-store", "new"].iter().flat_map(|it| tree(&shell.path(it)).into_keys()) {
        assert_eq!(mode(&path), if path.is_dir() { 0o700 } else { 0o600 }, "{path:?}");
    }
    for wanted in [0o600, 0o666] {
        shell.write("out.nq", "old");
        fs::set_permissions(shell.path("out.nq"), Permissions::from_mode(wanted)).unwrap();
        shell.ok("export -o out.nq");
        assert_eq!(
            (mode(&shell.path("out.nq")), shell.read("out.nq")),
            (wanted, shell.ok("export"))
        );
    }
    std::os::unix::fs::symlink("later.nq", shell.path("link")).unwrap();
    shell.ok("export -o link");
    assert_eq!(shell.read("later.nq"), shell.ok("export"));
}

#[test]
fn no_output_overwrites_a_store_or_an_input() {
    let shell = Shell::with(DATA);
    fs::hard_link(shell.path("data.ttl"), shell.path("same")).unwrap();
    fs::create_dir(shell.path("imdb")).unwrap();
    shell.write("imdb/title.ratings.tsv", "tconst\taverageRating\tnumVotes\ntt1\t5\t1\n");
    shell.write("page.nt", "<html>");
    shell.write("mended", "<urn:a> <urn:b> <urn:c> .");
    let before = tree(&shell.path("."));
    shell.fails(1, "-s other load page.nt --lenient --rejects mended");
    for line in [
        "export -o pathloom-store/manifest.redb",
        "convert imdb imdb -o imdb/title.ratings.tsv",
        "convert sql data.ttl -o data.ttl-wal",
        "export -o pathloom-store/base-1/dictionary.text",
        "load data.ttl --lenient --rejects pathloom-store/manifest.redb",
        "-s other load data.ttl --lenient --rejects same",
    ] {
        assert_has(&shell.fails(1, line), "would be overwritten");
    }
    let mut piped = shell.command("-s other load - --lenient --rejects same");
    let output = piped.stdin(fs::File::open(shell.path("data.ttl")).unwrap()).output().unwrap();
    assert_has(&text(&output.stderr), "would be overwritten");
    assert_eq!(tree(&shell.path(".")), before);
}

#[test]
fn an_edit_that_rebuilds_the_store_says_so_and_takes_a_budget() {
    let shell = Shell::new();
    let edges = (0..50_001).map(|n| format!("<urn:hub> <urn:p> <urn:{n}> .\n"));
    shell.write("hub.nt", String::from_iter(edges));
    shell.ok("load hub.nt");
    let output = shell.run("edit rename-node urn:hub urn:new --memory 8M", b"");
    assert_has(&text(&output.stderr), "the store is being built anew");
    assert_has(&text(&output.stdout), "The store was rebuilt");
    assert_eq!(shell.json(EDIT)["rebuilt"], false);
    assert_eq!(shell.json("compact --memory 8M")["triples"], 50_002);
}

#[test]
fn wrong_formats_are_wrong_calls_and_synonyms_may_be_utf_16() {
    let shell = Shell::with(DATA);
    assert_has(&shell.fails(2, "load data.ttl --format pdf"), "expected ntriples");
    let units = "\u{feff}oak, chêne\r\n".encode_utf16();
    shell.write("synonyms.txt", Vec::from_iter(units.flat_map(u16::to_le_bytes)));
    assert_eq!(shell.json("config --synonyms synonyms.txt")["synonyms"][0][1], "chene");
}
