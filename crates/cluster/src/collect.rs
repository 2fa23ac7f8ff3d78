//! Deletes the blocks that nothing needs: replaced bases, abandoned builds and lost attempts.
//!
//! A dead worker leaves no list of what it wrote, so this scans the keys and keeps what is known
//! to be needed. Whatever a scan misses, during a resharding say, falls to the next.

use crate::block::{Catalog, ExtentId, Life};
use crate::connection::Connection;
use crate::control::Build;
use crate::link::Link;
use pathloom_store::Result;
use std::collections::HashSet;

/// How many leases a build's leader may miss before its work is thrown away. It is long enough
/// to outlast a failover.
const SILENT_LEASES: u64 = 12;

/// The litter that is due; the builds in use besides the base; the last build; the base; its catalog.
type Survey = (Vec<String>, Vec<Build>, Build, Build, Vec<u8>);

pub(crate) fn garbage(link: &Link) -> Result<()> {
    let mut survey = link.control("survey");
    survey.arg(link.lease() * SILENT_LEASES);
    if link.query::<Survey>(&survey)?.0.is_empty() {
        return Ok(());
    }
    // Were the switch to this base not on the replicas, a failover could bring the old one back.
    let (due, in_use, last, base, catalog): Survey = link.replicated(&survey)?;
    let catalog: Catalog =
        if catalog.is_empty() { Catalog::new() } else { link.decode(&link.unpack(&catalog)?)? };
    let sections: HashSet<ExtentId> = catalog.values().map(|extent| extent.id).collect();
    delete_unless(link, |id| {
        let in_base = id.build == base && (id.life == Life::Record || sections.contains(&id));
        in_base || id.build > last || in_use.contains(&id.build)
    })?;
    due.iter().try_for_each(|item| {
        let build = item.split(':').next().and_then(|build| build.parse().ok());
        let mut swept = link.control_with_log("swept", build.unwrap_or_default());
        link.query(swept.arg(item).arg(base))
    })
}

fn delete_unless(link: &Link, needed: impl Fn(ExtentId) -> bool) -> Result<()> {
    each_batch(link, |mut keys| {
        keys.retain(|key| link.extent_of(key).is_some_and(|id| !needed(id)));
        link.delete_blocks(&keys)
    })
}

/// Scans all primaries for the keys of the store's blocks.
pub(crate) fn each_batch(
    link: &Link,
    mut take: impl FnMut(Vec<String>) -> Result<()>,
) -> Result<()> {
    let pattern = format!("{}*", link.block_prefix());
    for node in link.run(Connection::primaries)? {
        let mut cursor = 0;
        loop {
            let mut scan = redis::cmd("SCAN");
            scan.arg(cursor).arg("MATCH").arg(&pattern).arg("COUNT").arg(4096);
            let (next, keys): (u64, Vec<Vec<u8>>) = link
                .once(|connection| connection.on_node(&node, &scan))
                .map_err(|error| link.explain(&error))?;
            take(keys.into_iter().filter_map(|key| String::from_utf8(key).ok()).collect())?;
            cursor = next;
            if cursor == 0 {
                break;
            }
        }
    }
    Ok(())
}
