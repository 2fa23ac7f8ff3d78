//! Connections to the cluster. Every request is idempotent, and is repeated across a failover.

use crate::address::{self, Address, Node};
use pathloom_store::{Error, ErrorKind, Result};
use redis::cluster::{ClusterClient, ClusterConnection};
use redis::cluster_routing::{MultipleNodeRoutingInfo, RoutingInfo, SingleNodeRoutingInfo};
use redis::io::tcp::TcpSettings;
use redis::{
    ClientTlsConfig, Cmd, ConnectionAddr, FromRedisValue, RedisError, RedisResult, TlsCertificates,
    Value, cmd,
};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const IDLE_CONNECTIONS: usize = 64;
/// Longer than any command blocks.
const RESPONSE_TIME: Duration = Duration::from_secs(5);
const WAIT_MILLISECONDS: u32 = 2000;

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct Link {
    pub(crate) address: Address,
    certificates: Option<TlsCertificates>,
    /// The URL's nodes and all that they told of, so that any of them may die.
    nodes: Mutex<Vec<Node>>,
    reached: AtomicBool,
    idle: Mutex<Vec<ClusterConnection>>,
}

impl Link {
    pub(crate) fn new(address: Address) -> Result<Self> {
        let certificates = address.tls.then(|| certificates(&address)).transpose()?;
        let nodes = Mutex::new(address.nodes.clone());
        Ok(Self { address, certificates, nodes, reached: false.into(), idle: Mutex::default() })
    }

    fn connect(&self) -> RedisResult<ClusterConnection> {
        let seed = |(host, port): Node| match self.address.tls {
            true => ConnectionAddr::TcpTls { host, port, insecure: false, tls_params: None },
            false => ConnectionAddr::Tcp(host, port),
        };
        let seeds = locked(&self.nodes).clone();
        // The client follows redirections. It does not look for a dead primary's successor, which
        // is why `run` starts afresh after an error.
        let mut builder = ClusterClient::builder(seeds.into_iter().map(seed))
            .retries(3)
            .min_retry_wait(5)
            .max_retry_wait(50)
            .connection_timeout(Duration::from_secs(2))
            .response_timeout(RESPONSE_TIME)
            .tcp_settings(TcpSettings::default().set_nodelay(true));
        if let Some(user) = &self.address.user {
            builder = builder.username(user);
        }
        if let Some(password) = &self.address.password {
            builder = builder.password(password);
        }
        if let Some(certificates) = &self.certificates {
            builder = builder.certs(certificates.clone());
        }
        let mut connection = builder.build()?.get_connection()?;
        connection.set_write_timeout(Some(RESPONSE_TIME))?;
        self.reached.store(true, Relaxed);
        self.learn_nodes(&mut connection)?;
        Ok(connection)
    }

    fn learn_nodes(&self, connection: &mut ClusterConnection) -> RedisResult<()> {
        let any = RoutingInfo::SingleNode(SingleNodeRoutingInfo::Random);
        let ranges: Vec<Vec<Value>> =
            parse(connection.route_command(cmd("CLUSTER").arg("SLOTS"), any)?)?;
        let mut nodes = Vec::new();
        for node in ranges.iter().flat_map(|range| range.iter().skip(2)) {
            if let Some([host, port, ..]) = node.as_sequence()
                && let Ok(host) = parse::<String>(host.clone())
            {
                nodes.push((host, parse(port.clone())?));
            }
        }
        nodes.extend(self.address.nodes.iter().cloned());
        nodes.retain(|(host, _)| !host.is_empty());
        nodes.sort();
        nodes.dedup();
        *locked(&self.nodes) = nodes;
        Ok(())
    }

    /// Tries a request once, for what may as well fail.
    pub(crate) fn once<T>(
        &self,
        request: impl FnOnce(&mut ClusterConnection) -> RedisResult<T>,
    ) -> RedisResult<T> {
        let idle = locked(&self.idle).pop();
        let mut connection = idle.map_or_else(|| self.connect(), Ok)?;
        // After a failure the other connections are likely to be as stale as this one.
        let reply = request(&mut connection).inspect_err(|_| locked(&self.idle).clear())?;
        let mut idle = locked(&self.idle);
        if idle.len() < IDLE_CONNECTIONS {
            idle.push(connection);
        }
        Ok(reply)
    }

    /// Tries a request until it succeeds, fails for good, or the time is up.
    pub(crate) fn run<T>(
        &self,
        mut request: impl FnMut(&mut ClusterConnection) -> RedisResult<T>,
    ) -> Result<T> {
        let (start, mut pause) = (Instant::now(), Duration::from_millis(5));
        loop {
            let error = match self.once(&mut request) {
                Ok(reply) => return Ok(reply),
                Err(error) => error,
            };
            let hopeful = self.reached.load(Relaxed) && may_pass(&error);
            if !hopeful || start.elapsed() >= self.address.options.timeout {
                return Err(self.explain(&error));
            }
            std::thread::sleep(pause);
            pause = (pause * 2).min(Duration::from_millis(250));
        }
    }

