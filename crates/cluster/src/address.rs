//! The URL of a store in a cluster. No message quotes it, since it may hold a password.

use pathloom_store::{Error, Result};
use percent_encoding::percent_decode_str;
use std::path::PathBuf;
use std::time::Duration;

const PASSWORD_VARIABLE: &str = "PATHLOOM_REDIS_PASSWORD";

pub(crate) type Node = (String, u16);

pub(crate) struct Address {
    /// The URL without its credentials and options.
    pub(crate) place: String,
    pub(crate) name: String,
    pub(crate) nodes: Vec<Node>,
    pub(crate) user: Option<String>,
    pub(crate) password: Option<String>,
    pub(crate) tls: bool,
    pub(crate) options: Options,
}

pub(crate) struct Options {
    pub(crate) authority: Option<PathBuf>,
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) key: Option<PathBuf>,
    pub(crate) cache: usize,
    /// How long a writer or a worker may be silent before it is taken for dead.
    pub(crate) lease: Duration,
    /// How long a request is tried again while the cluster fails over.
    pub(crate) timeout: Duration,
}

/// Whether `location` is meant for Redis, even if it is misspelled, and so is not a folder.
pub fn is_cluster_url(location: &str) -> bool {
    location.split_once("://").is_some_and(|(scheme, _)| {
        let scheme = scheme.to_ascii_lowercase();
        scheme.starts_with("redis") || scheme.starts_with("valkey")
    })
}

fn wrong(cause: &str) -> Error {
    Error::invalid(format!(
        "the store's URL {cause}; its form is redis+cluster://[USER:PASSWORD@]HOST:PORT/NAME"
    ))
}

fn decode(text: &str) -> Result<String> {
    let decoded = percent_decode_str(text).decode_utf8();
    decoded.map(Into::into).map_err(|_| wrong("has an escape that is not UTF-8"))
}

impl Address {
    pub(crate) fn parse(url: &str) -> Result<Self> {
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        let tls = match scheme.to_ascii_lowercase().as_str() {
            "redis+cluster" => false,
            "rediss+cluster" => true,
            _ => return Err(wrong("must begin with redis+cluster, or rediss+cluster for TLS")),
        };
        let (credentials, rest) = rest.rsplit_once('@').unwrap_or(("", rest));
        let (user, password) = credentials.split_once(':').unwrap_or(("", credentials));
        let (rest, options) = rest.split_once('?').unwrap_or((rest, ""));
        let (hosts, name) = rest.split_once('/').unwrap_or((rest, ""));
        let allowed = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if name.is_empty() || !name.chars().all(allowed) {
            return Err(wrong("must end in a name of letters, digits, '-', '_' and '.'"));
        }
        let given = |text: String| Some(text).filter(|text| !text.is_empty());
        Ok(Self {
            nodes: hosts.split(',').map(node).collect::<Result<_>>()?,
            place: format!("{scheme}://{hosts}/{name}"),
            name: name.into(),
            user: given(decode(user)?),
            password: given(decode(password)?)
                .or_else(|| std::env::var(PASSWORD_VARIABLE).ok().and_then(given)),
            tls,
            options: Options::parse(options, tls)?,
        })
    }
}

pub(crate) fn node(text: &str) -> Result<Node> {
    let (host, port) = text.rsplit_once(':').unwrap_or_default();
    let host = host.trim_matches(['[', ']']);
    let allowed = |c: char| c.is_ascii_alphanumeric() || "-_.:".contains(c);
    match port.parse() {
        Ok(port) if !host.is_empty() && host.chars().all(allowed) => Ok((host.into(), port)),
        _ => Err(wrong("needs a host and a port")),
    }
}

impl Options {
    fn parse(query: &str, tls: bool) -> Result<Self> {
        let mut options = Self {
            authority: None,
            certificate: None,
            key: None,
            cache: 1 << 30,
            lease: Duration::from_secs(10),
            timeout: Duration::from_secs(30),
        };
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            match pair.split_once('=').unwrap_or_default() {
                ("ca" | "cert" | "key", _) if !tls => {
                    return Err(wrong("names a certificate, so it must begin with rediss+cluster"));
                }
                ("ca", path) => options.authority = Some(decode(path)?.into()),
                ("cert", path) => options.certificate = Some(decode(path)?.into()),
                ("key", path) => options.key = Some(decode(path)?.into()),
                ("cache", size) => options.cache = bytes(size)?,
                ("lease", time) => options.lease = seconds(time)?,
                ("timeout", time) => options.timeout = seconds(time)?,
                _ => {
                    return Err(wrong(
                        "takes only the options ca, cert, key, cache, lease, timeout",
                    ));
                }
            }
        }
        if options.certificate.is_some() != options.key.is_some() {
            return Err(wrong("needs both cert and key, or neither"));
        }
        Ok(options)
    }
}

fn bytes(size: &str) -> Result<usize> {
    let scaled = |(unit, scale): (char, usize)| {
        size.to_ascii_uppercase().strip_suffix(unit)?.parse::<usize>().ok()?.checked_mul(scale)
    };
    let size = [('M', 1 << 20), ('G', 1 << 30)].into_iter().find_map(scaled);
    size.filter(|size| (4 << 20..=1 << 42).contains(&(*size as u64)))
        .ok_or_else(|| wrong("needs a cache size from 4M to 4096G"))
}

fn seconds(time: &str) -> Result<Duration> {
    match time.strip_suffix('s').unwrap_or(time).parse() {
        Ok(seconds @ 1..=86_400) => Ok(Duration::from_secs(seconds)),
        _ => Err(wrong("needs from 1 to 86400 seconds for lease and timeout")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_part() {
        let url = "rediss+cluster://ann:s@c/r%3Ft@a.example:1,[::1]:2/films?cache=8M&lease=3s";
        let address = Address::parse(url).unwrap();
        assert_eq!(address.place, "rediss+cluster://a.example:1,[::1]:2/films");
        assert_eq!(address.nodes, [("a.example".into(), 1), ("::1".into(), 2)]);
        assert_eq!(address.user.as_deref(), Some("ann"));
        assert_eq!(address.password.as_deref(), Some("s@c/r?t"));
        assert_eq!((address.options.cache, address.options.lease.as_secs()), (8 << 20, 3));
    }

    #[test]
    fn a_wrong_url_is_refused_without_its_password() {
        for url in [
            "redis://:secret@host:1/name",
            "redis+cluster://:secret@host/name",
            "redis+cluster://:secret@host:1",
            "redis+cluster://:secret@host:1/a{b}",
            "redis+cluster://ann:secret/name",
            "redis+cluster://host:1/name?password=secret",
            "redis+cluster://:secret@host:1/name?ca=file",
            "redis+cluster://:secret@host:1/name?cache=99999999999999G",
            "rediss+cluster://:secret@host:1/name?cert=file",
        ] {
            assert!(is_cluster_url(url));
            let message = Address::parse(url).err().unwrap().to_string();
            assert!(!message.contains("secret"), "{message}");
        }
    }
}
