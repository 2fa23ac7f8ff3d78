//! Leads a build from stage to stage, and publishes the base that they make.

use crate::crew::Crew;
use crate::job::{
    ByNode, ByPath, ChooseJunctions, Index, Merge, Number, OrderValues, Shelf, Sort, TakeCensus,
    Transpose, Walk,
};
use crate::{Error, ErrorKind, Progress, Result};
use pathloom_store::build::{self as store, Numbering, Rewrite, Run, Spool};
use pathloom_store::{
    Base, BaseInfo, Changes, Counts, Edits, FORMAT, Manifest, Order, Snapshot, Writer,
};
use pathloom_text::build::value_jobs;
use std::fmt;
use std::sync::Arc;

/// A thread needs about this much to index text, however small the budget.
const THREAD_MEMORY: usize = 160 << 20;

/// How a store is built anew by a compaction, or by an edit too large to be made in place.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RebuildOptions {
    /// The memory budget in bytes; 2 GiB by default.
    pub memory: Option<u64>,
    /// By default one for each core, as far as the memory budget allows.
    pub threads: Option<usize>,
    /// Is told when a rebuild begins, and how it is going, from any thread.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl fmt::Debug for RebuildOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("RebuildOptions");
        shown.field("memory", &self.memory).field("threads", &self.threads).finish_non_exhaustive()
    }
}

/// What a build may use.
#[derive(Clone, Copy)]
pub(crate) struct Resources {
    pub(crate) memory: usize,
    pub(crate) threads: usize,
}

impl Default for Resources {
    fn default() -> Self {
        Self::new(None, None)
    }
}

impl Resources {
    pub(crate) fn new(memory: Option<u64>, threads: Option<usize>) -> Self {
        let memory = usize::try_from(memory.unwrap_or(2 << 30)).unwrap_or(usize::MAX).max(1 << 12);
        let cores = || {
            std::thread::available_parallelism().map_or(1, usize::from).min(memory / THREAD_MEMORY)
        };
        Self { memory, threads: threads.unwrap_or_else(cores).clamp(1, 256) }
    }

    /// A quarter of the budget is scratch space, a half is shared among the running jobs, and the
    /// rest is for what vectors and the allocator hold in reserve.
    pub(crate) fn job_memory(self) -> usize {
        self.memory / 2 / self.threads
    }

    /// The bytes of input that a worker parses in one job.
    pub(crate) fn text_per_job(self) -> usize {
        self.memory / 32
    }

    /// Walking and transposing hold up to 32 bytes a cell.
    fn cells_per_job(self) -> u64 {
        (self.job_memory() as u64 / 32).min(4 << 20)
    }
}

/// A base under construction.
pub(crate) struct Builder<'a> {
    writer: &'a mut dyn Writer,
    pub(crate) crew: Crew,
    resources: Resources,
    /// The manifest to publish, once it has the new base and its counts.
    pub(crate) manifest: Manifest,
}

impl<'a> Builder<'a> {
    /// Starts the base that follows the state `previous`.
    pub(crate) fn new(
        writer: &'a mut dyn Writer,
        previous: Option<&Manifest>,
        resources: Resources,
    ) -> Result<Self> {
        let previous = previous.cloned().unwrap_or_default();
        let generation = writer.free_generation(previous.version.max(previous.base.generation) + 1);
        let manifest = Manifest {
            format: FORMAT,
            base: BaseInfo { generation, ..BaseInfo::default() },
            version: previous.version + 1,
            pending: 0,
            added_terms: 0,
            ..previous
        };
        let site = writer.site(generation, resources.memory)?;
        Ok(Self { crew: Crew::new(site, writer.workers()), writer, resources, manifest })
    }

    /// Publishes a new base with the statements of `graph`, as `rewrite` changes them.
    pub(crate) fn rebuild(
        writer: &'a mut dyn Writer,
        graph: &Snapshot,
        rewrite: Rewrite<'_>,
        options: &RebuildOptions,
    ) -> Result<u64> {
        let resources = Resources::new(options.memory, options.threads);
        let mut builder = Self::new(writer, Some(&graph.manifest), resources)?;
        builder.crew.expect_worker()?;
        builder.crew.listener = options.progress.clone();
        builder.crew.tell(Progress::Rebuilding);
        let (site, memory) = (&builder.crew.shop.site, builder.resources.job_memory());
        let runs = store::carry_over(site, graph, memory, rewrite)?;
        builder.publish(runs)
    }

    /// Builds the base from parsed runs and commits it.
    pub(crate) fn publish(self, runs: Vec<Run>) -> Result<u64> {
        let (writer, manifest) = self.build(runs)?;
        writer.commit(&manifest, Changes::new())?;
        Ok(manifest.version)
    }

    /// Builds an empty base, which the writer's next commit publishes.
    pub(crate) fn empty(mut self) -> Result<Snapshot> {
        // It is not worth waiting for a worker.
        self.crew.workers = None;
        let volume = self.crew.shop.site.volume.clone();
        let (_, manifest) = self.build(Vec::new())?;
        let base = Arc::new(Base::open(&*volume, manifest.base.clone())?);
        Ok(Snapshot { manifest, base, edits: Edits::default() })
    }

