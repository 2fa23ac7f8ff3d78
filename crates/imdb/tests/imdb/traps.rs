//! The lines that the format makes easy to misread, a test for each kind.

use crate::converted::{Converted, RULE, files, line_numbers, list};

const FILM: &str = "movie/Salt_Kite_(1987)";
const SERIES: &str = "series/Ward_K_(1996)";

fn title(key: &str) -> Converted {
    list("genres", &format!("{key}\tDrama\n"))
}

/// The name, season and number of an episode.
fn episode(inner: &str) -> [String; 3] {
    let graph = title(&format!("\"Ward K\" (1996) {{{inner}}}"));
    let episode = &graph.instances("TVEpisode")[0];
    assert_eq!(graph.get(episode, "partOfSeries"), [SERIES]);
    assert_eq!(graph.get(SERIES, "datePublished"), ["1996"]);
    assert!(graph.get(episode, "datePublished").is_empty());
    ["name", "seasonNumber", "episodeNumber"]
        .map(|predicate| graph.get(episode, predicate).concat())
}

fn credit(kind: &str, tail: &str) -> Converted {
    list(kind, &format!("Quill, Oda\tSalt Kite (1987){tail}\n"))
}

#[test]
fn large_numerals_keep_titles_apart() {
    let graph = list(
        "movies",
        "Salt Kite (1987/XLIV)\t1987\nSalt Kite (1987/C)\t1987\nSalt Kite (1987)\t1987\n",
    );
    assert_eq!(graph.instances("Movie").len(), 3);
    assert_eq!(graph.get("movie/Salt_Kite_(1987%2FXLIV)", "name"), ["Salt Kite"]);
}

#[test]
fn an_unknown_year_may_have_a_numeral() {
    let graph = list("movies", "Salt Kite (????/IV)\t????\n");
    assert_eq!(graph.get(&graph.instances("Movie")[0], "name"), ["Salt Kite"]);
    assert!(graph.get("?", "datePublished").is_empty());
}

#[test]
fn only_the_last_year_group_counts() {
    let graph = title("Salt Kite (1961) (redux) (2012) (V)");
    assert_eq!(graph.get(&graph.instances("Movie")[0], "name"), ["Salt Kite (1961) (redux)"]);
    assert_eq!(graph.get("?", "datePublished"), ["2012"]);
}

#[test]
fn a_name_may_start_with_punctuation() {
    for name in ["(Un)tied", "[Mute]", "--40 Below", "#Kite", "<3", "\"Q\" for Quay"] {
        let graph = list("actors", &format!("Quill, Oda\t{name} (2011)\n"));
        assert_eq!(graph.get(&graph.instances("Movie")[0], "name"), [name]);
        assert!(graph.instances("Credit").is_empty());
    }
}

#[test]
fn an_episode_may_be_known_by_its_date() {
    assert_eq!(episode("(1998-11-30)"), ["Episode 1998-11-30", "", ""]);
    assert_eq!(episode("Finale (1998-11-30)"), ["Finale", "", ""]);
    assert!(title("\"Ward K\" (1996) {(1998-11-30)}").has_typed("1998-11-30", "date"));
    assert_eq!(episode("(1998-02-30)"), ["(1998-02-30)", "", ""]);
}

#[test]
fn a_year_in_an_episodes_name_is_part_of_it() {
    assert_eq!(episode("Lima (1997) (#2.11)"), ["Lima (1997)", "2", "11"]);
}

#[test]
fn a_year_that_ends_an_episodes_name_is_no_date() {
    assert_eq!(episode("Class of (1955)"), ["Class of (1955)", "", ""]);
}

#[test]
fn an_episode_may_hold_quotes_and_have_number_zero() {
    assert_eq!(episode("Say \"Ah\"(Unaired) (#4.0)"), ["Say \"Ah\"(Unaired)", "4", "0"]);
}

