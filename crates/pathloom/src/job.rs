//! The jobs of a build. Each is a serialisable value, so a thread or a worker process can run it.

use crate::parse::Parse;
use crate::{Error, ErrorKind, Result};
use pathloom_paths::{BaseMatrix, Matrix, build as paths};
use pathloom_store::build::{self as store, Numbering, Run, Site, Spool};
use pathloom_store::{Base, BaseInfo, Edits, Manifest, Order, Snapshot};
use pathloom_text::build as text;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// One piece of a stage. It leaves its input as it is, so it can be run again.
pub(crate) trait Job: Serialize + DeserializeOwned + Send {
    /// Names the kind of job in the queue and in a worker's log.
    const STAGE: &str;
    type Output: Serialize + DeserializeOwned + Send;

    fn run(&self, shop: &Shop) -> Result<Self::Output>;

    /// The input that nothing needs once the job is done.
    fn spent(&self) -> &[Spool] {
        &[]
    }
}

/// What jobs in one process share.
pub(crate) struct Shop {
    pub(crate) site: Site,
    graph: Mutex<Option<Arc<Snapshot>>>,
}

impl Shop {
    pub(crate) fn new(site: Site) -> Self {
        Self { site, graph: Mutex::default() }
    }

    /// The sections that `built` lists. They are opened, and their blocks verified, only once.
    pub(crate) fn graph(&self, built: &BaseInfo) -> Result<Arc<Snapshot>> {
        let mut open = self.graph.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(graph) = open.as_ref().filter(|graph| graph.base.info() == built) {
            return Ok(graph.clone());
        }
        let base = Arc::new(Base::open(&*self.site.volume, built.clone())?);
        let graph = Snapshot { manifest: Manifest::default(), base, edits: Edits::default() };
        Ok(open.insert(Arc::new(graph)).clone())
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Error::invalid)
}

pub(crate) fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(|error| {
        let message = format!("a job cannot be read; is every worker of this release? {error}");
        Error::new(ErrorKind::Unsupported, message)
    })
}

