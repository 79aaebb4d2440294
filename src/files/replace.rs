//! Writing a file in one step.

use super::journal::is_journal;
use crate::error::{Result, error, require};
use std::io::Write as _;
use std::path::Path;

/// Replaces a file at once, so that a failure leaves the old one whole. Never a journal.
pub fn write_whole(kind: &str, path: &Path, text: &str) -> Result<()> {
    require!(!is_journal(path), File, "{kind} {path:?}: that file is a journal; give another path");
    let target = path.canonicalize().unwrap_or(path.into());
    require!(
        target.is_file() || !target.exists(),
        File,
        "{kind} {path:?}: it is not a regular file; give another path"
    );
    let draft = target.with_file_name(format!(
        ".{}.{}.part",
        target.file_name().unwrap_or_default().display(),
        std::process::id()
    ));
    let write =
        |mut file: std::fs::File| file.write_all(text.as_bytes()).and_then(|()| file.sync_data());
    std::fs::File::create(&draft)
        .and_then(write)
        .and_then(|()| std::fs::rename(&draft, &target))
        .map_err(|cause| {
            let _ = std::fs::remove_file(&draft);
            error!(File, "{kind} {path:?}: {cause}; give a path that can be written")
        })
}
