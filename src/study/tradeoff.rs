//! The optimum for every limit of a constraint in a range.

use super::state::Study;
use crate::error::{Result, error, require};
use crate::files::write_tradeoff;
use crate::problem::{TRADEOFF_KEY, Tradeoff};
use crate::robust::Estimate;
use crate::strategy::optimum_at_limit;
use std::path::Path;

/// Picks that are remembered; the newest are kept.
const MOST_PICKS: usize = 10_000;

const TABLE_ROWS: usize = 21;

/// A limit, with the best design that is shown to keep it and its objective, if there is one.
pub type TradeoffPoint = (f64, Option<(Vec<f64>, Estimate)>);

impl Study {
    /// Makes the search find the optimum for every limit of a constraint from one value to another.
    /// The study's own answer stays that of the declared limit. It may be set at any time.
    pub fn set_tradeoff(&mut self, constraint: &str, from: f64, to: f64) -> Result<()> {
        let tradeoff = Tradeoff::new(constraint, from, to)?;
        self.definition.traded(&tradeoff, from)?;
        let is_other =
            self.options.tradeoff.as_ref().is_some_and(|own| own.constraint != constraint);
        require!(
            !is_other || self.history.demands.iter().all(|demand| demand.limit.is_none()),
            State,
            "trade-off of {constraint:?}: a design of another constraint's trade-off has been checked; use a new study, and import the samples"
        );
        self.set_string(TRADEOFF_KEY, &tradeoff.word())?;
        self.picks.retain(|_| !is_other);
        Ok(())
    }

    fn optimum_at(&mut self, limit: f64) -> Result<Option<(Vec<f64>, Estimate)>> {
        self.consult(|search, snapshot| {
            let (judge, mut random) = search.judge(snapshot)?;
            let verdict = optimum_at_limit(judge, limit, &mut random)?;
            Ok(verdict.map(|verdict| {
                (snapshot.space.nominal_at(&verdict.design), verdict.objective().estimate)
            }))
        })
    }

    /// The best nominal design that is shown feasible at a limit within the trade-off's range, and its
    /// objective. If there is none, that is an error.
    pub fn tradeoff(&mut self, limit: f64) -> Result<(Vec<f64>, Estimate)> {
        if let Some(Tradeoff { from, to, .. }) = self.options.tradeoff {
            let slack = 1e-9 * (to - from);
            require!(
                (from - slack..=to + slack).contains(&limit),
                Argument,
                "limit {limit:?}: the trade-off is from {from:?} to {to:?}; give one in that range, or widen it and run on"
            );
        }
        let (design, estimate) = self.optimum_at(limit)?.ok_or_else(|| {
            error!(State, "limit {limit:?}: no design is shown to keep it; give a looser one, or raise the budget")
        })?;
        self.picks.drain(..self.picks.len().saturating_sub(MOST_PICKS));
        self.picks.push((design.clone(), limit));
        Ok((design, estimate))
    }

    /// The trade-off at this many limits, evenly spread over its range.
    pub(crate) fn tradeoff_curve(&mut self, count: usize) -> Result<Vec<TradeoffPoint>> {
        let Tradeoff { from, to, .. } = *self.options.required_tradeoff()?;
        let limit = |k: usize| {
            let limit = from + (to - from) * k as f64 / (count - 1) as f64;
            // A limit such as 0.30000000000000004 would not be found again by one who types it.
            format!("{limit:.14e}").parse().unwrap_or(limit)
        };
        (0..count).map(limit).map(|limit| Ok((limit, self.optimum_at(limit)?))).collect()
    }

    /// Writes the trade-off as a table. A limit that no design is shown to keep has an empty row.
    pub fn export_tradeoff_csv(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let row = |(limit, best): TradeoffPoint| {
            let rest = best.map(|(design, own)| [design, vec![own.value, own.error]].concat());
            [vec![limit], rest.unwrap_or_default()].concat()
        };
        let rows = Vec::from_iter(self.tradeoff_curve(TABLE_ROWS)?.into_iter().map(row));
        write_tradeoff(
            path.as_ref(),
            &self.definition,
            &self.options.required_tradeoff()?.constraint,
            &rows,
        )
    }

    /// The limit at which a design was last read from the trade-off.
    pub(super) fn limit_of(&self, design: &[f64]) -> Option<f64> {
        self.options.tradeoff.as_ref()?;
        let picked = self.picks.iter().rfind(|(own, _)| own == design).map(|&(_, limit)| limit);
        picked
            .or_else(|| self.history.demands.iter().rfind(|demand| demand.nominal == design)?.limit)
    }
}
