//! Runs the stages of a build on a pool of threads, and publishes the base that they make.

use crate::{Error, ErrorKind, Result};
use pathloom_paths::{BaseMatrix, Matrix, build as paths};
use pathloom_store::build::{self as store, Numbering, Rewrite, Run, Site, Spool};
use pathloom_store::{Base, Changes, Counts, Edits, FORMAT, Manifest, Order, Snapshot, Writer};
use pathloom_text::build as text;
use rayon::prelude::*;
use std::sync::Arc;

/// A thread needs about this much to index text, however small the budget.
const THREAD_MEMORY: usize = 160 << 20;

/// What a build may use.
#[derive(Clone, Copy)]
pub(crate) struct Resources {
    memory: usize,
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

    /// Walking and transposing hold up to 32 bytes a cell.
    fn cells_per_job(self) -> u64 {
        (self.job_memory() as u64 / 32).min(4 << 20)
    }
}

/// A base under construction.
pub(crate) struct Builder<'a> {
    writer: &'a mut dyn Writer,
    pub(crate) site: Site,
    pub(crate) resources: Resources,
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
        let manifest = Manifest {
            format: FORMAT,
            version: previous.version + 1,
            pending: 0,
            added_terms: 0,
            ..previous
        };
        Ok(Self {
            site: writer.site(manifest.version, resources.memory)?,
            writer,
            resources,
            manifest,
        })
    }

    /// Publishes a new base with the statements of `graph`, as `rewrite` changes them.
    pub(crate) fn rebuild(
        writer: &'a mut dyn Writer,
        graph: &Snapshot,
        rewrite: Rewrite<'_>,
    ) -> Result<u64> {
        let builder = Self::new(writer, Some(&graph.manifest), Resources::default())?;
        let runs =
            store::carry_over(&builder.site, graph, builder.resources.job_memory(), rewrite)?;
        builder.publish(runs, &|_| ())
    }

    /// Builds the base from parsed runs and commits it. `stage` hears of each stage as it begins.
    pub(crate) fn publish(
        self,
        runs: Vec<Run>,
        stage: &(dyn Fn(&'static str) + Sync),
    ) -> Result<u64> {
        let Self { writer, site, resources, mut manifest } = self;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(resources.threads).build();
        let pool = pool.map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot start the build's threads: {error}"))
        })?;
        let stages = Stages { site, resources, generation: manifest.version, stage };
        let (base, counts) = pool.install(|| stages.run(&runs))?;
        (manifest.named_graphs, manifest.base, manifest.counts) =
            (base.info().named_graphs, base.info().clone(), counts);
        writer.commit(&manifest, Changes::new())?;
        Ok(manifest.version)
    }
}

struct Stages<'a> {
    site: Site,
    resources: Resources,
    generation: u64,
    stage: &'a (dyn Fn(&'static str) + Sync),
}

impl Stages<'_> {
    fn run(&self, runs: &[Run]) -> Result<(Base, Counts)> {
        (self.stage)("numbering terms");
        let (numbering, mappings) = store::number_terms(&self.site, runs)?;
        runs.iter().try_for_each(|run| run.release_terms(&self.site))?;
        (self.stage)("sorting");
        self.permutations(&numbering, runs, &mappings)?;
        (self.stage)("walking paths and indexing text");
        let graph = self.open(&numbering)?;
        let (counts, indexed) = rayon::join(|| self.matrix(&graph.base), || self.text(&graph));
        let counts = indexed.and(counts)?;
        let graph = self.open(&numbering)?;
        text::index_templates(
            &self.site,
            Matrix { base: &BaseMatrix::open(&graph.base)?, snapshot: &graph },
        )?;
        (self.stage)("saving");
        Ok((self.site.open(self.generation, &numbering)?, counts))
    }

    /// What is built so far.
    fn open(&self, numbering: &Numbering) -> Result<Snapshot> {
        let base = Arc::new(self.site.open(self.generation, numbering)?);
        Ok(Snapshot { manifest: Manifest::default(), base, edits: Edits::default() })
    }

    fn release(&self, spools: &[Spool]) -> Result<()> {
        spools.iter().try_for_each(|spool| spool.release(&self.site))
    }

    fn permutations(&self, numbering: &Numbering, runs: &[Run], mappings: &[Spool]) -> Result<()> {
        let parts = runs
            .iter()
            .zip(mappings)
            .flat_map(|(run, mapping)| run.parts.iter().map(move |part| (part, mapping)));
        let sorted = jobs(parts, |(part, mapping)| {
            let sorted = store::sort_run(&self.site, numbering, part, mapping)?;
            part.release(&self.site).map(|()| sorted)
        })?;
        self.release(mappings)?;
        jobs(Order::all(numbering.named_graphs), |order| {
            let sorted: Vec<_> =
                sorted.iter().map(|orders| orders[order as usize].clone()).collect();
            store::write_permutation(&self.site, numbering, order, &sorted)?;
            self.release(&sorted)
        })?;
        numbering.write_isolated(&self.site)
    }

    fn matrix(&self, base: &Base) -> Result<Counts> {
        let (site, terms, job) =
            (&self.site, base.info().terms.all, self.resources.cells_per_job());
        let junctions = paths::choose_junctions(site, base, job)?;
        let walk = |range| paths::walk(site, base, &junctions, range, self.resources.job_memory());
        let walks = jobs(junctions.ranges.clone(), walk)?.concat();
        let templates = paths::write_by_path(site, &walks, job)?;
        self.release(&walks)?;
        let transposed = jobs(templates.ranges, |range| paths::transpose(site, terms, range))?;
        let cells = paths::write_by_node(site, terms, &transposed)?;
        self.release(&transposed)?;
        let triples = base.permutation(Order::Spo).column(1).count();
        let nodes = junctions.nodes + base.isolated()?.len() as u64;
        Ok(Counts {
            triples,
            nodes,
            paths: templates.paths,
            templates: templates.count,
            cells,
            junctions: junctions.count,
        })
    }

    fn text(&self, graph: &Snapshot) -> Result<()> {
        jobs(text::value_jobs(graph), |job| text::index_values(&self.site, graph, job))?;
        text::index_schema(&self.site, graph)
    }
}

/// Runs a job for each input, and gives the results in order.
fn jobs<I: Send, O: Send>(
    inputs: impl IntoIterator<Item = I>,
    job: impl Fn(I) -> Result<O> + Send + Sync,
) -> Result<Vec<O>> {
    Vec::from_iter(inputs).into_par_iter().with_max_len(1).map(job).collect()
}
