//! Three primaries and three replicas, and `redis-cli` to look at them and upset them.

use super::process::{Process, until};
use crate::shell::{Shell, repository, text};
use std::collections::BTreeSet;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub(super) const PASSWORD: &str = "open-sesame";
pub(super) const HEAD: &str = "{pathloom:test}:head";

pub(super) struct Cluster {
    pub(super) shell: Shell,
    pub(super) port: u16,
    tls: bool,
}

impl Cluster {
    pub(super) fn start() -> Self {
        Self::start_in(Shell::new(), false)
    }

    /// With `tls`, the shell's folder must hold the certificates.
    pub(super) fn start_in(shell: Shell, tls: bool) -> Self {
        static STARTED: AtomicU32 = AtomicU32::new(0);
        let (mut cluster, mut errors) = (Self { shell, port: 0, tls }, String::new());
        for _ in 0..5 {
            let slot = (std::process::id() * 31 + STARTED.fetch_add(1, Relaxed)) % 800;
            cluster.port = 11_000 + slot as u16 * 10;
            let output = cluster.script("start").output().unwrap();
            if output.status.success() {
                return cluster;
            }
            errors += &text(&output.stderr);
        }
        panic!("no cluster would start:\n{errors}");
    }

    pub(super) fn script(&self, verb: &str) -> Command {
        let mut script =
            self.shell.program(repository().join("scripts/redis-cluster").to_str().unwrap());
        script.args([verb, &self.port.to_string(), "nodes"]).env("REDISCLI_AUTH", PASSWORD);
        script.env("REDIS_TLS", if self.tls { "." } else { "" });
        script
    }

    /// The store `test`, with a short lease so that the dead are soon missed.
    pub(super) fn url(&self) -> String {
        let [first, last] = [self.port, self.port + 5];
        format!("redis+cluster://:{PASSWORD}@127.0.0.1:{first},127.0.0.1:{last}/test?lease=2")
    }

    /// A command line for the store in the cluster.
    pub(super) fn on(&self, line: &str) -> String {
        format!("--store '{}' {line}", self.url())
    }

    pub(super) fn spawn(&self, line: &str) -> Process {
        Process::spawn(self.shell.command(&self.on(line)))
    }

    pub(super) fn workers(&self, count: usize) -> Vec<Process> {
        (0..count).map(|_| self.spawn("worker")).collect()
    }

    /// A node's reply, which is empty if the node is dead.
    pub(super) fn ask(&self, port: u16, command: &str) -> String {
        let mut cli = self.shell.program("redis-cli");
        cli.env("REDISCLI_AUTH", PASSWORD).args(["-c", "-p", &port.to_string()]);
        text(&cli.args(command.split(' ')).output().unwrap().stdout).trim().into()
    }

    pub(super) fn primaries(&self) -> Vec<u16> {
        let ports = self.port..self.port + 6;
        ports.filter(|&port| self.ask(port, "role").starts_with("master")).collect()
    }

    /// The primary that has the store's head, its queue and its log.
    pub(super) fn home(&self) -> u16 {
        let has_head = |port: &u16| !self.ask(*port, &format!("keys {HEAD}")).is_empty();
        self.primaries().into_iter().find(has_head).unwrap()
    }

    pub(super) fn kill(&self, port: u16) {
        let pid = self.shell.read(&format!("nodes/{port}/pid"));
        super::process::signal(pid.trim(), "KILL");
    }

    /// The store's keys that match a pattern, each with its primary.
    pub(super) fn blocks(&self, pattern: &str) -> Vec<(u16, String)> {
        let keys = |port| {
            let keys = self.ask(port, &format!("keys pathloom:test:{pattern}"));
            Vec::from_iter(keys.lines().map(|key| (port, key.to_owned())))
        };
        self.primaries().into_iter().flat_map(keys).collect()
    }

    pub(super) fn builds(&self) -> BTreeSet<String> {
        self.blocks("*").iter().map(|(_, key)| key.split(':').nth(2).unwrap().into()).collect()
    }

    pub(super) fn await_collection(&self) {
        until("one build is left, without its scratch", || {
            self.builds().len() == 1 && self.blocks("*:t:*").is_empty()
        });
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.script("stop").output();
    }
}
