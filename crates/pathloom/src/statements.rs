//! Reads a document into memory, for an edit.

use crate::input::input_error;
use crate::transaction::Transaction;
use crate::{Input, Result};
use pathloom_input::{Options, QuadSink, Source};

/// The canonical spellings of subject, predicate, object and graph; the default graph's is empty.
pub(crate) type Statement = [String; 4];

#[derive(Default)]
struct Collector {
    terms: Vec<String>,
    statements: Vec<Statement>,
}

impl QuadSink for Collector {
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        valid(spelling).then(|| {
            self.terms.push(String::from_utf8_lossy(spelling).into_owned());
            self.terms.len() as u32 - 1
        })
    }

    fn push(&mut self, [s, p, o]: [u32; 3], graph: Option<u32>) {
        let spell =
            |id: Option<u32>| id.map_or_else(String::new, |id| self.terms[id as usize].clone());
        self.statements.push([Some(s), Some(p), Some(o), graph].map(spell));
    }

    fn checkpoint(&mut self) -> std::io::Result<()> {
        self.terms.clear();
        Ok(())
    }
}

impl Transaction<'_> {
    /// The statements of `inputs`, whose documents are numbered on from the store's.
    pub(crate) fn read(
        &mut self,
        inputs: impl IntoIterator<Item = Input>,
        options: Options,
    ) -> Result<Vec<Statement>> {
        let sources: Vec<_> = inputs.into_iter().map(|input| input.0).collect();
        if sources.is_empty() {
            return Ok(Vec::new());
        }
        let documents = &mut self.graph_mut().manifest.documents;
        let (statements, count) =
            read(sources, &Options { first_document: *documents, ..options })?;
        *documents += count;
        Ok(statements)
    }
}

/// The statements, and the number of documents. It is not generic, so it is compiled here.
fn read(sources: Vec<Source>, options: &Options) -> Result<(Vec<Statement>, u64)> {
    let mut collectors = [Collector::default()];
    let report =
        pathloom_input::read(sources, options, &mut collectors, &|_| ()).map_err(|mut error| {
            // The advice ends with what --lenient would do, which only a load has.
            if let pathloom_input::Error::Syntax(fault) = &mut error {
                let end = ["Use --lenient", "--lenient"]
                    .iter()
                    .find_map(|start| fault.advice.find(start));
                fault
                    .advice
                    .replace_range(end.unwrap_or(fault.advice.len()).., "Nothing was changed.");
            }
            input_error(error)
        })?;
    let [collector] = collectors;
    Ok((collector.statements, report.documents))
}
