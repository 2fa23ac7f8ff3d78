//! The seven TSV files that IMDb publishes today. They have no quoting: a tab always ends a field.

mod row;

use crate::Error;
use crate::graph::Graph;
use crate::lines::{Encoding, Text};
use crate::report::{Cause, Line, Log};
use row::{Converter, Row};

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

    pub(crate) fn of_file(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|table| name.starts_with(table.name()))
    }

    pub(crate) fn of_header(line: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|&table| Layout::of_header(table, line).is_some())
    }
}

/// For each field of a line, the column of the table that it is, if any.
struct Layout(Vec<Option<usize>>);

impl Layout {
    fn standard(table: Table) -> Self {
        Self((0..table.columns().count()).map(Some).collect())
    }

    /// The columns may come in any order and among others, as long as all are there.
    fn of_header(table: Table, line: &str) -> Option<Self> {
        let fields: Vec<_> = line
            .split('\t')
            .map(|field| table.columns().position(|column| column == field.trim_ascii()))
            .collect();
        (0..table.columns().count())
            .all(|column| fields.contains(&Some(column)))
            .then_some(Self(fields))
    }

    fn row<'a>(&self, line: &'a str) -> Result<Row<'a>, Cause> {
        let mut row = [None; MOST_COLUMNS];
        let mut fields = line.split('\t');
        for column in &self.0 {
            let field = fields.next().ok_or("the row has too few fields")?;
            if let Some(column) = *column {
                row[column] = Some(field).filter(|field| !matches!(*field, "" | "\\N"));
            }
        }
        if fields.any(|field| !field.is_empty()) {
            Err("the row has too many fields")
        } else {
            Ok(row)
        }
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
    let header = text.head().next().and_then(|line| Layout::of_header(table, &line));
    let skip = usize::from(header.is_some());
    let layout = header.unwrap_or_else(|| Layout::standard(table));
    if layout.0.contains(&None) {
        log.warn(Line::at(1), "columns that IMDb does not define are left out");
    }
    // These files are published in UTF-8, so other bytes are damage and not a clue.
    let encoding = if encoding == Encoding::Auto { Encoding::Utf8 } else { encoding };
    let mut converter = Converter::new(graph);
    let mut records = 0;
    text.for_each_line(skip, encoding, log, |line, log| {
        let Some(line) = line.filter(|line| !line.text.trim_ascii().is_empty()) else {
            return Ok(());
        };
        log.warn_if_cut(line);
        match layout.row(line.text).and_then(|row| converter.convert(table, row)) {
            Ok(doubt) => {
                records += 1;
                doubt.into_iter().for_each(|doubt| log.warn(line, doubt));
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
