//! Loading RDF into a store.

use crate::build::{Builder, Resources};
use crate::parse::parse;
use crate::{Error, ErrorKind, Result, Stats, Store, import};
use pathloom_input::Source;
use pathloom_store::build::carry_over;
use serde::Serialize;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

/// Something to load. It may be compressed with gzip, bzip2, xz or zstd.
pub struct Input(pub(crate) Source, pub(crate) Option<import::Outcome>);

impl Input {
    /// A file, or a folder of files.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Source::Path(path.into()), None)
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self(Source::Stdin, None)
    }

    /// Any reader. Errors name it by `name`, whose extension hints at the format.
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self(Source::Reader { name: name.into(), reader: Box::new(reader) }, None)
    }

    /// A document in memory.
    pub fn text(name: &str, text: impl Into<String>) -> Self {
        Self::reader(name, std::io::Cursor::new(text.into()))
    }
}

/// How to load.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// A format's name, extension or media type. By default each file's name and content decide.
    pub format: Option<String>,
    /// The IRI against which relative IRIs are resolved.
    pub base: Option<String>,
    /// The named graph for statements that name none.
    pub graph: Option<String>,
    /// The encoding of files that are not UTF-8 and have no byte-order mark.
    pub encoding: Option<String>,
    /// Drop what the store holds, rather than add to it.
    pub replace: bool,
    /// Repair or skip bad statements, rather than stop at the first.
    pub lenient: bool,
    /// The file that gets the skipped statements.
    pub rejects: Option<PathBuf>,
    /// The memory budget in bytes; 2 GiB by default.
    pub memory: Option<u64>,
    /// By default one for each core, as far as the memory budget allows.
    pub threads: Option<usize>,
    /// Is told how the load is going, from any thread.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// How far a load has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress {
    /// The input is being read.
    #[non_exhaustive]
    Reading {
        /// Bytes read so far, before decompression.
        bytes: u64,
        /// All the bytes, where that is known.
        total_bytes: Option<u64>,
        /// Statements read so far.
        statements: u64,
    },
    /// A stage of the build began. The text is for people, and may change.
    Building(&'static str),
    /// A cluster's workers finished another job.
    #[non_exhaustive]
    Jobs {
        /// The kind of job. The text is for people, and may change.
        stage: &'static str,
        /// How many of that kind are done.
        done: u64,
        /// How many there are.
        total: u64,
    },
    /// No worker is there to run a cluster's jobs, and the load waits for one. A load without a
    /// listener fails instead, after 30 seconds.
    NoWorker,
}

/// What a load did.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct LoadReport {
    /// The documents read.
    pub documents: u64,
    /// The statements read, duplicates included.
    pub statements: u64,
    /// What a lenient load repaired, by kind.
    pub repaired: Vec<Problem>,
    /// What a lenient load skipped, by kind.
    pub skipped: Vec<Problem>,
    /// Anything else that the user should know.
    pub warnings: Vec<String>,
    /// The store after the load.
    #[serde(flatten)]
    pub stats: Stats,
}

/// One kind of fault in the input.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Problem {
    /// What was wrong.
    pub kind: String,
    /// How often.
    pub count: u64,
    /// The first few places.
    pub samples: Vec<String>,
}

fn problems<K: ToString>(
    tallies: impl IntoIterator<Item = (K, pathloom_input::Tally)>,
) -> Vec<Problem> {
    let problem = |(kind, tally): (K, pathloom_input::Tally)| Problem {
        kind: kind.to_string(),
        count: tally.count,
        samples: tally.samples.iter().map(ToString::to_string).collect(),
    };
    tallies.into_iter().map(problem).collect()
}

impl LoadOptions {
    pub(crate) fn for_reader(&self, first_document: u64) -> Result<pathloom_input::Options> {
        let Self { base, graph, encoding, lenient, rejects, .. } = self.clone();
        let format = self.format.as_deref().map(str::parse).transpose().map_err(Error::invalid)?;
        Ok(pathloom_input::Options {
            format,
            base,
            graph,
            encoding,
            lenient,
            rejects,
            first_document,
            keep_blank_labels: false,
        })
    }
}

pub(crate) fn input_error(error: pathloom_input::Error) -> Error {
    match error {
        pathloom_input::Error::Sink(error) => error.into(),
        pathloom_input::Error::Rejects { .. } => Error::new(ErrorKind::Io, error),
        _ => Error::invalid(error),
    }
}

impl Store {
    /// Adds the inputs to the store, and builds its matrix and text index anew. A load that
    /// fails or is killed leaves the store as it was.
    pub fn load(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: &LoadOptions,
    ) -> Result<LoadReport> {
        self.load_all(inputs.into_iter().collect(), options)
    }

    /// Not generic, so that the parser is compiled here and not with the caller's settings.
    fn load_all(&self, inputs: Vec<Input>, options: &LoadOptions) -> Result<LoadReport> {
        let mut writer = self.writer()?;
        let previous = self.current()?.map(|snapshot| snapshot.graph);
        let resources = Resources::new(options.memory, options.threads);
        let mut builder =
            Builder::new(&mut *writer, previous.as_ref().map(|graph| &graph.manifest), resources)?;
        if options.replace {
            builder.manifest.documents = 0;
            builder.manifest.prefixes.clear();
        }
        builder.crew.listener = options.progress.clone();
        let (sources, conversions): (_, Vec<_>) =
            inputs.into_iter().map(|input| (input.0, input.1)).unzip();
        let reading = options.for_reader(builder.manifest.documents)?;
        let parsed = parse(&builder.crew, resources, sources, &reading);
        let converted = import::gather(&conversions)?;
        let (mut runs, read) = parsed?;
        if let Some(previous) = previous.filter(|_| !options.replace) {
            let (site, memory) = (&builder.crew.shop.site, resources.job_memory());
            runs.extend(carry_over(site, &previous, memory, &mut |quad| Ok(Some(quad)))?);
        }
        builder.manifest.documents += read.documents;
        for (prefix, iri) in converted.prefixes {
            builder.manifest.prefixes.entry(prefix).or_insert(iri);
        }
        builder.manifest.prefixes.extend(read.prefixes);
        builder.publish(runs)?;
        let passed_over = read.passed_over.iter().map(|file| format!("passed over {file}"));
        Ok(LoadReport {
            documents: read.documents,
            statements: read.statements,
            repaired: problems(read.repairs),
            skipped: [problems(read.skips), converted.skipped].concat(),
            warnings: passed_over.chain(read.warnings).chain(converted.warnings).collect(),
            stats: self.snapshot()?.stats()?,
        })
    }
}
