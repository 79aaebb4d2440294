//! What a simulation gave.

use super::listing::{Listing, numbers};
use crate::text;
use anyhow::{Context, Result, ensure};
use egro::text::number;
use regex::Regex;
use std::collections::BTreeMap;
use std::path::Path;

/// Where a value that the simulator returns, or an array of them, is found.
#[derive(Clone, Debug)]
pub struct Reading {
    pub name: String,
    pub count: usize,
    pub file: String,
    pub pattern: Option<Regex>,
}

/// The groups of the last match; for an array, those of all matches.
fn matches(pattern: &Regex, source: &str, count: usize) -> Result<Vec<f64>> {
    let mut texts = Vec::new();
    for found in pattern.captures_iter(source) {
        if count == 1 {
            texts.clear();
        }
        texts.extend(found.iter().skip(1).flatten().map(|group| group.as_str()));
    }
    ensure!(!texts.is_empty(), "nothing matches its pattern");
    let values = texts.iter().map(|text| match number::parse(text) {
        Ok(value) if texts.len() == count => Ok(vec![value]),
        _ => numbers(text, if texts.len() == 1 { count } else { 1 }),
    });
    Ok(values.collect::<Result<Vec<_>>>()?.concat())
}

/// Each reading's values, or why there are none.
pub fn read(folder: &Path, readings: &[Reading]) -> Vec<Result<Vec<f64>>> {
    let names: Vec<&str> = readings.iter().map(|reading| reading.name.as_str()).collect();
    let mut sources = BTreeMap::new();
    let mut listings = BTreeMap::new();
    let mut values = |Reading { name, count, file, pattern }: &Reading| {
        if !sources.contains_key(file) {
            sources.insert(file.clone(), text::read(&folder.join(file))?);
        }
        let found = if let Some(pattern) = pattern {
            matches(pattern, &sources[file], *count)?
        } else {
            if !listings.contains_key(file) {
                listings.insert(file.clone(), Listing::parse(&sources[file])?);
            }
            listings[file].values(name, *count, &names)?
        };
        ensure!(found.len() == *count, "it has {} values, not {count}", found.len());
        let unusable = found.iter().find(|value| !value.is_finite());
        ensure!(unusable.is_none(), "it has the value {}", unusable.unwrap_or(&0.0));
        Ok(found)
    };
    let place = |reading: &Reading| format!("{:?} in {}", reading.name, reading.file);
    readings.iter().map(|reading| values(reading).with_context(|| place(reading))).collect()
}