#[test]
fn an_episode_number_may_be_text() {
    assert_eq!(episode("Night (#6.12a)"), ["Night", "6", "12a"]);
    assert!(!title("\"Ward K\" (1996) {Night (#6.12a)}").has_typed("12a", "integer"));
}

#[test]
fn the_outermost_braces_hold_the_episode() {
    assert_eq!(episode("Plan {B} (#3.2)"), ["Plan {B}", "3", "2"]);
    assert_eq!(episode("Open { (#3.3)"), ["Open {", "3", "3"]);
}

#[test]
fn suspended_titles_are_skipped_and_counted_in_every_list() {
    let key = "Salt Kite (1987) (TV) {{SUSPENDED}}";
    let graph = files(&[
        (
            "movies.list",
            format!("{key}\t1987\n\"Ward K\" (1996) {{(#1.1)}} {{{{SUSPENDED}}}}\t1996\n"),
        ),
        ("actors.list", format!("Quill, Oda\t{key}  [Nurse]\n")),
        ("locations.list", format!("{key}\tChile\n")),
        ("ratings.list", format!("      1111111111  10  5.5  {key}\n")),
        ("plot.list", format!("MV: {key}\n\nPL: Lost.\n")),
    ]);
    assert_eq!((graph.text.as_str(), graph.report.counts.suspended), ("", 6));
}

#[test]
fn a_suspended_first_credit_still_changes_the_person() {
    let graph = list(
        "actors",
        "Abel, Uk\tOther (1950)\nQuill, Oda\tLost (1990) {{SUSPENDED}}\n\t\t\tSalt Kite (1987)\n",
    );
    assert_eq!(graph.get(FILM, "actor/name"), ["Oda Quill"]);
}

#[test]
fn a_run_may_be_open() {
    let graph = list("movies", "\"Ward K\" (1996)\t\t1996-????\n\"Ward L\" (1996)\t\t1996-1999\n");
    assert_eq!(graph.get(SERIES, "datePublished"), ["1996"]);
    assert_eq!(graph.get("?", "endDate"), ["1999"]);
}

#[test]
fn an_episodes_year_is_in_the_column() {
    let graph =
        list("movies", "\"Ward K\" (1996) {(#5.1)}\t2000\n\"Ward K\" (1996) {(#9.1)}\t????\n");
    assert_eq!(graph.get("episode/Ward_K_(1996)/(%235.1)", "datePublished"), ["2000"]);
    assert_eq!(graph.get("?", "datePublished"), ["1996", "2000"]);
}

#[test]
fn spacing_tells_a_kind_from_a_note() {
    assert_eq!(
        credit("actors", " (V)  (voice)")
            .get("movie/Salt_Kite_(1987)_(V)", "performanceCredit/note"),
        ["voice"]
    );
    assert_eq!(credit("actors", "  (V)").get(FILM, "performanceCredit/note"), ["V"]);
}

#[test]
fn a_credit_may_have_any_number_of_notes() {
    let graph =
        credit("actors", "  (rumored) (as O. (Red) Quill) (voice) (archive sound)  [Gull]  <12>");
    assert_eq!(
        graph.get(FILM, "performanceCredit/note"),
        ["archive sound", "as O. (Red) Quill", "rumored", "voice"]
    );
    assert_eq!(graph.get(FILM, "performanceCredit/characterName"), ["Gull"]);
    assert!(graph.has_typed("12", "integer"));
    assert_eq!(graph.report.counts.people, 1);
}

#[test]
fn a_role_is_opaque_up_to_the_last_bracket() {
    for role in ["Host (part \"Rain\"", "Twin [left]", "Agent <9>", "Mayor (1950)  (old)"] {
        assert_eq!(
            credit("actors", &format!("  [{role}]")).get(FILM, "performanceCredit/characterName"),
            [role]
        );
    }
}

#[test]
fn a_role_is_not_split_at_slashes() {
    assert_eq!(
        credit("actors", "  [Gull/Sailor #3]").get("?", "characterName"),
        ["Gull/Sailor #3"]
    );
}

