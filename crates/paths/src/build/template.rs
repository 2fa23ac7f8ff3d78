//! Merges the walks into the templates and the matrix by path.

use crate::by_path::{NODES, OFFSETS, PREDICATES};
use pathloom_store::build::{Site, Spool, SpoolReader};
use pathloom_store::{ColumnWriter, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

/// What [`write_by_path`] wrote.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Templates {
    /// The number of templates.
    pub count: u64,
    /// The number of paths.
    pub paths: u64,
    /// Ranges of paths that are about one job's worth.
    pub ranges: Vec<Range<u64>>,
}

/// For the next template of each walk, the walks that have it and their numbers of paths.
type Waiting = BTreeMap<Vec<u64>, BTreeMap<usize, u64>>;

fn advance(waiting: &mut Waiting, walk: usize, reader: &mut SpoolReader<'_>) -> Result<()> {
    if !reader.is_done() {
        let predicates = (0..reader.number()?).map(|_| reader.number()).collect::<Result<_>>()?;
        waiting.entry(predicates).or_default().insert(walk, reader.number()?);
    }
    Ok(())
}

/// `walks` are in the order of their ranges. A transposition will get about `cells_per_job` cells.
pub fn write_by_path(site: &Site, walks: &[Spool], cells_per_job: u64) -> Result<Templates> {
    let create = |name| ColumnWriter::create(&*site.volume, name);
    let mut offsets = OFFSETS.map(create).into_iter().collect::<Result<Vec<_>>>()?;
    let (mut steps, mut nodes) = (create(PREDICATES)?, create(NODES)?);
    let mut readers: Vec<_> = walks.iter().map(|walk| walk.read(site)).collect();
    let mut waiting = Waiting::new();
    readers
        .iter_mut()
        .enumerate()
        .try_for_each(|(walk, reader)| advance(&mut waiting, walk, reader))?;
    let (mut templates, mut first, mut filled) = (Templates::default(), 0, 0);
    loop {
        let starts = [templates.paths, nodes.count(), steps.count()];
        offsets.iter_mut().zip(starts).try_for_each(|(column, start)| column.push(start))?;
        let Some((predicates, parts)) = waiting.pop_first() else { break };
        predicates.iter().try_for_each(|&predicate| steps.push(predicate))?;
        let length = predicates.len() as u64 + 1;
        for _position in 0..length {
            for (&walk, &paths) in &parts {
                (0..paths).try_for_each(|_| {
                    nodes.push(u32::from_le_bytes(readers[walk].array()?).into())
                })?;
            }
        }
        parts.keys().try_for_each(|&walk| advance(&mut waiting, walk, &mut readers[walk]))?;
        let end = templates.paths + parts.values().sum::<u64>();
        while templates.paths < end {
            let taken = (end - templates.paths).min((cells_per_job - filled).div_ceil(length));
            templates.paths += taken;
            filled += taken * length;
            if filled >= cells_per_job {
                templates.ranges.push(first..templates.paths);
                (first, filled) = (templates.paths, 0);
            }
        }
        templates.count += 1;
    }
    templates.ranges.push(first..templates.paths);
    offsets.into_iter().chain([steps, nodes]).try_for_each(ColumnWriter::finish)?;
    Ok(templates)
}
