//! The first stages of a build, which make the dictionary and the permutations.
//!
//! A stage is a set of jobs. A job is a function from a [`Site`] and a few serialisable values to
//! more such values, and may be run again with the same result. The bulk of its input and output
//! lies in [`Spool`]s.
//!
//! 1. Parsers fill [`Batch`]es, each of which ends as one or more [`Run`]s.
//! 2. [`number_terms`] merges the runs' terms into the dictionary.
//! 3. [`sort_run`] sorts one run's statements in every order.
//! 4. [`write_permutation`] merges the sorted runs of one order.

mod batch;
mod carry;
mod number;
mod scratch;
mod sort;
mod spool;
mod workers;

pub use batch::{Batch, Run};
pub use carry::{Rewrite, carry_over};
pub use number::{Numbering, number_terms};
pub use scratch::{Blob, LocalScratch, Scratch};
pub use sort::{sort_run, write_permutation};
pub use spool::{Spool, SpoolReader, SpoolWriter};
pub use workers::{Ticket, Workers};

use crate::{Base, BaseInfo, Result, Volume};
use std::sync::Arc;

/// Where a base is being built.
#[derive(Clone)]
pub struct Site {
    /// Takes the sections.
    pub volume: Arc<dyn Volume>,
    /// Holds what passes from one stage to the next.
    pub scratch: Arc<dyn Scratch>,
}

impl Site {
    /// Opens the sections that are finished so far, as the base `generation`.
    pub fn open(&self, generation: u64, numbering: &Numbering) -> Result<Base> {
        let mut sections = std::collections::BTreeMap::new();
        for name in self.volume.names()? {
            sections.insert(name.clone(), self.volume.open(&name)?.size());
        }
        let stamp =
            crc32fast::hash(format!("{generation} {} {sections:?}", numbering.checksum).as_bytes());
        let info = BaseInfo {
            generation,
            stamp,
            terms: numbering.terms,
            named_graphs: numbering.named_graphs,
            sections,
        };
        Base::open(&*self.volume, info)
    }
}
