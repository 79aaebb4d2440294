//! The command line.

use crate::aids::{self, Aid};
use std::num::NonZeroU32;
use std::str::FromStr;

pub const USAGE: &str = "\
usage: cargo bench --bench quality -- [SUITE|PROBLEM]... [FLAG]...

Suites: constrained, minimax, tolerance, engineering, physical, members, stock, traps.
No name means all, and \"smooth\" those that are smooth and have 4 to 8 inputs.

  --share X        budget as a share of each problem's reference calls (default 1)
  --seeds N        runs per problem (default 10)
  --first-seed N   seed of the first run (default 0)
  --set KEY=VALUE  a library option: an integer, a real or a word; may be repeated
  --workers N      requests that are open at a time, answered in rounds (default 1)
  --outage N       N calls in a row fail, from a random one on, and the budget has N more
  --jobs N         runs in parallel (default 1)
  --arrays         tell the library every member of a response, not only the largest
  --late-limit     the last limit is added after half the calls, and the budget has a third more
  --aid KIND       also give slopes, or a coarse model; an unknown kind lists them
  --each           also print a line per run
  --optimum        find the named problems' optima by brute force, without the library";

pub enum Task {
    Score,
    Optimum,
    Help,
}

pub struct Arguments {
    pub task: Task,
    pub names: Vec<String>,
    pub share: f64,
    pub seeds: NonZeroU32,
    pub first_seed: i32,
    pub options: Vec<(String, String)>,
    pub workers: NonZeroU32,
    pub outage: u16,
    pub jobs: NonZeroU32,
    pub each: bool,
    pub arrays: bool,
    pub late_limit: bool,
    pub aid: Option<Aid>,
}

impl Arguments {
    pub fn parse(mut words: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut parsed = Self {
            task: Task::Score,
            names: Vec::new(),
            share: 1.0,
            seeds: const { NonZeroU32::new(10).unwrap() },
            first_seed: 0,
            options: Vec::new(),
            workers: NonZeroU32::MIN,
            outage: 0,
            jobs: NonZeroU32::MIN,
            each: false,
            arrays: false,
            late_limit: false,
            aid: None,
        };
        while let Some(word) = words.next() {
            match word.as_str() {
                "--share" => parsed.share = value(&word, words.next(), "a number")?,
                "--seeds" => parsed.seeds = value(&word, words.next(), "a positive integer")?,
                "--first-seed" => parsed.first_seed = value(&word, words.next(), "an integer")?,
                "--workers" => parsed.workers = value(&word, words.next(), "a positive integer")?,
                "--outage" => parsed.outage = value(&word, words.next(), "an integer")?,
                "--jobs" => parsed.jobs = value(&word, words.next(), "a positive integer")?,
                "--set" => parsed.options.push(key_and_value(words.next())?),
                "--arrays" => parsed.arrays = true,
                "--late-limit" => parsed.late_limit = true,
                "--aid" => parsed.aid = Some(aids::named(words.next())?),
                "--each" => parsed.each = true,
                "--optimum" => parsed.task = Task::Optimum,
                "--help" | "-h" => parsed.task = Task::Help,
                // Cargo passes this to every benchmark.
                "--bench" => {}
                flag if flag.starts_with('-') => return Err(format!("no flag {flag}\n\n{USAGE}")),
                _ => parsed.names.push(word),
            }
        }
        Ok(parsed)
    }
}

fn value<T: FromStr>(flag: &str, word: Option<String>, wanted: &str) -> Result<T, String> {
    word.and_then(|word| word.parse().ok()).ok_or_else(|| format!("{flag} takes {wanted}"))
}

fn key_and_value(word: Option<String>) -> Result<(String, String), String> {
    let pair = word.as_deref().and_then(|word| word.split_once('='));
    let (key, value) = pair.ok_or("--set takes KEY=VALUE")?;
    Ok((key.to_owned(), value.to_owned()))
}
