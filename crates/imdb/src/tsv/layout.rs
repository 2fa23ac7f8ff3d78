//! Where the fields of a row are.
//!
//! IMDb's own files have no quoting: a tab always ends a field, and a title may begin and end with
//! a quotation mark. A copy that a spreadsheet saved has quoted fields, and perhaps commas for tabs.

use std::borrow::Cow;

use super::row::Row;
use super::{MOST_COLUMNS, Table};
use crate::lines::Text;
use crate::report::Cause;

pub(super) const SEPARATORS: [char; 3] = ['\t', ';', ','];
/// How many rows are looked at for signs of quoting.
const SAMPLED_ROWS: usize = 200;

pub(super) struct Layout {
    /// The lines before the first row.
    pub(super) header_lines: usize,
    /// For each field of a line, the column of the table that it is, if any.
    columns: Vec<Option<usize>>,
    separator: char,
    /// Whether quotation marks around a field are never its text.
    pub(super) is_quoted: bool,
}

impl Layout {
    pub(super) fn new(table: Table, text: &Text) -> Self {
        let mut layout = Self::of_header(table, text).unwrap_or_else(|| Self {
            header_lines: 0,
            columns: (0..table.columns().count()).map(Some).collect(),
            separator: '\t',
            is_quoted: false,
        });
        layout.is_quoted |= quotes_its_commas(text);
        layout
    }

    /// The columns may come in any order and among others, as long as all are there.
    pub(super) fn of_header(table: Table, text: &Text) -> Option<Self> {
        let is_header = |line: &str| !line.is_empty() && !line.starts_with("sep=");
        let (above, line) = text.head().enumerate().find(|(_, line)| is_header(line))?;
        let separator = SEPARATORS.into_iter().find(|&sign| line.contains(sign))?;
        let columns: Vec<_> = line.split(separator).map(|name| table.column(name)).collect();
        let is_whole = (0..table.columns().count()).all(|column| columns.contains(&Some(column)));
        let is_quoted = separator != '\t' || line.contains('"');
        is_whole.then_some(Self { header_lines: above + 1, columns, separator, is_quoted })
    }

    pub(super) fn has_other_columns(&self) -> bool {
        self.columns.contains(&None)
    }

    pub(super) fn is_blank(&self, line: &str) -> bool {
        line.chars().all(|c| c == self.separator || c.is_ascii_whitespace())
    }

    /// `line` as IMDb would have written it.
    pub(super) fn plain<'a>(&self, line: &'a str) -> Result<Cow<'a, str>, Cause> {
        if !self.is_quoted && !line.contains("\"\"") {
            return Ok(line.into());
        }
        let (mut plain, mut rest) = (String::with_capacity(line.len()), line);
        loop {
            // Doubled marks within marks are a spreadsheet's in any file.
            let quoted = quoted_field(rest, self.separator)
                .filter(|(inner, _)| self.is_quoted || inner.contains('"'));
            if let Some((inner, after)) = quoted {
                plain.push_str(&inner.replace("\"\"", "\""));
                rest = after;
            } else if self.is_quoted && rest.starts_with('"') {
                return Err("a quoted field does not end with its quotation mark");
            } else {
                let field;
                (field, rest) = rest.split_at(rest.find(self.separator).unwrap_or(rest.len()));
                plain.push_str(field);
            }
            let Some(next) = rest.strip_prefix(self.separator) else { return Ok(plain.into()) };
            plain.push('\t');
            rest = next;
        }
    }

    /// The fields of a line that is [`Self::plain`].
    pub(super) fn row<'a>(&self, line: &'a str) -> Result<Row<'a>, Cause> {
        let mut row = [None; MOST_COLUMNS];
        let mut fields = line.split('\t').map(str::trim_ascii);
        for column in &self.columns {
            let field = fields.next().ok_or(if line.contains('\t') {
                "the row has too few fields"
            } else {
                "the row has no tab between its fields"
            })?;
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

/// What lies between the marks of the quoted field that starts `text`, and what follows them.
fn quoted_field(text: &str, separator: char) -> Option<(&str, &str)> {
    let text = text.trim_start_matches(' ').strip_prefix('"')?;
    let mut end = text.find('"')?;
    while let Some(rest) = text[end..].strip_prefix("\"\"") {
        end += 2 + rest.find('"')?;
    }
    let after = text[end + 1..].trim_start_matches(' ');
    (after.is_empty() || after.starts_with(separator)).then_some((&text[..end], after))
}

/// Excel quotes every field that has a comma or a quotation mark, even between tabs.
fn quotes_its_commas(text: &Text) -> bool {
    let lines: Vec<_> = text.head().take(SAMPLED_ROWS).collect();
    let fields = || lines.iter().flat_map(|line| line.split('\t'));
    fields().any(|field| field.contains(','))
        && fields().all(|field| !field.contains([',', '"']) || quoted_field(field, '\t').is_some())
}
