//! Compression, encodings, the choice of syntax, and folders.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Mutex;

use pathloom_input::{Error, Format, Options, Progress, Skip, Source, read};

use crate::sink::syntax_error;
use crate::sink::{Loaded, Recorder, assert_fails, lenient, leniently, load, load_all, strict};
use crate::trees::xml;

const TRIPLE: &str = "<x:s> <x:p> \"né\" .\n";
const STORED: &str = "<x:s> <x:p> \"né\"";
const TURTLE: &str = "# note\n@prefix : <x:> .\n:s :p 'né' .\n";

fn compress(codec: &str, text: &[u8]) -> Vec<u8> {
    let mut encoder: Box<dyn Read> = match codec {
        "gzip" => Box::new(flate2::read::GzEncoder::new(text, flate2::Compression::fast())),
        "bzip2" => Box::new(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast())),
        "xz" => Box::new(liblzma::read::XzEncoder::new(text, 0)),
        _ => Box::new(zstd::stream::read::Encoder::new(text, 1).unwrap()),
    };
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn load_path(path: &Path, options: &Options) -> Result<Loaded, Error> {
    load_all(vec![Source::Path(path.into())], options, 3)
}

#[test]
fn archives_are_read_whole_whatever_their_name() {
    for codec in ["gzip", "bzip2", "xz", "zstd"] {
        let members = compress(codec, TRIPLE.as_bytes()).repeat(2);
        for name in ["a.nt", "FILMS.NT.GZ", "download"] {
            assert_eq!(strict(name, &members).statements, [STORED; 2], "{codec} {name}");
        }
        assert_eq!(strict("a.nt.gz", compress("gzip", &members)).statements, [STORED; 2]);
    }
    assert_eq!(strict("a.nt.gz", TRIPLE).statements, [STORED]);
}

#[test]
fn a_truncated_archive_is_an_error_even_when_lenient() {
    let long = TRIPLE.repeat(5000);
    let elements = xml(&"<e:p>t</e:p>".repeat(5000));
    for codec in ["gzip", "bzip2", "xz", "zstd"] {
        for (name, text) in
            [("a.nt", TRIPLE), ("a.nt", &long), ("a.ttl", &long), ("a.rdf", &elements)]
        {
            let bytes = compress(codec, text.as_bytes());
            for length in [bytes.len() / 2, bytes.len() - 1] {
                let phrase = format!("the {codec} data is truncated");
                assert_fails(load(name, &bytes[..length], &leniently()), &phrase);
            }
        }
    }
}

#[test]
fn marks_and_utf_16_need_no_flag() {
    let json = r#"{"@id": "x:s", "x:p": "né"}"#;
    let elements = format!("<?xml version='1.0' encoding='UTF-16'?>{}", xml("<e:p>né</e:p>"));
    for text in [TRIPLE, TURTLE, json, &elements] {
        let marked = format!("\u{FEFF}{text}");
        assert_eq!(strict("a", &marked).statements, [STORED]);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            for text in [text, &marked] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(strict("a", bytes).statements, [STORED]);
            }
        }
    }
}

#[test]
fn latin_1_is_named_as_the_cause_and_can_be_read() {
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let options = Options { encoding: Some("Latin-1".into()), ..Options::default() };
    let (elements, json) = (xml("<e:p>né</e:p>"), r#"{"@id": "x:s", "x:p": "né"}"#);
    for (name, text, place) in [
        ("a.nt", TRIPLE, (1, 15)),
        ("a.ttl", TURTLE, (3, 9)),
        ("a.rdf", &elements, (3, 7)),
        ("a.jsonld", json, (1, 25)),
    ] {
        let error = syntax_error(name, latin1(text));
        assert_eq!((error.line, error.column), place, "{name}");
        assert!(error.advice.contains("--encoding latin1"), "{error}");
        assert_eq!(load(name, latin1(text), &options).unwrap().statements, [STORED]);
    }
    for name in ["a.nt", "a.ttl"] {
        let mixed = lenient(name, [latin1(TRIPLE), TRIPLE.into()].concat());
        assert_eq!((mixed.report.statements, mixed.report.skips[&Skip::Encoding].count), (1, 1));
    }
}

#[test]
fn bytes_outside_the_named_encoding_are_not_replaced_in_silence() {
    let options = Options { encoding: Some("shift_jis".into()), ..Options::default() };
    assert_fails(load("a.nt", b"\n<x:s> <x:p> \"\x81 \" .", &options), "line 2, column 14");
    let options = Options { encoding: Some("runes".into()), ..Options::default() };
    assert_fails(load("a.nt", TRIPLE, &options), "invalid encoding 'runes'");
}

#[test]
fn the_message_says_what_a_file_seems_to_be() {
    for options in [Options::default(), leniently()] {
        for (name, text, phrase) in [
            ("a.nt", TURTLE, "seems to be Turtle, not N-Triples: load it with --format turtle"),
            ("a.nt", "<x:s> <x:p> <x:a> ;\n <x:q> 1 .", "seems to be Turtle"),
            ("a.nt", "<x:s> <x:p> <x:o> <x:g> .", "seems to be N-Quads"),
            ("a.ttl", &xml(""), "seems to be RDF/XML"),
            ("a.nt.gz", "\n<!DOCTYPE html>\n<title>404</title>", "seems to be an HTML page"),
            ("a.rdf", "<HTML><body>Gone</body></HTML>", "seems to be an HTML page"),
            ("a.nt", "Rar!\x1A", "seems to be a RAR archive"),
            ("a.csv", "title,year\n", "does not seem to be RDF"),
        ] {
            assert_fails(load(name, text, &options), phrase);
        }
    }
    for name in ["a.nt", "a.rdf", "a.jsonld", "a"] {
        assert_eq!(strict(name, "\n").report.warnings, [format!("{name} is empty")]);
    }
}

#[test]
fn the_flag_comes_before_the_name_and_a_vague_name_leaves_it_to_the_content() {
    let options = Options { format: Some(Format::Turtle), ..Options::default() };
    assert_eq!(load("a.nt", TURTLE, &options).unwrap().statements, [STORED]);
    for name in ["a.owl", "a.txt", "a.rdf", "a.dump"] {
        assert_eq!(strict(name, TURTLE).statements, [STORED]);
    }
}

#[test]
fn formats_have_names_extensions_and_media_types() {
    for (format, names) in [
        (Format::NTriples, ["N-Triples", ".nt", "application/n-triples"]),
        (Format::NQuads, ["nquads", "NQ", "text/x-nquads"]),
        (Format::Turtle, ["Turtle", "ttl", "text/turtle; charset=utf-8"]),
        (Format::TriG, ["TriG", ".trig", "application/trig"]),
        (Format::RdfXml, ["RDF/XML", "owl", "application/rdf+xml"]),
        (Format::JsonLd, ["JSON-LD", "jsonld", "application/ld+json"]),
    ] {
        for name in names.into_iter().chain([format.flag()]) {
            assert_eq!(name.parse::<Format>().unwrap(), format);
        }
    }
    assert!("text/html".parse::<Format>().is_err());
}

#[test]
fn relative_iris_resolve_against_the_base_or_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("my #1.ttl"), "<#s> <x:p> <x:o> .");
    fs::write(&path, text).unwrap();
    let statement = load_path(&path, &Options::default()).unwrap().statements.remove(0);
    assert!(statement.starts_with("<file:///") && statement.contains("/my%20%231.ttl#s> "));
    let options = Options { base: Some("http://h/".into()), ..Options::default() };
    assert_eq!(load_path(&path, &options).unwrap().statements, ["<http://h/#s> <x:p> <x:o>"]);
    assert!(syntax_error("a.ttl", text).advice.contains("--base"));
}

