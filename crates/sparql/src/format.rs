//! The formats of results, and writing them as they come.

use crate::Receiver;
use crate::json::JsonRows;
use crate::terms::borrow;
use oxrdf::{NamedOrBlankNodeRef, TermRef, TripleRef, Variable};
use oxrdfio::{RdfFormat, RdfSerializer, WriterQuadSerializer};
use pathloom_store::{Error, Result, Spelling};
use sparesults::{QueryResultsFormat, QueryResultsSerializer, WriterSolutionsSerializer};
use std::io::{BufWriter, Write};

/// Nothing is written before there is this much, so most errors come before any output.
const BUFFER: usize = 64 << 10;

/// A standard format of results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A format for rows, or for yes or no.
    Rows(QueryResultsFormat),
    /// A syntax for a graph, which only `CONSTRUCT` and `DESCRIBE` give.
    Graph(RdfFormat),
}

type Output<'a> = BufWriter<&'a mut dyn Write>;

/// Calls `produce` with a receiver that writes to `out`. What is still buffered when it fails is
/// never written.
pub(crate) fn write(
    format: Format,
    out: &mut dyn Write,
    produce: impl FnOnce(&mut dyn Receiver) -> Result<()>,
) -> Result<()> {
    let mut buffer = BufWriter::with_capacity(BUFFER, out);
    let mut writer = Writer { format, variables: Vec::new(), state: State::Fresh(&mut buffer) };
    match produce(&mut writer).and_then(|()| writer.finish()) {
        Ok(()) => Ok(buffer.flush()?),
        Err(error) => {
            drop(buffer.into_parts());
            Err(error)
        }
    }
}

struct Writer<'b, 'a> {
    format: Format,
    variables: Vec<Variable>,
    state: State<'b, 'a>,
}

enum State<'b, 'a> {
    Fresh(&'b mut Output<'a>),
    Json(JsonRows<&'b mut Output<'a>>),
    Rows(WriterSolutionsSerializer<&'b mut Output<'a>>),
    Graph(Box<WriterQuadSerializer<&'b mut Output<'a>>>),
    Done,
}

impl<'b, 'a> Writer<'b, 'a> {
    fn start(&mut self) -> Result<&'b mut Output<'a>> {
        match std::mem::replace(&mut self.state, State::Done) {
            State::Fresh(out) => Ok(out),
            _ => Err(Error::invalid("a result has begun twice")),
        }
    }

    fn finish(self) -> Result<()> {
        match self.state {
            State::Json(rows) => end_line(self.format, rows.finish()?),
            State::Rows(rows) => end_line(self.format, rows.finish()?),
            State::Graph(graph) => end_line(self.format, graph.finish()?),
            State::Fresh(_) | State::Done => Ok(()),
        }
    }
}

fn end_line(format: Format, out: &mut Output<'_>) -> Result<()> {
    use QueryResultsFormat::{Json, Xml};
    if matches!(
        format,
        Format::Rows(Json | Xml) | Format::Graph(RdfFormat::RdfXml | RdfFormat::JsonLd { .. })
    ) {
        out.write_all(b"\n")?;
    }
    Ok(())
}

impl Receiver for Writer<'_, '_> {
    fn variables(&mut self, names: &[&str]) -> Result<()> {
        self.variables = names.iter().copied().map(Variable::new_unchecked).collect();
        let out = self.start()?;
        self.state = match self.format {
            Format::Rows(QueryResultsFormat::Json) => State::Json(JsonRows::begin(out, names)?),
            Format::Rows(format) => State::Rows(
                QueryResultsSerializer::from_format(format)
                    .serialize_solutions_to_writer(out, self.variables.clone())?,
            ),
            Format::Graph(format) => {
                State::Graph(Box::new(RdfSerializer::from_format(format).for_writer(out)))
            }
        };
        Ok(())
    }

    fn row(&mut self, row: &[Option<&str>]) -> Result<()> {
        if let State::Json(rows) = &mut self.state {
            return Ok(rows.row(row)?);
        }
        let cells: Vec<_> = row.iter().map(|cell| cell.map(Spelling::of)).collect();
        match (&mut self.state, &cells[..]) {
            (State::Rows(rows), _) => {
                let cells = self.variables.iter().zip(&cells);
                rows.serialize(
                    cells.filter_map(|(name, cell)| Some((name, borrow(cell.as_ref()?)))),
                )?;
            }
            (State::Graph(graph), [Some(s), Some(Spelling::Iri(p)), Some(o)]) => {
                let subject: NamedOrBlankNodeRef<'_> = match borrow(s) {
                    TermRef::NamedNode(iri) => iri.into(),
                    TermRef::BlankNode(node) => node.into(),
                    TermRef::Literal(_) => return Ok(()),
                };
                let predicate = oxrdf::NamedNodeRef::new_unchecked(p);
                graph.serialize_triple(TripleRef::new(subject, predicate, borrow(o)))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn boolean(&mut self, answer: bool) -> Result<()> {
        let (out, Format::Rows(format)) = (self.start()?, self.format) else {
            return Ok(());
        };
        let out =
            QueryResultsSerializer::from_format(format).serialize_boolean_to_writer(out, answer)?;
        Ok(out.write_all(if format == QueryResultsFormat::Csv { b"\r\n" } else { b"\n" })?)
    }
}
