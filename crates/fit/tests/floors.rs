//! The scores of search on judged queries may not fall.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod corpora {
    use pathloom_fit::{Case, read_cases, report, score, share};
    use pathloom_search::Weights;
    use std::path::{Path, PathBuf};

    /// A share of right results, among some of the cases.
    type Floor<'a> = (&'a str, &'a dyn Fn(&Case) -> bool, f64);

    fn corpora() -> PathBuf {
        std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA names the corpora").into()
    }

    fn hold(cases: &[Case], floors: &[Floor<'_>]) {
        let stores = tempfile::tempdir().unwrap();
        let weights = Weights::parse(include_str!("../../search/src/weights.txt"));
        let verdicts = score(cases, stores.path(), &weights).unwrap();
        for (name, is_among, floor) in floors {
            let right = share(verdicts.iter().filter(|each| is_among(each.case)));
            assert!(right >= *floor, "{name}: {right:.3}\n{}", report(&verdicts));
        }
    }

    fn cases(file: impl AsRef<Path>) -> Vec<Case> {
        read_cases(&corpora().join(file), &corpora()).unwrap()
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn the_published_graphs_keep_their_scores() {
        hold(
            &cases("published/judged/graphs.jsonl"),
            &[
                ("plain kinds", &Case::is_plain, 0.92),
                ("operators", &|case| !case.is_plain(), 0.85),
                ("set aside", &Case::is_aside, 0.87),
            ],
        );
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn spider_keeps_its_scores() {
        let mut cases = cases("spider/questions.jsonl.gz");
        cases.retain(|case| ["lookup", "list"].contains(&case.kind.as_str()));
        hold(
            &cases,
            &[("lookups and lists", &|_| true, 0.83), ("set aside", &Case::is_aside, 0.76)],
        );
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn everyday_queries_keep_their_score() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("judged");
        hold(&cases(folder.join("everyday.jsonl")), &[("all", &|_| true, 0.94)]);
        let mut published = cases(folder.join("published.jsonl"));
        // Loading Gutenberg takes too long without optimisation.
        published.retain(|case| case.graph_name() != "gutenberg");
        hold(&published, &[("published graphs", &|_| true, 0.89)]);
    }
}
