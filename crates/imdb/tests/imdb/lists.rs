//! What the lists become, and what a bad line does.

use pathloom_imdb::{Error, Options};

use crate::converted::{RULE, attempt, files, lenient, line_numbers, list};

const FILM: &str = "movie/Salt_Kite_(1987)";

#[test]
fn one_person_is_one_node_across_lists() {
    let line = "Quill, Oda (II)\tSalt Kite (1987)";
    let graph = files(&[
        ("actresses.list", format!("{line}\n")),
        ("directors.list", format!("{line}\n\nQuill, Oda (I)\tOther (1950)\n")),
        ("producers.list", format!("{line}  (as O. Quill) (line producer)\n{line}  (producer)\n")),
    ]);
    let person = "person/Quill,_Oda_(II)";
    for edge in ["actor", "director", "producer", "productionCredit/holder"] {
        assert_eq!(graph.get(FILM, edge), [person]);
    }
    assert_eq!(graph.get(person, "alternateName"), ["Quill, Oda"]);
    assert_eq!(graph.get(person, "type"), ["Actress", "Person"]);
    assert_eq!(graph.get("?", "job"), ["line producer"]);
    assert_eq!(graph.report.counts.people, 2);
}

#[test]
fn kinds_keep_titles_apart() {
    let keys = [
        "K (1987)",
        "K (1987) (TV)",
        "K (1987) (V)",
        "K (1987) (VG)",
        "\"K\" (1987)",
        "\"K\" (1987) (mini)",
    ];
    let graph = list("movies", &keys.map(|key| format!("{key}\t1987\n")).concat());
    assert_eq!(graph.get("?", "name"), ["K"; 6]);
    assert_eq!(
        graph.get("?", "type"),
        ["Movie", "Movie", "Movie", "TVSeries", "TVSeries", "VideoGame"]
    );
}

#[test]
fn two_parts_in_one_film_are_two_credits_with_fixed_iris() {
    let graph = list(
        "actors",
        "Quill, Oda\tSalt Kite (1987)  [Gull]  <1>\n\t\t\tSalt Kite (1987)  [Crab]  <9>\n",
    );
    let credits = graph.instances("Credit");
    assert_eq!(
        [graph.get(&credits[1], "characterName"), graph.get(&credits[1], "billing")],
        [["Crab"], ["9"]]
    );
    // Stores hold these IRIs, so a change to the hash is a change of format.
    assert_eq!(credits[0], "credit/631516514147476694481484");
}

#[test]
fn a_place_has_its_city_state_and_country() {
    for (place, city, state, country) in [
        ("Chile", "", "", "Chile"),
        ("Arica, Chile", "Arica", "", "Chile"),
        ("Old Mill, Lisbon, Portugal", "Lisbon", "", "Portugal"),
        ("Utah, USA", "", "Utah", "USA"),
        ("Old Mill - 9 Elm St, Provo, Utah, USA", "Provo", "Utah", "USA"),
        ("Old Mill - 9 Elm St, Arica, Chile", "Arica", "", "Chile"),
        ("Old Mill, Kanab, Kane County, Utah, USA", "Kanab", "Utah", "USA"),
        ("Old Mill, Ely, Cambridgeshire, England, UK", "Ely", "England", "UK"),
    ] {
        let graph = files(&[
            ("locations.list", format!("Salt Kite (1987)\t{place}\n")),
            ("countries.list", format!("Salt Kite (1987)\t{country}\n")),
        ]);
        assert_eq!(
            [graph.get("?", "addressLocality").concat(), graph.get("?", "addressRegion").concat()],
            [city, state]
        );
        assert_eq!(
            graph.get(FILM, "locationCreated/addressCountry"),
            graph.get(FILM, "countryOfOrigin")
        );
    }
}

#[test]
fn plots_are_unwrapped_and_kept_apart() {
    let first = "MV: Salt Kite (1987)\n\nPL: A kite\nPL: flies.\n\nBY: Nobody\n\nPL: It falls.\nBY: Nobody\nPL: It is found.\n\n";
    let graph = list(
        "plot",
        &format!("PLOT SUMMARIES LIST\n===\n{RULE}{first}{RULE}MV: Other (1950)\n\nPL: Rain.\n"),
    );
    assert_eq!(graph.get(FILM, "description"), ["A kite flies.", "It falls.", "It is found."]);
    assert_eq!(graph.get("movie/Other_(1950)", "description"), ["Rain."]);
}

