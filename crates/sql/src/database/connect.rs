//! From a PostgreSQL URL to a connection, with no password in any message.

use std::time::Duration;

use percent_encoding::percent_decode_str;
use postgres::config::SslMode;
use postgres::{Client, Config};

use super::tls::{self, Verify};
use crate::error::printable;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
const ESCAPE_ADVICE: &str = "in a user name or password write @ as %40, ? as %3F and & as %26";

pub(super) fn is_url(source: &str) -> bool {
    source.starts_with("postgres://") || source.starts_with("postgresql://")
}

pub(super) fn connect(url: &str) -> Result<Client, String> {
    let (address, query) = url.split_once('?').unwrap_or((url, ""));
    // The driver would take part of the password for the host, and send it to a name server.
    if address.matches('@').count() > 1 || query.contains('@') {
        return Err(format!("the URL is ambiguous: {ESCAPE_ADVICE}"));
    }
    let mut parameters: Vec<_> = query.split('&').filter(|pair| !pair.is_empty()).collect();
    let mode = take(&mut parameters, "sslmode", "PGSSLMODE");
    let roots = take(&mut parameters, "sslrootcert", "PGSSLROOTCERT");
    let (mode, verify) = security(mode.as_deref(), roots.as_deref())?;

    let parsed = format!("{address}?{}", parameters.join("&")).parse::<Config>();
    let mut config = parsed.map_err(|error| match query.contains("password") {
        // The driver quotes what it cannot read, which may be the tail of the password.
        true => format!("the URL is malformed: {ESCAPE_ADVICE}"),
        false => describe(&error),
    })?;
    fill_defaults(config.ssl_mode(mode));
    config.connect(tls::connector(verify, roots.as_deref())?).map_err(|error| describe(&error))
}

/// Removes a parameter that the driver does not know in full, or reads its variable.
fn take(parameters: &mut Vec<&str>, name: &str, variable: &str) -> Option<String> {
    let mut found = std::env::var(variable).ok().filter(|value| !value.is_empty());
    parameters.retain(|pair| match pair.split_once('=') {
        Some((key, value)) if key == name => {
            found = Some(percent_decode_str(value).decode_utf8_lossy().into_owned());
            false
        }
        _ => true,
    });
    found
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

fn fill_defaults(config: &mut Config) {
    if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
        config.password(password);
    }
    if let (None, Ok(user)) = (config.get_user(), std::env::var("PGUSER")) {
        config.user(&user);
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
