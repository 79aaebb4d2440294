//! How many samples a study has room for.

use super::state::Study;
use crate::error::{Result, require};
use crate::history::MOST_SEPARATE;
use crate::problem::limits::{self, Room};

impl Study {
    fn room(&self) -> Room {
        let definition = &self.definition;
        if self.is_local() {
            return limits::local_samples(self.per_input().0, self.per_response().0);
        }
        let outputs = definition.component_indices().map(|c| definition.output_count(c));
        let values = outputs.max().unwrap_or(1);
        let models = if definition.is_system() {
            values
        } else {
            let is_simulated = |own: &std::ops::Range<usize>| {
                definition.columns().nth(own.start).is_some_and(|own| own.formula.is_none())
            };
            definition.groups(MOST_SEPARATE).filter(is_simulated).count()
                + definition.output_groups(MOST_SEPARATE, |_| true).len()
        };
        limits::modelled_samples(models, values)
    }

    pub(super) fn most_samples(&self) -> usize {
        self.room().samples
    }

    /// Those that are kept, or are under way.
    fn samples_in_room(&self) -> usize {
        self.history.recorded() - self.history.withdrawn.len() + self.history.open.len()
    }

    pub(super) fn check_room(&self, more: usize) -> Result<()> {
        let (count, Room { samples, cause, mend }) = (self.samples_in_room() + more, self.room());
        require!(
            count <= samples,
            Limit,
            "samples: {count} is more than the limit of {samples}, which is set by {cause}; use fewer{mend}"
        );
        Ok(())
    }

    /// Refuses a budget whose samples there is no room for, at its first request under this definition. With a
    /// goal, a budget that no problem has room for stands for no budget at all.
    pub(super) fn check_budget(&self) -> Result<()> {
        let Some(budget) = self.options.budget else { return Ok(()) };
        let recorded = self.history.settings.get("budget");
        let is_new = self.history.requests == self.history.revised_at
            || recorded != self.options.given.get("budget");
        if !is_new || (self.options.has_goal() && budget > limits::MODELLED_SAMPLES) {
            return Ok(());
        }
        let spent = self.definition.component_indices().map(|c| self.history.spent(c));
        let spent = Vec::from_iter(spent);
        let left: usize = spent.iter().map(|&own| self.fine_budget().saturating_sub(own)).sum();
        let (known, Room { samples, cause, mend }) = (self.samples_in_room(), self.room());
        let most = (samples.saturating_sub(known) + spent.iter().sum::<usize>()) / spent.len();
        require!(
            known + left <= samples,
            Limit,
            "option budget: {budget} would lead to {} samples, more than the limit of {samples}, which is set by {cause}; give at most {most}{mend}",
            known + left
        );
        Ok(())
    }
}
