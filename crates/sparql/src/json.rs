//! Rows in SPARQL's JSON format, written straight from their spellings.
//!
//! Each escape of a canonical spelling is one of JSON's too, so a literal's text is copied as it is.

use std::io::{Result, Write};

pub(crate) struct JsonRows<W> {
    out: W,
    /// What comes before the type of each column's term.
    openings: Vec<String>,
    is_first: bool,
}

impl<W: Write> JsonRows<W> {
    pub(crate) fn begin(mut out: W, names: &[&str]) -> Result<Self> {
        write!(
            out,
            r#"{{"head":{{"vars":{}}},"results":{{"bindings":["#,
            serde_json::json!(names)
        )?;
        let openings = names.iter().map(|name| format!(r#"{}:{{"type":"#, serde_json::json!(name)));
        Ok(Self { out, openings: openings.collect(), is_first: true })
    }

    pub(crate) fn row(&mut self, row: &[Option<&str>]) -> Result<()> {
        self.out.write_all(if std::mem::take(&mut self.is_first) { b"{" } else { b",{" })?;
        let cells =
            self.openings.iter().zip(row).filter_map(|(opening, cell)| Some((opening, (*cell)?)));
        for (at, (opening, spelling)) in cells.enumerate() {
            let out = &mut self.out;
            out.write_all(&b","[..at.min(1)])?;
            out.write_all(opening.as_bytes())?;
            write_term(out, spelling)?;
        }
        self.out.write_all(b"}")
    }

    pub(crate) fn finish(mut self) -> Result<W> {
        self.out.write_all(b"]}}").map(|()| self.out)
    }
}

fn write_term(out: &mut impl Write, spelling: &str) -> Result<()> {
    fn iri(text: &str) -> &str {
        text.strip_prefix('<').and_then(|own| own.strip_suffix('>')).unwrap_or(text)
    }
    let (key, name) =
        if let Some(end) = spelling.starts_with('"').then(|| spelling.rfind('"')).flatten() {
            let (text, tail) = spelling.split_at(end + 1);
            out.write_all(br#""literal","value":"#)?;
            out.write_all(text.as_bytes())?;
            match (tail.strip_prefix('@'), tail.strip_prefix("^^")) {
                (Some(language), _) => (r#","xml:lang":"#, language),
                (_, Some(datatype)) => (r#","datatype":"#, iri(datatype)),
                _ => return out.write_all(b"}"),
            }
        } else if let Some(label) = spelling.strip_prefix("_:") {
            (r#""bnode","value":"#, label)
        } else {
            (r#""uri","value":"#, iri(spelling))
        };
    out.write_all(key.as_bytes())?;
    // Another server may have sent an IRI with any character in it.
    if name.bytes().fold(false, |any, byte| any | (byte < b' ') | (byte == b'"') | (byte == b'\\'))
    {
        serde_json::to_writer(&mut *out, name)?;
        return out.write_all(b"}");
    }
    out.write_all(b"\"")?;
    out.write_all(name.as_bytes())?;
    out.write_all(b"\"}")
}
