//! The scores of search on judged queries may not fall.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod corpora {
    use pathloom_fit::{Case, Verdict, read_cases, report, score, share};
    use pathloom_search::Weights;
    use std::path::{Path, PathBuf};

    /// A share of right results, among some of the verdicts.
    type Floor<'a> = (&'a str, &'a dyn Fn(&Verdict<'_>) -> bool, f64);

    fn corpora() -> PathBuf {
        std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA names the corpora").into()
    }

    /// Of the right results, the share `sure` has to be sure: in all, and on the graphs set aside.
    fn hold(cases: &[Case], floors: &[Floor<'_>], sure: f64) {
        let stores = tempfile::tempdir().unwrap();
        let weights = Weights::parse(include_str!("../../search/src/weights.txt"));
        let verdicts = score(cases, stores.path(), &weights).unwrap();
        for (name, is_among, floor) in floors {
            let right = share(verdicts.iter().filter(|each| is_among(each)));
            assert!(right >= *floor, "{name}: {right:.3}\n{}", report(&verdicts));
        }
        for is_aside in [false, true] {
            let right =
                verdicts.iter().filter(|each| each.right && (each.case.is_aside() || !is_aside));
            let (own, all) = (right.clone().filter(|each| each.sure).count(), right.count());
            assert!(
                own as f64 >= sure * all as f64,
                "{own} of {all} are sure\n{}",
                report(&verdicts)
            );
        }
    }

    fn cases(file: impl AsRef<Path>) -> Vec<Case> {
        read_cases(&corpora().join(file), &corpora()).unwrap()
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn the_published_graphs_keep_their_scores() {
        let floors: &[Floor<'_>] = &[
            ("plain kinds", &|each| each.case.is_plain(), 0.92),
            ("operators", &|each| !each.case.is_plain(), 0.85),
            ("set aside", &|each| each.case.is_aside(), 0.87),
            ("when sure", &|each| each.sure, 0.95),
        ];
        hold(&cases("published/judged/graphs.jsonl"), floors, 0.85);
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn spider_keeps_its_scores() {
        let is_simple = |case: &Case| ["lookup", "list"].contains(&case.kind.as_str());
        let floors: &[Floor<'_>] = &[
            ("lookups and lists", &|each| is_simple(each.case), 0.86),
            ("plain kinds", &|each| each.case.is_plain(), 0.81),
            ("groups", &|each| each.case.kind == "group", 0.67),
            ("when sure", &|each| each.sure, 0.9),
            (
                "lookups and lists, set aside",
                &|each| each.case.is_aside() && is_simple(each.case),
                0.82,
            ),
            ("plain kinds, set aside", &|each| each.case.is_aside() && each.case.is_plain(), 0.77),
            ("groups, set aside", &|each| each.case.is_aside() && each.case.kind == "group", 0.6),
            ("when sure, set aside", &|each| each.case.is_aside() && each.sure, 0.88),
        ];
        hold(&cases("spider/questions.jsonl.gz"), floors, 0.68);
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn reworded_spider_keeps_its_scores() {
        let floors: &[Floor<'_>] = &[
            ("plain kinds", &|each| each.case.is_plain(), 0.74),
            ("when sure", &|each| each.sure, 0.89),
            ("plain kinds, set aside", &|each| each.case.is_aside() && each.case.is_plain(), 0.67),
            ("when sure, set aside", &|each| each.case.is_aside() && each.sure, 0.85),
        ];
        hold(&cases("spider/reworded.jsonl.gz"), floors, 0.6);
    }

    #[test]
    #[ignore = "needs the corpora"]
    fn everyday_queries_keep_their_score() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("judged");
        hold(&cases(folder.join("everyday.jsonl")), &[("all", &|_| true, 0.94)], 0.85);
        let mut published = cases(folder.join("published.jsonl"));
        // Loading Gutenberg takes too long without optimisation.
        published.retain(|case| case.graph_name() != "gutenberg");
        hold(&published, &[("published graphs", &|_| true, 0.89)], 0.8);
    }
}
