//! Choosing a node by a term or by keywords.

use crate::{Error, ErrorKind, Result, Snapshot};
use pathloom_store::{Deadline, TermId};

/// The node chosen, and up to this many less one alternatives.
const CHOICES: usize = 8;

/// What keywords choose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// The literal or IRI whose text matches.
    Text,
    /// The entity that it names.
    Entity,
}

impl Snapshot {
    /// The nodes that `text` may mean, best first, and at least one.
    pub(crate) fn choose(&self, text: &str, wanted: Wanted) -> Result<Vec<TermId>> {
        let text = text.trim();
        let only_a_term = !text.contains(char::is_whitespace)
            && (text.starts_with('<') || text.starts_with("_:") || text.contains("://"));
        match self.prefixes().term(text) {
            // Words in quotation marks are a literal, but a phrase as well.
            Ok(_) if wanted == Wanted::Entity && text.ends_with('"') => {}
            Ok(term) => match self.graph.id(&term)? {
                Some(id) if self.graph.is_node(id)? => return Ok(vec![id]),
                _ if text.ends_with('"') => {}
                _ => {
                    return Err(Error::new(
                        ErrorKind::NotFound,
                        format!("{term} is not a node of this store"),
                    ));
                }
            },
            Err(error) if only_a_term => return Err(error),
            Err(_) => {}
        }
        let context = self.search_context(Deadline::default())?;
        let nodes = pathloom_search::find_nodes(&context, text, wanted == Wanted::Entity, CHOICES)?;
        if nodes.is_empty() {
            Err(Error::new(ErrorKind::NotFound, format!("no node matches {text:?}")))
        } else {
            Ok(nodes)
        }
    }
}
