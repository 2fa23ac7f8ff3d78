//! Properties on generated lines, with a fixed seed.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::converted::{attempt, lenient, list};

const LISTS: [&str; 9] = [
    "movies",
    "actors",
    "writers",
    "countries",
    "language",
    "locations",
    "running-times",
    "ratings",
    "plot",
];
const PIECES: [&str; 30] = [
    "K (1987)",
    "\"W\" (1996)",
    " (V)",
    " (????/I)",
    " {",
    "}",
    "(",
    ")",
    "[",
    "]",
    "<",
    ">",
    "\t",
    "\t",
    "\n",
    "\n",
    " ",
    "  ",
    "\"",
    "é",
    "\\",
    ", ",
    "(#1.",
    "1987",
    " - ",
    ":",
    "MV: ",
    "PL: ",
    "\0\u{ffff}",
    " {{SUSPENDED}}",
];

proptest! {
    #![proptest_config(Config { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// `Converted` checks that the output is valid and canonical.
    #[test]
    fn any_text_converts_leniently(lines in prop::collection::vec(prop::collection::vec(prop::sample::select(&PIECES[..]), 0..8), 1..30)) {
        let starts = ["", "K (1987)\t", "Quill, Oda\tK (1987)  "].iter().cycle();
        let text: String = lines.iter().zip(starts).map(|(line, start)| format!("{start}{}\n", line.concat())).collect();
        let names = LISTS.map(|kind| format!("{kind}.list"));
        let graph = attempt(&names.each_ref().map(|name| (name.as_str(), &text)), &lenient());
        prop_assert_eq!(graph.unwrap().report.files.len(), LISTS.len());
    }

    #[test]
    fn distinct_keys_get_distinct_iris_and_keep_their_names(names in prop::collection::btree_set("[a_%.]([ _/%#?>\\\\é\u{a0}]?[a2F5.]){0,2}", 1..60)) {
        let graph = list("actors", &names.iter().map(|name| format!("{name}\t{name} (1987)  [{name}]\n")).collect::<String>());
        let people: BTreeSet<_> = graph.instances("Person").into_iter().collect();
        prop_assert_eq!(people.len(), names.len());
        let names = Vec::from_iter(names);
        prop_assert_eq!(&graph.get("?", "actor/name"), &names);
        prop_assert_eq!(&graph.get("?", "characterName"), &names);
    }
}
