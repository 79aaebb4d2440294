//! What a study holds, and what follows from its definition and options.

use super::pace::Pace;
use crate::error::{Error, Result, require};
use crate::files::Journal;
use crate::history::{Event, History, Sample, Snapshot};
use crate::problem::{Definition, Need, Options, Space, SystemFunction, check_compatibility};
use crate::strategy::Search;
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The budget when the user names none: calls for each input, and the least for a small problem.
const USUAL_CALLS_PER_INPUT: usize = 30;
const LEAST_USUAL_CALLS: usize = 40;
const USUAL_CALLS_PER_LABEL: usize = 5;
/// A local search has no model, so each of its calls teaches less.
const LEAST_USUAL_LOCAL_CALLS: usize = 500;

/// One robust optimisation: its definition, its samples and its answers.
///
/// The *inputs* of a simulation are the design variables as built, then the environment variables,
/// then the tunings.
/// Its *responses* are the objective and the constraints. Both are in the order declared. A simulator
/// returns the responses that have no formula, and any other outputs, in the order declared too. A call
/// that returns an error changes nothing, unless its documentation says so.
#[derive(Default)]
pub struct Study {
    pub(super) definition: Definition,
    pub(super) options: Options,
    pub(super) system_function: Option<SystemFunction>,
    /// Whether it came from a journal or another study that had one.
    pub(super) lacks_system_function: bool,
    pub(super) history: History,
    pub(super) search: Search,
    /// Follows from the definition, and is forgotten when that changes.
    pub(super) space: Option<Arc<Space>>,
    /// Whether the method was found to suit the problem since either last changed.
    pub(super) is_validated: bool,
    /// Open tickets that nobody is working on, which are handed out before new ones.
    pub(super) unclaimed: VecDeque<i32>,
    /// The definition before each call that has changed what a simulator takes or returns.
    pub(super) former_definitions: Vec<Definition>,
    /// The tickets that were with the host at such a call, each with its place among those definitions.
    pub(super) held: BTreeMap<i32, usize>,
    pub(super) journal: Option<Journal>,
    /// Added samples that a journal brought back, and the host has not yet added again.
    pub(super) restored: Vec<Sample>,
    /// The designs that were read from the trade-off, each with its limit.
    pub(super) picks: Vec<(Vec<f64>, f64)>,
    pub(super) reported_failures: usize,
    /// The last ticket that showed an outage of which the host knows.
    pub(super) reported_outage: i32,
    /// Whether the calls that an outage takes go back into the budget.
    pub(super) refunds_outages: bool,
    /// When this process first asked, and how many calls were done by then. It steers nothing.
    pub(super) clock: Option<(Instant, usize)>,
    /// The most time that a request took to choose.
    pub(super) longest_step: Duration,
    pub(crate) progress_pace: Pace,
    pub(super) live_report: Option<LiveReport>,
    /// Of imported tables, each in words.
    pub(crate) skipped_rows: Vec<String>,
    /// The imported tables that had only a header.
    pub(crate) empty_tables: Vec<PathBuf>,
    /// Whether the host has read a probability, and so is to be told what that assumes.
    pub(crate) has_given_probability: bool,
}

pub type Writer = fn(&mut Study, &Path) -> Result<()>;

/// A file that is rewritten as the study goes on.
pub(super) struct LiveReport {
    pub path: PathBuf,
    pub write: Writer,
    pub pace: Pace,
    /// The stage of the study that it shows.
    pub shown: (usize, bool),
    pub fault: Option<Error>,
}

impl Study {
    /// An empty study with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The space of a definition that is complete.
    pub(super) fn space(&mut self) -> Result<Arc<Space>> {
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
        Ok(self.space.insert(Arc::new(Space::new(definition, self.may_guess_scales())?)).clone())
    }

    pub(super) fn snapshot<'a>(&'a self, space: &'a Space) -> Snapshot<'a> {
        let Self { definition, options, history, system_function, .. } = self;
        let (budget, whole_budget) = (self.fine_budget(), self.budget());
        let system_function = system_function.as_ref();
        Snapshot { definition, options, history, space, system_function, budget, whole_budget }
    }