#[test]
fn a_role_with_no_closing_bracket_is_kept_with_a_warning() {
    let graph = credit("actors", "  [Gull (old)  <2>");
    assert_eq!(graph.get(FILM, "performanceCredit/characterName"), ["Gull (old)"]);
    assert_eq!(line_numbers(&graph.report.warnings), [1]);
}

#[test]
fn a_writers_order_is_no_billing() {
    let graph = credit("writers", "  (play)  <1,3,2>");
    assert_eq!(graph.get(FILM, "writingCredit/ordering"), ["1,3,2"]);
    assert_eq!(graph.get(FILM, "writingCredit/job"), ["play"]);
    assert!(graph.get("?", "billing").is_empty());
}

#[test]
fn a_stray_tail_is_kept_with_a_warning() {
    let graph = credit("directors", "  CHECK ME");
    assert_eq!(graph.get(FILM, "director/name"), ["Oda Quill"]);
    assert_eq!(graph.get(FILM, "directionCredit/note"), ["CHECK ME"]);
    assert_eq!(line_numbers(&graph.report.warnings), [1]);
}

#[test]
fn a_persons_name_is_flipped_at_its_first_comma() {
    for (key, name) in [
        ("Mimo (IV)", "Mimo"),
        ("'s Hert, Bo", "Bo 's Hert"),
        ("$am, Big", "Big $am"),
        ("Quill Sr., Ed, Sir (I)", "Ed, Sir Quill Sr."),
    ] {
        assert_eq!(
            list("actors", &format!("{key}\tSalt Kite (1987)\n")).get(FILM, "actor/name"),
            [name]
        );
    }
}

#[test]
fn a_broken_entity_is_left_as_it_is() {
    assert_eq!(
        list("actors", "&Aumlrn, Pi\tSalt Kite (1987)\n").get(FILM, "actor/name"),
        ["Pi &Aumlrn"]
    );
}

#[test]
fn two_blocks_of_one_person_merge() {
    let block = "Quill, Oda\tSalt Kite (1987)  [Gull]\n";
    let graph =
        list("actors", &format!("{block}\nAbel, Uk\tOther (1950)\n\n{block}\t\t\tOther (1950)\n"));
    assert_eq!(graph.get("?", "actor/name"), ["Oda Quill", "Uk Abel"]);
    assert_eq!((graph.get("?", "actor").len(), graph.instances("Credit").len()), (3, 1));
}

#[test]
fn a_title_missing_from_the_movies_list_is_made_from_its_key() {
    let graph = files(&[
        ("movies.list", "Other (1950)\t1950\n"),
        ("actors.list", "Quill, Oda\tSalt Kite (1987)\n"),
    ]);
    assert_eq!(
        ["type", "name", "datePublished"].map(|predicate| graph.get(FILM, predicate).concat()),
        ["Movie", "Salt Kite", "1987"]
    );
}

#[test]
fn a_locations_third_field_is_free_text() {
    let graph = list(
        "locations",
        "Salt Kite (1987)\t\tOld Mill - 9 Elm St, Arica, Chile\t(dawn) (roof)x, y\n",
    );
    assert_eq!(graph.get(FILM, "locationCreated/name"), ["Old Mill - 9 Elm St, Arica, Chile"]);
    assert_eq!(graph.report.counts.remarks_left_out, 1);
}

#[test]
fn one_place_with_two_notes_is_one_fact() {
    let graph = list(
        "locations",
        "Salt Kite (1987)\tArica, Chile\t(dawn)\nSalt Kite (1987)\tArica, Chile\t(dusk)\n",
    );
    assert_eq!(graph.get(FILM, "locationCreated"), ["place/Arica,_Chile"]);
}

