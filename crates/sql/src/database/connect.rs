//! From a PostgreSQL URL to a connection, with no password in any message.

use std::path::{Path, PathBuf};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use postgres::config::{Host, SslMode};
use postgres::{Client, Config};

use super::password_file;
use super::tls::{self, Verify};
use crate::error::printable;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
const ESCAPE_ADVICE: &str = "in a user name or password write @ as %40, ? as %3F and & as %26";

/// The parameters that the driver knows and that libpq also reads from variables.
const VARIABLES: [(&str, &str); 7] = [
    ("hostaddr", "PGHOSTADDR"),
    ("options", "PGOPTIONS"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("application_name", "PGAPPNAME"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
];
/// The parameters of libpq that make no difference here.
const IGNORED: [&str; 7] = [
    "client_encoding",
    "fallback_application_name",
    "gssdelegation",
    "gsslib",
    "krbsrvname",
    "sslcompression",
    "sslsni",
];
/// Where builds of libpq look for the server's socket.
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];

pub(super) fn is_url(source: &str) -> bool {
    source.starts_with("postgres://") || source.starts_with("postgresql://")
}

pub(super) fn connect(url: &str) -> Result<Client, String> {
    let (address, query) = url.split_once('?').unwrap_or((url, ""));
    // The driver would take part of the password for the host, and send it to a name server.
    if address.matches('@').count() > 1 || query.contains('@') {
        return Err(format!("the URL is ambiguous: {ESCAPE_ADVICE}"));
    }
    let mut parameters =
        Vec::from_iter(query.split('&').filter(|pair| !pair.is_empty()).map(String::from));
    parameters.retain(|pair| !IGNORED.contains(&pair.split('=').next().unwrap_or_default()));
    let mut setting = |name, variable| take(&mut parameters, name, variable);
    if setting("gssencmode", "PGGSSENCMODE").is_some_and(|mode| mode == "require") {
        return Err("gssencmode=require needs Kerberos, which is not supported; use sslmode".into());
    }
    let own = |name: &str| home(&format!(".postgresql/{name}")).filter(|file| file.exists());
    let own = |name: &str| own(name).map(|file| file.to_string_lossy().into_owned());
    let roots = setting("sslrootcert", "PGSSLROOTCERT").or_else(|| own("root.crt"));
    let certificate = setting("sslcert", "PGSSLCERT").or_else(|| own("postgresql.crt"));
    let identity = certificate.zip(setting("sslkey", "PGSSLKEY").or_else(|| own("postgresql.key")));
    let (mode, verify) = security(setting("sslmode", "PGSSLMODE").as_deref(), roots.as_deref())?;
    let passwords =
        setting("passfile", "PGPASSFILE").map(PathBuf::from).or_else(|| home(".pgpass"));
    let address = with_place(address, &mut parameters);
    for (name, variable) in VARIABLES {
        let value = take(&mut parameters, name, variable);
        parameters.extend(
            value.map(|value| format!("{name}={}", utf8_percent_encode(&value, NON_ALPHANUMERIC))),
        );
    }

    let parsed = format!("{address}?{}", parameters.join("&")).parse::<Config>();
    let mut config = parsed.map_err(|error| match query.contains("password") {
        // The driver quotes what it cannot read, which may be the tail of the password.
        true => format!("the URL is malformed: {ESCAPE_ADVICE}"),
        false => describe(&error),
    })?;
    fill_defaults(config.ssl_mode(mode), passwords.as_deref());
    // As in libpq, a socket needs no TLS.
    if config.get_hostaddrs().is_empty()
        && !config.get_hosts().iter().any(|host| matches!(host, Host::Tcp(_)))
    {
        config.ssl_mode(SslMode::Disable);
    }
    let connector = tls::connector(verify, roots.as_deref(), identity)?;
    config.connect(connector).map_err(|error| describe(&error))
}

fn home(file: &str) -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(file))
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Removes a parameter, and gives its value or else its variable's.
fn take(parameters: &mut Vec<String>, name: &str, from: &str) -> Option<String> {
    let named = parameters.extract_if(.., |pair| pair.split('=').next() == Some(name)).last();
    let value = |pair: String| {
        Some(percent_decode_str(pair.split_once('=')?.1).decode_utf8_lossy().into_owned())
    };
    named.and_then(value).or_else(|| variable(from))
}

