//! A damaged file gives an error that names it, or no difference at all.

use crate::building::sections;
use crate::fixture::{Fixture, add_edge, all, export};
use pathloom::{ErrorKind, ExportFormat, Result, SearchOptions, Store};
use std::fs;
use std::path::Path;

fn fixture() -> tempfile::TempDir {
    let fixture = Fixture::new(
        ":oak :name \"Oak\" ; :near :elm . :elm :name \"Elm\" ; :near :oak . :g { :ash :near :oak }",
    );
    fixture.store.edit(&[add_edge(":ash", ":name", "\"Ash\"")]).unwrap();
    fixture.folder
}

fn read_everything(folder: &Path) -> Result<String> {
    let (store, mut export) = (Store::open(folder)?.snapshot()?, Vec::new());
    store.export(ExportFormat::NQuads, &mut export)?;
    let answers = store.search("ash near elm", &SearchOptions::default())?.answers;
    Ok(format!(
        "{export:?} {answers:?} {:?} {:?}",
        store.paths_through("oak", &all())?,
        store.templates(Some("near"), &all())?
    ))
}

#[test]
fn any_damage_to_a_section_is_found_and_named() {
    let folder = fixture();
    let sound = read_everything(folder.path()).unwrap();
    for (name, bytes) in sections(folder.path()) {
        let (file, mut flipped) = (folder.path().join(&name), bytes.clone());
        flipped[bytes.len() / 3] ^= 4;
        for damaged in [Some(&flipped[..]), Some(&bytes[..bytes.len() - 1]), Some(&[]), None] {
            damaged
                .map_or_else(|| fs::remove_file(&file), |bytes| fs::write(&file, bytes))
                .unwrap();
            let checked = Store::open(folder.path())
                .unwrap()
                .snapshot()
                .and_then(|store| store.check())
                .unwrap_err();
            let read = read_everything(folder.path()).map(|read| assert_eq!(read, sound));
            for error in read.err().into_iter().chain([checked]) {
                assert!(
                    error.kind() == ErrorKind::Damaged
                        && error.to_string().contains(name.to_str().unwrap()),
                    "{error}"
                );
            }
        }
        fs::write(&file, bytes).unwrap();
    }
}

/// Sets a byte of a section that fits one block, counted from its end, and mends the checksum.
fn forge(file: &Path, bytes: &[u8], from_end: usize, value: u8) {
    let (mut bytes, end) = (bytes.to_vec(), bytes.len() - 12);
    bytes[end - from_end] = value;
    let seed = crc32fast::hash(file.file_name().unwrap().as_encoded_bytes());
    let mut checksum = crc32fast::Hasher::new_with_initial(seed);
    checksum.update(&bytes[..end]);
    bytes[end..end + 4].copy_from_slice(&checksum.finalize().to_le_bytes());
    fs::write(file, bytes).unwrap();
}

#[test]
fn a_wrong_section_under_a_right_checksum_fails_the_check() {
    let folder = fixture();
    for (name, bytes) in sections(folder.path()) {
        let (file, name) = (folder.path().join(&name), name.file_name().unwrap().to_str().unwrap());
        // A column's last 24 bytes start with its least value.
        // A bundle's table has its first file start at 0.
        let first_start =
            || bytes.windows(9).rev().position(|at| at == b"\"start\":0").unwrap() - 11;
        let changes: &[_] = match name.split_once('.') {
            Some(("spo" | "ops" | "pso" | "sop", _)) => &[(19, 1), (18, 0xFF)],
            Some(("template", "paths" | "steps")) => &[(24, 1), (24, 0xFF)],
            Some(("text", "values.0-0")) => &[(first_start(), b'9')],
            _ => &[],
        };
        for &(from_end, value) in changes {
            forge(&file, &bytes, from_end, value);
            let store = Store::open(folder.path()).unwrap().snapshot();
            let error = store.and_then(|store| store.check()).expect_err(name);
            assert!(
                error.kind() == ErrorKind::Damaged && !error.to_string().contains("checksum"),
                "{error}"
            );
        }
        fs::write(&file, bytes).unwrap();
    }
}

#[test]
fn damage_to_the_manifest_never_gives_a_wrong_answer() {
    let folder = fixture();
    let (sound, file) =
        (read_everything(folder.path()).unwrap(), folder.path().join("manifest.redb"));
    let bytes = fs::read(&file).unwrap();
    let used: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at] != 0).collect();
    let flips =
        (0..320).step_by(3).chain(used.iter().copied().step_by(used.len() / 150)).map(|at| {
            let mut flipped = bytes.clone();
            flipped[at] ^= 1;
            flipped
        });
    let mut refused = 0;
    for damaged in
        flips.chain([0, 100, 4096, bytes.len() / 2].map(|length| bytes[..length].to_vec()))
    {
        fs::write(&file, damaged).unwrap();
        match read_everything(folder.path()) {
            Ok(read) => assert_eq!(read, sound),
            Err(error) => {
                assert!(error.to_string().contains("manifest.redb"), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 20);
}

#[test]
fn a_damaged_edit_is_found_when_it_is_read_and_spares_the_others() {
    let (folder, note) = (fixture(), format!("\"{}\"", "~".repeat(20_000)));
    let file = folder.path().join("manifest.redb");
    Store::open(folder.path()).unwrap().edit(&[add_edge(":elm", ":note", &note)]).unwrap();
    let mut bytes = fs::read(&file).unwrap();
    let is_of_note = |page: &&mut [u8]| page.iter().all(|&byte| byte == b'~');
    bytes.chunks_mut(4096).filter(is_of_note).for_each(|page| page[0] = b'!');
    fs::write(&file, bytes).unwrap();
    let store = Store::open(folder.path()).unwrap();
    for _ in 0..2 {
        let snapshot = store.snapshot().unwrap();
        assert_eq!(snapshot.stats().unwrap().triples, 7);
        let error = snapshot.check().unwrap_err();
        assert!(error.to_string().contains("manifest.redb is damaged"), "{error}");
    }
}

#[test]
fn an_open_store_follows_a_backup_that_is_put_in_its_place() {
    let (live, spare) = (Fixture::new(":a :p :b ."), Fixture::new(":c :p :d ."));
    live.store.edit(&[add_edge(":a", ":p", ":e")]).unwrap();
    spare.store.edit(&[add_edge(":c", ":p", ":f")]).unwrap();
    spare.store.compact().unwrap();
    fs::remove_dir_all(live.folder.path()).unwrap();
    assert_eq!(live.store.snapshot().err().unwrap().kind(), ErrorKind::NotFound);
    spare.now().backup(live.folder.path()).unwrap();
    for store in [&live.store, &spare.store] {
        store.edit(&[add_edge(":c", ":p", ":g")]).unwrap();
    }
    let reopened = Store::open(live.folder.path()).unwrap().snapshot().unwrap();
    let [found, expected] = [reopened, spare.now()].map(|now| export(&now, ExportFormat::NQuads));
    assert_eq!(found, expected);
}

#[test]
fn a_compaction_gives_back_the_room_of_the_edits() {
    let fixture = Fixture::new(":a :p :b .");
    let size = || fs::metadata(fixture.folder.path().join("manifest.redb")).unwrap().len();
    let (before, note) = (size(), format!("\"{}\"", "~".repeat(1 << 20)));
    fixture.store.edit(&[add_edge(":a", ":note", &note)]).unwrap();
    assert!(size() > 1 << 20);
    fixture.store.compact().unwrap();
    assert_eq!(size(), before);
}
