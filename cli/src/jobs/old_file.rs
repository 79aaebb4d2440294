//! A results file that was there before the solver ran, as when it came in with a copied folder.

use crate::results::stream::{self, Piece, Pieces};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::fs::File;
use std::path::{Component, Path};
use std::time::{Duration, SystemTime};

/// The year 2001. Any write then shows, even on a file system that keeps times to two seconds.
const LONG_AGO: Duration = Duration::from_secs(1_000_000_000);

/// A file's length, and when it was last written.
pub fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let found = path.metadata().ok()?;
    Some((found.len(), found.modified().ok()?))
}

#[derive(Debug, Serialize, Deserialize)]
pub struct OldFile {
    stamp: (u64, SystemTime),
    /// Of its text.
    length: usize,
    digest: Vec<u8>,
    lines: usize,
}

/// The length and the digest of at most so many bytes of a file's text.
fn start_of(path: &Path, most: usize) -> (usize, Vec<u8>) {
    let (mut hasher, mut length) = (Sha256::new(), 0);
    let pieces = Pieces::open(path).into_iter().flatten().map_while(Result::ok);
    for Piece { text, .. } in pieces.take_while(|piece| piece.place < most) {
        let bytes = &text.as_bytes()[..text.len().min(most - length)];
        hasher.update(bytes);
        length += bytes.len();
    }
    (length, hasher.finalize().to_vec())
}

impl OldFile {
    /// `None` if the file is not there.
    pub fn mark(folder: &Path, file: &str) -> Option<Self> {
        let (path, mut lines) = (folder.join(file), 0);
        stream::lines(&path, usize::MAX, |line| lines = line.number).ok()?;
        let is_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if Path::new(file).components().all(is_inside) {
            let own = File::options().append(true).open(&path);
            let _ = own.and_then(|own| own.set_modified(SystemTime::UNIX_EPOCH + LONG_AGO));
        }
        let (length, digest) = start_of(&path, usize::MAX);
        Some(Self { stamp: stamp(&path)?, length, digest, lines })
    }

    pub fn is_untouched(&self, path: &Path) -> bool {
        stamp(path) == Some(self.stamp)
    }

    /// How many of the file's first lines are still the old ones: all if it is untouched, and none
    /// unless it was only added to.
    pub fn lines_left(&self, path: &Path) -> usize {
        let has_grown = stamp(path).is_some_and(|(length, _)| length > self.stamp.0);
        if self.is_untouched(path) {
            usize::MAX
        } else if has_grown && start_of(path, self.length).1 == self.digest {
            self.lines
        } else {
            0
        }
    }
}
