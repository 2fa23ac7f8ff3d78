//! A store in a cluster, and the snapshots that it gives.

use crate::address::Address;
use crate::block::Catalog;
use crate::cache::{Cache, Hold};
use crate::control::{Build, unique_name};
use crate::eviction;
use crate::heartbeat::Heartbeat;
use crate::link::{Link, locked};
use crate::log::{Position, Replay};
use crate::workload::Workload;
use crate::writer::Session;
use pathloom_store::{
    Backend, Base, Edits, Error, Faults, Manifest, Result, Section, SectionSink, Snapshot, Volume,
    Writer,
};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A reader's lease, in writers' leases. It is long enough to outlast a failover.
const READER_LEASES: u64 = 6;
/// When no block can be pinned any more, the base is reopened this often, so that the pins go to
/// what queries read now.
const REPIN: Duration = Duration::from_secs(600);

/// A store in a Redis Cluster.
pub struct Cluster {
    pub(crate) link: Arc<Link>,
    pub(crate) cache: Arc<Cache>,
    latest: Arc<Mutex<Option<Latest>>>,
    replaced: Arc<dyn Fn() + Send + Sync>,
    /// The store is known to have neither a head nor blocks, which takes a scan to find out.
    is_absent: AtomicBool,
    /// See [`Backend::follow_workload`].
    is_following: AtomicBool,
}

struct Latest {
    published: Published,
    replay: Replay,
    opened: Instant,
    snapshot: Option<Arc<Snapshot>>,
}

impl Latest {
    /// The snapshot, for a query that begins on this thread.
    fn lend(&self) -> Option<Arc<Snapshot>> {
        self.published.workload.iter().for_each(|(workload, _)| workload.record.begin());
        self.snapshot.clone()
    }
}

struct Head {
    base: Build,
    position: Position,
    manifest: Manifest,
    catalog: Vec<u8>,
}

impl Cluster {
    /// The store at `url`, without connecting yet. `replaced` is called when a base that this
    /// process has open is found to be replaced: a snapshot kept only for reuse should then be
    /// dropped, since it keeps that base from being collected.
    pub fn new(url: &str, replaced: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let link = Arc::new(Link::new(Address::parse(url)?)?);
        let cache = Arc::new(Cache::new(link.clone()));
        Ok(Self {
            link,
            cache,
            latest: Arc::default(),
            replaced: Arc::new(replaced),
            is_absent: false.into(),
            is_following: false.into(),
        })
    }

    fn head(&self) -> Result<Option<Head>> {
        let mut read = redis::cmd("HMGET");
        read.arg(self.link.control_key("head"));
        read.arg(&["base", "entries", "commit", "manifest", "catalog"]);
        type Bytes = Option<Vec<u8>>;
        let fields: (Option<Build>, Option<u64>, Bytes, Bytes, Bytes) = self.link.query(&read)?;
        let (Some(base), Some(entries), Some(commit), Some(manifest), Some(catalog)) = fields
        else {
            if !self.is_absent.load(Relaxed) {
                eviction::expect_no_lost_head(&self.link)?;
                self.is_absent.store(true, Relaxed);
            }
            return Ok(None);
        };
        self.is_absent.store(false, Relaxed);
        let manifest = Manifest::decode(&manifest, self.place())?;
        Ok(Some(Head { base, position: Position { entries, commit }, manifest, catalog }))
    }

    /// The last snapshot, if it is still the latest. This is a warm query's one round trip.
    fn unchanged(&self) -> Result<Option<Arc<Snapshot>>> {
        let commit: Option<Vec<u8>> =
            self.link.query(redis::cmd("HGET").arg(self.link.control_key("head")).arg("commit"))?;
        let latest = locked(&self.latest);
        let current = |latest: &&Latest| {
            Some(&latest.replay.position.commit) == commit.as_ref() && !self.wants_repinning(latest)
        };
        Ok(latest.as_ref().filter(current).and_then(Latest::lend))
    }

    fn wants_repinning(&self, latest: &Latest) -> bool {
        !self.cache.has_free_pins() && latest.opened.elapsed() > REPIN
    }

    /// Takes a lease on the head's base. Gives `None` if it was replaced first.
    fn open(&self, head: &Head) -> Result<Option<Latest>> {
        let (base, latest, replaced) =
            (head.base, Arc::downgrade(&self.latest), self.replaced.clone());
        let lease = Lease::take(&self.link, base, move || {
            if let Some(latest) = latest.upgrade()
                && locked(&latest).take_if(|latest| latest.published.base == base).is_some()
            {
                replaced();
            }
        })?;
        let Some(lease) = lease else { return Ok(None) };
        let replay = Replay::new(base)?;
        let catalog = self.link.decode(&self.link.unpack(&head.catalog)?)?;
        let workload =
            self.is_following.load(Relaxed).then(|| self.follow_workload_of(base, &catalog));
        let published = Published {
            base,
            catalog,
            workload: workload.transpose()?,
            cache: self.cache.clone(),
            hold: Arc::new((lease, replay.database.clone())),
        };
        Ok(Some(Latest { published, replay, opened: Instant::now(), snapshot: None }))
    }

