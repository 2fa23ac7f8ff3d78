//! Reads SPARQL results as servers write them.
//!
//! sparesults stops at the first IRI or blank node label that is not valid, and Virtuoso's labels
//! never are. Here the terms are taken as they come, for the caller to refuse or to repair.

use super::{Document, Failure};
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use quick_xml::events::{BytesStart, Event};
use serde::Deserialize;
use serde_json::value::RawValue;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use std::collections::BTreeMap;
use std::error::Error;

type Table = Vec<Vec<Option<Term>>>;
/// `None` if the reply has no rows, not even none.
type Reading = Result<Option<Table>, Box<dyn Error>>;

#[derive(Default, Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    value: String,
    datatype: Option<String>,
    #[serde(rename = "xml:lang")]
    language: Option<String>,
}

impl Cell {
    fn term(self) -> Result<Term, String> {
        let Self { kind, value, datatype, language } = self;
        Ok(match (kind.as_str(), language.filter(|tag| !tag.is_empty()), datatype) {
            ("uri", ..) => NamedNode::new_unchecked(value).into(),
            ("bnode", ..) => {
                let digits = value.bytes().map(|byte| format!("{byte:02x}"));
                BlankNode::new_unchecked(format!("x{}", String::from_iter(digits))).into()
            }
            ("literal" | "typed-literal", Some(tag), _) => {
                Literal::new_language_tagged_literal_unchecked(value, tag.to_ascii_lowercase())
                    .into()
            }
            ("literal" | "typed-literal", None, Some(iri)) => {
                Literal::new_typed_literal(value, NamedNode::new_unchecked(iri)).into()
            }
            ("literal" | "typed-literal", ..) => Literal::from(value).into(),
            _ => return Err(format!("a term is of the kind {kind:?}")),
        })
    }
}

/// The values of `variables` in each row.
pub(super) fn read(reply: &Document, variables: &[&str]) -> Result<Table, Failure> {
    let media_type = reply.media_type.as_deref().unwrap_or("of no stated type");
    let text = || str::from_utf8(&reply.body).map(|text| text.trim_start_matches('\u{feff}'));
    let not_utf8 = |_| Failure::from("its answer is not UTF-8".to_owned());
    let rows = match QueryResultsFormat::from_media_type(media_type) {
        Some(QueryResultsFormat::Json) => json(text().map_err(not_utf8)?, variables),
        Some(QueryResultsFormat::Xml) => xml(text().map_err(not_utf8)?, variables),
        Some(QueryResultsFormat::Tsv) => tsv(&reply.body, variables),
        // CSV cannot tell an IRI from a literal.
        _ => return Err(format!("its answer is {media_type}, not a SPARQL result").into()),
    };
    // A server that fails while it answers can only break off.
    let broken = |cause| Failure::passing(format!("its answer is malformed or cut off: {cause}"));
    rows.map_err(broken)?.ok_or_else(|| "its answer has no rows".to_owned().into())
}

fn json(text: &str, variables: &[&str]) -> Reading {
    #[derive(Deserialize)]
    struct Reply<'a> {
        #[serde(borrow)]
        results: Option<Results<'a>>,
    }
    #[derive(Deserialize)]
    struct Results<'a> {
        #[serde(borrow)]
        bindings: Vec<&'a RawValue>,
    }
    let row = |row: &RawValue| -> Result<_, Box<dyn Error>> {
        let mut cells: BTreeMap<String, Cell> = serde_json::from_str(row.get())?;
        Ok(variables
            .iter()
            .map(|&name| cells.remove(name).map(Cell::term).transpose())
            .collect::<Result<_, _>>()?)
    };
    let results = serde_json::from_str::<Reply<'_>>(text)?.results;
    results.map(|results| results.bindings.into_iter().map(row).collect()).transpose()
}

fn xml(text: &str, variables: &[&str]) -> Reading {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let attribute = |tag: &BytesStart<'_>, name: &str| -> Result<_, Box<dyn Error>> {
        Ok(tag
            .try_get_attribute(name)?
            .map(|it| it.unescape_value().map(String::from))
            .transpose()?)
    };
    let (mut rows, mut column, mut cell) = (None::<Table>, None, None::<Cell>);
    loop {
        match (reader.read_event()?, &mut cell) {
            (Event::Start(tag), None) => match tag.local_name().as_ref() {
                b"results" => rows = Some(Vec::new()),
                b"result" => {
                    rows.iter_mut().for_each(|rows| rows.push(vec![None; variables.len()]))
                }
                b"binding" => {
                    let name = attribute(&tag, "name")?;
                    column = variables.iter().position(|each| Some(*each) == name.as_deref());
                }
                kind @ (b"uri" | b"bnode" | b"literal" | b"triple") => {
                    let (datatype, language) =
                        (attribute(&tag, "datatype")?, attribute(&tag, "xml:lang")?);
                    let kind = String::from_utf8_lossy(kind).into();
                    cell = Some(Cell { kind, datatype, language, ..Cell::default() });
                }
                _ => {}
            },
            (Event::Start(_), Some(_)) => return Err("a term has elements in it".into()),
            (Event::Text(text), Some(cell)) => cell.value += &text.unescape()?,
            (Event::CData(text), Some(cell)) => cell.value += str::from_utf8(&text)?,
            (Event::End(_), Some(_)) => {
                let mut whole = cell.take().unwrap_or_default();
                if whole.kind != "literal" {
                    whole.value = whole.value.trim().into();
                }
                let row = rows.as_mut().and_then(|rows| rows.last_mut());
                if let Some((row, column)) = row.zip(column) {
                    row[column] = Some(whole.term()?);
                }
            }
            (Event::End(tag), None) if tag.local_name().as_ref() == b"sparql" => {
                let rest = text.get(reader.buffer_position() as usize..).unwrap_or_default().trim();
                let is_comment = rest.starts_with("<!--") && rest.ends_with("-->");
                return if rest.is_empty() || is_comment {
                    Ok(rows)
                } else {
                    Err(format!("it ends with {rest:.200}").into())
                };
            }
            (Event::Eof, _) => return Err("it ends too soon".into()),
            _ => {}
        }
    }
}

fn tsv(text: &[u8], variables: &[&str]) -> Reading {
    if !text.ends_with(b"\n") {
        return Err("its last line has no end".into());
    }
    let parser = QueryResultsParser::from_format(QueryResultsFormat::Tsv);
    let SliceQueryResultsParserOutput::Solutions(solutions) = parser.for_slice(text)? else {
        return Ok(None);
    };
    let row = |row: sparesults::QuerySolution| {
        variables.iter().map(|&name| row.get(name).cloned()).collect()
    };
    Ok(Some(solutions.map(|each| each.map(row)).collect::<Result<_, _>>()?))
}
