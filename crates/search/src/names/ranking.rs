//! The best trees so far, without duplicates or padding.

use super::Tree;
use crate::Context;
use pathloom_store::{Result, TermId};

struct Entry {
    /// What a person would take the tree to be about: its entities, and the values between them.
    things: Vec<TermId>,
    tree: Tree,
}

/// Takes trees in the order of their costs.
pub(super) struct Ranking {
    limit: usize,
    window: f32,
    entries: Vec<Entry>,
}

impl Ranking {
    pub(super) fn new(limit: usize, window: f32) -> Self {
        Self { limit, window, entries: Vec::new() }
    }

    pub(super) fn has_room_for(&self, tree: &Tree) -> bool {
        self.entries.len() < self.limit
            && self.entries.first().is_none_or(|best| tree.cost < best.tree.cost + self.window)
    }

    /// Keeps a tree, unless its things contain or lie within those of a better one.
    pub(super) fn offer(&mut self, context: &Context<'_>, tree: Tree) -> Result<()> {
        let mut things = Vec::new();
        for &node in &tree.nodes {
            let is_typed = context.is_literal(node)?
                && tree.seeds.iter().any(|seed| seed.node == node)
                && tree.nodes.len() > 1;
            things.extend((!is_typed && !tree.is_mere_class(context, node)).then_some(node));
        }
        let within =
            |inner: &[TermId], outer: &[TermId]| inner.iter().all(|thing| outer.contains(thing));
        if self
            .entries
            .iter()
            .all(|other| !within(&other.things, &things) && !within(&things, &other.things))
        {
            self.entries.push(Entry { things, tree });
        }
        Ok(())
    }

    pub(super) fn into_trees(self) -> Vec<Tree> {
        self.entries.into_iter().map(|entry| entry.tree).collect()
    }
}
