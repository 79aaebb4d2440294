//! What has been asked and answered.

mod answers;
mod components;
mod define;
mod drive;
mod evidence;
mod facts;
mod fit;
mod history;
pub mod insight;
mod journal;
mod jumps;
mod local;
mod order;
pub mod overview;
mod resume;
mod search;
mod settings;
mod table;
mod tickets;

pub use drive::{Outcome, Step};
pub use history::Request;
pub use table::write_whole;
pub use tickets::Next;

use crate::error::{Result, require};
use crate::problem::{Definition, Joiner, Need, Options, Space};
use facts::Facts;
use history::{History, Sample};
use journal::Journal;
use search::Search;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

/// One robust optimisation: its definition, its samples and its answers.
///
/// The *inputs* of a simulation are the design variables as built, then the environment variables.
/// Its *responses* are the objective and the constraints. Both are in the order declared. A call
/// that returns an error changes nothing, unless its documentation says so.
#[derive(Default)]
pub struct Study {
    definition: Definition,
    options: Options,
    joiner: Option<Joiner>,
    history: History,
    search: Search,
    /// Follows from the definition, and is forgotten when that changes.
    space: Option<Arc<Space>>,
    /// Open tickets that nobody is working on, which are handed out before new ones.
    unclaimed: VecDeque<i32>,
    journal: Option<Journal>,
    /// Added samples that a journal brought back, and the host has not yet added again.
    restored: Vec<Sample>,
    reported_failures: usize,
    /// When this process first asked, and how many calls were done by then. It steers nothing.
    clock: Option<(Instant, usize)>,
}

impl Study {
    /// An empty study with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The space of a definition that is complete.
    fn space(&mut self) -> Result<Arc<Space>> {
        if let Some(space) = &self.space {
            return Ok(space.clone());
        }
        let definition = &self.definition;
        require!(
            !definition.designs.is_empty(),
            State,
            "the problem has no design variable; add one"
        );
        require!(definition.objective().is_some(), State, "the problem has no objective; add one");
        Ok(self.space.insert(Arc::new(Space::new(definition)?)).clone())
    }

    fn with_search<T>(&mut self, work: impl FnOnce(&mut Search, Facts) -> Result<T>) -> Result<T> {
        let (space, budget) = (self.space()?, self.budget());
        let Self { definition, options, history, joiner, search, .. } = self;
        let facts =
            Facts { definition, options, history, space: &space, joiner: joiner.as_ref(), budget };
        require!(
            joiner.is_none() || definition.is_system(),
            State,
            "there is a system function, but no component; add one"
        );
        facts.check()?;
        let result = work(search, facts);
        search.check_fault().and(result)
    }

    fn is_local(&self) -> bool {
        self.options.is_local(self.per_input().0)
    }

    pub(crate) fn per_slope(&self) -> Need {
        (self.per_input().0 * self.per_response().0, "pair of response and input")
    }

    fn is_spent(&self) -> bool {
        (0..self.definition.components.len().max(1)).all(|c| self.history.spent(c) >= self.budget())
    }

    fn budget(&self) -> usize {
        /// Calls for each input, and at least, when the user names no budget.
        const USUAL: (usize, usize) = (30, 40);
        const LEAST_LOCAL: usize = 500;
        self.options.budget.unwrap_or(
            (USUAL.0 * self.definition.input_count()).max(if self.is_local() {
                LEAST_LOCAL
            } else {
                USUAL.1
            }),
        )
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
