//! How far a study has come.

use super::state::Study;

pub struct Progress {
    pub calls: usize,
    /// Of all components together.
    pub budget: usize,
    pub failures: usize,
    /// Until the budget is spent, at the pace so far.
    pub seconds_left: Option<f64>,
    pub stop_reason: &'static str,
}

impl Study {
    pub(crate) fn progress(&self) -> Progress {
        let calls = self.history.calls();
        let budget = self.budget().saturating_mul(self.definition.component_indices().len());
        let pace = self
            .clock
            .filter(|&(_, before)| calls > before)
            .map(|(start, before)| start.elapsed().as_secs_f64() / (calls - before) as f64);
        Progress {
            calls,
            budget,
            failures: self.history.failures(),
            seconds_left: pace.map(|pace| pace * budget.saturating_sub(calls) as f64),
            stop_reason: self.stop_reason(),
        }
    }
}