    pub(crate) fn query<T: FromRedisValue>(&self, command: &Cmd) -> Result<T> {
        self.run(|connection| command.query(connection))
    }

    /// Like [`Link::run`], and returns once the replicas have what the request wrote.
    pub(crate) fn replicated<T>(
        &self,
        mut request: impl FnMut(&mut ClusterConnection) -> RedisResult<T>,
    ) -> Result<T> {
        self.run(|connection| {
            let reply = request(connection)?;
            wait_for_replicas(connection).map(|()| reply)
        })
    }

    pub(crate) fn explain(&self, error: &RedisError) -> Error {
        let (place, mut cause) = (&self.address.place, error.to_string());
        if let Some(password) = &self.address.password {
            // A server may quote a command that it does not know.
            cause = cause.replace(&format!("'{password}'"), "the password");
        }
        let about = |words: &[&str]| words.iter().any(|word| cause.contains(word));
        if code(error).as_deref() == Some("OOM") {
            let message = format!("{place} is out of memory: raise maxmemory or add shards");
            Error::new(ErrorKind::Limit, message)
        } else if about(&["AuthenticationFailed", "NOAUTH", "WRONGPASS"]) {
            Error::new(ErrorKind::Forbidden, format!("{place} wants another user or password"))
        } else if may_pass(error) {
            Error::new(ErrorKind::Io, format!("{place} is unreachable: {cause}"))
        } else {
            Error::new(ErrorKind::Io, format!("{place} refused a request: {cause}"))
        }
    }
}

fn certificates(address: &Address) -> Result<TlsCertificates> {
    let read = |path: &Option<PathBuf>| {
        let read = |path: &PathBuf| std::fs::read(path).map_err(|error| Error::io(path, error));
        path.as_ref().map(read).transpose()
    };
    let options = &address.options;
    let identity = read(&options.certificate)?.zip(read(&options.key)?);
    Ok(TlsCertificates {
        client_tls: identity
            .map(|(client_cert, client_key)| ClientTlsConfig { client_cert, client_key }),
        root_cert: read(&options.authority)?,
    })
}

/// The server's code for an error, or for the first error in a pipeline.
pub(crate) fn code(error: &RedisError) -> Option<String> {
    Some(error.clone().into_server_errors()?.first()?.1.code().to_owned())
}

/// Whether a failover or a resharding can cause this.
fn may_pass(error: &RedisError) -> bool {
    const PASSING: [&str; 9] = [
        "ASK",
        "BUSY",
        "CLUSTERDOWN",
        "LOADING",
        "MASTERDOWN",
        "MOVED",
        "NOREPLICAS",
        "READONLY",
        "TRYAGAIN",
    ];
    match code(error) {
        Some(code) => PASSING.contains(&code.as_str()) || code == "UNBLOCKED",
        None => error.kind() != redis::ErrorKind::InvalidClientConfig,
    }
}

pub(crate) fn parse<T: FromRedisValue>(value: Value) -> RedisResult<T> {
    Ok(T::from_redis_value(value.extract_error()?)?)
}

pub(crate) fn on_node<T: FromRedisValue>(
    connection: &mut ClusterConnection,
    (host, port): &Node,
    command: &Cmd,
) -> RedisResult<T> {
    let route = SingleNodeRoutingInfo::ByAddress { host: host.clone(), port: *port };
    parse(connection.route_command(command, RoutingInfo::SingleNode(route))?)
}

fn unsettled(cause: &'static str) -> RedisError {
    (redis::ErrorKind::Io, cause).into()
}

/// Each primary, and how many replicas follow it now.
pub(crate) fn primaries(connection: &mut ClusterConnection) -> RedisResult<Vec<(Node, usize)>> {
    let all = RoutingInfo::MultiNode((MultipleNodeRoutingInfo::AllMasters, None));
    let reports: BTreeMap<String, String> =
        parse(connection.route_command(cmd("INFO").arg("replication"), all)?)?;
    let primary = |(node, report): (String, String)| match address::node(&node) {
        Ok(node) if report.contains("role:master") => {
            Ok((node, report.matches("state=online").count()))
        }
        _ => Err(unsettled("a primary has stepped down")),
    };
    reports.into_iter().map(primary).collect()
}

/// `WAIT` covers what was written on the same connection, so a failure repeats the writes too.
fn wait_for_replicas(connection: &mut ClusterConnection) -> RedisResult<()> {
    for (node, replicas) in primaries(connection)?.into_iter().filter(|(_, count)| *count > 0) {
        let mut wait = cmd("WAIT");
        if on_node::<usize>(connection, &node, wait.arg(replicas).arg(WAIT_MILLISECONDS))?
            < replicas
        {
            return Err(unsettled("a replica does not confirm writes"));
        }
    }
    Ok(())
}
