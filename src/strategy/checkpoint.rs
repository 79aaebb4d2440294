//! The state of a search as text, so that resuming need not make its requests again.

use super::local::LocalSearch;
use super::search::Search;
use super::state::SearchState;
use base64::prelude::{BASE64_STANDARD, Engine};

/// Raised whenever a type in the state changes its fields or their meaning. A checkpoint of another
/// layout is passed over, which costs only the search's memory.
const LAYOUT: u32 = 8;

/// The requests from one checkpoint to the next. Resuming repeats the choice of fewer than that.
pub fn checkpoint_spacing(requests: usize) -> usize {
    (requests / 20).max(2)
}

impl Search {
    /// `None` while there is nothing to keep.
    pub fn checkpoint(&mut self, is_local: bool) -> Option<String> {
        if !is_local && self.global.state.tunings.is_empty() {
            return None;
        }
        // A resumed search must fit again, so this one does too, and both make the same requests.
        self.global.forget_fit();
        let bytes = postcard::to_allocvec(&(LAYOUT, &self.global.state, &self.local)).ok()?;
        Some(BASE64_STANDARD.encode(bytes))
    }

    /// The search that a checkpoint was made of, if this release can read it.
    pub fn from_checkpoint(text: &str) -> Option<Self> {
        let bytes = BASE64_STANDARD.decode(text).ok()?;
        let (_, rest) = postcard::take_from_bytes::<u32>(&bytes)
            .ok()
            .filter(|(layout, _)| *layout == LAYOUT)?;
        let ((state, local), _) = postcard::take_from_bytes::<(SearchState, LocalSearch)>(rest)
            .ok()
            .filter(|(_, rest)| rest.is_empty())?;
        let mut search = Self::default();
        (search.global.state, search.local) = (state, local);
        Some(search)
    }

    pub fn restore(&mut self, stored: Self) {
        (self.global.state, self.local) = (stored.global.state, stored.local);
        self.global.forget_fit();
    }
}