/// The address with each host and its port, wherever libpq would take them from: a parameter, else
/// the address itself, else a variable.
fn with_place(address: &str, parameters: &mut Vec<String>) -> String {
    let start = address.find('@').map_or(address.find("://").map_or(0, |at| at + 3), |at| at + 1);
    let end = address[start..].find('/').map_or(address.len(), |length| start + length);
    let split = |place: &str| match place.rsplit_once(':').filter(|(_, port)| !port.contains(']')) {
        Some((host, port)) => (host.to_owned(), Some(port.to_owned())),
        None => (place.to_owned(), None),
    };
    let (mut hosts, written): (Vec<_>, Vec<_>) = address[start..end].split(',').map(split).unzip();
    let fallback = if hosts.concat().is_empty() { "PGHOST" } else { "" };
    let spell = |host: &str| match host.contains(':') && !host.contains('/') {
        true => format!("[{host}]"),
        false => utf8_percent_encode(host, NON_ALPHANUMERIC).to_string(),
    };
    if let Some(named) = take(parameters, "host", fallback) {
        hosts = named.split(',').map(spell).collect();
    }
    let fallback = if written.iter().all(Option::is_none) { "PGPORT" } else { "" };
    let named = take(parameters, "port", fallback);
    let ports = named
        .as_ref()
        .map_or(written, |all| all.split(',').map(|port| Some(spell(port))).collect());
    let is_numeric = variable("PGHOSTADDR").is_some()
        || parameters.iter().any(|pair| pair.starts_with("hostaddr="));
    let places = hosts.iter().zip(ports.iter().cycle()).map(|(host, port)| {
        let port = port.as_deref().filter(|port| !port.is_empty()).unwrap_or("5432");
        let has_socket =
            |folder: &&str| Path::new(folder).join(format!(".s.PGSQL.{port}")).exists();
        let socket = SOCKET_FOLDERS.into_iter().find(has_socket).filter(|_| !is_numeric);
        let host =
            if host.is_empty() { spell(socket.unwrap_or("localhost")) } else { host.clone() };
        format!("{host}:{port}")
    });
    format!("{}{}{}", &address[..start], Vec::from_iter(places).join(","), &address[end..])
}

/// The modes mean what they mean to `psql`.
fn security(mode: Option<&str>, roots: Option<&str>) -> Result<(SslMode, Verify), String> {
    let implied = match roots {
        None => Verify::Nothing,
        Some(tls::SYSTEM) => Verify::Host,
        Some(_) => Verify::Issuer,
    };
    Ok(match mode {
        Some("disable") => (SslMode::Disable, Verify::Nothing),
        None if implied == Verify::Host => (SslMode::Require, implied),
        None | Some("allow" | "prefer") => (SslMode::Prefer, implied),
        Some("require") => (SslMode::Require, implied),
        Some("verify-ca") if implied == Verify::Issuer => (SslMode::Require, implied),
        // Anyone can get a certificate from a public issuer, so only its name proves anything.
        Some("verify-ca" | "verify-full") => (SslMode::Require, Verify::Host),
        Some(_) => {
            return Err("sslmode is disable, prefer, require, verify-ca or verify-full".into());
        }
    })
}

fn fill_defaults(config: &mut Config, passwords: Option<&Path>) {
    if let (None, Some(user)) = (config.get_user(), variable("PGUSER")) {
        config.user(&user);
    }
    if let (None, Some(name)) = (config.get_dbname(), variable("PGDATABASE")) {
        config.dbname(&name);
    }
    let stored = || {
        let login = variable("USER");
        let host =
            if let Host::Tcp(host) = config.get_hosts().first()? { host } else { "localhost" };
        let (user, port) =
            (config.get_user().or(login.as_deref())?, config.get_ports().first()?.to_string());
        password_file::lookup(passwords?, [host, &port, config.get_dbname().unwrap_or(user), user])
    };
    if let (None, Some(password)) = (config.get_password(), variable("PGPASSWORD").or_else(stored))
    {
        config.password(password);
    }
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(CONNECT_TIMEOUT);
    }
    if config.get_application_name().is_none() {
        config.application_name("pathloom");
    }
}

/// The server's own message, or the driver's with its causes.
pub(super) fn describe(error: &postgres::Error) -> String {
    if let Some(from_server) = error.as_db_error() {
        return printable(from_server.message());
    }
    let chain = std::iter::successors(Some(error as &dyn std::error::Error), |e| e.source());
    chain.map(printable).collect::<Vec<_>>().join(": ")
}
