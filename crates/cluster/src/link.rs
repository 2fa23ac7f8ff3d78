//! A pool of connections. Every request is idempotent, and is repeated across a failover.

use crate::address::{Address, Node};
use crate::connection::{Connection, code};
use pathloom_store::{Error, ErrorKind, Faults, Result};
use redis::{
    Client, ClientTlsConfig, Cmd, ConnectionAddr, FromRedisValue, RedisError, RedisResult,
    TlsCertificates,
};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const NO_CLUSTER: &str = "cluster support disabled";
const IDLE_CONNECTIONS: usize = 64;

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct Link {
    pub(crate) address: Address,
    certificates: Option<TlsCertificates>,
    /// The URL's nodes and all that they told of, so that any of them may die.
    nodes: Mutex<BTreeSet<Node>>,
    reached: AtomicBool,
    idle: Mutex<Vec<Connection>>,
}

impl Link {
    pub(crate) fn new(address: Address) -> Result<Self> {
        let certificates = address.tls.then(|| certificates(&address)).transpose()?;
        let nodes = Mutex::new(address.nodes.iter().cloned().collect());
        Ok(Self { address, certificates, nodes, reached: false.into(), idle: Mutex::default() })
    }

    fn connect(&self) -> RedisResult<Connection> {
        let seeds = locked(&self.nodes).clone();
        let mut connection =
            Connection::open(&self.address, self.certificates.clone(), seeds, false)?;
        let nodes = connection.nodes().map_err(|error| self.refusal_of_one_node().unwrap_or(error));
        let is_refused = nodes.as_ref().is_err_and(|error| error.to_string().contains(NO_CLUSTER));
        self.reached.fetch_or(!is_refused, Relaxed);
        let mut nodes = nodes?;
        nodes.extend(self.address.nodes.iter().cloned());
        *locked(&self.nodes) = nodes;
        Ok(connection)
    }

    pub(crate) fn connect_to_replicas(&self) -> RedisResult<Connection> {
        let seeds = locked(&self.nodes).clone();
        Connection::open(&self.address, self.certificates.clone(), seeds, true)
    }

    /// The cluster's client does not say why a Redis that is no cluster gave it no slots.
    fn refusal_of_one_node(&self) -> Option<RedisError> {
        let (Address { nodes, user, password, tls, .. }, wait) =
            (&self.address, Duration::from_secs(1));
        let (host, port) = nodes.first().filter(|_| !self.reached.load(Relaxed))?.clone();
        let client = match self.certificates.clone().filter(|_| *tls) {
            Some(certificates) => {
                let address =
                    ConnectionAddr::TcpTls { host, port, insecure: false, tls_params: None };
                Client::build_with_tls(address, certificates)
            }
            None => Client::open(ConnectionAddr::Tcp(host, port)),
        };
        let mut node = client.ok()?.get_connection_with_timeout(wait).ok()?;
        node.set_read_timeout(Some(wait)).ok()?;
        if let Some(password) = password {
            redis::cmd("AUTH").arg(user).arg(password).exec(&mut node).ok()?;
        }
        let error = redis::cmd("CLUSTER").arg("SLOTS").exec(&mut node).err()?;
        error.to_string().contains(NO_CLUSTER).then_some(error)
    }

    /// Tries a request once, for what may as well fail.
    pub(crate) fn once<T>(
        &self,
        request: impl FnOnce(&mut Connection) -> RedisResult<T>,
    ) -> RedisResult<T> {
        let idle = locked(&self.idle).pop();
        let mut connection = idle.map_or_else(|| self.connect(), Ok)?;
        // After a failure the other connections are likely to be as stale as this one.
        let reply = request(&mut connection).inspect_err(|_| locked(&self.idle).clear())?;
        let mut idle = locked(&self.idle);
        if idle.len() < IDLE_CONNECTIONS && !connection.is_outdated() {
            idle.push(connection);
        }
        Ok(reply)
    }

    /// Tries a request until it succeeds, fails for good, or the time is up.
    pub(crate) fn run<T>(
        &self,
        mut request: impl FnMut(&mut Connection) -> RedisResult<T>,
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
        self.run(|connection| connection.query(command))
    }

    /// Sends a command once, whose loss is made up for by a lease.
    pub(crate) fn attempt(&self, command: &Cmd) -> bool {
        self.once(|connection| connection.query::<()>(command)).is_ok()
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
        } else if about(&[NO_CLUSTER]) {
            let message = format!(
                "{place} is a Redis, but not a cluster. Start it with `cluster-enabled yes` and give \
                 it the slots, or use a folder"
            );
            Error::new(ErrorKind::Unsupported, message)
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

/// Whether a failover or a resharding can cause this.
fn may_pass(error: &RedisError) -> bool {
    const PASSING: [&str; 10] = [
        "ASK",
        "BUSY",
        "CLUSTERDOWN",
        "LOADING",
        "MASTERDOWN",
        "MOVED",
        "NOREPLICAS",
        "READONLY",
        "TRYAGAIN",
        "UNBLOCKED",
    ];
    match code(error) {
        Some(code) => PASSING.contains(&code.as_str()),
        None => error.kind() != redis::ErrorKind::InvalidClientConfig,
    }
}
