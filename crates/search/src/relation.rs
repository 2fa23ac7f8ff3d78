//! Ids for relations, which outlast writes and rebuilds.

use crate::Context;
use pathloom_outline::{LinkId, Step};
use pathloom_store::Result;

/// A relation has at most so many steps.
const STEPS: usize = 4;

/// A relation that can be added as a column.
#[derive(Debug)]
pub struct Offer {
    /// What [`crate::steer::Steering::columns`] takes.
    pub id: String,
    /// What it is called.
    pub name: String,
}

/// A hash of a step's predicate, form and direction.
fn step_id(context: &Context<'_>, Step { link, forward }: Step) -> Result<String> {
    let (link, mut hash) = (context.outline[link].link, crc32fast::Hasher::new());
    hash.update(context.graph.term(link.predicate)?.as_bytes());
    hash.update(&[link.form as u8, u8::from(forward)]);
    Ok(format!("{:08x}", hash.finalize()))
}

pub(crate) fn id(context: &Context<'_>, steps: &[Step]) -> Result<String> {
    Ok(steps.iter().map(|&step| step_id(context, step)).collect::<Result<Vec<_>>>()?.join("-"))
}

/// The steps that an id stands for, if the graph has them.
pub(crate) fn find(context: &Context<'_>, id: &str) -> Result<Option<Vec<Step>>> {
    let wanted: Vec<_> = id.split('-').collect();
    if wanted.len() > STEPS {
        return Ok(None);
    }
    let mut steps = vec![None; wanted.len()];
    for (link, _) in (0..).map(LinkId).zip(&context.outline.links) {
        for step in [true, false].map(|forward| Step { link, forward }) {
            let own = step_id(context, step)?;
            for (place, _) in steps.iter_mut().zip(&wanted).filter(|(_, id)| **id == own) {
                *place = Some(step);
            }
        }
    }
    Ok(steps.into_iter().collect())
}
