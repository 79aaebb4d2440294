//! What the host has changed since the study began.

use super::event::Event;
use super::record::History;
use crate::problem::{Settings, differences};

impl History {
    /// Each change in words, after how many samples it came. `given` are the options as they are now.
    pub fn changes(&self, given: &Settings) -> Vec<(usize, String)> {
        let (mut outlines, mut settings, mut samples) = (Vec::new(), Vec::new(), 0);
        let mut is_started = false;
        let mut all = Vec::new();
        for (place, event) in self.events.iter().enumerate() {
            match event {
                Event::Problem(lines) => outlines.push((samples, &lines[..])),
                Event::Options(own) => settings.push((samples, own)),
                Event::Ask { .. }
                    if !std::mem::replace(&mut is_started, true) && settings.is_empty() =>
                {
                    settings.push((samples, const { &Settings::new() }))
                }
                Event::Solver(own) if samples > 0 => {
                    let earlier = self.solver(place, own.component, own.coarse);
                    let changes = earlier.map_or(Vec::new(), |earlier| own.changes_since(earlier));
                    all.extend(changes.into_iter().map(|change| (samples, change)));
                }
                Event::Tell { .. } | Event::Sample { .. } => samples += 1,
                _ => {}
            }
        }
        settings.extend(is_started.then_some((samples, given)));
        let options = |old: &Settings, new: &Settings| {
            let changed =
                new.iter().filter(|&(key, now)| key != "threads" && old.get(key) != Some(now));
            changed
                .map(|(key, now)| {
                    format!(
                        "option {key}: was {}, now {now}",
                        old.get(key).map_or("the default".into(), ToString::to_string)
                    )
                })
                .collect()
        };
        all.extend(steps(outlines, differences));
        all.extend(steps(settings, options));
        all.sort_by_key(|(samples, _)| *samples);
        all
    }
}

/// How each state differs from the one before. One that no sample was taken under is passed over.
fn steps<T: Copy>(
    states: Vec<(usize, T)>,
    differences: impl Fn(T, T) -> Vec<String>,
) -> Vec<(usize, String)> {
    let lasting: Vec<(usize, T)> =
        states.chunk_by(|a, b| a.0 == b.0).map(|same| same[same.len() - 1]).collect();
    lasting
        .windows(2)
        .flat_map(|pair| {
            differences(pair[0].1, pair[1].1).into_iter().map(|change| (pair[1].0, change))
        })
        .collect()
}
