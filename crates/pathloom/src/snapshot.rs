//! A consistent view of a store, its counts, and its check.

use crate::{Prefixes, Result, Settings};
use pathloom_outline::{BaseCensus, Labeler, Outline};
use pathloom_paths::{BaseMatrix, Matrix};
use pathloom_search::Glossary;
use pathloom_store::Backend;
use pathloom_text::{BaseText, Text};
use serde::Serialize;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A store as it was at one moment. Later writes do not show in it, and it holds none of them up.
///
/// Clones are cheap, and any number of threads may query one. It keeps its files on disk even
/// after a load or a compaction has replaced them, so take a new one for each piece of work.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) backend: Arc<dyn Backend>,
    pub(crate) graph: Arc<pathloom_store::Snapshot>,
    pub(crate) indexes: Arc<(BaseMatrix, BaseText, BaseCensus)>,
    derived: Arc<(Derived<Outline>, Derived<Glossary>)>,
    pub(crate) language: Option<Arc<str>>,
}

/// What is worked out from one version of a store when it is first needed, by one thread.
struct Derived<T> {
    value: OnceLock<T>,
    turn: Mutex<()>,
}

impl<T> Derived<T> {
    fn new() -> Self {
        Self { value: OnceLock::new(), turn: Mutex::new(()) }
    }

    fn get(&self, derive: impl FnOnce() -> Result<T>) -> Result<&T> {
        let _turn = self
            .value
            .get()
            .is_none()
            .then(|| self.turn.lock().unwrap_or_else(PoisonError::into_inner));
        match self.value.get() {
            Some(value) => Ok(value),
            None => derive().map(|value| self.value.get_or_init(|| value)),
        }
    }
}

/// The size of a store.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Stats {
    /// Distinct triples in the union of all graphs.
    pub triples: u64,
    /// Distinct subjects and objects, and nodes added without edges.
    pub nodes: u64,
    /// Full-paths.
    pub paths: u64,
    /// Distinct sequences of predicates among the full-paths.
    pub templates: u64,
    /// Cells of the matrix.
    pub cells: u64,
    /// Nodes at which paths are cut.
    pub junctions: u64,
    /// The space that the store takes.
    pub bytes: u64,
    /// Rises with every write.
    pub version: u64,
    /// Changes that a compaction would fold into the base.
    pub pending: u64,
}

impl Snapshot {
    /// Reuses the indexes of `earlier` if it has the same base.
    pub(crate) fn new(
        backend: Arc<dyn Backend>,
        graph: Arc<pathloom_store::Snapshot>,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let earlier = earlier.filter(|earlier| Arc::ptr_eq(&earlier.graph.base, &graph.base));
        let indexes = match earlier {
            Some(earlier) => earlier.indexes.clone(),
            None => Arc::new((
                BaseMatrix::open(&graph.base)?,
                BaseText::open(&graph.base)?,
                BaseCensus::default(),
            )),
        };
        let derived = match earlier.filter(|earlier| earlier.version() == graph.manifest.version) {
            Some(earlier) => earlier.derived.clone(),
            None => Arc::new((Derived::new(), Derived::new())),
        };
        Ok(Self { backend, graph, indexes, derived, language: None })
    }

    /// The outline, as the engine has it.
    pub(crate) fn schema(&self) -> Result<&Outline> {
        self.derived.0.get(|| Outline::of(&self.graph, &self.indexes.2))
    }

    pub(crate) fn glossary(&self) -> Result<&Glossary> {
        self.derived.1.get(|| Glossary::of(&self.graph, self.schema()?))
    }

    pub(crate) fn matrix(&self) -> Matrix<'_> {
        Matrix { base: &self.indexes.0, snapshot: &self.graph }
    }

    pub(crate) fn text(&self) -> Text<'_> {
        Text { base: &self.indexes.1, snapshot: &self.graph }
    }

    pub(crate) fn labeler(&self) -> Result<Labeler<'_>> {
        Labeler::new(&self.graph, self.schema()?, self.language.as_deref())
    }

    /// The same snapshot, but that its results are labelled in a language where they can be. The
    /// store's own [`languages`](Settings::languages) come next.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// let data = r#"<urn:x:wren> <http://schema.org/name> "Wren"@en, "Zaunkönig"@de ."#;
    /// store.load([pathloom::Input::text("birds.ttl", data)], &Default::default())?;
    ///
    /// let labels = store.snapshot()?.with_language("de").labels(["urn:x:wren"])?;
    /// assert_eq!(labels["urn:x:wren"], "Zaunkönig");
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    #[must_use]
    pub fn with_language(&self, tag: &str) -> Self {
        Self { language: Some(tag.into()), ..self.clone() }
    }

    /// The version of the store that this is.
    pub fn version(&self) -> u64 {
        self.graph.manifest.version
    }

    /// How terms are labelled and words are read.
    pub fn settings(&self) -> &Settings {
        &self.graph.manifest.settings
    }

    /// The prefixes that loaded files declared, and the common ones.
    pub fn prefixes(&self) -> Prefixes {
        Prefixes::new(&self.graph.manifest.prefixes)
    }

    /// The store's counts.
    pub fn stats(&self) -> Result<Stats> {
        let pathloom_store::Manifest { counts, version, pending, .. } = self.graph.manifest;
        let pathloom_store::Counts { triples, nodes, paths, templates, cells, junctions } = counts;
        let bytes = self.backend.bytes(&self.graph)?;
        Ok(Stats { triples, nodes, paths, templates, cells, junctions, bytes, version, pending })
    }

    /// Verifies every checksum, that all orders hold the same statements, and that the matrix is
    /// the one that the triples and junctions define. It reads the whole store.
    pub fn check(&self) -> Result<()> {
        self.graph.check()?;
        self.text().base.check()?;
        self.schema()?;
        self.matrix().check()
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Snapshot");
        shown.field("store", &self.backend.place()).field("version", &self.version());
        shown.field("language", &self.language).finish()
    }
}
