//! Excerpts of IMDb's own files, which may not be redistributed.

use std::path::PathBuf;

use pathloom_imdb::is_imdb;

use crate::converted::Converted;

fn excerpt(path: &str) -> Converted {
    let path =
        PathBuf::from(std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA is not set"))
            .join("imdb")
            .join(path);
    assert!(is_imdb(&path), "{} is missing or not recognised", path.display());
    let graph = Converted::from_path(&path);
    assert_eq!((graph.report.skipped.total, graph.report.passed_over.len()), (0, 0));
    graph
}

fn records(graph: &Converted) -> Vec<(&str, u64)> {
    graph.report.files.iter().map(|file| (file.kind, file.records)).collect()
}

#[test]
#[ignore = "needs PATHLOOM_CORPORA"]
fn lists_of_2014() {
    let graph = excerpt("lists-2014");
    assert_eq!((graph.report.counts.people, graph.report.counts.credits), (14, 76));
    assert_eq!(
        records(&graph),
        [
            ("movies", 58),
            ("actors", 76),
            ("language", 69),
            ("genres", 235),
            ("keywords", 234),
            ("ratings", 42)
        ]
    );
    assert_eq!(graph.report.warnings.total, 0);
}

#[test]
#[ignore = "needs PATHLOOM_CORPORA"]
fn lists_of_2017() {
    let directors = excerpt("lists-2017/directors.list");
    let counts = &directors.report.counts;
    assert_eq!((counts.people, counts.credits, counts.suspended), (11, 21, 2));
    assert_eq!(records(&excerpt("lists-2017")), [("directors", 23), ("locations", 3000)]);
}

#[test]
#[ignore = "needs PATHLOOM_CORPORA"]
fn tsv_files() {
    let graph = excerpt("tsv");
    assert_eq!((graph.report.counts.titles, graph.report.counts.people), (75, 219));
    assert_eq!(
        records(&graph).iter().map(|file| file.1).collect::<Vec<_>>(),
        [75, 219, 572, 75, 43, 12, 240]
    );
}
