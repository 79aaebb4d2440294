//! What has been asked and answered.

mod answers;
mod define;
mod drive;
mod history;
mod search;
mod settings;
mod tickets;

pub use drive::{Outcome, Step};
pub use history::Request;
pub use tickets::Next;

use crate::error::{Result, require};
use crate::problem::{Definition, Need, Options, Space};
use history::History;
use search::Search;

/// One robust optimisation: its definition, its samples and its answers.
///
/// The *inputs* of a simulation are the design variables as built, then the environment variables.
/// Its *responses* are the objective and the constraints. Both are in the order declared. A call
/// that returns an error changes nothing, unless its documentation says so.
#[derive(Default)]
pub struct Study {
    definition: Definition,
    options: Options,
    history: History,
    search: Search,
    /// The request whose callback asked to stop, which is the next to be run.
    interrupted: Option<i32>,
}

impl Study {
    /// An empty study with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The space of a definition that is complete.
    fn space(&self) -> Result<Space> {
        let definition = &self.definition;
        require!(
            !definition.designs.is_empty(),
            State,
            "the problem has no design variable; add one"
        );
        require!(definition.objective().is_some(), State, "the problem has no objective; add one");
        Space::new(definition)
    }

    fn budget(&self) -> usize {
        /// Calls for each input, and at least, when the user names no budget.
        const USUAL: (usize, usize) = (30, 40);
        self.options.budget.unwrap_or((USUAL.0 * self.definition.input_count()).max(USUAL.1))
    }

    pub(crate) fn per_design(&self) -> Need {
        (self.definition.designs.len(), "design variable")
    }

    pub(crate) fn per_input(&self) -> Need {
        (self.definition.input_count(), "design and environment variable")
    }

    pub(crate) fn per_response(&self) -> Need {
        (self.definition.responses.len(), "response")
    }
}
