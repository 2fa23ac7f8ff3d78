//! The edits since a base: a stream in the cluster, which each reader replays into its memory.

use crate::control::Build;
use crate::link::Link;
use pathloom_store::{Changes, Edits, Error, ErrorKind, Result};
use redb::backends::InMemoryBackend;
use redb::{Database, ReadableDatabase, TableDefinition};
use std::collections::HashMap;
use std::sync::Arc;

const EDITS: TableDefinition<&[u8], &[u8]> = TableDefinition::new("edits");
const ENTRIES_AT_ONCE: usize = 256;
/// In place of a value's length.
const DELETED: u64 = u64::MAX;

/// A stream's entry: its id and its fields.
pub(crate) type Entry = (String, HashMap<String, Vec<u8>>);

pub(crate) fn field<'a>(entry: &'a Entry, name: &str) -> &'a [u8] {
    entry.1.get(name).map_or(&[], Vec::as_slice)
}

/// The changes of one commit, as the log holds them.
pub fn encode(changes: &Changes) -> Vec<u8> {
    let mut bytes = Vec::new();
    for part in changes.iter().flat_map(|(key, value)| [Some(key), value.as_ref()]) {
        bytes.extend(part.map_or(DELETED, |part| part.len() as u64).to_le_bytes());
        bytes.extend(part.into_iter().flatten());
    }
    bytes
}

/// The changes that [`encode`] wrote, unless they are cut short.
pub fn decode(mut bytes: &[u8]) -> Option<Changes> {
    fn part(bytes: &mut &[u8]) -> Option<Option<Vec<u8>>> {
        match u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?) {
            DELETED => Some(None),
            len => Some(Some(bytes.split_off(..usize::try_from(len).ok()?)?.to_vec())),
        }
    }
    let mut changes = Changes::new();
    while !bytes.is_empty() {
        changes.insert(part(&mut bytes)??, part(&mut bytes)?);
    }
    Some(changes)
}

fn failed(cause: impl Into<redb::Error>) -> Error {
    Error::new(ErrorKind::Io, format!("cannot keep the edits in memory: {}", cause.into()))
}

/// A place in a log. A failover may give an entry's number to another commit, but not its name.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Position {
    pub(crate) entries: u64,
    pub(crate) commit: Vec<u8>,
}

/// The log of one base, replayed.
pub(crate) struct Replay {
    base: Build,
    /// Has to outlive the [`Edits`] that were read from it.
    pub(crate) database: Arc<Database>,
    pub(crate) position: Position,
}

impl Replay {
    pub(crate) fn new(base: Build) -> Result<Self> {
        let database = Database::builder()
            .set_cache_size(64 << 20)
            .create_with_backend(InMemoryBackend::new());
        Ok(Self {
            base,
            database: Arc::new(database.map_err(failed)?),
            position: Position::default(),
        })
    }

    /// Replays the log up to `target`. Returns false if the log does not lead there.
    pub(crate) fn advance(&mut self, link: &Link, target: &Position) -> Result<bool> {
        // If a failover undid something that was replayed, all is replayed anew.
        Ok(self.replay(link, self.position.clone(), target)?
            || self.replay(link, Position::default(), target)?)
    }

    fn replay(&mut self, link: &Link, mut at: Position, target: &Position) -> Result<bool> {
        let transaction = self.database.begin_write().map_err(failed)?;
        if at.entries == 0 {
            transaction.delete_table(EDITS).map_err(failed)?;
        }
        let mut table = transaction.open_table(EDITS).map_err(failed)?;
        while at.entries < target.entries {
            let mut range = redis::cmd("XRANGE");
            range.arg(link.log_key(self.base)).arg(at.entries + 1).arg(target.entries);
            let entries: Vec<Entry> = link.query(range.arg("COUNT").arg(ENTRIES_AT_ONCE))?;
            if entries.is_empty() {
                return Ok(false);
            }
            for entry in entries {
                if field(&entry, "previous") != at.commit {
                    return Ok(false);
                }
                let changes = decode(&link.unpack(field(&entry, "changes"))?);
                for (key, value) in changes.ok_or_else(|| link.damaged("an edit is cut short"))? {
                    match value {
                        Some(value) => table.insert(key.as_slice(), value.as_slice()),
                        None => table.remove(key.as_slice()),
                    }
                    .map_err(failed)?;
                }
                at = Position { entries: at.entries + 1, commit: field(&entry, "commit").into() };
            }
        }
        drop(table);
        if at != *target {
            return Ok(false);
        }
        transaction.commit().map_err(failed)?;
        self.position = at;
        Ok(true)
    }

    /// The edits so far, over a base with `terms` terms.
    pub(crate) fn edits(&self, terms: u32, place: &str) -> Result<Edits> {
        let table =
            self.database.begin_read().map_err(failed)?.open_table(EDITS).map_err(failed)?;
        Ok(Edits::stored(table, terms, place.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_survive_encoding_and_a_cut_is_noticed() {
        let changes =
            Changes::from([(vec![1], None), (vec![2, 0], Some(vec![])), (vec![3], Some(vec![9]))]);
        let bytes = encode(&changes);
        assert_eq!(decode(&bytes), Some(changes));
        assert_eq!(decode(&bytes[..bytes.len() - 1]), None);
    }
}
