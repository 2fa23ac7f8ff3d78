//! Today's TSV files.

use pathloom_imdb::{Error, Options};

use crate::converted::{Converted, attempt, files, lenient, line_numbers};

const TITLES: &str =
    "tconst|titleType|primaryTitle|originalTitle|isAdult|startYear|endYear|runtimeMinutes|genres
tt0000001|movie|\"Salt\" Kite|Cometa de sal|0|1987|\\N|88|Drama,Sci-Fi
tt0000002|tvMiniSeries|Ward K|Ward K|0|1996|1997|\\N|\\N
tt00000003|tvEpisode|Night|Night|1|\\N|\\N|\\N|\\N
tt00000003|tvEpisode|Night|Night|1|\\N|\\N|\\N|\\N
";
const NAMES: &str = "nconst|primaryName|birthYear|deathYear|primaryProfession|knownForTitles
nm0000001|Oda Quill|1950|\\N|actress,art_director|tt0000001
nm0000002|Uk Abel|43|99|\\N|\\N
";
const FILM: &str = "title/tt0000001";

fn with(name: &str, rows: &str) -> [(String, String); 3] {
    [("title.basics", TITLES), ("name.basics", NAMES), (name, rows)]
        .map(|(name, rows)| (format!("{name}.tsv"), rows.replace('|', "\t")))
}

fn run(name: &str, rows: &str, options: &Options) -> Result<Converted, Error> {
    attempt(&with(name, rows).each_ref().map(|(name, rows)| (name.as_str(), rows)), options)
}

fn table(name: &str, rows: &str) -> Converted {
    run(name, rows, &Options::default()).unwrap()
}

#[test]
fn titles_and_names_use_the_vocabulary_of_the_lists() {
    let graph = table("title.ratings", "tt0000001|7.5|120\n");
    let film = [
        "type",
        "name",
        "alternateName",
        "datePublished",
        "runtime",
        "genre/name",
        "rating",
        "votes",
        "knownWorkOf/name",
    ];
    assert_eq!(
        film.map(|path| graph.get(FILM, path).join(",")),
        [
            "Movie",
            "\"Salt\" Kite",
            "Cometa de sal",
            "1987",
            "88",
            "Drama,Sci-Fi",
            "7.5",
            "120",
            "Oda Quill"
        ]
    );
    assert_eq!(graph.get("?", "birthDate"), ["0043", "1950"]);
    assert_eq!(graph.get("?", "jobTitle"), ["actress", "art director"]);
    assert_eq!(graph.get("title/tt00000003", "isFamilyFriendly"), ["false"]);
    assert_eq!(
        (graph.report.counts.titles, graph.report.counts.people, graph.report.warnings.total),
        (3, 2, 0)
    );
}

#[test]
fn principals_become_edges_and_credits() {
    let rows = r#"tt0000001|1|nm0000001|actress|\N|["Gull, \"the Old\"","Crab"]
tt0000001|2|nm0000002|producer|executive producer|\N
tt0000001|3|nm0000002|production_designer|\N|\N
"#;
    let graph = table("title.principals", rows);
    assert_eq!(graph.get(FILM, "actor/type"), ["Actress", "Person"]);
    assert_eq!(graph.get(FILM, "performanceCredit/characterName"), ["Crab", "Gull, \"the Old\""]);
    assert_eq!(graph.get(FILM, "productionCredit/job"), ["executive producer"]);
    assert_eq!(graph.get(FILM, "otherCredit/job"), ["production designer"]);
}

#[test]
fn crew_episodes_and_akas() {
    let crew = table("title.crew", "tt0000001|nm0000001,nm0000002|nm0000002\n");
    assert_eq!([crew.get(FILM, "director").len(), crew.get(FILM, "author").len()], [2, 1]);
    let episodes = table("title.episode", "tt00000003|tt0000002|2|\\N\n");
    assert_eq!(episodes.get("title/tt00000003", "partOfSeries/name"), ["Ward K"]);
    assert_eq!(episodes.get("?", "seasonNumber"), ["2"]);
    let akas = table("title.akas", "tt0000001|1|Salzdrachen|DE|\\N|dvd\u{2}tv|\\N|0\n");
    assert_eq!(akas.get(FILM, "alternateName"), ["Cometa de sal", "Salzdrachen"]);
}

#[test]
fn a_dangling_reference_is_kept_with_a_warning() {
    let graph = table("title.crew", "tconst|directors|writers\ntt0000001|nm0000404|\\N\n");
    assert_eq!(graph.get(FILM, "director"), ["person/nm0000404"]);
    assert_eq!(line_numbers(&graph.report.warnings), [2]);
}

#[test]
fn the_header_decides_the_table_and_its_columns() {
    let graph = files(&[("export", "numVotes\ttconst\taverageRating\n12\ttt0000001\t6.5\n")]);
    assert_eq!([graph.get(FILM, "votes"), graph.get(FILM, "rating")], [["12"], ["6.5"]]);
}

#[test]
fn a_row_that_is_not_utf8_is_bad() {
    let outcome =
        attempt(&[("title.akas.tsv", b"tt0000001\t1\tCaf\xe9\t\t\t\t\t0\n")], &Options::default());
    assert!(matches!(outcome, Err(Error::BadLine(notice)) if notice.cause.contains("UTF-8")));
}

#[test]
fn a_bad_row_gives_no_triple() {
    let nothing = table("title.crew", "").text;
    for row in [
        "tt0000001|nm0000001",
        "tt0000001|nm0000001|\\N|more",
        "tt0000001|nm0000001|Uk Abel",
        "1|nm0000001|\\N",
    ] {
        let row = format!("{row}\n");
        assert!(
            matches!(run("title.crew", &row, &Options::default()), Err(Error::BadLine(notice)) if notice.line == 1)
        );
        assert_eq!(run("title.crew", &row, &lenient()).unwrap().text, nothing);
    }
}

#[test]
fn a_data_frame_s_whole_numbers_are_whole_numbers() {
    let episode =
        |season: &str| table("title.episode", &format!("tt00000003|tt0000002|{season}|7.00\n"));
    assert_eq!(episode("2.0").text, table("title.episode", "tt00000003|tt0000002|2|7\n").text);
    assert_ne!(format!("{:?}", episode("2.000").report), format!("{:?}", episode("2").report));
}
