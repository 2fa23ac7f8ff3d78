//! Pages of a list, and the opaque ids of paths, templates and cursors.

use crate::{Error, ErrorKind, Result, Snapshot};

/// Which part of a list to give.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListOptions {
    /// The most items to give; 20 by default.
    pub limit: usize,
    /// The `next` of the page before.
    pub after: Option<String>,
}

impl Default for ListOptions {
    fn default() -> Self {
        Self { limit: 20, after: None }
    }
}

/// What an id names. Numbers mean something only within one base, so an id carries its stamp.
#[derive(Clone, Copy)]
pub(crate) enum IdKind {
    Path,
    Template,
    Cursor,
}

impl IdKind {
    fn name(self) -> &'static str {
        ["path", "template", "cursor"][self as usize]
    }
}

impl Snapshot {
    pub(crate) fn spell_id(&self, kind: IdKind, number: u64) -> String {
        format!("{}{number}-{:08x}", &kind.name()[..1], self.graph.manifest.base.stamp)
    }

    pub(crate) fn read_id(&self, kind: IdKind, id: &str) -> Result<u64> {
        let (name, parts) = (
            kind.name(),
            id.trim().strip_prefix(&kind.name()[..1]).and_then(|rest| rest.split_once('-')),
        );
        let parts = parts.filter(|(_, stamp)| stamp.len() == 8);
        match parts.and_then(|(number, stamp)| {
            Some((number.parse::<u64>().ok()?, u32::from_str_radix(stamp, 16).ok()?))
        }) {
            Some((number, stamp)) if stamp == self.graph.manifest.base.stamp => {
                Ok(number.min(1 << 62))
            }
            Some(_) => Err(Error::new(
                ErrorKind::Stale,
                format!("the {name} {id} is stale: the store has been loaded or compacted since"),
            )),
            None => Err(Error::invalid(format!(
                "{id:?} is not the id of a {name}; one looks like {}",
                self.spell_id(kind, 0)
            ))),
        }
    }

    /// One page of the rising numbers that `from` gives from some number on, and the next cursor.
    pub(crate) fn paginate<I>(
        &self,
        page: &ListOptions,
        from: impl FnOnce(u64) -> Result<I>,
    ) -> Result<(Vec<u64>, Option<String>)>
    where
        I: Iterator<Item = Result<u64>>,
    {
        let start =
            page.after.as_deref().map_or(Ok(0), |cursor| self.read_id(IdKind::Cursor, cursor))?;
        let mut numbers = from(start)?;
        let taken = numbers.by_ref().take(page.limit).collect::<Result<_>>()?;
        Ok((taken, numbers.next().transpose()?.map(|next| self.spell_id(IdKind::Cursor, next))))
    }
}