#[test]
fn a_languages_note_is_not_the_language() {
    for line in [
        "Salt Kite (1987)\t\tOld Norse\t(one song)\n",
        "Salt Kite (1987)    Old Norse (one song)\n",
        "Salt Kite (1987) Old Norse  (one song)\n",
    ] {
        assert_eq!(list("language", line).get(FILM, "inLanguage/name"), ["Old Norse"]);
    }
}

#[test]
fn a_running_time_is_typed_only_if_it_is_an_integer() {
    let lines = ["Chile:88\t(re-edit)", "2:01:45", "6 x 50", "3.5"]
        .map(|time| format!("Salt Kite (1987)\t{time}\n"));
    let graph = list("running-times", &lines.concat());
    assert_eq!(graph.get(FILM, "runtime"), ["2:01:45", "3.5", "6 x 50", "88"]);
    assert!(graph.has_typed("88", "integer"));
    assert_eq!(graph.text.matches("#integer").count(), 1);
}

#[test]
fn only_the_third_table_of_ratings_is_data() {
    let table = |row: &str| format!("\nNew  Distribution  Votes  Rank  Title\n      {row}\n\n");
    let (top, bottom) = (
        table("0000000019  900  9.9  Salt Kite (1987)"),
        table("9000000000  900  1.1  Other (1950)"),
    );
    let data = table("0000000028  950  9.7  Salt Kite (1987)");
    let graph = list(
        "ratings",
        &format!("BEST\n{top}WORST\n{bottom}MOVIE RATINGS REPORT\n{data}{RULE}\nProse.\n"),
    );
    assert_eq!(graph.get("?", "rating"), ["9.7"]);
    assert_eq!(graph.report.warnings.total, 0);
}

#[test]
fn the_columns_of_ratings_may_shift() {
    let graph = list(
        "ratings",
        "      00000.1233  7654321   8.8  Salt Kite (1987)\n  *   *.........  5  1.0  B (1950)\n      *.........  6  1.0  C (1950)\n",
    );
    assert_eq!(graph.get(FILM, "votes"), ["7654321"]);
    assert_eq!(graph.get("?", "distribution"), ["*.........", "*.........", "00000.1233"]);
}

#[test]
fn the_tallies_before_section_8_are_no_data() {
    for (kind, banner, predicate) in
        [("genres", "GENRES", "genre/name"), ("keywords", "KEYWORDS", "keywords/name")]
    {
        let contents = format!(
            "Contents\n8: THE {banner} LIST\n\n3: TALLIES\n====\n{}",
            "Noir\t\t512\n".repeat(20_000)
        );
        let graph = list(
            kind,
            &format!(
                "{RULE}{contents}Example (1900)\tNone\n\n8: THE {banner} LIST\n======\n\nSalt Kite (1987)\tSea\n"
            ),
        );
        assert_eq!(graph.get("?", predicate), ["Sea"]);
        assert_eq!(graph.report.warnings.total, 0);
    }
}

#[test]
fn an_article_is_moved_only_in_old_dumps() {
    let dated = |year| {
        list(
            "movies",
            &format!(
                "CRC: 0x00000000  File: movies.list  Date: Mon Jan  1 00:00:00 {year}\nKite, The (1987)\t1987\n"
            ),
        )
    };
    assert_eq!(dated(2001).get("movie/Kite,_The_(1987)", "name"), ["The Kite"]);
    assert_eq!(dated(2016).get("movie/Kite,_The_(1987)", "name"), ["Kite, The"]);
}

#[test]
fn a_cut_file_is_kept_with_a_warning() {
    let start = "COUNTRIES LIST\n=====\nSalt Kite (1987)\tChile\n";
    assert_eq!(list("countries", &format!("{start}{RULE}")).report.warnings.total, 0);
    assert_eq!(line_numbers(&list("countries", start).report.warnings), [3]);
    let cut = list("countries", &format!("{start}Other (19"));
    assert_eq!(cut.get("?", "countryOfOrigin/name"), ["Chile"]);
    assert_eq!((line_numbers(&cut.report.skipped), cut.report.warnings.total), (vec![4], 2));
}
