//! Locks that processes share through a folder.
//!
//! Every file that is locked is open for writing, since NFS grants an exclusive lock on no other.

use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
};

/// The sole right to make some file, which others wait for.
#[derive(Debug)]
pub struct Claim {
    path: PathBuf,
    /// `None` where files cannot be made or locked. Everyone then does the work for themselves.
    lock: Option<File>,
}

impl Claim {
    /// Claims the lock file `path`; `None` while another process holds it.
    pub fn try_new(path: &Path) -> Option<Self> {
        let file = File::options().write(true).create(true).truncate(false).open(path).ok();
        let lock = match file.as_ref().map(File::try_lock) {
            Some(Err(TryLockError::WouldBlock)) => return None,
            _ => file,
        };
        Some(Self { path: path.into(), lock })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // A waiter that has the old file open may lock it beside a newcomer. Both then look whether
        // the work is done, and at worst do it twice.
        if self.lock.is_some() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Removes a file that [`write_whole`](crate::write_whole) began, if its writer has died.
pub fn remove_if_abandoned(path: &Path) {
    // An empty one may be so new that it is not locked yet.
    let is_dead =
        |file: File| file.try_lock().is_ok() && file.metadata().is_ok_and(|file| file.len() > 0);
    if File::options().write(true).open(path).is_ok_and(is_dead) {
        let _ = fs::remove_file(path);
    }
}
