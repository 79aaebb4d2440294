//! What the `egro` command knows of the solvers that made the samples.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A solver as it is for the requests that follow. It is no part of the released interface.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Solver {
    /// A plain problem is its own component 0.
    pub component: usize,
    /// Whether it is the coarse model.
    pub coarse: bool,
    /// As the study file has it, for the report.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub command: String,
    /// A digest of each thing that decides its results, such as a deck, by name.
    pub fingerprint: BTreeMap<String, String>,
    /// The unit in which the samples hold each response, as far as it is known.
    pub units: BTreeMap<String, String>,
}

const KEY_PART: &str = "the key ";

fn is_of_a_reading(part: &str) -> bool {
    part.starts_with("how \"") && part.ends_with("\" is read")
}

impl Solver {
    /// The part of a fingerprint that tells how a response is read.
    pub fn reading_part(response: &str) -> String {
        format!("how {response:?} is read")
    }

    /// The part that holds a key of the study file.
    pub fn key_part(key: &str) -> String {
        format!("{KEY_PART}{key}")
    }

    /// The name and the digest of each file in the fingerprint.
    pub fn files(&self) -> impl Iterator<Item = (&String, &String)> {
        self.fingerprint
            .iter()
            .filter(|own| !is_of_a_reading(own.0) && !own.0.starts_with(KEY_PART))
    }

    /// The parts of the fingerprint that were edited, added or removed since an earlier one. A response
    /// that comes or goes changes no other's value, and so does not count.
    pub fn changes_since(&self, earlier: &Self) -> Vec<String> {
        let (old, new) = (&earlier.fingerprint, &self.fingerprint);
        let is_edited = |part: &&String| match (old.get(*part), new.get(*part)) {
            (Some(old), Some(new)) => old != new,
            _ => !is_of_a_reading(part),
        };
        new.keys()
            .chain(old.keys().filter(|&part| !new.contains_key(part)))
            .filter(is_edited)
            .cloned()
            .collect()
    }

    /// The samples keep the values of a response that is dropped, so it must be read as it was if it returns.
    pub fn keep_dropped_readings(&mut self, earlier: &Self) {
        for (part, digest) in earlier.fingerprint.iter().filter(|own| is_of_a_reading(own.0)) {
            self.fingerprint.entry(part.clone()).or_insert_with(|| digest.clone());
        }
    }
}
