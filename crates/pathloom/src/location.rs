//! Tells a folder's name from a URL or a connection string that was given in its place.

use crate::{Error, Result};
use pathloom_store::Embedded;
use std::path::Path;

/// Refuses what cannot be a store's folder, or was hardly meant as one. The message does not quote
/// such a name, which may hold a password.
pub(crate) fn expect_folder(location: &Path) -> Result<()> {
    let name = location.to_string_lossy();
    if is_address(&name) && !Embedded::is_in(location) {
        let hint = match name.to_ascii_lowercase() {
            name if name.starts_with("postgres") || name.contains("dbname=") => {
                "To read a database, load it: `pathloom load postgresql://…`"
            }
            name if name.starts_with("http") => {
                "To copy an endpoint, use `pathloom load --endpoint`"
            }
            _ => "If a folder is meant, begin its name with ./",
        };
        return Err(Error::invalid(format!(
            "the store's name looks like an address, but a store is a folder or \
             redis+cluster://HOST:PORT/NAME. {hint}"
        )));
    }
    if location.is_file() {
        return Err(Error::invalid(format!("{name} is a file, but a store is a folder")));
    }
    Ok(())
}

fn is_address(name: &str) -> bool {
    let first = name.split(['/', '\\']).next().unwrap_or_default();
    let is_scheme = |scheme: &str| {
        // One letter is a drive.
        scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.:".contains(c))
    };
    let has_password = first.split_once(':').is_some_and(|(_, rest)| rest.contains('@'));
    name.contains("://")
        || first.strip_suffix(':').is_some_and(is_scheme)
        || has_password
        || ["redis+cluster:", "rediss+cluster:"].iter().any(|scheme| first.starts_with(scheme))
        || ["password=", "dbname=", "host="].iter().any(|key| first.contains(key))
}

#[cfg(test)]
mod tests {
    #[test]
    fn addresses_are_told_from_folders() {
        let addresses = ["postgresql://me:pw@h/db", "redis+cluster:/h:1/a", "redis+cluster:h:1/a"];
        let more = ["me:pw@h/db", "host=/run password=x", "file:///a", "jdbc:mysql://h", "s3:/b"];
        assert!(addresses.into_iter().chain(more).all(super::is_address));
        let folders = ["films", "C:/films", r"C:\a@b", "./redis:/x", "/a/b:c", "12:30", "me@2"];
        assert!(!folders.into_iter().any(super::is_address));
    }
}
