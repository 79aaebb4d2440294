//! The calls that change a study while it runs.

use super::state::Study;
use crate::error::{Result, error};
use crate::history::Event;
use crate::problem::{Definition, differs};

impl Study {
    fn draft(&mut self) -> &mut Definition {
        (self.space, self.is_validated) = (None, false);
        &mut self.definition
    }

    /// The study that the samples so far lead to under a changed definition; `None` if nothing has changed.
    fn revised(&self, mut definition: Definition) -> Result<Option<Self>> {
        if let Some(mismatch) = definition.mismatch(&self.definition) {
            return Err(error!(
                State,
                "the samples of a system are of its components as they were wired, {mismatch}; add only formulas and limits, or begin a new study and import the components' tables"
            ));
        }
        definition.follow_on(&self.definition);
        let outline = definition.outline();
        if !differs(&self.definition.outline(), &outline) {
            return Ok(None);
        }
        let events = self.history.events.iter().cloned().chain([Event::Problem(outline)]).collect();
        let mut revised = self.blank(definition).replayed((events, None))?;
        revised.take_options(&self.options.given).map_err(|(_, cause)| cause)?;
        Ok(Some(revised))
    }

    fn change(
        &mut self,
        change: impl FnOnce(&mut Definition) -> Result<()>,
        is_checked: bool,
    ) -> Result<()> {
        if self.history.is_empty() {
            return change(self.draft());
        }
        let mut definition = self.definition.clone();
        change(&mut definition)?;
        let Some(mut revised) = self.revised(definition.clone())? else {
            self.definition = definition;
            return Ok(());
        };
        if is_checked && self.history.requests > 0 && self.with_search(|_, _| Ok(())).is_ok() {
            revised.with_search(|_, _| Ok(()))?;
        }
        let former = std::mem::replace(&mut self.definition, revised.definition);
        self.note_former(former);
        (self.space, self.is_validated) = (revised.space, false);
        self.options.noises = revised.options.noises;
        self.options.tradeoff = revised.options.tradeoff;
        self.options.given.retain(|key, _| revised.options.given.contains_key(key));
        revised.restored.retain(|own| self.restored.iter().any(|old| old.number == own.number));
        (self.history, self.search, self.restored) =
            (revised.history, revised.search, revised.restored);
        self.picks.retain(|(design, _)| design.len() == self.definition.designs.len());
        self.save()
    }

    /// Changes the definition. Once there are samples, all that follows from them is worked out again, and a
    /// change that the method could not take on is refused.
    pub(super) fn revise(
        &mut self,
        change: impl FnOnce(&mut Definition) -> Result<()>,
    ) -> Result<()> {
        self.change(change, true)
    }

    /// The same for a change that may take several calls, such as a new constraint and its measure. Whether
    /// the method can take it on shows when the study is next used.
    pub(super) fn extend(
        &mut self,
        change: impl FnOnce(&mut Definition) -> Result<()>,
    ) -> Result<()> {
        self.change(change, false)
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