    fn build(self, runs: Vec<Run>) -> Result<(&'a mut dyn Writer, Manifest)> {
        let Self { writer, crew, resources, mut manifest } = self;
        // With workers, threads only wait: one for the matrix and one for the text.
        let threads = if crew.workers.is_some() { 2 } else { resources.threads };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot start the build's threads: {error}"))
        })?;
        let stages = Stages { crew, resources, generation: manifest.base.generation };
        let (base, counts) = pool.install(move || stages.run(runs))?;
        (manifest.named_graphs, manifest.base, manifest.counts) = (base.named_graphs, base, counts);
        Ok((writer, manifest))
    }
}

struct Stages {
    crew: Crew,
    resources: Resources,
    generation: u64,
}

impl Stages {
    fn run(&self, runs: Vec<Run>) -> Result<(BaseInfo, Counts)> {
        let crew = &self.crew;
        crew.tell(Progress::Building("numbering terms"));
        let (numbering, mappings) = crew.one(Number(runs.clone()))?;
        runs.iter().try_for_each(|run| run.release_terms(&crew.shop.site))?;
        crew.tell(Progress::Building("sorting"));
        self.permutations(&numbering, runs, &mappings)?;
        crew.tell(Progress::Building("walking paths and indexing text"));
        let built = self.built(&numbering)?;
        // The matrix begins and ends with a single job, so the text is shared between those times.
        let (late, early): (Vec<_>, Vec<_>) =
            value_jobs(&*crew.shop.graph(&built)?).partition(|job| job % 3 == 1);
        let early = early.into_iter().map(Shelf::Values);
        let late = || self.text(&built, late.into_iter().map(Shelf::Values));
        let beside = || crew.one(TakeCensus(built.clone())).and_then(|()| self.text(&built, early));
        let (counts, indexed) = rayon::join(|| self.matrix(&built, late), beside);
        let counts = indexed.and(counts)?;
        let built = self.built(&numbering)?;
        let values =
            || crew.one(OrderValues { built: built.clone(), memory: self.resources.job_memory() });
        let words = || self.text(&built, [Shelf::Words, Shelf::Templates].into_iter());
        let (words, values) = rayon::join(words, values);
        words.and(values)?;
        crew.tell(Progress::Building("saving"));
        Ok((self.built(&numbering)?, counts))
    }

    /// What is built so far. No job may be running.
    fn built(&self, numbering: &Numbering) -> Result<BaseInfo> {
        Ok(self.crew.shop.site.open(self.generation, numbering)?.info().clone())
    }

    fn permutations(
        &self,
        numbering: &Numbering,
        runs: Vec<Run>,
        mappings: &[Spool],
    ) -> Result<()> {
        let sorts = runs.into_iter().zip(mappings).flat_map(|(run, mapping)| {
            let sort = |part| Sort { numbering: numbering.clone(), part, mapping: mapping.clone() };
            run.parts.into_iter().map(sort)
        });
        let sorted = self.crew.all(sorts)?;
        self.crew.release(mappings)?;
        self.crew.all(Order::all(numbering.named_graphs).into_iter().map(|order| Merge {
            numbering: numbering.clone(),
            order,
            sorted: sorted.iter().map(|orders| orders[order as usize].clone()).collect(),
        }))?;
        numbering.write_isolated(&self.crew.shop.site)
    }

    /// Builds the matrix, and runs `beside` during its last stage.
    fn matrix(
        &self,
        built: &BaseInfo,
        beside: impl FnOnce() -> Result<()> + Send,
    ) -> Result<Counts> {
        let (crew, terms, cells_per_job) =
            (&self.crew, built.terms.all, self.resources.cells_per_job());
        let mut junctions = crew.one(ChooseJunctions { built: built.clone(), cells_per_job })?;
        let ranges = std::mem::take(&mut junctions.ranges);
        let memory = self.resources.job_memory();
        let walk =
            |starts| Walk { built: built.clone(), junctions: junctions.clone(), starts, memory };
        let walks = crew.all(ranges.into_iter().map(walk))?.concat();
        let templates = crew.one(ByPath { walks, cells_per_job })?;
        let transposed =
            crew.all(templates.ranges.into_iter().map(|paths| Transpose { terms, paths }))?;
        let (cells, done) = rayon::join(|| crew.one(ByNode { terms, transposed }), beside);
        let cells = done.and(cells)?;
        let base = &crew.shop.graph(built)?.base;
        Ok(Counts {
            triples: base.permutation(Order::Spo).column(1).count(),
            nodes: junctions.nodes + base.isolated()?.len() as u64,
            paths: templates.paths,
            templates: templates.count,
            cells,
            junctions: junctions.count,
        })
    }

    fn text(&self, built: &BaseInfo, shelves: impl Iterator<Item = Shelf>) -> Result<()> {
        self.crew.all(shelves.map(|shelf| Index { built: built.clone(), shelf })).map(drop)
    }
}