#[test]
fn a_header_and_a_footer_are_no_data_but_an_appended_record_is() {
    let start = format!(
        "Legend\n{RULE}Doe, Jo\tExample (1900)\n\nName\t\tTitles \n----\t\t------\nQuill, Oda\tSalt Kite (1987)\n\n{RULE}"
    );
    assert_eq!(
        list("producers", &format!("{start}HOW TO HELP\n\nDoe, Jo\tExample (1900)\n"))
            .report
            .counts
            .people,
        1
    );
    assert_eq!(
        list("producers", &format!("{start}Abel, Uk\tOther (1950)\n")).report.counts.people,
        2
    );
}

#[test]
fn records_that_a_stray_rule_cuts_off_are_not_lost_in_silence() {
    let graph =
        list("genres", &format!("K (1987)\tDrama\n{RULE}More below\nOther (1950)\tDrama\n"));
    assert_eq!((graph.report.counts.titles, line_numbers(&graph.report.warnings)), (1, vec![4]));
}

#[test]
fn a_second_list_in_one_file_is_not_lost_in_silence() {
    let whole = format!(
        "CRC: 0x0  File: movies.list  Date: 2016\n\nMOVIES LIST\n===\n\nK (1987)\t1987\n{RULE}"
    );
    let outcome = attempt(&[("movies.list", whole.repeat(2))], &Options::default());
    assert!(matches!(outcome, Err(Error::BadLine(notice)) if notice.line == 8));
}

#[test]
fn a_bad_line_stops_the_run_or_is_skipped_whole() {
    for (name, good, bad) in [
        ("movies.list", "K (1987)\t1987", "Other (1950)\tsoon"),
        ("movies.list", "K (1987)\t1987", "Other (1950) {Not a series}\t1950"),
        ("genres.list", "K (1987)\tDrama", "Other (1950)\t"),
        ("genres.list", "K (1987)\tDrama", "Other\tDrama"),
        ("genres.list", "K (1987)\tDrama", "\"Other\" (1950) {Unclosed Drama"),
        ("actors.list", "Quill, Oda\tK (1987)", "Abel, Uk\tOther (195)  [Crab]"),
        (
            "ratings.list",
            "  1111111111  10  5.5  K (1987)",
            "  1111111111  many  5.5  Other (1950)",
        ),
        ("plot.list", "MV: K (1987)", "Rain."),
    ] {
        let input = [(name, format!("{good}\n{bad}\n{good}\n"))];
        let message = attempt(&input, &Options::default()).err().unwrap().to_string();
        assert!(
            message.contains(&format!("{name}:2: expected")) && message.contains("--lenient"),
            "{message}"
        );
        let graph = attempt(&input, &lenient()).unwrap();
        assert_eq!(line_numbers(&graph.report.skipped), [2]);
        assert_eq!(graph.text, files(&[(name, format!("{good}\n"))]).text);
    }
}

#[test]
fn lines_after_a_bad_one_never_go_to_the_block_before() {
    let actors = "Quill, Oda\tK (1987)\nAbel, Uk Other (1950)\n\t\t\tThird (1960)\n";
    let plot = "MV: K (1987)\nMV: No year\nPL: Rain.\n";
    let graph = attempt(&[("actors.list", actors), ("plot.list", plot)], &lenient()).unwrap();
    assert_eq!((graph.get("?", "actor").len(), graph.get("?", "description").len()), (1, 0));
    assert_eq!(line_numbers(&graph.report.skipped), [2, 3, 2, 3]);
}

#[test]
fn the_report_is_short_and_cannot_control_a_terminal() {
    let report = attempt(&[("genres.list", "\u{1b}[2Jjunk\n".repeat(100))], &lenient())
        .unwrap()
        .report
        .to_string();
    assert!(
        report.contains("Bad lines skipped: 100") && report.contains("and 95 more"),
        "{report}"
    );
    assert!(report.contains("\\u{1b}[2Jjunk") && !report.contains('\u{1b}'));
}

#[test]
fn only_the_terms_in_use_are_labelled() {
    let graph = list("actors", "Quill, Oda\tSalt Kite (1987)\n");
    assert_eq!(graph.get("Movie", "altLabel"), ["film"]);
    assert!(graph.get("TVSeries", "label").is_empty());
}
