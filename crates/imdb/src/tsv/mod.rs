//! The seven TSV files that IMDb publishes today.

mod layout;
mod row;

use crate::Error;
use crate::encoding::Encoding;
use crate::graph::Graph;
use crate::lines::Text;
use crate::report::{Line, Log};
use layout::{Layout, SEPARATORS};
use row::Converter;

const MOST_COLUMNS: usize = 9;

/// One of the files, in the order of reading: titles and people come before references to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Table {
    Titles,
    Names,
    Principals,
    Crew,
    Episodes,
    Ratings,
    Akas,
}

impl Table {
    const ALL: [Self; 7] = [
        Self::Titles,
        Self::Names,
        Self::Principals,
        Self::Crew,
        Self::Episodes,
        Self::Ratings,
        Self::Akas,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Titles => "title.basics",
            Self::Names => "name.basics",
            Self::Principals => "title.principals",
            Self::Crew => "title.crew",
            Self::Episodes => "title.episode",
            Self::Ratings => "title.ratings",
            Self::Akas => "title.akas",
        }
    }

    fn columns(self) -> impl Iterator<Item = &'static str> {
        match self {
            Self::Titles => "tconst titleType primaryTitle originalTitle isAdult startYear endYear runtimeMinutes genres",
            Self::Names => "nconst primaryName birthYear deathYear primaryProfession knownForTitles",
            Self::Principals => "tconst ordering nconst category job characters",
            Self::Crew => "tconst directors writers",
            Self::Episodes => "tconst parentTconst seasonNumber episodeNumber",
            Self::Ratings => "tconst averageRating numVotes",
            Self::Akas => "titleId ordering title region language types attributes isOriginalTitle",
        }
        .split(' ')
    }

    /// Knows `startYear`, `"Start Year"` and `start_year` alike.
    fn column(self, heading: &str) -> Option<usize> {
        let name = heading.replace([' ', '_', '"'], "");
        self.columns().position(|column| column.eq_ignore_ascii_case(&name))
    }

    pub(crate) fn of_file(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|table| name.starts_with(table.name()))
    }

    pub(crate) fn of_header(text: &Text) -> Option<Self> {
        Self::ALL.into_iter().find(|&table| Layout::of_header(table, text).is_some())
    }
}

/// Converts one file and returns its number of rows.
pub(crate) fn read(
    table: Table,
    text: Text,
    encoding: Encoding,
    graph: &mut Graph,
    log: &mut Log<'_>,
) -> Result<u64, Error> {
    let layout = Layout::new(table, &text);
    if layout.has_other_columns() {
        log.warn(Line::at(1), "columns that IMDb does not define are left out");
    }
    if layout.is_quoted {
        log.warn(
            Line::at(1),
            "a spreadsheet seems to have saved this, so quotes around fields are dropped",
        );
    }
    // These files are published in UTF-8, so other bytes are damage and not a clue.
    let encoding = if encoding == Encoding::Auto { Encoding::Utf8 } else { encoding };
    let mut converter = Converter::new(graph);
    let mut records = 0;
    text.for_each_line(layout.header_lines, encoding, log, |line, log| {
        let Some(line) = line.filter(|line| !layout.is_blank(line.text)) else {
            return Ok(());
        };
        log.warn_if_cut(line);
        match layout.plain(line.text).and_then(|text| converter.convert(table, layout.row(&text)?))
        {
            Ok(doubt) => {
                records += 1;
                doubt.into_iter().for_each(|doubt| log.warn(line, doubt));
            }
            Err(_)
                if line
                    .text
                    .split(SEPARATORS)
                    .take(2)
                    .any(|field| table.column(field).is_some()) =>
            {
                log.reject(
                    line,
                    "a header must be the first line and name all of the table's columns",
                )?;
            }
            Err(cause) => log.reject(line, cause)?,
        }
        converter.graph.drain()
    })?;
    if records == 0 {
        log.warn(Line::at(1), "the file has no rows");
    }
    Ok(records)
}
