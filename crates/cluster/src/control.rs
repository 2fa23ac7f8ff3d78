//! The names of a store's keys, and calls to the script that changes them.

use crate::connection::Connection;
use crate::link::Link;
use pathloom_store::{Error, Faults, Result};
use redis::{Cmd, FromRedisValue, RedisResult, cmd};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::hash::{BuildHasher, RandomState};

/// A full cluster must still let readers in, and let garbage be collected.
const SCRIPT: &str = concat!("#!lua flags=allow-oom\n", include_str!("control.lua"));
const GROWING_SCRIPT: &str = concat!("#!lua\n", include_str!("control.lua"));

/// The number of a build, and of the base that it publishes.
pub(crate) type Build = u64;

/// A name that no other process will choose.
pub(crate) fn unique_name() -> String {
    let half = || RandomState::new().hash_one((std::process::id(), std::time::SystemTime::now()));
    format!("{:016x}{:016x}", half(), half())
}

pub(crate) fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(Error::invalid)
}

impl Link {
    /// The braces put all such keys of a store in one slot.
    pub(crate) fn control_key(&self, name: &str) -> String {
        format!("{{pathloom:{}}}:{name}", self.address.name)
    }

    pub(crate) fn log_key(&self, base: Build) -> String {
        self.control_key(&format!("log:{base}"))
    }

    /// A call of `operation`, to which the caller adds the arguments.
    pub(crate) fn control(&self, operation: &str) -> Cmd {
        self.control_with_log(operation, 0)
    }

    /// A call of an operation that changes the log of `base`.
    pub(crate) fn control_with_log(&self, operation: &str, base: Build) -> Cmd {
        let keys = ["head", "readers", "litter", "jobs", "results", "workers"];
        let mut call = cmd("EVAL");
        call.arg(if operation == "commit" { GROWING_SCRIPT } else { SCRIPT })
            .arg(keys.len() + 1)
            .arg(&keys.map(|name| self.control_key(name)))
            .arg(self.log_key(base))
            .arg(operation);
        call
    }

    /// Makes a call, and returns once the replicas have what it wrote.
    pub(crate) fn replicated<T: FromRedisValue>(&self, call: &Cmd) -> Result<T> {
        self.run(|connection| self.replicate(connection, call))
    }

    /// One try at [`Link::replicated`]. A wait that fails is repeated with its call, since `WAIT`
    /// covers only what was written on the same socket.
    pub(crate) fn replicate<T: FromRedisValue>(
        &self,
        connection: &mut Connection,
        call: &Cmd,
    ) -> RedisResult<T> {
        let reply = connection.query(call)?;
        connection.wait_for_replicas(Some(&self.control_key("head"))).map(|()| reply)
    }

    /// The lease in milliseconds, as the script takes it.
    pub(crate) fn lease(&self) -> u64 {
        self.address.options.lease.as_millis() as u64
    }

    pub(crate) fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        serde_json::from_slice(bytes).map_err(|error| self.damaged(error))
    }

    pub(crate) fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.address.place, cause)
    }
}
