//! IMDb's lists and TSV files. The first byte picks the file's name.
#![no_main]

use oxrdfio::{RdfFormat, RdfParser};
use pathloom_fuzz::assert_printable;
use pathloom_imdb::{Error, Options, convert};

const NAMES: [&str; 16] = [
    "movies.list",
    "actors.list",
    "writers.list",
    "countries.list",
    "genres.list",
    "locations.list",
    "running-times.list",
    "ratings.list",
    "plot.list",
    "title.basics.tsv",
    "name.basics.tsv",
    "title.principals.tsv",
    "title.crew.tsv",
    "title.episode.tsv",
    "title.ratings.tsv",
    "title.akas.tsv",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let folder = tempfile::tempdir().unwrap();
    let paths = [folder.path().join(NAMES[usize::from(choice) % NAMES.len()])];
    std::fs::write(&paths[0], bytes).unwrap();
    let run = |lenient| {
        let (options, mut out, mut rejects) =
            (Options { lenient, ..Options::default() }, vec![], vec![]);
        let report = convert(&paths, &options, &mut out, &mut rejects);
        report.inspect_err(assert_printable).map(|report| (report, out, rejects))
    };
    let (report, out, rejects) = match run(true) {
        Ok(converted) => converted,
        Err(error) => return assert!(!matches!(error, Error::BadLine(_)), "{error}"),
    };
    assert_printable(&report);
    let triples = RdfParser::from_format(RdfFormat::NTriples).for_slice(&out);
    let canonical: String = triples.map(|triple| format!("{} .\n", triple.unwrap())).collect();
    assert_eq!(canonical, String::from_utf8_lossy(&out));
    assert_eq!(report.counts.triples, canonical.lines().count() as u64);
    assert_eq!(rejects.is_empty(), report.skipped.total == 0);
    match run(false) {
        Ok((_, strict, _)) => assert!(strict == out),
        Err(error) => assert!(report.skipped.total + report.warnings.total > 0, "{error}"),
    }
});
