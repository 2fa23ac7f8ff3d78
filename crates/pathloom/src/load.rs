//! Loading RDF into a store.

use crate::build::{Builder, Resources};
use crate::parse::parse;
use crate::{Input, ReadOptions, Result, Stats, Store, import};
use pathloom_store::build::{Rewrite, carry_over};
use pathloom_store::{Embedded, Writer};
use serde::Serialize;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// How to load.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// How the documents are read.
    pub read: ReadOptions,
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
    /// A compaction or a large edit has begun to build the store anew.
    Rebuilding,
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
    fn for_reader(&self, first_document: u64) -> Result<pathloom_input::Options> {
        let (lenient, rejects) = (self.lenient, self.rejects.clone());
        Ok(pathloom_input::Options { lenient, rejects, first_document, ..self.read.for_reader()? })
    }
}

impl fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { read, replace, lenient, rejects, memory, threads, progress: _ } = self;
        let mut shown = f.debug_struct("LoadOptions");
        shown.field("read", read).field("replace", replace).field("lenient", lenient);
        shown.field("rejects", rejects).field("memory", memory).field("threads", threads);
        shown.finish_non_exhaustive()
    }
}

impl Store {
    /// Adds the inputs to the store, and builds its matrix and text index anew. A load that
    /// fails or is killed leaves the store as it was.
    ///
    /// Its time goes by the size of the whole store, so give it all the inputs at once, and use
    /// [`Store::insert`] to add a little to a large store.
    ///
    /// ```
    /// use pathloom::{Input, LoadOptions, Store};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let data = "<oak> a <Tree> .\n<elm> a .\n<ash> a <Tree> .";
    /// let mut options = LoadOptions::default();
    /// options.read.base = Some("http://example.org/".into());
    /// options.lenient = true;
    ///
    /// let report = Store::open(folder.path())?.load([Input::text("trees.ttl", data)], &options)?;
    /// assert_eq!((report.stats.triples, report.skipped[0].count), (2, 1));
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn load(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: &LoadOptions,
    ) -> Result<LoadReport> {
        let inputs = inputs.into_iter().collect();
        options.rejects.as_deref().map(Embedded::protect).transpose()?;
        self.load_all(&mut *self.writer()?, inputs, options, &mut |quad| Ok(Some(quad)))
    }

    /// `rewrite` says what becomes of the statements that the store holds. It is not generic, so
    /// that the parser is compiled here and not with the caller's settings.
    pub(crate) fn load_all(
        &self,
        writer: &mut dyn Writer,
        inputs: Vec<Input>,
        options: &LoadOptions,
        rewrite: Rewrite<'_>,
    ) -> Result<LoadReport> {
        let previous = self.current()?.map(|snapshot| snapshot.graph);
        let resources = Resources::new(options.memory, options.threads);
        let mut builder =
            Builder::new(writer, previous.as_ref().map(|graph| &graph.manifest), resources)?;
        if options.replace {
            builder.manifest.documents = 0;
            builder.manifest.prefixes.clear();
        }
        builder.crew.listener = options.progress.clone();
        builder.crew.is_patient = options.progress.is_some();
        let (sources, conversions): (_, Vec<_>) =
            inputs.into_iter().map(|input| (input.0, input.1)).unzip();
        let mut reading = options.for_reader(builder.manifest.documents)?;
        (reading.memory, reading.scratch) =
            (resources.memory, self.backend.folder().map(PathBuf::from));
        let parsed = parse(&builder.crew, resources, sources, &reading);
        let converted = import::gather(&conversions)?;
        let (mut runs, read) = parsed?;
        if let Some(path) = options.rejects.as_deref().filter(|_| options.lenient) {
            converted.append_rejects(path)?;
        }
        if let Some(previous) = previous.filter(|_| !options.replace) {
            let (site, memory) = (&builder.crew.shop.site, resources.job_memory());
            runs.extend(carry_over(site, &previous, memory, rewrite)?);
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
            warnings: passed_over
                .chain(read.warnings)
                .chain(converted.warnings)
                .chain(self.warnings())
                .collect(),
            stats: self.snapshot()?.stats()?,
        })
    }
}
