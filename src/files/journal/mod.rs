//! The append-only file of a study's events.

mod format;

use super::lock::LockedFile;
use super::sync::sync;
use crate::error::{Error, Result, error, require};
use crate::history::{Checkpoint, Event, History};
use crate::problem::limits;
use format::Contents;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub use format::is_journal;

pub struct Journal {
    file: LockedFile,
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

/// The events of a study, of which the first is its definition; and where its search last stood.
pub type Stored = (Vec<Event>, Option<Checkpoint>);

fn contents(path: &Path, file: &File) -> Result<Contents> {
    let metadata = file
        .metadata()
        .map_err(|cause| refusal(path, format_args!("it cannot be read ({cause})")))?;
    require!(
        metadata.is_file(),
        File,
        "journal {path:?}: it is not a regular file; give another path"
    );
    limits::check(
        &format!("bytes in journal {path:?}"),
        metadata.len() as usize,
        limits::JOURNAL_BYTES as usize,
    )?;
    format::read(file, metadata.len()).map_err(|cause| refusal(path, cause))
}

fn write_records(
    events: &[Event],
    last: Option<&Checkpoint>,
    checksum: &mut u32,
    bytes: &mut Vec<u8>,
) {
    for event in events {
        let mut event = event.clone();
        // In one record with its request, so that a kill keeps both or neither.
        if let Event::Ask { ticket, checkpoint, .. } = &mut event {
            *checkpoint = last.filter(|last| last.ticket == *ticket).map(|last| last.state.clone());
        }
        format::write(&event, checksum, bytes);
    }
}

impl Journal {
    /// The whole of a journal that holds these.
    pub fn text((events, checkpoint): &Stored) -> String {
        let mut bytes = Contents::fresh().prefix;
        write_records(events, checkpoint.as_ref(), &mut 0, &mut bytes);
        String::from_utf8(bytes).expect("records are JSON")
    }

    /// Reads a journal without a lock, so another process may be writing it.
    pub fn read(path: &Path) -> Result<Stored> {
        let unreadable = |cause| {
            refusal(path, format_args!("{cause}; give the path of a file that can be read"))
        };
        // Opening a pipe would wait for a writer.
        require!(
            path.metadata().map_err(unreadable)?.is_file(),
            File,
            "journal {path:?}: it is not a regular file; give another path"
        );
        let Contents { events, checkpoint, .. } =
            contents(path, &File::open(path).map_err(unreadable)?)?;
        require!(
            !events.is_empty(),
            File,
            "journal {path:?}: it holds no study yet; try again once its writer has begun"
        );
        Ok((events, checkpoint))
    }

    /// Locks and reads a journal. It writes nothing.
    pub fn open(path: &Path) -> Result<(Self, Stored)> {
        let unusable = |cause: io::Error| {
            refusal(path, format_args!("{cause}; give a path that can be written"))
        };
        let file = LockedFile::open(path).map_err(unusable)?.ok_or_else(|| {
            refusal(path, "another writer has it open; stop that one, or give another path")
        })?;
        let Contents { events, checkpoint, length, checksum, prefix, old_version } =
            contents(path, &file)?;
        let journal = Self {
            file,
            path: path.into(),
            length,
            checksum,
            prefix,
            old_version,
            saved: events.len(),
        };
        Ok((journal, (events, checkpoint)))
    }

    /// Makes the next save start the file afresh.
    pub fn rewind(&mut self) {
        (self.length, self.checksum, self.saved, self.old_version) = (0, 0, 0, None);
        self.prefix = Contents::fresh().prefix;
    }

    pub fn is_behind(&self, events: &[Event]) -> bool {
        self.saved < events.len() || !self.prefix.is_empty()
    }

    /// Puts on disk those of the events that are not yet there.
    pub fn save(&mut self, History { events, checkpoint: last, .. }: &History) -> Result<()> {
        if !self.is_behind(events) {
            return Ok(());
        }
        let (mut bytes, mut checksum) = (self.prefix.clone(), self.checksum);
        write_records(&events[self.saved..], last.as_ref(), &mut checksum, &mut bytes);
        self.append(&bytes).map_err(|cause| {
            let mend = "every answer is kept in memory: make room and call again, or open a journal elsewhere";
            refusal(&self.path, format_args!("it cannot be written ({cause}); {mend}"))
        })?;
        self.length += bytes.len() as u64;
        (self.checksum, self.saved, self.prefix) = (checksum, events.len(), Vec::new());
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut file: &File = &self.file;
        if let Some(place) = self.old_version {
            // An older library then says that the file is newer, not that it is damaged.
            file.seek(SeekFrom::Start(place))?;
            write!(file, "{}", format::VERSION)?;
            self.old_version = None;
        }
        // Drops what a killed process or a failed write left of a record.
        file.set_len(self.length)?;
        file.seek(SeekFrom::Start(self.length))?;
        file.write_all(bytes)?;
        sync(file)?;
        if self.length == 0 {
            // The new name must reach the disk too, on the systems that let a folder be opened.
            let folder = std::path::absolute(&self.path)?;
            let _ = File::open(folder.parent().unwrap_or(&folder))
                .and_then(|folder| folder.sync_all().or_else(|_| sync(&folder)));
        }
        Ok(())
    }
}
