//! A Redis that evicts keys: warning of it beforehand, and noticing it afterwards.

use crate::collect;
use crate::connection::Connection;
use crate::link::Link;
use pathloom_store::Result;

/// A warning if some primary may evict the store's keys. None of them expires, so only the
/// policies that take any key matter.
pub(crate) fn warning(link: &Link) -> Option<String> {
    let policy = |node| {
        let report: String =
            link.once(|on| on.on_node(&node, redis::cmd("INFO").arg("memory"))).ok()?;
        let policy = report.lines().find_map(|line| line.strip_prefix("maxmemory_policy:"))?;
        policy.starts_with("allkeys").then(|| policy.trim().to_owned())
    };
    let policy = link.run(Connection::primaries).ok()?.into_iter().find_map(policy)?;
    Some(format!(
        "{} has maxmemory-policy {policy}, so a full Redis would drop parts of the store: set it \
         to noeviction",
        link.address.place
    ))
}

/// Fails if there are blocks but no head. A writer makes the head before any block, and nothing
/// deletes it.
pub(crate) fn expect_no_lost_head(link: &Link) -> Result<()> {
    let has_head = || link.query::<bool>(redis::cmd("EXISTS").arg(link.control_key("head")));
    let mut has_blocks = false;
    if !has_head()? {
        collect::each_batch(link, |keys| {
            has_blocks |= !keys.is_empty();
            Ok(())
        })?;
    }
    if has_blocks && !has_head()? {
        return Err(link.damaged(format!(
            "it has blocks, but its head is gone, evicted or lost with a shard. Delete the keys \
             {}* and {}, and load it again or restore a backup",
            link.block_prefix(),
            link.control_key("*")
        )));
    }
    Ok(())
}
