//! The scores of search on judged queries may not fall.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod corpora {
    use pathloom_fit::{Case, read_cases, report, score, share};
    use pathloom_search::Weights;
    use std::path::{Path, PathBuf};

    const PLAIN: [&str; 4] = ["name", "fact", "connection", "list"];

    /// A share of right results, among some of the cases.
    type Floor<'a> = (&'a str, &'a dyn Fn(&Case) -> bool, f64);

    fn corpora() -> PathBuf {
        std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA names the corpora").into()
    }

    fn is_plain(case: &Case) -> bool {
        PLAIN.contains(&case.kind.as_str())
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
                ("plain kinds", &is_plain, 0.88),
                ("operators", &|case| !is_plain(case), 0.8),
                ("set aside", &Case::is_aside, 0.78),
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
            &[("lookups and lists", &|_| true, 0.8), ("set aside", &Case::is_aside, 0.74)],
        );
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn everyday_queries_keep_their_score() {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("judged/everyday.jsonl");
        hold(&cases(file), &[("all", &|_| true, 0.88)]);
    }
}