/// Runs a job that came through a queue.
pub(crate) fn perform(site: &Site, stage: &str, job: &str) -> Result<String> {
    fn run<J: Job>(site: &Site, job: &str) -> Result<String> {
        to_json(&from_json::<J>(job.as_bytes())?.run(&Shop::new(site.clone()))?)
    }
    let run = match stage {
        Parse::STAGE => run::<Parse>,
        Number::STAGE => run::<Number>,
        Sort::STAGE => run::<Sort>,
        Merge::STAGE => run::<Merge>,
        ChooseJunctions::STAGE => run::<ChooseJunctions>,
        Walk::STAGE => run::<Walk>,
        ByPath::STAGE => run::<ByPath>,
        Transpose::STAGE => run::<Transpose>,
        ByNode::STAGE => run::<ByNode>,
        Index::STAGE => run::<Index>,
        OrderValues::STAGE => run::<OrderValues>,
        TakeCensus::STAGE => run::<TakeCensus>,
        _ => return Err(Error::new(ErrorKind::Unsupported, format!("no stage is called {stage}"))),
    };
    run(site, job)
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Number(pub(crate) Vec<Run>);

impl Job for Number {
    const STAGE: &str = "number";
    type Output = (Numbering, Vec<Spool>);

    fn run(&self, shop: &Shop) -> Result<Self::Output> {
        store::number_terms(&shop.site, &self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Sort {
    pub(crate) numbering: Numbering,
    pub(crate) part: Spool,
    pub(crate) mapping: Spool,
}

impl Job for Sort {
    const STAGE: &str = "sort";
    type Output = Vec<Spool>;

    fn run(&self, shop: &Shop) -> Result<Self::Output> {
        store::sort_run(&shop.site, &self.numbering, &self.part, &self.mapping)
    }

    fn spent(&self) -> &[Spool] {
        std::slice::from_ref(&self.part)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Merge {
    pub(crate) numbering: Numbering,
    pub(crate) order: Order,
    pub(crate) sorted: Vec<Spool>,
}

impl Job for Merge {
    const STAGE: &str = "merge";
    type Output = ();

    fn run(&self, shop: &Shop) -> Result<()> {
        store::write_permutation(&shop.site, &self.numbering, self.order, &self.sorted)
    }

    fn spent(&self) -> &[Spool] {
        &self.sorted
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ChooseJunctions {
    pub(crate) built: BaseInfo,
    pub(crate) cells_per_job: u64,
}

impl Job for ChooseJunctions {
    const STAGE: &str = "junctions";
    type Output = paths::Junctions;

    fn run(&self, shop: &Shop) -> Result<Self::Output> {
        paths::choose_junctions(&shop.site, &shop.graph(&self.built)?.base, self.cells_per_job)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Walk {
    pub(crate) built: BaseInfo,
    pub(crate) junctions: paths::Junctions,
    pub(crate) starts: Range<u32>,
    pub(crate) memory: usize,
}

impl Job for Walk {
    const STAGE: &str = "walk";
    type Output = Vec<Spool>;

    fn run(&self, shop: &Shop) -> Result<Self::Output> {
        let graph = shop.graph(&self.built)?;
        paths::walk(&shop.site, &graph.base, &self.junctions, self.starts.clone(), self.memory)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ByPath {
    pub(crate) walks: Vec<Spool>,
    pub(crate) cells_per_job: u64,
}

impl Job for ByPath {
    const STAGE: &str = "by-path";
    type Output = paths::Templates;

    fn run(&self, shop: &Shop) -> Result<Self::Output> {
        paths::write_by_path(&shop.site, &self.walks, self.cells_per_job)
    }

    fn spent(&self) -> &[Spool] {
        &self.walks
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Transpose {
    pub(crate) terms: u32,
    pub(crate) paths: Range<u64>,
}

impl Job for Transpose {
    const STAGE: &str = "transpose";
    type Output = Spool;

    fn run(&self, shop: &Shop) -> Result<Spool> {
        paths::transpose(&shop.site, self.terms, self.paths.clone())
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ByNode {
    pub(crate) terms: u32,
    pub(crate) transposed: Vec<Spool>,
}

impl Job for ByNode {
    const STAGE: &str = "by-node";
    type Output = u64;

    fn run(&self, shop: &Shop) -> Result<u64> {
        paths::write_by_node(&shop.site, self.terms, &self.transposed)
    }

    fn spent(&self) -> &[Spool] {
        &self.transposed
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Shelf {
    Values(u32),
    /// The dictionary that the values share.
    Words,
    Templates,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Index {
    pub(crate) built: BaseInfo,
    pub(crate) shelf: Shelf,
}

impl Job for Index {
    const STAGE: &str = "text";
    type Output = ();

    fn run(&self, shop: &Shop) -> Result<()> {
        let (site, graph) = (&shop.site, &*shop.graph(&self.built)?);
        match self.shelf {
            Shelf::Values(job) => text::index_values(site, graph, job),
            Shelf::Words => text::share_words(site, graph),
            Shelf::Templates => {
                let base = &BaseMatrix::open(&graph.base)?;
                text::index_templates(site, Matrix { base, snapshot: graph })
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct TakeCensus(pub(crate) BaseInfo);

impl Job for TakeCensus {
    const STAGE: &str = "census";
    type Output = ();

    fn run(&self, shop: &Shop) -> Result<()> {
        pathloom_outline::write_census(&*shop.site.volume, &*shop.graph(&self.0)?)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct OrderValues {
    pub(crate) built: BaseInfo,
    pub(crate) memory: usize,
}

impl Job for OrderValues {
    const STAGE: &str = "values";
    type Output = ();

    fn run(&self, shop: &Shop) -> Result<()> {
        pathloom_sparql::write_value_index(
            &*shop.site.volume,
            &*shop.graph(&self.built)?,
            self.memory,
        )
    }
}
