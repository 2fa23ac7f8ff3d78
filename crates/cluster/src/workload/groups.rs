//! Groups blocks by the queries that read them.
//!
//! Nearly every query reads some blocks, such as a column's directory, so all queries overlap.
//! Blocks are therefore taken from the most read down. Each that has no group yet begins one, and
//! draws in the free blocks that at least half of its own queries read too.

use super::Place;
use crate::block::BATCH;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

/// The most blocks in all of a server's groups.
const BLOCKS: usize = 16_384;
/// So many of a block's queries tell what is read with it.
const WITNESSES: usize = 16;

/// Blocks that one pipeline fetches.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Group {
    pub(super) blocks: Vec<Place>,
    /// For each block, the queries that read it, summed.
    pub(super) reads: usize,
}

/// Puts the groups with the most queries per block first.
pub(super) fn rank(groups: &mut [Group]) {
    groups.sort_by_key(|group| Reverse(group.reads.saturating_mul(64) / group.blocks.len().max(1)));
}

/// The hottest groups for some queries, each of which is its distinct blocks.
pub(super) fn of(queries: &[Vec<Place>]) -> Vec<Group> {
    let mut readers = HashMap::<Place, Vec<&[Place]>>::new();
    for query in queries {
        query.iter().for_each(|&block| readers.entry(block).or_default().push(query));
    }
    let mut order = Vec::from_iter(readers.iter().map(|(&block, own)| (Reverse(own.len()), block)));
    order.sort_unstable();
    let (mut groups, mut room) = (Vec::new(), BLOCKS);
    for (_, first) in order {
        let Some(own) = readers.get(&first).filter(|_| room > 0) else { continue };
        let (witnesses, mut shared) =
            (&own[..own.len().min(WITNESSES)], BTreeMap::<Place, usize>::new());
        for &block in witnesses.iter().copied().flatten().filter(|own| readers.contains_key(own)) {
            *shared.entry(block).or_default() += 1;
        }
        let others =
            shared.into_iter().filter(|own| own.0 != first && 2 * own.1 >= witnesses.len());
        let blocks = Vec::from_iter(
            [first].into_iter().chain(others.map(|own| own.0)).take(BATCH.min(room)),
        );
        let reads =
            blocks.iter().filter_map(|block| readers.remove(block)).map(|own| own.len()).sum();
        room -= blocks.len();
        groups.push(Group { blocks, reads });
    }
    rank(&mut groups);
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_that_are_read_together_are_one_group_and_the_hottest_comes_first() {
        let query = |blocks: &[u64]| Vec::from_iter(blocks.iter().map(|&block| (7, block)));
        let queries = [[0, 1, 8, 9], [0, 1, 8, 9], [0, 1, 4, 5], [0, 1, 2, 3], [0, 1, 6, 7]];
        let groups = of(&queries.map(|blocks| query(&blocks)));
        let expected = [([0, 1], 10), ([8, 9], 4), ([2, 3], 2), ([4, 5], 2), ([6, 7], 2)];
        assert_eq!(groups, expected.map(|(blocks, reads)| Group { blocks: query(&blocks), reads }));
    }

    #[test]
    fn groups_are_bounded() {
        let queries =
            Vec::from_iter((0..100).map(|at| Vec::from_iter((0..300).map(|block| (at, block)))));
        let groups = of(&queries);
        assert_eq!(groups.iter().map(|group| group.blocks.len()).sum::<usize>(), BLOCKS);
        assert!(groups.iter().all(|group| group.blocks.len() <= BATCH));
    }
}
