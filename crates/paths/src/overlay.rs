//! The keys under which edits to the matrix are kept.

use crate::cursor::Marks;
use crate::{PathId, TemplateId};
use pathloom_store::{Edits, Key, Order, Result, Space, TermId};

/// The value that marks something of the base as removed.
pub(crate) const TOMBSTONE: [u8; 1] = [0];

pub(crate) fn junction(node: TermId) -> Key {
    Key::new(Space::Junction).number(node.into())
}

/// Holds the path's template and nodes.
pub(crate) fn path(id: PathId) -> Key {
    Key::new(Space::Path).number(id.0)
}

/// Followed by a path, it holds the node's position.
pub(crate) fn row(node: TermId, is_final: bool) -> Key {
    Key::new(Space::Cell).terms(&[node]).bytes(&[is_final.into()])
}

pub(crate) fn row_growth(node: TermId, is_final: bool) -> Key {
    Key::new(Space::CellCount).terms(&[node]).bytes(&[is_final.into()])
}

/// Holds the template's predicates.
pub(crate) fn template(id: TemplateId) -> Key {
    Key::new(Space::Template).number(id.0)
}

pub(crate) fn template_by_predicates(predicates: &[TermId]) -> Key {
    Key::new(Space::TemplateByPredicates).terms(predicates)
}

/// Followed by a path, it marks the path as added to the template or removed from it.
pub(crate) fn template_paths(id: TemplateId) -> Key {
    Key::new(Space::TemplatePath).number(id.0)
}

pub(crate) fn template_growth(id: TemplateId) -> Key {
    Key::new(Space::TemplateCount).number(id.0)
}

pub(crate) fn paths_added() -> Key {
    Key::new(Space::Sequence).bytes(b"p")
}

pub(crate) fn templates_added() -> Key {
    Key::new(Space::Sequence).bytes(b"t")
}

pub(crate) fn cuts_made() -> Key {
    Key::new(Space::Sequence).bytes(b"c")
}

/// Followed by the cut's number and its own, it holds a trim of a template of the base.
pub(crate) fn trims(template: TemplateId) -> Key {
    Key::new(Space::Trim).number(template.0)
}

/// Followed by a template of the base and a hub, it says that paths of those were trimmed to `id`.
pub(crate) fn trimmed_to(id: TemplateId) -> Key {
    Key::new(Space::TrimmedFrom).number(id.0)
}

/// Says that none of the base's paths has an edge on this side of the hub any more.
pub(crate) fn dropped_side(hub: TermId, side: Order) -> Key {
    Key::new(Space::Cut).terms(&[hub]).bytes(&[u8::from(side == Order::Ops)])
}

/// The ids that follow `prefix`, from `from` on.
pub(crate) fn marks(edits: &Edits, prefix: Key, from: u64) -> Result<Option<Marks<'_>>> {
    if edits.is_empty() {
        return Ok(None);
    }
    let entries = edits.scan(prefix, &from.to_be_bytes())?;
    Ok(Some(Box::new(
        entries.map(|entry| entry.map(|(id, value)| (Key::read_number(&id), value != TOMBSTONE))),
    )))
}