    /// For work that needs no model, and so no check that the method suits the problem.
    pub(crate) fn with_snapshot<T>(
        &mut self,
        work: impl FnOnce(&mut Search, Snapshot) -> Result<T>,
    ) -> Result<T> {
        let (space, budget, whole_budget) = (self.space()?, self.fine_budget(), self.budget());
        let Self { definition, options, history, system_function, search, .. } = self;
        let (space, system_function) = (&*space, system_function.as_ref());
        work(
            search,
            Snapshot { definition, options, history, space, system_function, budget, whole_budget },
        )
    }

    pub(crate) fn with_search<T>(
        &mut self,
        work: impl FnOnce(&mut Search, Snapshot) -> Result<T>,
    ) -> Result<T> {
        if !self.is_validated {
            require!(
                !self.lacks_system_function,
                State,
                "the system function is the host's own, and is neither stored nor copied; set it"
            );
            self.check_earlier_values()?;
            let space = self.space()?;
            check_compatibility(
                &self.definition,
                &self.options,
                &space,
                self.system_function.is_some(),
            )?;
            self.is_validated = true;
        }
        let result = self.with_snapshot(work);
        self.search.global.check_fault().and(result)
    }

    /// Adds an event to the history, after those that it needs before it. It is not yet saved.
    pub(super) fn record(&mut self, event: Event) -> Result<()> {
        self.begin()?;
        let has_function = self.system_function.is_some() || self.lacks_system_function;
        if self.definition.is_system() && self.history.has_system_function != Some(has_function) {
            self.follow(Event::SystemFunction(has_function))?;
        }
        if matches!(event, Event::Ask { .. } | Event::Stop(_)) {
            let settings = self.options.recorded(self.per_input().0);
            if settings != self.history.settings {
                self.follow(Event::Options(settings))?;
            }
        }
        self.follow(event)
    }

    /// Records the first definition.
    pub(super) fn begin(&mut self) -> Result<()> {
        if self.history.is_empty() {
            let space = self.space()?;
            self.history.apply(
                &self.definition,
                &space,
                Event::Problem(self.definition.outline()),
            )?;
        }
        Ok(())
    }

    pub(super) fn follow(&mut self, event: Event) -> Result<()> {
        let space = self.space()?;
        self.history.apply(&self.definition, &space, event)?;
        self.with_snapshot(|search, snapshot| {
            search.notice(snapshot);
            Ok(())
        })
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.definition
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn is_local(&self) -> bool {
        self.options.is_local(self.per_input().0)
    }

    pub(super) fn may_guess_scales(&self) -> bool {
        self.options.may_guess_scales(self.per_input().0)
    }

    pub(crate) fn per_slope(&self) -> Need {
        (self.per_input().0 * self.per_simulated().0, "pair of response and input")
    }

    pub(super) fn is_spent(&self) -> bool {
        self.definition.component_indices().all(|c| self.history.spent(c) >= self.fine_budget())
    }

    /// What the coarse requests so far leave for the simulator.
    pub(crate) fn fine_budget(&self) -> usize {
        self.options.fine_budget(self.budget(), self.history.coarse_requests)
    }

    pub(crate) fn budget(&self) -> usize {
        let least = if self.is_local() { LEAST_USUAL_LOCAL_CALLS } else { LEAST_USUAL_CALLS };
        let labels: usize = self.definition.inputs().map(|input| input.labels().len()).sum();
        let usual =
            USUAL_CALLS_PER_INPUT * self.definition.input_count() + USUAL_CALLS_PER_LABEL * labels;
        self.options.budget.unwrap_or(usual.max(least))
    }

    pub(crate) fn per_design(&self) -> Need {
        (self.definition.designs.len(), "design variable")
    }

    pub(crate) fn per_uncertain(&self) -> Need {
        (self.definition.uncertain_names().count(), "uncertain quantity")
    }

    pub(crate) fn per_input(&self) -> Need {
        (self.definition.input_count(), self.definition.word_for_inputs())
    }

    /// What a simulator of the whole problem returns.
    pub(crate) fn per_simulated(&self) -> Need {
        let count = self.definition.columns().filter(|column| column.formula.is_none()).count();
        let is_plain =
            self.definition.outputs.is_empty() && count == self.definition.responses.len();
        (count, if is_plain { "response" } else { "output, and response without a formula" })
    }

    pub(crate) fn per_response(&self) -> Need {
        (self.definition.responses.len(), "response")
    }
}
