//! Accepting connections, and stopping.

use crate::service::Service;
use crate::{Options, routes, upkeep};
use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use pathloom::{Error, ErrorKind, Result, Store};
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::watch;

/// How long a connection may be idle, or take over the head of a request.
const IDLE: Duration = Duration::from_secs(75);
/// How long requests in progress have to end, once the server is told to stop.
const GRACE: Duration = Duration::from_secs(10);
/// How long to go on taking the body of a request that was refused.
const LINGER: Duration = Duration::from_secs(10);
/// As much as the main thread has, on which the command line runs the same queries.
const STACK: usize = 8 << 20;

/// A switch that stops a server from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Stop(watch::Sender<bool>);

impl Stop {
    /// Makes [`serve`] accept no more connections, and return once its requests are answered.
    pub fn stop(&self) {
        self.0.send_replace(true);
    }
}

/// Serves `store` until it is told to stop. `on_ready` is given the address once it listens.
///
/// Each request is a `tracing` event at the level `INFO`, with the target `pathloom::request`.
pub fn serve(store: Store, options: Options, on_ready: impl FnOnce(SocketAddr)) -> Result<()> {
    let mut runtime = tokio::runtime::Builder::new_multi_thread();
    let runtime = runtime.enable_all().thread_stack_size(STACK).build()?;
    let (listener, router, stopped) = runtime.block_on(async {
        let listener = bind(&options.bind).await.map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot listen on {}: {cause}", options.bind))
        })?;
        let stopped = stopped(options.stop.clone())?;
        let service = Arc::new(Service::new(store, options, listener.local_addr()?)?);
        let router = routes::router(service.clone())?;
        tokio::spawn(upkeep::follow(service.clone()));
        tokio::spawn(upkeep::compact(service));
        Ok::<_, Error>((listener, router, stopped))
    })?;
    on_ready(listener.local_addr()?);
    let served = runtime.block_on(runtime.spawn(accept(listener, router, stopped)));
    // This drops the requests that are left, which cancels their queries. A write that is cut
    // short was never acknowledged, and leaves the store as it was.
    runtime.shutdown_timeout(Duration::from_secs(2));
    served.map_err(|cause| Error::new(ErrorKind::Io, cause))
}

async fn bind(address: &str) -> std::io::Result<TcpListener> {
    // `localhost` has two addresses, and more clients try the IPv4 one.
    let address = tokio::net::lookup_host(address).await?.min_by_key(SocketAddr::is_ipv6);
    let address = address.ok_or_else(|| std::io::Error::other("the name has no address"))?;
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(1024)
}

type Stopped = Pin<Box<dyn Future<Output = ()> + Send>>;

/// Signals are caught from this call on, not only once the future is polled.
fn stopped(stop: Option<Stop>) -> Result<Stopped> {
    if let Some(stop) = stop {
        return Ok(Box::pin(async move { drop(stop.0.subscribe().wait_for(|&told| told).await) }));
    }
    #[cfg(unix)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::unix::{SignalKind, signal};
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
    };
    #[cfg(windows)]
    let (mut interrupt, mut terminate) =
        (tokio::signal::windows::ctrl_c()?, tokio::signal::windows::ctrl_shutdown()?);
    Ok(Box::pin(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }))
}

async fn accept(listener: TcpListener, router: Router, mut stopped: Stopped) {
    // Each connection holds a receiver, through which it is told to end.
    let connections = watch::Sender::new(());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stopped => break,
        };
        match accepted {
            Ok((stream, _)) => {
                tokio::spawn(converse(stream, router.clone(), connections.subscribe()));
            }
            // Most likely there is no file descriptor to spare until a connection ends.
            Err(cause) => {
                tracing::warn!("cannot accept a connection: {cause}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    connections.send_replace(());
    if tokio::time::timeout(GRACE, connections.closed()).await.is_err() {
        tracing::warn!("stopping with requests still in progress after {GRACE:?}");
    }
}

/// Serves one connection. Whatever goes wrong with it concerns only its client.
async fn converse(mut stream: TcpStream, router: Router, mut ending: watch::Receiver<()>) {
    let _ = stream.set_nodelay(true);
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(IDLE);
    let service = TowerToHyperService::new(router);
    let mut connection = Box::pin(http.serve_connection(TokioIo::new(&mut stream), service));
    let (outcome, is_stopping) = tokio::select! {
        outcome = &mut connection => (outcome, false),
        _ = ending.changed() => {
            connection.as_mut().graceful_shutdown();
            ((&mut connection).await, true)
        }
    };
    drop((connection, ending));
    // In HTTP/1.0, which many proxies speak, only a reset tells a broken reply from a whole one.
    if outcome.is_err_and(|error| error.is_user()) {
        return drop(stream.set_zero_linger());
    }
    if is_stopping {
        return;
    }
    // Closing with bytes unread resets the connection, and a client that is still sending would
    // see that in place of the reason why it was refused.
    let (mut nowhere, _) = (tokio::io::sink(), stream.shutdown().await);
    let _ = tokio::time::timeout(LINGER, tokio::io::copy(&mut stream, &mut nowhere)).await;
}
