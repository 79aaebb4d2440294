//! Telling of the library's own work when it takes long, and ending it on Ctrl-C.

use indicatif::ProgressBar;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Longer than a usual step of the largest problems, so that a log is not filled with these lines.
const FIRST_NOTE: Duration = Duration::from_secs(4);
const NOTE_SPACING: Duration = Duration::from_secs(10);

#[derive(Clone, Default)]
pub struct Busy {
    pub interrupted: Arc<AtomicBool>,
    /// One that is on the terminal, and must make way for a line.
    pub bar: Option<ProgressBar>,
}

impl Busy {
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// `None` if Ctrl-C ended the work. The lines go to standard error, since the output may be JSON.
    pub fn during<T>(&self, doing: &'static str, work: impl FnOnce() -> T) -> Option<T> {
        let (own, start, mut due) = (self.clone(), Instant::now(), FIRST_NOTE);
        let goes_on = move || {
            if start.elapsed() >= due {
                due = start.elapsed() + NOTE_SPACING;
                let seconds = start.elapsed().as_secs();
                let note = || _ = writeln!(std::io::stderr(), "{doing}: {seconds} s so far");
                own.bar.as_ref().map_or_else(note, |bar| bar.suspend(note));
            }
            !own.is_interrupted()
        };
        egro::with_heartbeat(goes_on, work).ok()
    }
}
