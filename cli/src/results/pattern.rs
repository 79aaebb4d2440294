//! Values that a regular expression picks out.

use super::stream::{self, Match};
use super::values::{Notation, Value};
use anyhow::{Result, ensure};
use regex::Regex;
use std::ops::{ControlFlow, Range};
use std::path::Path;

/// Enough of a line for an exponent and a unit.
const MOST_FOLLOWING: usize = 48;

/// What a pair of parentheses has matched.
struct Group {
    text: String,
    /// What follows on its line, up to the next group; and how much of that the pattern has matched.
    rest: String,
    matched: usize,
    line: usize,
}

fn groups(found: &Match) -> Vec<Group> {
    let spans = Vec::from_iter((1..found.groups.len()).filter_map(|k| found.groups.get(k)));
    let group = |&(start, end): &(usize, usize)| {
        let next = spans.iter().map(|other| other.0).filter(|&other| other >= end).min();
        let rest = found.window[end..next.unwrap_or(found.window.len())].chars();
        Group {
            text: found.window[start..end].into(),
            rest: rest.take(MOST_FOLLOWING).take_while(|&c| c != '\n').collect(),
            matched: found.range.end - end,
            line: found.line_at(start),
        }
    };
    spans.iter().map(group).collect()
}

/// The groups of the last match; for an array, those of all matches.
pub fn read(
    path: &Path,
    section: &Range<usize>,
    pattern: &Regex,
    count: usize,
    notation: &Notation,
) -> Result<Vec<Value>> {
    let (mut kept, mut total) = (Vec::new(), 0);
    stream::matches(path, section, pattern, |found| {
        let new = groups(&found);
        if count == 1 {
            (total, kept) = (new.len(), new);
        } else {
            total += new.len();
            kept.extend(new.into_iter().filter(|_| total <= count));
        }
        ControlFlow::Continue(())
    })?;
    ensure!(total > 0, "nothing matches its pattern");
    ensure!(total <= count, "it has {total} values, not {count}");
    let each = if total == 1 { count } else { 1 };
    let values = kept
        .iter()
        .map(|own| notation.values_before(&own.text, (&own.rest, own.matched), each, own.line));
    Ok(values.collect::<Result<Vec<_>>>()?.concat())
}
