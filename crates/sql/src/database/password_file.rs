//! libpq's `.pgpass`, whose lines are `host:port:database:user:password`.

use std::path::Path;

/// The password on the first line that fits. As in libpq, a file that others may read is ignored.
pub(super) fn lookup(file: &Path, wanted: [&str; 4]) -> Option<String> {
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&file.metadata().ok()?) & 0o077 != 0 {
        return None;
    }
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().filter(|line| !line.starts_with('#')).find_map(|line| {
        let (mut fields, mut chars) = (vec![String::new()], line.chars());
        while let Some(c) = chars.next() {
            match c {
                ':' => fields.push(String::new()),
                '\\' => fields.last_mut()?.extend(chars.next()),
                _ => fields.last_mut()?.push(c),
            }
        }
        let fits = fields.iter().zip(wanted).all(|(field, value)| field == "*" || field == value);
        fields.into_iter().nth(4).filter(|_| fits)
    })
}