#[test]
fn a_folder_is_read_in_order_and_other_files_are_listed() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    assert_fails(load_path(root, &Options::default()), "no RDF file");
    fs::create_dir(root.join("b")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(root, root.join("b/cycle")).unwrap();
    let files = [
        ("c.ttl", &b"_:n <x:p> <x:3> ."[..]),
        ("b/part-0.gz", &compress("gzip", b"_:n <x:p> <x:2> .")),
        ("a.nt", b"_:n <x:p> <x:1> ."),
        (".a.nt", b"hidden"),
        ("README.txt", b"About these files"),
        ("a.nt.bak", b"_:n <x:p> <x:0> ."),
        ("package.json", b"{\"name\": 1}"),
    ];
    for (name, bytes) in files {
        fs::File::create(root.join(name)).unwrap().write_all(bytes).unwrap();
    }
    let loaded = load_path(root, &Options::default()).unwrap();
    assert_eq!(loaded.statements, [0, 1, 2].map(|n| format!("_:d{n}_n <x:p> <x:{}>", n + 1)));
    let others = files[3..].iter().map(|(name, _)| root.join(name).display().to_string());
    assert_eq!(loaded.report.passed_over, others.collect::<Vec<_>>());

    let last = Mutex::new(None);
    let remember = |progress| *last.lock().unwrap() = Some(progress);
    let sources = vec![Source::Path(root.into())];
    read(sources, &Options::default(), &mut [Recorder::default()], &remember).unwrap();
    let bytes = files[..3].iter().map(|(_, bytes)| bytes.len() as u64).sum();
    let expected = Progress { bytes_read: bytes, bytes_total: Some(bytes), statements: 3 };
    assert_eq!(last.into_inner().unwrap(), Some(expected));
}

#[test]
fn a_missing_file_is_named_and_an_input_is_never_the_rejects_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.nt");
    assert_fails(load_path(&path, &Options::default()), "a.nt: ");
    fs::write(&path, TRIPLE).unwrap();
    let options = Options { rejects: Some(path.clone()), ..leniently() };
    assert_fails(load_path(&path, &options), "would be overwritten");
    assert_eq!(fs::read_to_string(&path).unwrap(), TRIPLE);
}

/// Runs itself again in a process of its own, with few descriptors and a pipe as standard input.
#[cfg(unix)]
#[test]
fn many_files_and_standard_input_load_with_few_descriptors() {
    use std::process::{Command, Stdio};
    const FOLDER: &str = "PATHLOOM_TEST_FOLDER";
    if let Some(folder) = std::env::var_os(FOLDER) {
        let sources = vec![Source::Path(folder.into()), Source::Stdin];
        let report = load_all(sources, &Options::default(), 8).unwrap().report;
        return println!("{} documents, {} statements", report.documents, report.statements);
    }
    let folder = tempfile::tempdir().unwrap();
    for n in 0..300 {
        fs::write(folder.path().join(format!("{n}.nt")), TRIPLE).unwrap();
        fs::write(folder.path().join(format!("{n}.rdf")), xml("<e:p>t</e:p>")).unwrap();
    }
    let mut child = Command::new("sh")
        .args(["-c", "ulimit -n 256 && exec \"$0\" --nocapture with_few_descriptors"])
        .arg(std::env::current_exe().unwrap())
        .env(FOLDER, folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&compress("zstd", TURTLE.as_bytes())).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(output.contains("601 documents, 601 statements"), "{output}");
}
