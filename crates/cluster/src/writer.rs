//! The right to write: a lease, and a commit that is refused once another writer has had it.

use crate::block::{self, Catalog, Life};
use crate::control::{Build, encode, unique_name};
use crate::heartbeat::Heartbeat;
use crate::link::Link;
use crate::queue::Queue;
use crate::workspace::Workspace;
use crate::{Cluster, collect, log};
use pathloom_store::build::{Site, Workers};
use pathloom_store::{Changes, Error, ErrorKind, Manifest, Result, Writer, another_writer};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) struct Session<'a> {
    cluster: &'a Cluster,
    token: String,
    /// The commit that the next one follows, and its base.
    previous: String,
    base: Build,
    /// The generation of the base being built, and its place.
    building: Option<(u64, Workspace)>,
    has_built: bool,
    _heartbeat: Heartbeat,
}

pub(crate) fn fenced(link: &Link) -> Error {
    let message = format!(
        "this process was out of touch with {} for so long that another writer took over",
        link.address.place
    );
    Error::new(ErrorKind::Busy, message)
}

impl<'a> Session<'a> {
    pub(crate) fn begin(cluster: &'a Cluster, patience: Duration) -> Result<Self> {
        let (link, token, start) = (&cluster.link, unique_name(), Instant::now());
        let call = |operation| link.control(operation).arg(&token).arg(link.lease()).clone();
        let (previous, base) = loop {
            if let Some(head) = link.query(&call("lock"))? {
                break head;
            }
            if start.elapsed() >= patience {
                return Err(another_writer(&link.address.place));
            }
            std::thread::sleep((start.elapsed() / 8).min(Duration::from_millis(100)));
        };
        let _heartbeat = Heartbeat::repeat(link, call("renew"))?;
        Ok(Self { cluster, token, previous, base, building: None, has_built: false, _heartbeat })
    }

    fn workspace(&self, build: Build) -> Result<Workspace> {
        Workspace::new(&self.cluster.link, &self.cluster.cache, build, Catalog::new())
    }

    /// The catalog of a finished build, once all its blocks are known to be there.
    fn seal(&self, workspace: &Workspace) -> Result<Vec<u8>> {
        let (link, catalog) = (&self.cluster.link, workspace.catalog());
        let parcel = workspace.pack(&encode(&catalog)?, Life::Record)?;
        catalog.values().try_for_each(|extent| link.expect_blocks(&link.block_keys(extent)))?;
        Ok(parcel)
    }
}

impl Writer for Session<'_> {
    fn site(&mut self, generation: u64, _memory: usize) -> Result<Site> {
        let link = &self.cluster.link;
        self.has_built = true;
        let build: Option<Build> = link.replicated(link.control("begin").arg(&self.token))?;
        let build = build.ok_or_else(|| fenced(link))?;
        // This only makes room. What it leaves stays listed for the next collection.
        let _ = collect::garbage(link);
        Ok(self.building.insert((generation, self.workspace(build)?)).1.site())
    }

    fn workers(&self) -> Option<Arc<dyn Workers>> {
        let (_, workspace) = self.building.as_ref()?;
        Some(Arc::new(Queue::new(self.cluster.link.clone(), workspace.clone())))
    }

    fn commit(&mut self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let link = &self.cluster.link;
        let built =
            self.building.take_if(|(generation, _)| *generation == manifest.base.generation);
        let (base, catalog) = match built {
            Some((_, workspace)) => (workspace.build(), self.seal(&workspace)?),
            None => (self.base, Vec::new()),
        };
        let changes = log::encode(&changes);
        let changes = match block::inline(&changes) {
            Some(parcel) => parcel,
            None => self.workspace(base)?.pack(&changes, Life::Record)?,
        };
        let (commit, mut call) = (unique_name(), link.control_with_log("commit", base));
        call.arg(&self.token).arg(&self.previous).arg(&commit).arg(manifest.encode()?);
        call.arg(changes).arg(base).arg(catalog);
        let mut tries = 0;
        let accepted = link.run(|connection| {
            tries += 1;
            link.replicate(connection, &call)
        });
        let error = match accepted {
            Ok(true) => {
                (self.previous, self.base) = (commit, base);
                return Ok(());
            }
            Ok(false) if tries == 1 => return Err(fenced(link)),
            Err(error) if tries == 1 && error.kind() == ErrorKind::Limit => return Err(error),
            Ok(false) => fenced(link),
            Err(error) => error,
        };
        Err(Error::new(error.kind(), format!("{error}. The write may or may not have been made")))
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // If this fails, the lease runs out, and a worker or the next build collects the garbage.
        let link = &self.cluster.link;
        if link.attempt(link.control("unlock").arg(&self.token)) && self.has_built {
            let _ = collect::garbage(link);
        }
    }
}
