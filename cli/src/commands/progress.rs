//! A bar on a terminal, and plain lines in a log.

use super::say;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::time::Duration;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stdout());
        if let Ok(style) = ProgressStyle::with_template("{elapsed_precise} {bar:20} {msg}") {
            bar.set_style(style);
        }
        bar.enable_steady_tick(Duration::from_secs(1));
        Self(bar)
    }

    pub fn bar(&self) -> ProgressBar {
        self.0.clone()
    }

    pub fn show(&self, calls: u64, budget: u64, line: String) {
        if self.0.is_hidden() {
            return say(line);
        }
        self.0.set_length(budget);
        self.0.set_position(calls);
        self.0.set_message(line);
    }

    /// Says that nothing is being simulated, and why.
    pub fn wait(&self, words: String) {
        self.0.set_message("waiting out an outage");
        self.note(words);
    }

    /// A line that stays.
    pub fn note(&self, line: impl std::fmt::Display) {
        self.0.suspend(|| say(line));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
