//! Files as editors and spreadsheets save them.

use pathloom_imdb::Options;

use crate::converted::{attempt, files, lenient, line_numbers, list};

const HEADER: &str =
    "tconst|titleType|primaryTitle|originalTitle|isAdult|startYear|endYear|runtimeMinutes|genres";
const ROWS: &str = r#"tt1|movie|"Salt" Kite|Kite; a story|1|1987|\N|88|Drama,War
tt2|movie|Ward K, Again|"Ward"|0|1996|\N|\N|\N"#;

fn table(text: &str) -> String {
    files(&[("title.basics.tsv", text.replace('|', "\t") + "\n")]).text
}

/// The table, with each field quoted that has one of `signs`, or all if there are none.
fn quoting(signs: &str, separator: &str) -> String {
    let field = |field: &str| match field.contains(|c| signs.contains(c)) || signs.is_empty() {
        true => format!("\"{}\"", field.replace('"', "\"\"")),
        false => field.to_owned(),
    };
    let line = |line: &str| line.split('|').map(field).collect::<Vec<_>>().join(separator);
    [HEADER].into_iter().chain(ROWS.lines()).map(line).collect::<Vec<_>>().join("\r\n")
}

#[test]
fn a_table_that_a_spreadsheet_saved_gives_the_same_triples() {
    let clean = format!("{HEADER}\n{ROWS}");
    let expected = table(&clean);
    assert!(expected.contains(r#""\"Salt\" Kite""#) && expected.contains(r#""\"Ward\"""#));
    for saved in [
        quoting("\",", "|"),
        quoting("\"", "|"),
        quoting("", "|"),
        quoting("\",", ","),
        format!("sep=;\n{}\n;;;;", quoting("\";", ";")),
        format!("\n||\n{}\n{ROWS}\n|||", HEADER.replace("Title", " Title").to_uppercase()),
        clean.replace('|', " | ").replace("Drama,", "Drama, "),
        clean.replace("|1|", "|TRUE|").replace("|0|", "|False|").replace(r"\N", ""),
    ] {
        assert_eq!(table(&saved), expected, "{saved}");
    }
}

#[test]
fn what_a_spreadsheet_changed_is_named() {
    for (row, cause) in [
        ("tt1,movie,\"Open,K,0,1987,,88,War", "does not end with its quotation mark"),
        ("tt1,movie,K,K,yes,1987,,88,War", "isAdult"),
        ("tt1,movie,K,K,0,1987.5,,88,War", "a year"),
        ("tconst,titleType", "a header must"),
        ("tt1,movie,K,K,0,1987,,\"1,200\",War", "no whole number"),
    ] {
        let text = format!("{}\n{row}\n", HEADER.replace('|', ","));
        let report = attempt(&[("films.csv", text)], &lenient()).unwrap().report.to_string();
        assert!(
            report.lines().any(|line| line.contains(".csv:2: ") && line.contains(cause)),
            "{report}"
        );
    }
}

#[test]
fn stray_space_and_marks_do_not_change_a_list() {
    let clean = "CRC: 0x1  File: actors.list  Date: 2005\nTHE ACTORS LIST\n===\nName\tTitles\n----\t----\n\
                 Ås, Zoë\tKite, The (1987)\n\tOther (1950)\nQuill, Oda\tOther (1950)\n";
    let expected = list("actors", clean).text;
    for saved in [
        format!("\n\n{clean}").into_bytes(),
        format!(" {}", clean.replace('\n', " \n ")).into(),
        clean.replace("Quill", "\u{feff}Quill").into(),
        clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        assert_eq!(files(&[("download", saved)]).text, expected);
    }
    let wide = attempt(&[("actors.list", b"\xff\xfe\0\0K\0\0\0")], &lenient());
    assert!(wide.err().unwrap().to_string().contains("UTF-32"));
}

#[test]
fn a_code_page_is_suspected_and_can_be_named() {
    let saved = [("movies.list", b"Kite (1987)\t1987\nL\x92\x9cuf (1950)\t1950\n")];
    let warnings = files(&saved).report.warnings;
    assert_eq!(line_numbers(&warnings), [2]);
    assert!(warnings.samples[0].cause.contains("--encoding windows-1252"));
    let options = Options { encoding: "CP-1252".parse().unwrap(), lenient: false };
    assert_eq!(attempt(&saved, &options).unwrap().get("?", "name"), ["Kite", "L’œuf"]);
}

#[test]
fn skipped_lines_are_set_aside_whole() {
    let bad = "no title ".repeat(50);
    let graph =
        attempt(&[("movies.list", format!("K (1987)\t1987\n{bad}\n"))], &lenient()).unwrap();
    let (comment, line) = graph.rejects.split_once('\n').unwrap();
    assert!(comment.starts_with("# ") && comment.contains("movies.list, line 2: expected a title"));
    assert_eq!(line, bad + "\n");
}
