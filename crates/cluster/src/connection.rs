//! A socket to each node, none of which is ever replaced.
//!
//! The client's own retries are off. They would run a command twice without a word, and could put
//! a `WAIT` on a new socket, where it confirms nothing. That also turns off its following of
//! redirections, which it never does for a pipeline, so they are followed here.

use crate::address::{self, Address, Node};
use redis::cluster::{ClusterClient, ClusterConnection, ClusterPipeline};
use redis::cluster_read_routing::RandomReplicaStrategy;
use redis::cluster_routing::{
    MultipleNodeRoutingInfo, Route, RoutingInfo, SingleNodeRoutingInfo as Target, SlotAddr,
};
use redis::io::tcp::TcpSettings;
use redis::{
    Cmd, ConnectionAddr, ConnectionLike, FromRedisValue, RedisError, RedisResult, TlsCertificates,
    Value, cmd,
};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// Longer than any command blocks.
const RESPONSE_TIME: Duration = Duration::from_secs(5);
const WAIT_MILLISECONDS: u32 = 2000;
const REDIRECTIONS: usize = 3;

pub(crate) struct Connection {
    client: ClusterConnection,
    /// The nodes that commands were redirected to.
    detours: BTreeSet<Node>,
}

fn parse<T: FromRedisValue>(value: Value) -> RedisResult<T> {
    Ok(T::from_redis_value(value.extract_error()?)?)
}

fn at((host, port): Node) -> Target {
    Target::ByAddress { host, port }
}

/// The server's code for an error, or for the first error in a pipeline.
pub(crate) fn code(error: &RedisError) -> Option<String> {
    Some(error.clone().into_server_errors()?.first()?.1.code().to_owned())
}

fn unsettled(cause: &'static str) -> RedisError {
    (redis::ErrorKind::Io, cause).into()
}

impl Connection {
    /// Connects through the first of `seeds` that answers. With `from_replicas`, reads go to those.
    pub(crate) fn open(
        address: &Address,
        certificates: Option<TlsCertificates>,
        seeds: BTreeSet<Node>,
        from_replicas: bool,
    ) -> RedisResult<Self> {
        let seed = |(host, port): Node| match address.tls {
            true => ConnectionAddr::TcpTls { host, port, insecure: false, tls_params: None },
            false => ConnectionAddr::Tcp(host, port),
        };
        let mut builder = ClusterClient::builder(seeds.into_iter().map(seed))
            .retries(0)
            .connection_timeout(Duration::from_secs(2))
            .response_timeout(RESPONSE_TIME)
            .tcp_settings(TcpSettings::default().set_nodelay(true));
        if from_replicas {
            builder = builder.read_routing_strategy(RandomReplicaStrategy);
        }
        if let Some(user) = &address.user {
            builder = builder.username(user);
        }
        if let Some(password) = &address.password {
            builder = builder.password(password);
        }
        if let Some(certificates) = certificates {
            builder = builder.certs(certificates);
        }
        let client = builder.build()?.get_connection()?;
        client.set_write_timeout(Some(RESPONSE_TIME))?;
        Ok(Self { client, detours: BTreeSet::new() })
    }

    /// Whether slots have moved since it was opened.
    pub(crate) fn is_outdated(&self) -> bool {
        !self.detours.is_empty()
    }

    /// A command that was redirected has not run, so it is safe to send again.
    pub(crate) fn query<T: FromRedisValue>(&mut self, command: &Cmd) -> RedisResult<T> {
        let mut reply = self.client.req_command(command);
        for _ in 0..REDIRECTIONS {
            let redirection = reply.as_ref().err().and_then(RedisError::redirect_node);
            let Some(Ok(node)) = redirection.map(|(node, _)| address::node(node)) else { break };
            self.detours.insert(node.clone());
            self.on_node::<()>(&node, &cmd("ASKING"))?;
            reply = self.on_node(&node, command);
        }
        parse(reply?)
    }

    /// The replies to commands that may be repeated. If one is redirected the client discards
    /// them all, and they are asked for one by one.
    pub(crate) fn pipeline<T: FromRedisValue>(
        &mut self,
        pipeline: &ClusterPipeline,
    ) -> RedisResult<Vec<T>> {
        match pipeline.query::<Value>(&mut self.client) {
            Ok(Value::Array(replies)) => replies.into_iter().map(parse).collect(),
            Err(error) if !matches!(code(&error).as_deref(), Some("ASK" | "MOVED")) => Err(error),
            _ => pipeline.cmd_iter().map(|command| self.query(command)).collect(),
        }
    }

    pub(crate) fn on_node<T: FromRedisValue>(
        &mut self,
        node: &Node,
        command: &Cmd,
    ) -> RedisResult<T> {
        self.send(at(node.clone()), command)
    }

    fn send<T: FromRedisValue>(&mut self, target: Target, command: &Cmd) -> RedisResult<T> {
        parse(self.client.route_command(command, RoutingInfo::SingleNode(target))?)
    }

    /// The primaries and replicas.
    pub(crate) fn nodes(&mut self) -> RedisResult<BTreeSet<Node>> {
        let ranges: Vec<Vec<Value>> = self.send(Target::Random, cmd("CLUSTER").arg("SLOTS"))?;
        let node = |node: &Value| match node.as_sequence()? {
            [host, port, ..] => Some((parse(host.clone()).ok()?, parse(port.clone()).ok()?)),
            _ => None,
        };
        let nodes = ranges.iter().flat_map(|range| range.iter().skip(2)).filter_map(node);
        Ok(nodes.filter(|(host, _): &Node| !host.is_empty()).collect())
    }

    pub(crate) fn primaries(&mut self) -> RedisResult<Vec<Node>> {
        let all = RoutingInfo::MultiNode((MultipleNodeRoutingInfo::AllMasters, None));
        let replies: BTreeMap<String, Value> =
            parse(self.client.route_command(&cmd("PING"), all)?)?;
        let node = |text: &String| address::node(text).map_err(|_| unsettled("a node has no host"));
        replies.keys().map(node).collect()
    }

    /// Returns once the replicas have all that this connection wrote: to any key, or to the slot
    /// of `key`.
    pub(crate) fn wait_for_replicas(&mut self, key: Option<&str>) -> RedisResult<()> {
        let mut targets = match key {
            Some(key) => vec![Target::SpecificNode(Route::with_key(key, SlotAddr::Master))],
            None => self.primaries()?.into_iter().map(at).collect(),
        };
        targets.extend(self.detours.iter().cloned().map(at));
        targets.into_iter().try_for_each(|target| self.wait_on(target))
    }

    fn wait_on(&mut self, primary: Target) -> RedisResult<()> {
        let report: String = self.send(primary.clone(), cmd("INFO").arg("replication"))?;
        if !report.contains("role:master") {
            return Err(unsettled("a primary has stepped down"));
        }
        let (replicas, mut wait) = (report.matches("state=online").count(), cmd("WAIT"));
        wait.arg(replicas).arg(WAIT_MILLISECONDS);
        if replicas > 0 && self.send::<usize>(primary, &wait)? < replicas {
            return Err(unsettled("a replica does not confirm writes"));
        }
        Ok(())
    }
}
