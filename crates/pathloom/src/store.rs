//! Opening a store, and the writes that concern it as a whole.

use crate::build::{Builder, Resources};
use crate::location;
use crate::transaction::Turn;
use crate::{Error, ErrorKind, RebuildOptions, Result, Settings, Snapshot, Stats};
use pathloom_cluster::{Cluster, is_cluster_url};
use pathloom_outline::BaseCensus;
use pathloom_store::{Backend, Changes, Embedded, Writer};
use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How long a write waits for another to end.
const PATIENCE: Duration = Duration::from_secs(30);

/// A graph with its matrix and its text index.
///
/// Clones are cheap and share the open files. Any number of threads and processes may read while
/// one writes. Writers take turns: one that has waited for 30 seconds fails with
/// [`ErrorKind::Busy`].
#[derive(Clone)]
pub struct Store {
    pub(crate) backend: Arc<dyn Backend>,
    pub(crate) cluster: Option<Arc<Cluster>>,
    latest: Arc<Mutex<Option<Snapshot>>>,
    pub(crate) rebuilds: RebuildOptions,
}

impl Store {
    /// The store in a folder, or at a URL such as `redis+cluster://HOST:PORT/NAME`. If there is
    /// none, the first write that adds something creates it.
    pub fn open(location: impl AsRef<Path>) -> Result<Self> {
        let location = location.as_ref();
        if is_cluster_url(&location.to_string_lossy()) {
            return Self::in_cluster(&location.to_string_lossy());
        }
        location::expect_folder(location)?;
        let (latest, rebuilds) = Default::default();
        Ok(Self { backend: Arc::new(Embedded::new(location)), cluster: None, latest, rebuilds })
    }

    /// The same store, but that its compactions, and the edits that are so large that they build
    /// it anew, run with `options`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// let mut options = pathloom::RebuildOptions::default();
    /// options.memory = Some(256 << 20);
    /// store.with_rebuilds(options).compact()?;
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    #[must_use]
    pub fn with_rebuilds(&self, options: RebuildOptions) -> Self {
        Self { rebuilds: options, ..self.clone() }
    }

    /// What about the store's place puts it at risk, such as a Redis that may evict keys.
    pub fn warnings(&self) -> Vec<String> {
        self.backend.warnings()
    }

    /// Says, before the first snapshot is taken, that this process will answer many queries. In a
    /// cluster it then starts with the blocks that other such processes read most, and tells them
    /// which blocks its own queries read together. A store in a folder needs neither.
    pub fn follow_workload(&self) {
        self.backend.follow_workload();
    }

    fn in_cluster(url: &str) -> Result<Self> {
        let latest = Arc::new(Mutex::new(None));
        let kept = Arc::downgrade(&latest);
        let cluster = Arc::new(Cluster::new(url, move || {
            if let Some(latest) = kept.upgrade() {
                latest.lock().unwrap_or_else(PoisonError::into_inner).take();
            }
        })?);
        Ok(Self {
            backend: cluster.clone(),
            cluster: Some(cluster),
            latest,
            rebuilds: RebuildOptions::default(),
        })
    }

    /// The store as it is now. Fails with [`ErrorKind::NotFound`] before the first write.
    pub fn snapshot(&self) -> Result<Snapshot> {
        self.current()?.ok_or_else(|| self.not_found())
    }

    pub(crate) fn not_found(&self) -> Error {
        let place = self.backend.place();
        let message = format!("there is no store at {place}; `pathloom load FILE` makes one");
        Error::new(ErrorKind::NotFound, message)
    }

    /// The store at `version` or later, waited for no longer than `patience`.
    pub fn snapshot_at_least(&self, version: u64, patience: Duration) -> Result<Snapshot> {
        let start = Instant::now();
        loop {
            let snapshot = self.snapshot()?;
            if snapshot.version() >= version {
                return Ok(snapshot);
            }
            if start.elapsed() >= patience {
                let message =
                    format!("the store is at version {}, not yet at {version}", snapshot.version());
                return Err(Error::new(ErrorKind::Busy, message));
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    pub(crate) fn current(&self) -> Result<Option<Snapshot>> {
        let Some(graph) = self.backend.snapshot()? else { return Ok(None) };
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let snapshot = Snapshot::new(self.backend.clone(), graph, latest.as_ref())?;
        Ok(Some(latest.insert(snapshot).clone()))
    }

    pub(crate) fn writer(&self) -> Result<Box<dyn Writer + '_>> {
        self.backend.writer(PATIENCE)
    }

    /// Waits for other writers. If there is no store, the turn starts from an empty one, which is
    /// published only with what the turn commits.
    pub(crate) fn turn(&self) -> Result<Turn<'_>> {
        let mut writer = self.writer()?;
        if let Some(before) = self.current()? {
            return Ok(Turn { store: self, writer, before, is_new: false });
        }
        let empty = Builder::new(&mut *writer, None, Resources::default())?.empty()?;
        let before = Snapshot::new(self.backend.clone(), Arc::new(empty), None)?;
        Ok(Turn { store: self, writer, before, is_new: true })
    }

    /// Makes an empty store, unless there is one, so that it can be read before any write.
    pub fn create_if_missing(&self) -> Result<()> {
        if self.current()?.is_none() { self.turn()?.create() } else { Ok(()) }
    }

    /// Folds the pending edits into a new base, and upgrades a store of an earlier format.
    /// Readers carry on meanwhile; writers wait.
    pub fn compact(&self) -> Result<Stats> {
        self.snapshot()?;
        let mut turn = self.turn()?;
        let graph = turn.before.graph.clone();
        if graph.manifest.pending > 0 || !BaseCensus::is_stored(&graph)? {
            turn.rebuild(&graph, &mut |quad| Ok(Some(quad)))?;
        }
        self.snapshot()?.stats()
    }

    /// Changes the settings, and returns the store's new version. Label predicates may be given
    /// in any form in which a term may.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// store.configure(|settings| {
    ///     settings.synonyms.push(vec!["hitch".into(), "Alfred Hitchcock".into()]);
    /// })?;
    /// let found = store.snapshot()?.search("hitch", &Default::default())?;
    /// let best = &found.answers[0];
    /// assert_eq!(best.labels[&best.entities[0]], "Alfred Hitchcock");
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn configure(&self, change: impl FnOnce(&mut Settings)) -> Result<u64> {
        let Turn { mut writer, before: snapshot, .. } = self.turn()?;
        let mut manifest = snapshot.graph.manifest.clone();
        change(&mut manifest.settings);
        for predicate in &mut manifest.settings.label_predicates {
            *predicate = snapshot.prefixes().iri(predicate)?;
        }
        for group in &mut manifest.settings.synonyms {
            *group = group
                .iter()
                .map(|phrase| pathloom_text::words::fold(phrase))
                .filter(|phrase| !phrase.is_empty())
                .collect();
        }
        manifest.version += 1;
        writer.commit(&manifest, Changes::new())?;
        Ok(manifest.version)
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Store").field(&self.backend.place()).finish()
    }
}
