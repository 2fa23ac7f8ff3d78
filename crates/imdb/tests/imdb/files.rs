//! Encodings, archives, and telling which file is which.

use std::io::{self, Write};

use flate2::{Compression, write::GzEncoder};
use pathloom_imdb::{Encoding, Error, Options, convert, convert_sample, is_imdb};

use crate::converted::{Converted, attempt, files, folder, lenient, line_numbers, list};

const ACTORS: &str = "THE ACTORS LIST\n====\n\nName\t\tTitles\n----\t\t------\nÅs, Zoë\t\tÉté\u{85}\u{a0} (1987)  [Gull]\n\t\t\tOther (1950)\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn every_spelling_of_a_file_gives_the_same_triples() {
    let expected = list("actors", ACTORS);
    assert_eq!(expected.get("?", "name"), ["Other", "Zoë Ås", "Été\u{85}\u{a0}"]);
    let (start, end) = ACTORS.as_bytes().split_at(60);
    for bytes in [
        latin1(ACTORS),
        gzip(&latin1(ACTORS)),
        [gzip(start), gzip(end)].concat(),
        format!("\u{feff}{ACTORS}").into(),
        format!("\u{feff}{ACTORS}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ACTORS.replace('\n', "\r\n").into(),
        ACTORS.replace('\n', "\r").into(),
        ACTORS.replace('\t', "  ").into(),
        ACTORS.trim_end().into(),
    ] {
        assert_eq!(files(&[("download", bytes)]).text, expected.text);
    }
}

#[test]
fn the_encoding_can_be_forced() {
    let forced =
        |name: &str| Options { encoding: name.parse::<Encoding>().unwrap(), lenient: false };
    let line = "é (1987)\t1987\n";
    assert_eq!(
        attempt(&[("movies.list", line)], &forced("latin-1")).unwrap().get("?", "name"),
        ["Ã©"]
    );
    let refused = attempt(&[("movies.list", latin1(line))], &forced("UTF-8"));
    assert!(matches!(refused, Err(Error::BadLine(notice)) if notice.cause.contains("Latin-1")));
}

#[test]
fn a_cut_archive_is_an_error_unless_lenient() {
    let whole =
        gzip((0..2000).map(|n| format!("Film {n} (1987)\t1987\n")).collect::<String>().as_bytes());
    let cut = [("MOVIES.LIST.GZ", &whole[..whole.len() / 2])];
    assert!(matches!(attempt(&cut, &Options::default()), Err(Error::Read { .. })));
    let report = attempt(&cut, &lenient()).unwrap().report;
    assert!((500..1500).contains(&report.counts.titles));
    assert_eq!(line_numbers(&report.warnings), [report.counts.titles + 1]);
}

#[test]
fn other_archives_are_named_as_such() {
    let error = attempt(&[("movies.list.xz", b"\xfd7zXZ\0")], &lenient()).err().unwrap();
    assert!(error.to_string().contains("unpack it first"));
}

#[test]
fn an_endless_line_is_a_bad_line() {
    let graph = attempt(
        &[("movies.list", format!("{}\nK (1987)\t1987\n", "x".repeat(3 << 20)))],
        &lenient(),
    )
    .unwrap();
    assert_eq!((line_numbers(&graph.report.skipped), graph.report.counts.titles), (vec![1], 1));
}

#[test]
fn other_files_are_named_and_passed_over() {
    let others = [
        ("notes.txt", "Hello\n"),
        ("renamed", "CRC: 0x0  File: goofs.list  Date: 2016\n"),
        ("trivia.list", "# K (1987)\n"),
    ];
    let report = files(&[&others[..], &[("movies.list", "K (1987)\t1987\n")]].concat()).report;
    let message = attempt(&others, &lenient()).err().unwrap().to_string();
    assert_eq!(report.passed_over.len(), 3);
    assert!(
        others.iter().all(|(name, _)| report.to_string().contains(name) && message.contains(name))
    );
}

#[test]
fn a_named_file_must_exist_and_be_imdbs() {
    let folder = folder(&[("notes.txt", "Hello\n")]);
    let run = |name| Converted::from_paths(&[folder.path().join(name)], &lenient());
    assert!(matches!(run("notes.txt"), Err(Error::Unrecognised { .. })));
    assert!(matches!(run("movies.list"), Err(Error::Read { .. })));
}

#[test]
fn imdb_is_told_from_rdf() {
    let triple = "<http://e/a> <http://e/p> \"K (1987) remake\" .\n";
    for (name, text, expected) in [
        ("movies.list", "K (1987)\t1987\n", true),
        ("genres-1987.txt", "K (1987)\tDrama\n", true),
        ("data.tsv", "tconst\taverageRating\tnumVotes\n", true),
        ("movies.nt", triple, false),
        ("movies.ttl", "# Heat (1995) and others\n", false),
        ("shopping.list", "eggs\n", false),
    ] {
        let folder = folder(&[(name, text)]);
        assert_eq!(
            [is_imdb(folder.path()), is_imdb(&folder.path().join(name))],
            [expected; 2],
            "{name}"
        );
    }
}

#[test]
fn the_order_of_the_inputs_does_not_matter() {
    let folder = folder(&[("actors.list", ACTORS), ("genres.list", "Other (1950)\tDrama\n")]);
    let paths = ["genres.list", "actors.list", "genres.list"].map(|name| folder.path().join(name));
    assert_eq!(
        Converted::from_paths(&paths, &lenient()).unwrap().text,
        Converted::from_path(folder.path()).text
    );
}

#[test]
fn a_failing_output_ends_the_run_with_its_error() {
    let folder = folder(&[(
        "movies.list",
        (0..50_000).map(|n| format!("Film {n} (1987)\t1987\n")).collect::<String>(),
    )]);
    let mut room = [0; 100];
    let long = convert(
        &[folder.path().to_owned()],
        &Options::default(),
        &mut &mut room[..],
        &mut io::sink(),
    );
    for outcome in [long, convert_sample(&mut &mut room[..])] {
        assert!(
            matches!(outcome, Err(Error::Write(cause)) if cause.kind() == io::ErrorKind::WriteZero)
        );
    }
}
