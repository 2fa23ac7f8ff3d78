//! The owner and mode of a file, for one that takes its place or stands beside it.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
const LIST: &str = "system.posix_acl_access";

/// Who owns a file, and who may read and write it. Only Unix has these to keep.
#[derive(Clone, Debug, Default)]
pub struct Access {
    /// The user and the group.
    #[cfg(unix)]
    owner: Option<(u32, u32)>,
    /// The mode, or with `is_limit` the most that the usual mode may allow.
    #[cfg(unix)]
    mode: u32,
    #[cfg(unix)]
    is_limit: bool,
    /// The access control list. With one, the mode gives its mask in place of the group's rights.
    #[cfg(target_os = "linux")]
    list: Vec<u8>,
}

impl Access {
    /// That of the file or folder at `path`, if there is one.
    pub fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().map(|metadata| Self::new(path, &metadata, false))
    }

    /// For something new in `folder`: its owner, and no more rights than it gives.
    pub(crate) fn within(folder: &Path) -> Self {
        folder.metadata().map(|metadata| Self::new(folder, &metadata, true)).unwrap_or_default()
    }

    /// Makes a file that is not there yet, open for reading and writing.
    pub fn create_file(&self, path: &Path) -> io::Result<File> {
        let mut options = File::options();
        // Nobody else gets to open it before it has its mode.
        #[cfg(unix)]
        if self.owner.is_some() {
            let mode = if self.is_limit { self.mode & 0o066 | 0o600 } else { 0o600 };
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        }
        let file = options.read(true).write(true).create_new(true).open(path)?;
        self.give_to(&file)?;
        Ok(file)
    }

    pub(crate) fn create_folder(&self, path: &Path) -> io::Result<()> {
        std::fs::create_dir(path)?;
        if cfg!(unix) { self.give_to(&File::open(path)?) } else { Ok(()) }
    }
}

#[cfg(unix)]
impl Access {
    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    fn new(path: &Path, metadata: &Metadata, is_limit: bool) -> Self {
        use std::os::unix::fs::MetadataExt;
        let owner = Some((metadata.uid(), metadata.gid()));
        Self {
            owner,
            mode: metadata.mode() & 0o3777,
            is_limit,
            #[cfg(target_os = "linux")]
            list: {
                let mut list = vec![0; 4096];
                let length = rustix::fs::getxattr(path, LIST, &mut list[..]).unwrap_or(0);
                list[..if is_limit { 0 } else { length }].into()
            },
        }
    }

    /// Only root may give a file away, and some file systems have no owners or modes, so those
    /// calls may fail. The file then stays its maker's, and no more open than it was meant to be.
    fn give_to(&self, file: &File) -> io::Result<()> {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let (Some((user, group)), made) = (self.owner, file.metadata()?) else { return Ok(()) };
        let mut mode = self.mode | if made.is_dir() { 0o700 } else { 0 };
        if self.is_limit {
            mode = made.mode() & (self.mode | 0o7700) & 0o7777;
            // A folder such as /tmp is everyone's, whoever owns it.
            if self.mode & 0o002 != 0 {
                return Ok(());
            }
        }
        let has_group = (made.uid(), made.gid()) == (user, group)
            || fchown(file, Some(user), Some(group)).is_ok()
            || fchown(file, None, Some(group)).is_ok();
        if !has_group {
            mode &= !0o070 | (mode & 0o007) << 3;
        }
        let _ = file.set_permissions(PermissionsExt::from_mode(mode));
        #[cfg(target_os = "linux")]
        if has_group && !self.list.is_empty() {
            rustix::fs::fsetxattr(file, LIST, &self.list, rustix::fs::XattrFlags::empty())?;
        }
        Ok(())
    }
}

#[cfg(not(unix))]
impl Access {
    fn new(_: &Path, _: &Metadata, _: bool) -> Self {
        Self {}
    }

    fn give_to(&self, _: &File) -> io::Result<()> {
        Ok(())
    }
}
