//! Waiting out an outage.

use anyhow::{Result, bail};
use std::time::{Duration, Instant};

/// Each pause is this share of the wait so far, which is also the most that is waited too long.
const PAUSE_SHARE: f64 = 0.2;
/// The shortest and the longest pause, in seconds.
const PAUSE_BOUNDS: (f64, f64) = (1.0, 300.0);

pub struct Patience {
    /// Seconds, as all times here.
    limit: f64,
    /// The pauses since the last success, but for the one under way. Only these count, since a
    /// simulation may run for days before its node fails.
    waited: f64,
    /// When the pause under way began, its length and its cause.
    pause: Option<(Instant, f64, String)>,
}

fn pause_after(waited: f64, limit: f64) -> f64 {
    let usual = (PAUSE_SHARE * waited).clamp(PAUSE_BOUNDS.0, PAUSE_BOUNDS.1);
    if waited < limit { usual.min(limit - waited) } else { usual }
}

impl Patience {
    pub fn new(limit: f64) -> Self {
        Self { limit, waited: 0.0, pause: None }
    }

    /// Begins a pause and returns the words for it, unless one is under way.
    pub fn pause(&mut self, cause: String) -> Option<String> {
        if self.pause.is_some() {
            return None;
        }
        let (waited, length) = (self.waited, pause_after(self.waited, self.limit));
        let words = format!(
            "waiting {length:.0} s, after {waited:.0} s so far, at no cost in budget: {cause}"
        );
        self.pause = Some((Instant::now(), length, cause));
        Some(words)
    }

    /// Whether nothing may start now. It gives up only while nothing runs, since running simulations
    /// may hold the very licences that are waited for.
    pub fn is_pausing(&mut self, is_idle: bool) -> Result<bool> {
        let Some((start, length, cause)) = &self.pause else { return Ok(false) };
        if is_idle && self.waited >= self.limit {
            bail!(
                "the outage has outlasted the patience of {} s: {cause}. It has cost no budget; run again once it is mended",
                self.limit
            );
        } else if start.elapsed() >= Duration::from_secs_f64(*length) {
            (self.waited, self.pause) = (self.waited + length, None);
        }
        Ok(self.pause.is_some())
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.limit);
    }
}

#[test]
fn pauses_grow_to_five_minutes_and_end_with_the_patience() {
    let pauses = [0.0, 4.0, 100.0, 1e4, 86_390.0].map(|waited| pause_after(waited, 86_400.0));
    assert_eq!(pauses, [1.0, 1.0, 20.0, 300.0, 10.0]);
}
