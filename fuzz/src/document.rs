//! Reads a document in every way that must agree.

use std::collections::HashMap;
use std::io::Cursor;
use std::num::NonZeroUsize;

use oxrdfio::{RdfFormat, RdfParser};
use pathloom_input::{Error, Format, Options, QuadSink, Report, Source};

const BASE: &str = "http://h/base/";

#[derive(Default)]
struct Recorder {
    terms: Vec<String>,
    statements: Vec<String>,
}

impl QuadSink for Recorder {
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        valid(spelling).then(|| {
            self.terms.push(String::from_utf8(spelling.to_vec()).expect("terms are UTF-8"));
            self.terms.len() as u32 - 1
        })
    }

    fn push(&mut self, triple: [u32; 3], graph: Option<u32>) {
        let terms = triple.into_iter().chain(graph).map(|id| self.terms[id as usize].as_str());
        self.statements.push(terms.collect::<Vec<_>>().join(" "));
    }

    fn checkpoint(&mut self) -> std::io::Result<()> {
        self.terms.clear();
        Ok(())
    }
}

#[derive(Debug, PartialEq)]
struct Loaded {
    statements: Vec<String>,
    report: Report,
}

/// Checks that what is stored parses strictly and is canonical, and that errors are printable.
fn load(bytes: &[u8], options: &Options) -> Result<Loaded, Error> {
    let source = Source::Reader { name: "a".into(), reader: Box::new(Cursor::new(bytes.to_vec())) };
    let mut sinks = [Recorder::default()];
    let report = pathloom_input::read(vec![source], options, &mut sinks, &|_| ())
        .inspect_err(crate::assert_printable)?;
    let [Recorder { statements, .. }] = sinks;
    let export: String = statements.iter().flat_map(|statement| [statement, " .\n"]).collect();
    assert_eq!(reference(RdfFormat::NQuads, &export).as_ref(), Some(&statements));
    assert_eq!(report.statements, statements.len() as u64);
    Ok(Loaded { statements: renumbered(&statements), report })
}

fn reference(format: RdfFormat, text: &str) -> Option<Vec<String>> {
    let parser = RdfParser::from_format(format).with_base_iri(BASE).expect("the base is valid");
    parser.for_slice(text).map(|quad| Some(quad.ok()?.to_string())).collect()
}

/// Names blank nodes by their first appearance. One thread keeps the order of the input.
fn renumbered(statements: &[String]) -> Vec<String> {
    let mut numbers = HashMap::new();
    let mut rename = |terms: &str| {
        let mut name = |term: &str| {
            let next = numbers.len();
            match term.strip_prefix("_:") {
                Some(label) => format!("_:{}", numbers.entry(label.to_owned()).or_insert(next)),
                None => term.to_owned(),
            }
        };
        terms.split(' ').map(&mut name).collect::<Vec<_>>().join(" ")
    };
    let renumber = |statement: &String| match statement.find('"').zip(statement.rfind('"')) {
        Some((open, close)) => {
            rename(&statement[..open]) + &statement[open..close] + &rename(&statement[close..])
        }
        None => rename(statement),
    };
    statements.iter().map(renumber).collect()
}

/// Reads `bytes` strictly and leniently. With a `model`, the strict read must agree with that
/// parser, and jobs of `job_bytes` must give what one job gives.
pub fn check(bytes: &[u8], format: Format, model: Option<RdfFormat>, job_bytes: u8) {
    let options = |lenient, job_bytes| Options {
        format: Some(format),
        base: Some(BASE.into()),
        lenient,
        job_bytes,
        ..Options::default()
    };
    let [strict, lenient] = [false, true].map(|lenient| load(bytes, &options(lenient, None)));
    match (&strict, &lenient) {
        (Ok(strict), _) => assert_eq!(Some(strict), lenient.as_ref().ok()),
        // Its lenient parser does not say when it lets a bad IRI or tag pass that harms no triple.
        (Err(error), Ok(_)) if format == Format::RdfXml => {
            assert!(error.to_string().contains("Use --lenient"), "{error}");
        }
        (Err(error), Ok(Loaded { report, .. })) => {
            assert!(report.skipped() + report.repaired() > 0, "passed over in silence: {error}");
        }
        (Err(_), Err(_)) => {}
    }
    let Some(model) = model else { return };
    let small = NonZeroUsize::new(usize::from(job_bytes) + 1);
    for (is_lenient, whole) in [(false, &strict), (true, &lenient)] {
        let cut = load(bytes, &options(is_lenient, small));
        assert_eq!(cut.as_ref().ok(), whole.as_ref().ok(), "lenient: {is_lenient}");
    }
    // The model knows no marks, no UTF-16 and no XML declaration, and takes anything for RDF.
    let is_plain = |text: &&str| !text.contains(['\0', '\u{feff}']) && !text.contains("<?xml");
    if let Some(text) = str::from_utf8(bytes).ok().filter(is_plain)
        && !matches!(strict, Err(Error::Content { .. }))
    {
        let expected = reference(model, &format!("{text}\n")).map(|quads| renumbered(&quads));
        assert_eq!(strict.ok().map(|loaded| loaded.statements), expected);
    }
}
