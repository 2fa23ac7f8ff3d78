//! Reads hot blocks from replicas, to take load off the primaries.
//!
//! Blocks never change, so a replica has the right bytes or none. Whatever goes wrong here, the
//! caller asks the primaries instead.

use crate::block::{pipeline, unseal};
use crate::connection::Connection;
use crate::link::Link;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// After a failure, the replicas are left alone for this long.
const PAUSE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(crate) struct Replicas(Mutex<State>);

#[derive(Default)]
struct State {
    connection: Option<Connection>,
    failed: Option<Instant>,
    /// They take every second pipeline.
    is_their_turn: bool,
}

impl Replicas {
    /// The verified blocks, if it is the replicas' turn and they have them all.
    pub(crate) fn get_blocks(&self, link: &Link, keys: &[String]) -> Option<Vec<Vec<u8>>> {
        let mut state = self.0.try_lock().ok()?;
        state.is_their_turn ^= true;
        if !state.is_their_turn || state.failed.is_some_and(|failed| failed.elapsed() < PAUSE) {
            return None;
        }
        let blocks = state.connection.take().or_else(|| link.connect_to_replicas().ok()).and_then(
            |mut own| {
                let values: Vec<Option<Vec<u8>>> = own.pipeline(&pipeline("GET", keys)).ok()?;
                let blocks = keys.iter().zip(values).map(|(key, value)| unseal(key, value?));
                state.connection = Some(own).filter(|own| !own.is_outdated());
                blocks.collect::<Option<Vec<_>>>()
            },
        );
        state.failed = blocks.is_none().then(Instant::now);
        blocks
    }
}
