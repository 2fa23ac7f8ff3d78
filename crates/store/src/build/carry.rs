//! Turns what a store holds into input for its next base.

use super::batch::{ISOLATED, PREDICATE, TermsWriter, USED, write_quad};
use super::{Batch, Run, Site, SpoolWriter};
use crate::{Quad, Result, Snapshot, TermId};

/// Says what becomes of each statement, for an edit so large that it is made while rebuilding.
pub type Rewrite<'a> = &'a mut (dyn FnMut(Quad) -> Result<Option<Quad>> + Send);

/// The statements and nodes of `snapshot`, as runs whose parts fit in `memory` bytes.
///
/// The old dictionary is already a sorted list of terms, so statements over it need no lookup.
/// Only those with a term that an edit added go through a batch.
pub fn carry_over(
    site: &Site,
    snapshot: &Snapshot,
    memory: usize,
    rewrite: Rewrite<'_>,
) -> Result<Vec<Run>> {
    let known = snapshot.base.info().terms.all;
    let mut flags = vec![0; known as usize];
    let mut batch = Batch::new(site.clone(), memory);
    let intern = |batch: &mut Batch, id: TermId| -> Result<u32> {
        Ok(batch.intern(snapshot.term(id)?.as_bytes(), |_| true).unwrap_or_default())
    };
    let (mut parts, mut part, mut filled, mut named_graphs) =
        (Vec::new(), SpoolWriter::new(site), 0, false);
    snapshot.each_quad(|quad| {
        let Some((triple, graph)) = rewrite(quad)? else { return Ok(()) };
        let named = graph != TermId::DEFAULT_GRAPH;
        let quad = [triple.s, triple.p, triple.o, graph].map(|term| term.0);
        if quad.iter().any(|&id| id >= known) {
            let ids = [
                intern(&mut batch, triple.s)?,
                intern(&mut batch, triple.p)?,
                intern(&mut batch, triple.o)?,
            ];
            let graph = named.then(|| intern(&mut batch, graph)).transpose()?;
            batch.push(ids, graph);
            return batch.checkpoint();
        }
        quad.into_iter()
            .zip([USED, PREDICATE, USED, USED])
            .for_each(|(id, flag)| flags[id as usize] |= flag);
        named_graphs |= named;
        filled += 32;
        if filled > memory {
            parts.push(std::mem::replace(&mut part, SpoolWriter::new(site)).finish()?);
            filled = 0;
        }
        write_quad(&mut part, quad)
    })?;
    parts.push(part.finish()?);
    for node in snapshot.isolated()? {
        match flags.get_mut(node.index()) {
            Some(flags) => *flags |= ISOLATED,
            None => intern(&mut batch, node).map(|node| batch.push_isolated(node))?,
        }
    }
    let (mut terms, mut cursor) = (TermsWriter::new(site), snapshot.base.terms());
    (0..).zip(flags).try_for_each(|(id, flags)| terms.push(cursor.bytes(TermId(id))?, flags))?;
    let mut runs = batch.finish()?;
    runs.push(Run { terms: terms.spool.finish()?, parts, named_graphs });
    Ok(runs)
}
