//! The calls that change a study while it runs.

use super::state::Study;
use crate::error::Result;
use crate::history::Event;
use crate::problem::{Definition, differences};

impl Study {
    /// Changes the definition. Once there are samples, all that follows from them is worked out again.
    pub(super) fn revise(
        &mut self,
        change: impl FnOnce(&mut Definition) -> Result<()>,
    ) -> Result<()> {
        if self.history.is_empty() {
            return change(self.draft()?);
        }
        let mut definition = self.definition.clone();
        change(&mut definition)?;
        let outline = definition.outline();
        if differences(&self.definition.outline(), &outline).is_empty() {
            self.definition = definition;
            return Ok(());
        }
        let events = self.history.events.iter().cloned().chain([Event::Problem(outline)]).collect();
        let mut revised = self.blank(definition).replayed((events, None))?;
        revised.take_options(&self.options.given).map_err(|(_, cause)| cause)?;
        if self.history.requests > 0 && !self.lacks_system_function {
            revised.with_search(|_, _| Ok(()))?;
        }
        (self.definition, self.space, self.is_validated) =
            (revised.definition, revised.space, false);
        (self.history, self.search) = (revised.history, revised.search);
        self.save()
    }

    /// Moves the bounds of a design or an environment variable, at any time.
    pub fn set_bounds(&mut self, variable: &str, lower: f64, upper: f64) -> Result<()> {
        self.revise(|definition| definition.set_bounds(variable, lower, upper))
    }

    /// Moves the limits of any kind of constraint, at any time.
    pub fn set_limits(&mut self, constraint: &str, lower: f64, upper: f64) -> Result<()> {
        self.revise(|definition| definition.set_limits(constraint, lower, upper))
    }

    /// Lets a design variable be built anywhere in `[x - below, x + above]`. It may be set at any time.
    pub fn set_tolerance(&mut self, design: &str, below: f64, above: f64) -> Result<()> {
        self.revise_tolerance(design, (below, above), false)
    }

    /// The same with shares of the nominal value's magnitude, such as 0.05 for 5%.
    pub fn set_relative_tolerance(&mut self, design: &str, below: f64, above: f64) -> Result<()> {
        self.revise_tolerance(design, (below, above), true)
    }

    fn revise_tolerance(
        &mut self,
        design: &str,
        tolerance: (f64, f64),
        is_relative: bool,
    ) -> Result<()> {
        // While the definition is a draft, the distribution may be set again next.
        let is_draft = self.history.is_empty();
        self.revise(|definition| {
            definition.set_tolerance(design, tolerance, is_relative)?;
            if is_draft {
                Ok(())
            } else {
                definition.check_distribution(&format!("tolerances of {design:?}"), design)
            }
        })
    }

    /// A study with the same definition, options and samples, for a what-if. It has no journal, no
    /// open ticket and no system function.
    pub fn copy(&self) -> Result<Self> {
        let mut copy = self.blank(self.definition.clone());
        copy.lacks_system_function |= copy.system_function.take().is_some();
        if !self.history.is_empty() {
            copy = copy.replayed((self.history.events.clone(), self.history.checkpoint.clone()))?;
        }
        copy.take_options(&self.options.given).map_err(|(_, cause)| cause)?;
        copy.restored.clear();
        self.history.open.iter().try_for_each(|open| copy.cancel(open.ticket))?;
        Ok(copy)
    }
}