    /// Fetches the hottest groups of a base, and from then on stores its own now and then.
    fn follow_workload_of(
        &self,
        base: Build,
        catalog: &Catalog,
    ) -> Result<(Arc<Workload>, Heartbeat)> {
        let workload = Arc::new(Workload::open(&self.link, base, catalog));
        self.cache.warm(&workload);
        Ok((workload.clone(), Heartbeat::start(&self.link, move |link| workload.publish(link))?))
    }

    /// Brings `latest` to `head`. Gives `None` if the head has moved elsewhere meanwhile.
    fn follow(&self, latest: &mut Option<Latest>, head: Head) -> Result<Option<Arc<Snapshot>>> {
        if latest.as_ref().is_none_or(|latest| latest.published.base != head.base) {
            *latest = self.open(&head)?;
        }
        let Some(latest) = latest else { return Ok(None) };
        let Head { manifest, position, .. } = head;
        let base = match latest.snapshot.take().filter(|_| !self.wants_repinning(latest)) {
            Some(snapshot) => snapshot.base.clone(),
            None => {
                latest.opened = Instant::now();
                Arc::new(Base::open(&latest.published, manifest.base.clone())?)
            }
        };
        if !latest.replay.advance(&self.link, &position)? {
            return Ok(None);
        }
        let mut edits = Edits::default();
        if manifest.pending > 0 {
            edits = latest.replay.edits(manifest.base.terms.all, &self.place())?;
        }
        latest.snapshot = Some(Arc::new(Snapshot { manifest, base, edits }));
        Ok(latest.lend())
    }
}

impl Backend for Cluster {
    fn place(&self) -> String {
        self.link.address.place.clone()
    }

    fn snapshot(&self) -> Result<Option<Arc<Snapshot>>> {
        if let Some(snapshot) = self.unchanged()? {
            return Ok(Some(snapshot));
        }
        let mut latest = locked(&self.latest);
        for _ in 0..5 {
            let Some(head) = self.head()? else { return Ok(None) };
            if let Some(snapshot) = self.follow(&mut latest, head)? {
                return Ok(Some(snapshot));
            }
        }
        Err(self.link.damaged("its log of edits is incomplete; was it evicted?"))
    }

    fn writer(&self, patience: Duration) -> Result<Box<dyn Writer + '_>> {
        // Taking the lock makes a head, which would hide that one was lost.
        self.head()?;
        Ok(Box::new(Session::begin(self, patience)?))
    }

    fn bytes(&self, snapshot: &Snapshot) -> Result<u64> {
        Ok(snapshot.manifest.base.sections.values().sum())
    }

    fn follow_workload(&self) {
        self.is_following.store(true, Relaxed);
    }

    fn warnings(&self) -> Vec<String> {
        Vec::from_iter(eviction::warning(&self.link))
    }
}

/// Keeps a base from being collected.
struct Lease {
    link: Arc<Link>,
    reader: String,
    _heartbeat: Heartbeat,
}

impl Lease {
    fn take(
        link: &Arc<Link>,
        base: Build,
        replaced: impl Fn() + Send + 'static,
    ) -> Result<Option<Self>> {
        let reader = format!("{base}:{}", unique_name());
        let mut hold = link.control("hold");
        hold.arg(&reader).arg(link.lease() * READER_LEASES);
        let current: Build = link.query(&hold)?;
        let heartbeat = Heartbeat::start(link, move |link| {
            if link.once(|connection| connection.query(&hold)).is_ok_and(|now: Build| now != base) {
                replaced();
            }
        })?;
        let lease = Self { link: link.clone(), reader, _heartbeat: heartbeat };
        Ok((current == base).then_some(lease))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // If this fails, the lease runs out.
        self.link.attempt(self.link.control("release").arg(&self.reader));
    }
}

/// The sections of a published base.
struct Published {
    base: Build,
    catalog: Catalog,
    cache: Arc<Cache>,
    hold: Hold,
    /// With the thread that stores its groups.
    workload: Option<(Arc<Workload>, Heartbeat)>,
}

impl Volume for Published {
    fn create(&self, name: &str) -> Result<Box<dyn SectionSink>> {
        Err(Error::invalid(format!("cannot add {name} to a published base")))
    }

    fn open(&self, name: &str) -> Result<Section> {
        let missing = || Error::damaged("the base's catalog", format!("it has no section {name}"));
        let extent = *self.catalog.get(name).ok_or_else(missing)?;
        let workload = self.workload.as_ref().map(|own| own.0.clone());
        Ok(self.cache.section(name, extent, Some(self.hold.clone()), workload))
    }

    fn names(&self) -> Result<Vec<String>> {
        Ok(self.catalog.keys().cloned().collect())
    }
}
