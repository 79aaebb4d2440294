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
    /// A digest of each thing that decides its results, such as a deck, by name.
    pub fingerprint: BTreeMap<String, String>,
    /// The unit in which the samples hold each response, as far as it is known.
    pub units: BTreeMap<String, String>,
}

impl Solver {
    /// The parts of the fingerprint that were edited, added or removed since an earlier one.
    pub fn changes_since(&self, earlier: &Self) -> Vec<String> {
        let (old, new) = (&earlier.fingerprint, &self.fingerprint);
        let edited = new.keys().filter(|&name| old.get(name) != new.get(name));
        edited.chain(old.keys().filter(|&name| !new.contains_key(name))).cloned().collect()
    }
}
