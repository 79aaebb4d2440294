//! The append-only file of a study's events.

mod format;

use crate::error::{Error, Result, error, require};
use crate::history::Event;
use crate::problem::limits;
use format::Contents;
use std::fs::{File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub use format::is_journal;

pub struct Journal {
    file: File,
    path: PathBuf,
    /// The bytes that hold whole records, and the checksum of the last.
    length: u64,
    checksum: u32,
    /// What must be written before the next record.
    prefix: Vec<u8>,
    old_version: Option<u64>,
    /// How many events are on disk.
    pub saved: usize,
}

pub fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    error!(File, "journal {path:?}: {cause}")
}

impl Journal {
    /// Locks and reads the journal of a problem, and returns its events. It writes nothing.
    pub fn open(path: &Path, problem: Vec<String>) -> Result<(Self, Vec<Event>)> {
        let unusable = |cause: io::Error| {
            refusal(path, format_args!("{cause}; give a path that can be written"))
        };
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(unusable)?;
        let metadata = file.metadata().map_err(unusable)?;
        require!(
            metadata.is_file(),
            File,
            "journal {path:?}: it is not a regular file; give another path"
        );
        // Some cluster file systems have no locks, which is no reason to go without a journal.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(refusal(
                path,
                "another writer has it open; stop that one, or give another path",
            ));
        }
        limits::check(
            &format!("bytes in journal {path:?}"),
            metadata.len() as usize,
            limits::JOURNAL_BYTES as usize,
        )?;
        let Contents { events, length, checksum, prefix, old_version } =
            format::read(&file, problem).map_err(|cause| refusal(path, cause))?;
        Ok((
            Self {
                file,
                path: path.into(),
                length,
                checksum,
                prefix,
                old_version,
                saved: events.len(),
            },
            events,
        ))
    }

    pub fn is_behind(&self, events: &[Event]) -> bool {
        self.saved < events.len() || !self.prefix.is_empty()
    }

    /// Puts on disk those of the events that are not yet there.
    pub fn save(&mut self, events: &[Event]) -> Result<()> {
        if !self.is_behind(events) {
            return Ok(());
        }
        let (mut bytes, mut checksum) = (self.prefix.clone(), self.checksum);
        events[self.saved..]
            .iter()
            .for_each(|event| format::write(event, &mut checksum, &mut bytes));
        self.append(&bytes).map_err(|cause| {
            let mend = "every answer is kept in memory: make room and call again, or open a journal elsewhere";
            refusal(&self.path, format_args!("it cannot be written ({cause}); {mend}"))
        })?;
        self.length += bytes.len() as u64;
        (self.checksum, self.saved, self.prefix) = (checksum, events.len(), Vec::new());
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(place) = self.old_version {
            // An older library then says that the file is newer, not that it is damaged.
            self.file.seek(SeekFrom::Start(place))?;
            write!(self.file, "{}", format::VERSION)?;
            self.old_version = None;
        }
        // Drops what a killed process or a failed write left of a record.
        self.file.set_len(self.length)?;
        self.file.seek(SeekFrom::Start(self.length))?;
        self.file.write_all(bytes)?;
        self.file.sync_data()?;
        if self.length == 0 {
            // The new name must reach the disk too, on the systems that let a folder be opened.
            let folder = std::path::absolute(&self.path)?;
            let _ =
                File::open(folder.parent().unwrap_or(&folder)).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }
}
