//! Reading, locking and replacing record files.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Cause, format};
use crate::Tally;
use crate::limits::MAX_RECORD_BYTES;

pub(super) fn load(path: &Path) -> Result<Tally, Cause> {
    // Before opening, which on a pipe would block.
    let metadata = fs::metadata(path).map_err(Cause::Read)?;
    if !metadata.is_file() {
        return Err(Cause::NotAFile);
    } else if metadata.len() > MAX_RECORD_BYTES {
        return Err(Cause::TooLarge);
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_RECORD_BYTES).read_to_end(&mut bytes))
        .map_err(Cause::Read)?;
    format::decode(&bytes)
}

fn load_if_present(path: &Path) -> Result<Option<Tally>, Cause> {
    match load(path) {
        Err(Cause::Read(error)) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        loaded => loaded.map(Some),
    }
}

/// The sole right to write one record. The system releases it when the process ends, however it ends.
pub(super) struct Claim {
    path: PathBuf,
    /// On a file of its own, as each save replaces the record's. Removing that file would let two
    /// processes lock two different ones, so it stays.
    _lock: File,
}

impl Claim {
    pub fn take(path: &Path) -> Result<Self, Cause> {
        let path = follow_links(path);
        // Leave nothing beside a file that is not ours.
        load_if_present(&path)?;
        let lock =
            File::options().create(true).append(true).open(beside(&path, "lock")?).map_err(Cause::Write)?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { path, _lock: lock }),
            Err(TryLockError::WouldBlock) => Err(Cause::InUse),
            Err(TryLockError::Error(error)) => Err(Cause::Write(error)),
        }
    }

    pub fn stored(&self) -> Result<Option<Tally>, Cause> {
        load_if_present(&self.path)
    }

    pub fn save(&self, tally: &Tally) -> Result<(), Cause> {
        if let Some(stored) = self.stored()? {
            tally.job.check_same(&stored.job)?;
            if let (lost @ 1.., _) = tally.compare(&stored)? {
                return Err(Cause::WouldLose { runs: lost });
            }
        }
        let text = format::encode(tally);
        if text.len() as u64 > MAX_RECORD_BYTES {
            return Err(Cause::TooLarge);
        }
        // One fixed name, so that kills leave at most one draft behind.
        let draft = beside(&self.path, "draft")?;
        self.replace(&draft, text.as_bytes()).map_err(|error| {
            drop(fs::remove_file(&draft));
            Cause::Write(error)
        })
    }

    fn replace(&self, draft: &Path, bytes: &[u8]) -> io::Result<()> {
        drop(fs::remove_file(draft));
        let mut file = File::create_new(draft)?;
        if let Ok(old) = fs::metadata(&self.path) {
            if old.permissions().readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
            // Some file systems have no permissions to keep.
            drop(file.set_permissions(old.permissions()));
        }
        file.write_all(bytes)?;
        file.sync_all()?;
        drop(file);
        fs::rename(draft, &self.path)?;
        // Not every system can sync a folder. Without it a power cut may bring back the last record.
        drop(File::open(self.path.with_file_name(".")).and_then(|folder| folder.sync_all()));
        Ok(())
    }
}

/// The file that `path` leads to, even one yet to be made, so that a save keeps a symbolic link
/// and all its names share one lock.
fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(64).last().unwrap_or_default()
}

/// `.NAME.suffix` in the folder of `path`.
fn beside(path: &Path, suffix: &str) -> Result<PathBuf, Cause> {
    let mut name = OsString::from(".");
    name.extend([path.file_name().ok_or(Cause::NotAFile)?, ".".as_ref(), suffix.as_ref()]);
    Ok(path.with_file_name(name))
}
