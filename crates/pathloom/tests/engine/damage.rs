//! A damaged file gives an error that names it, or no difference at all.

use crate::building::sections;
use crate::fixture::{Fixture, add_edge, all};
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
